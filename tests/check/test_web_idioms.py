"""Common ways to write a view, each fault beside what only looks like it."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "a shell that callers ask for through keywords": """
import subprocess
from flask import request
def in_a_shell(command, **options):
    subprocess.run(command, check=True, **options)  # CFL102
def passed_on(command, **options):
    subprocess.call(command, **options)  # CFL102
def outer(command, **options):
    passed_on(command, **options)
def only_for_constants(command, **options):
    subprocess.run(command, **options)
def view():
    in_a_shell("ls " + request.args["a"], shell=True)
    outer("ls " + request.args["a"], shell=True)
    only_for_constants("ls | wc", shell=True)
    only_for_constants(["ls", request.args["a"]], check=True)
    only_for_constants(["ls", request.args["b"]], shell=False)
""",
    "what Django hands to its hooks": """
import os
from django.contrib import admin
from django.contrib.auth.backends import ModelBackend
from django.db import models
from django.urls import path
from django.views.generic import CreateView, TemplateView
class Page(TemplateView):
    def get_context_data(self, **kwargs):
        os.system(f"head -{kwargs['count']}")
        return {"text": open("/docs/" + kwargs["name"])}  # CFL104
urlpatterns = [path("<int:count>/<path:name>", Page.as_view())]
class Legacy(ModelBackend):
    def authenticate(self, request, username=None):
        os.system("id " + username)  # CFL102
class City(admin.SimpleListFilter):
    def queryset(self, request, queryset):
        return queryset.extra(where=[f"city='{self.value()}'"])  # CFL103
class Note(models.Model):
    title = models.CharField()
    state = models.CharField()
class Create(CreateView):
    model = Note
    fields = ["title"]
    def form_valid(self, form):
        super().form_valid(form)
        os.system("render " + self.object.title)  # CFL102
        os.system("render " + self.object.state)
def audit(request):
    os.system("log " + request.get_full_path())  # CFL102
    os.system("print " + request.build_absolute_uri())  # CFL102
    os.system("print " + request.build_absolute_uri("/about"))
""",
    "a manager that a view names too": """
import requests
from django.db import connection, models
from flask import request
from rest_framework import viewsets
class Hooks(models.QuerySet):
    pass
class Hook(models.Model):
    url = models.URLField()
    readers = models.ManyToManyField("auth.User")
    objects = Hooks.as_manager()
class HookViewSet(viewsets.ModelViewSet):
    queryset = Hook.objects.all()
def add():
    requests.get(Hook.objects.create(url=request.form["url"]).url)  # CFL106
async def touch(key):
    hook, is_new = await Hook.objects.aget_or_create(pk=key)
    hook.save()  # CFL301
    hook.readers.add(1)  # CFL301
    await hook.readers.aadd(1)
    connection.cursor().execute("select 1")  # CFL301
""",
    "uploads and their numbers": """
import os, pandas
from django import forms
from django.core.files.storage import default_storage
from fastapi import FastAPI, UploadFile
class Upload(forms.Form):
    file = forms.FileField()
def save(request):
    form = Upload(request.POST, request.FILES)
    open("/media/" + form.cleaned_data["file"].name)
    os.system("scan " + form.cleaned_data["file"].name)  # CFL102
    os.system(f"reserve {request.FILES['file'].size}")
    open("/media/" + default_storage.save(request.POST["name"], request.FILES["file"]))
@FastAPI().post("/")
def table(file: UploadFile):
    os.system(f"reserve {file.size} {pandas.read_csv(file.file).shape[0]}")
    os.system(f"reserve {file.filename}")  # CFL102
""",
    "addresses and paths that the program builds": """
import requests
from pathlib import Path
from urllib.parse import urlparse
from django.urls import reverse
from flask import request, url_for
def view(site):
    given = request.args["a"]
    requests.get(site + reverse("item", args=[given]))
    requests.get(url_for("item", name=given, _external=True))
    requests.get(urlparse("https://example.com")._replace(query=given).geturl())
    requests.get(urlparse("https://example.com")._replace(netloc=given).geturl())  # CFL106
    Path("/srv/a.txt").with_name(given).read_text()
    Path("/srv", given).with_suffix(".txt").read_text()  # CFL104
""",
    "fields that a framework converts": """
import os
from dataclasses import dataclass
from fastapi import Depends, FastAPI
from flask import request
from flask_smorest import Blueprint
from flask_wtf import FlaskForm
from marshmallow import Schema, fields
from pydantic import BaseModel
from rest_framework import serializers
from wtforms import IntegerField, StringField
app, routes = FastAPI(), Blueprint("a", "a")
@dataclass
class Page:
    limit: int
    order: str
@dataclass
class ByHand:
    limit: int
class Area(BaseModel):
    corner: tuple[float, float]
    labelled: tuple[float, str]
@app.post("/")
def items(area: Area, page: Page = Depends()):
    os.system(f"head -{page.limit} {area.corner[0]}")
    os.system(f"sort {page.order}")  # CFL102
    os.system(f"mark {area.labelled[1]}")  # CFL102
    os.system(f"head -{ByHand(request.args['a']).limit}")  # CFL102
class Query(Schema):
    count = fields.Int()
    name = fields.Str()
@routes.route("/")
@routes.arguments(Query)
def search(query):
    os.system(f"head -{query['count']}")
    os.system(f"grep {query['name']}")  # CFL102
class Line(serializers.Serializer):
    copies = serializers.IntegerField()
    label = serializers.CharField()
class Order(serializers.Serializer):
    lines = Line(many=True)
    def create(self, validated_data):
        for line in validated_data["lines"]:
            os.system(f"lp -n {line['copies']}")
            os.system(f"lp {line['label']}")  # CFL102
class Form(FlaskForm):
    age = IntegerField()
    town = StringField()
def submitted():
    form = Form()
    if form.validate_on_submit():
        os.system(f"note {form.data['age']}")
        os.system(f"note {form.data['town']}")  # CFL102
""",
    "tests that refuse nothing of the value": """
import os
from flask import abort, request
from rest_framework.views import APIView
def as_number(text):
    try:
        return int(text)
    except ValueError:
        return None
def search():
    given = request.args["a"]
    print(as_number(given))
    os.system("grep " + given)  # CFL102
def update(allowed):
    data = request.json
    if not all(key in allowed for key in data):
        abort(400)
    for key, value in data.items():
        os.system("set " + value)  # CFL102
class View(APIView):
    def post(self, request):
        os.system(self.get_serializer(data=request.data).initial_data["a"])  # CFL102
""",
    "secrets": """
import logging
from django.conf import settings
from fastapi import FastAPI, Header
from pydantic import BaseModel
class Login(BaseModel):
    email: str
    password: str
@FastAPI().post("/")
def sign_in(body: Login, authorization: str = Header(), accept: str = Header()):
    logging.info(body.model_dump_json())  # CFL201
    logging.info(body.model_dump_json(exclude={"password"}))
    logging.info(authorization)  # CFL201
    logging.info(accept)
    logging.info(settings.TELEGRAM_TOKEN)  # CFL201
""",
    "waits for other threads": """
import asyncio
from concurrent.futures import ThreadPoolExecutor, as_completed
async def gather(work, items):
    with ThreadPoolExecutor() as pool:
        list(pool.map(work, items))  # CFL301
        for _ in as_completed([pool.submit(work)]):  # CFL301
            pass
        for _ in asyncio.as_completed([asyncio.wrap_future(pool.submit(work))]):
            pass
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
