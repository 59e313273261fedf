"""An entry of a form is trusted as far as the real library refuses harmful text for it."""

import pytest
from django import setup
from django.conf import settings

import cfl_analysis as cfl

ATTACK = "a; rm x"
DJANGO = """import os
from django import forms as lib
class Base(lib.Form):
    value = lib.{}
class Form(Base): pass
def validated(given):
    form = Form(data=given)
    if form.is_valid():
        data = form.cleaned_data
        {}
"""
REST = """import os
from rest_framework import serializers as lib
class Form(lib.Serializer):
    value = lib.{}
def validated(given):
    form = Form(data=given)
    if form.is_valid():
        data = form.validated_data
        {}
"""
MARSHMALLOW = """import os, marshmallow
from marshmallow import fields as lib, validate
class Form(marshmallow.Schema):
    value = lib.{}
def validated(given):
    if not Form().validate(given):
        data = Form().load(given)
        {}
"""
VIEW = """
def view(request):
    validated(request.POST)
def run(data):
    os.system(str(data["value"]))
def run_got(data):
    os.system(str(data.get("value")))
def run_named(value):
    os.system(str(value))
"""
SHARED = [
    *("CharField()", "IntegerField()", "FloatField()", "BooleanField()", "DateField()"),
    *("UUIDField()", "SlugField()", "JSONField()", "ChoiceField(choices=[('a', 'a')])"),
    *("RegexField('^[a-z]+$')", "RegexField('[a-z]+')", "RegexField(regex='^[a-z; ]+$')"),
]
FORMS = [
    *((DJANGO, each) for each in SHARED if each != "JSONField()"),
    *((REST, each) for each in SHARED),
    *((REST, f"ListField(child=lib.{each}Field())") for each in ("Char", "Integer")),
    *((MARSHMALLOW, each) for each in ("Str()", "Int()", "Raw()", "Date()", "List(lib.Int())")),
    (MARSHMALLOW, "Str(validate=validate.OneOf(['a']))"),
    (MARSHMALLOW, "Str(validate=validate.Length(max=20))"),
]


@pytest.fixture(scope="module", autouse=True)
def _django():
    if not settings.configured:
        settings.configure(USE_I18N=False)
        setup()


def lets_it_through(form, field):
    scope = {}
    exec(form.format(field, "return data['value']"), scope)
    given = [ATTACK] if field.startswith("List") else ATTACK
    return ATTACK in str(scope["validated"]({"value": given}))


@pytest.mark.parametrize(("form", "field"), FORMS, ids=[field for _, field in FORMS])
def test_a_declared_field(tree, form, field):
    tree({"app.py": form.format(field, "os.system(str(data['value']))") + VIEW})
    assert len(cfl.check(doubtful=True)) == lets_it_through(form, field)


@pytest.mark.parametrize("use", ["run(data)", "run_got(data)", "run_named(**data)"])
@pytest.mark.parametrize("field", ["CharField()", "IntegerField()"])
@pytest.mark.parametrize("form", [DJANGO, REST], ids=["form", "serializer"])
def test_data_that_is_passed_on_whole(tree, form, field, use):
    tree({"app.py": form.format(field, use) + VIEW})
    (finding,) = cfl.check(doubtful=True)
    assert ("doubtful" not in finding.message) == lets_it_through(form, field)


def test_the_same_key_of_the_request_itself_stays_untrusted(tree):
    other = "def other(request):\n    run(request.GET)\n"
    tree({"app.py": DJANGO.format("IntegerField()", "run(data)") + VIEW + other})
    assert len(cfl.check()) == 1


def test_forms_that_disagree_on_a_key(tree):
    other = """
class Other(lib.Form):
    value = lib.CharField()
def form_valid(form):
    os.system(form.cleaned_data["value"])
"""
    program = DJANGO.format("IntegerField()", "os.system(str(data['value']))") + other
    tree({"app.py": program})
    assert [each.location.line for each in cfl.check()] == [len(program.splitlines())]
