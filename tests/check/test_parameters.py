"""Which parameters a request fills, and what is left of their values in a model."""

import pytest

from tests.check.marked import reported_and_marked

PROGRAMS = {
    "dependencies that are made": """
from fastapi import Depends, FastAPI, Header
from fastapi.security import APIKeyHeader, OAuth2PasswordBearer
app, key, bearer = FastAPI(), APIKeyHeader(name="a"), OAuth2PasswordBearer("token")
def require(role):
    def dependency(text: str = Header()):
        eval(role)
        return text
    return dependency
class Checker:
    def __call__(self, text: str):
        return text
@app.post("/")
def view(a=Depends(require("1")), b=Depends(Checker()), c=Depends(key), d=Depends(bearer)):
    eval(a)  # CFL101
    eval(b)  # CFL101
    eval(c)  # CFL101
    eval(d)  # CFL101
def registered(text: str, number: int):
    eval(text)  # CFL101
    eval(number)
app.post("/")(registered)
""",
    "nested models": """
from fastapi import FastAPI
from flask import request
from pydantic import BaseModel
class Line(BaseModel):
    text: str
    count: int
    def run(self):
        eval(self.text)  # CFL101
    def check(self):
        eval(self.text)  # CFL101
    @property
    def pause(self):
        return f"sleep({self.count})"
class Body(BaseModel):
    lines: list[Line]
@FastAPI().post("/")
def view(body: Body):
    for line in body.lines:
        line.run()
        eval(line.pause)
def parsing():
    line = Line.model_validate(request.json)
    line.check()
    eval(f"{line.count}")
""",
    "what a decorator or a route supplies": """
import flask
from django.urls import path
app = flask.Flask(__name__)
def with_tool(view):
    def wrapper(name, **others):
        return view("1", name.strip(), flask.request.args["a"], **others)
    return wrapper
@app.post("/<name>/<other>")
@with_tool
def view(tool, name, fetched, other):
    eval(tool)
    eval(name)  # CFL101
    eval(fetched)  # CFL101
    eval(other)  # CFL101
def page(request, tool, name):
    eval(tool)
    eval(name)  # CFL101
urlpatterns = [path("<name>", page, {"tool": "1"})]
""",
    "a serializer's context, and a function that is made a coroutine": """
from asgiref.sync import sync_to_async
from rest_framework import serializers
class Job(serializers.Serializer):
    def save(self):
        eval(self.context["request"].query_params["a"])  # CFL101
        eval(self.context["request"].method)
def work(text):
    eval(text)  # CFL101
async def view(request):
    await sync_to_async(work)(request.GET["a"])
""",
    "a model's dump, and patterns with a name": """
from typing import Annotated
from fastapi import FastAPI
from pydantic import UUID4, BaseModel, Field, PositiveInt, constr
from sqlalchemy.orm import DeclarativeBase
Slug = Annotated[str, Field(pattern=r"^[a-z-]+$")]
Loose = Annotated[str, Field(pattern=r"[a-z-]+")]
class Row(DeclarativeBase):
    pass
class Body(BaseModel):
    text: str
    count: int
    slug: Slug
    word: constr(pattern=r"^\\w+$")
@FastAPI().post("/")
def view(body: Body, slug: Slug, loose: Loose, key: UUID4, size: PositiveInt):
    eval(f"{key} {size}")
    row = Row(**body.model_dump())
    eval(row.text)  # CFL101
    eval(f"{row.count} {body.slug} {body.word} {slug}")
    eval(loose)  # CFL101
    eval(str(body))  # CFL101
""",
    "records in a log": """
import dataclasses, logging, os
from pydantic import BaseModel, SecretStr
class Login(BaseModel):
    name: str
    password: str
class Wrapped(BaseModel):
    password: SecretStr
    hashed_password: str
@dataclasses.dataclass
class Shown:
    text: str
@dataclasses.dataclass
class Hidden:
    text: str = dataclasses.field(repr=False)
@dataclasses.dataclass
class Own:
    text: str
    def __repr__(self):
        return "Own"
def log(login: Login, wrapped: Wrapped, settings, request):
    logging.info("%s", login)  # CFL201
    logging.info(login.model_dump())  # CFL201
    logging.info(login.model_dump(exclude={"password"}))
    logging.info(f"{wrapped} {login.name}")
    logging.info(f"{Shown(os.environ['API_KEY'])}")  # CFL201
    logging.info("%r %r", Hidden(os.environ["API_KEY"]), Own(os.environ["API_KEY"]))
    logging.info(settings.smtp_password)  # CFL201
    logging.info(settings.has_password)
    logging.info(request.headers.get("x-api-key"))  # CFL201
""",
    "mixins, query sets and other hooks": """
import functools, json, django_filters
from django.db import models
from django.views import View
from rest_framework import serializers, viewsets
class Mixin:
    def get(self, request, name):
        eval(name)  # CFL101
        eval(self.request.body)  # CFL101
class Unused:
    def get(self, request, name):
        eval(name)
class Page(Mixin, View):
    pass
class Documents(models.QuerySet):
    def search(self, text):
        eval(text)  # CFL101
class Document(models.Model):
    objects = Documents.as_manager()
class Counted(serializers.Serializer):
    count = serializers.IntegerField()
    text = serializers.CharField()
class Api(viewsets.ViewSet):
    def create(self, request):
        Document.objects.filter(a=1).search(request.GET["a"])
        counted = Counted(data=request.data)
        counted.is_valid()
        eval(counted.data["count"])
        eval(counted.data["text"])  # CFL101
    def has_permission(self, request, view):
        eval(view.kwargs["a"])  # CFL101
class Filter(django_filters.FilterSet):
    def by_text(self, queryset, name, value):
        eval(value)  # CFL101
        eval(name)
def json_body(view):
    def wrapper(request):
        eval(json.loads(request.body))  # CFL101
    return wrapper
async def blocking(document: Document):
    Document.objects.get(pk=1)  # CFL301
    document.save()  # CFL301
    await document.asave()
""",
    "an untyped request's state": """
from starlette.middleware.base import BaseHTTPMiddleware
class Middleware(BaseHTTPMiddleware):
    async def dispatch(self, request, onward):
        request.state.team, request.state.fixed = request.headers["a"], "1"
async def view(request):
    eval(request.state.team)  # CFL101
    eval(request.state.fixed)
""",
    "encodings": """
import base64, os, string
from flask import request
from werkzeug.utils import secure_filename
def view(cursor):
    text = request.args["a"]
    os.system("ls " + secure_filename(text) + base64.b64encode(text.encode()).decode())
    os.system("".join(c if c in string.ascii_letters else "_" for c in text))
    cursor.execute("SELECT '%s'" % text.replace("'", "''"))
    cursor.execute("SELECT '%s'" % text.replace('"', "'"))  # CFL103
""",
    "URLs whose host is not the request's": """
import requests, oauthlib.oauth2
from flask import request
def view(base, separator):
    requests.get(f"{base}{separator}token={request.args['a']}")
    requests.get(f"{base}{separator}{request.args['a']}")  # CFL106
    client = oauthlib.oauth2.WebApplicationClient("a")
    url, headers, body = client.prepare_token_request(base, authorization_response=request.url)
    requests.post(url, data=body)
""",
    "a client that a subclass replaces": """
import httpx
class Project:
    def __init__(self, client: httpx.Client):
        self.client = client
class AsyncProject(Project):
    async def delete(self):
        await self.client.delete("/")
        self.client.get("/")  # CFL301
import boto3
async def size():
    answer = boto3.client("s3").head_object(Bucket="a", Key="b")  # CFL301
    return answer.get("ContentLength")
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    reported, marked = reported_and_marked(tree, PROGRAMS[name])
    assert reported == marked


def test_options_of_a_command_line_are_local_input(tree):
    tree({"cfl.toml": "local-input = true"})
    program = """
import argparse, click, typer
@click.command()
@click.argument("name")
@click.option("-p", "--local-port", type=int)
@click.option("--dry-run/--no-dry-run", is_flag=True)
@click.pass_context
def first(ctx, name, local_port, dry_run):
    eval(name)  # CFL101
    eval(f"{local_port} {dry_run} {ctx}")
@typer.Typer().command()
def second(name: str, port: int):
    eval(name)  # CFL101
    eval(f"{port}")
def third():
    parser = argparse.ArgumentParser()
    parser.add_argument("--user-name")
    parser.add_argument("--port", "-p", type=int)
    parser.add_argument("--quiet", action="store_true")
    options = parser.parse_args()
    eval(options.user_name)  # CFL101
    eval(f"{options.port} {options.quiet}")
"""
    reported, marked = reported_and_marked(tree, program)
    assert reported == marked
