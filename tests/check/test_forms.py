"""An entry of a form is trusted as far as the real library refuses harmful text for it."""

import contextlib

import pytest
from django import setup
from django.conf import settings
from django.core.exceptions import ValidationError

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
WTFORMS = """import os, wtforms as lib
from django.utils.datastructures import MultiValueDict
class Form(lib.Form):
    value = lib.{}
def validated(given):
    form = Form(MultiValueDict({{"value": [given["value"]]}}))
    if form.validate():
        data = dict(value=form.value.data)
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
VALIDATED = [
    (DJANGO, "CharField(validators=[validate_slug])"),
    (DJANGO, "CharField(validators=[strict])"),
    (DJANGO, "CharField(validators=[lenient])"),
    (DJANGO, "CharField()\n    def clean_value(self):\n        strict(self.cleaned_data['value'])"),
    (DJANGO, "CharField()\n    def clean_other(self):\n        strict(self.cleaned_data['value'])"),
    (REST, "CharField()\n    def validate_value(self, text):\n        return strict(text)"),
    (REST, "CharField()\n    def validate_value(self, text):\n        return lenient(text)"),
    (MARSHMALLOW, "Str(validate=validate.Regexp('[a-z]+$'))"),
    (MARSHMALLOW, "Str(validate=validate.Regexp('[a-z]+'))"),
    (WTFORMS, "StringField()"),
    (WTFORMS, "StringField('Label', [lib.validators.Regexp('^[a-z]+$')])"),
    (WTFORMS, "StringField(validators=[lib.validators.AnyOf(['a'])])"),
    (WTFORMS, "StringField(validators=[lib.validators.Length(max=20)])"),
    (WTFORMS, "StringField()\n    def validate_value(self, field):\n        strict(field.data)"),
    (WTFORMS, "StringField()\n    def validate_value(self, field):\n        lenient(field.data)"),
]
TESTS = """from django.core.exceptions import ValidationError
from django.core.validators import validate_slug
def strict(text):
    if not text.isalnum():
        raise ValidationError("bad")
    return text
def lenient(text):
    if len(text) > 20:
        raise ValidationError("long")
    return text
"""


@pytest.fixture(scope="module", autouse=True)
def _django():
    if not settings.configured:
        settings.configure(USE_I18N=False)
        setup()


def lets_it_through(form, field):
    scope = {}
    exec(form.format(field, "return data['value']"), scope)
    given = [ATTACK] if field.startswith("List") else ATTACK
    with contextlib.suppress(ValidationError):
        return ATTACK in str(scope["validated"]({"value": given}))
    return False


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


@pytest.mark.filterwarnings("ignore:.*doubtful")
@pytest.mark.parametrize(("form", "field"), VALIDATED, ids=[field for _, field in VALIDATED])
def test_a_validator(tree, form, field):
    tree({"app.py": TESTS + form.format(field, "os.system(data['value'])") + VIEW})
    assert len(cfl.check()) == lets_it_through(TESTS + form, field)


def test_a_value_that_has_not_passed_its_validator_yet(tree):
    hook = "def validate_value(self, text):\n        os.system(text)\n        strict(text)"
    tree({"app.py": TESTS + REST.format(f"CharField()\n    {hook}", "pass")})
    assert len(cfl.check()) == 1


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
