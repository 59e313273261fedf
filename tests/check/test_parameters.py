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
