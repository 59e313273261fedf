"""What the rules know of common packages, which are not installed here."""

from pathlib import Path

import pytest

import cfl_analysis as cfl
from tests.check.marked import reported_and_marked

HEAD = "import asyncio, os, time\nfrom flask import request\n"
PROGRAMS = {
    "work that a wrapper runs in a thread": """
import anyio, requests
from asgiref.sync import sync_to_async
from starlette.concurrency import run_in_threadpool
from tornado.concurrent import run_on_executor
def wait():
    time.sleep(1)
@sync_to_async
def bare(text):
    wait(), os.system(text)  # CFL102
@sync_to_async(thread_sensitive=False)
def with_options(text):
    wait(), os.system(text)  # CFL102
def wrapped(text):
    wait(), os.system(text)  # CFL102
def pooled(text):
    wait(), os.system(text)  # CFL102
def threaded(text):
    wait(), os.system(text)  # CFL102
class Handler:
    @run_on_executor
    def work(self, text):
        wait(), os.system(text)  # CFL102
awaitable = sync_to_async(wait)
async def view():
    text = request.args["a"]
    await asyncio.gather(bare(text), with_options(text), sync_to_async(wrapped)(text))
    await run_in_threadpool(pooled, text)
    await anyio.to_thread.run_sync(threaded, text)
    await Handler().work(text)
    await awaitable()
    await sync_to_async(requests.get)(text)  # CFL106
    wrapped("ls")  # CFL301
""",
    "what a storage or a queue of tasks gives for a name": """
from celery.result import AsyncResult
from django.core.files.storage import default_storage
def view(field):
    name = request.args["a"]
    open(default_storage.path(name))
    open(AsyncResult(name).result)
    open(field.path(name))  # CFL104
""",
    "queries and expressions of data libraries": """
import duckdb, pandas, peewee
from playhouse.dataset import DataSet
from pyspark.sql import SparkSession
def view():
    text = request.args["a"]
    frame = pandas.read_csv("a.csv")
    frame.query(text)  # CFL101
    frame.eval(text)  # CFL101
    frame.query("a == @text", local_dict={"text": text})
    peewee.SqliteDatabase("a").execute_sql(text)  # CFL103
    peewee.SqliteDatabase("a").execute_sql("SELECT ?", [text])
    DataSet("sqlite:///a").query(text)  # CFL103
    duckdb.sql(text)  # CFL103
    duckdb.connect().query(text)  # CFL103
    SparkSession.builder.getOrCreate().sql(text)  # CFL103
""",
    "parts of a request that pick no folder and no host": """
import requests
from tornado.httputil import url_concat
def view():
    upload = request.files["a"]
    open(upload.temporary_file_path())
    open("files/a." + upload.filename.rsplit(".", 1)[-1].lower())
    open("files/" + upload.filename.rsplit(".", 1)[0])  # CFL104
    requests.get(url_concat(os.environ["API"], {"q": request.args["q"]}))
    requests.get(url_concat(request.args["q"], {"q": "a"}))  # CFL106
""",
    "files in memory, signed tokens and quoted names": """
import flask, io, json, jwt, requests
from urllib.parse import quote
def view():
    name = request.args["a"]
    buffer = io.BytesIO()
    buffer.write(name.encode())
    flask.send_file(buffer)
    flask.send_file(name)  # CFL104
    open(jwt.decode(name, "key", algorithms=["HS256"])["path"])
    open(jwt.decode(name, options={"verify_signature": False})["path"])  # CFL104
    open(quote(name, safe=""))
    open(quote(name))  # CFL104
    listed = json.load(open(name))  # CFL104
    requests.get(listed["url"])
""",
    "a class that an empty Depends() builds": """
from typing import Annotated
from fastapi import Depends, FastAPI
class Search:
    def __init__(self, text: str, page: int, db=Depends(lib.connect)):
        self.text, self.page, self.db = text, page, db
@FastAPI().get("/")
def view(one: Annotated[Search, Depends()], other: Search = Depends()):
    os.system(one.text)  # CFL102
    os.system(other.text)  # CFL102
    os.system(other.page)
    os.system(other.db)
""",
    "a name for a few literals": """
import fastapi
from typing import Literal
Unit = Literal["day", "month"]
@fastapi.FastAPI().get("/")
def view(unit: Unit, other: Unit | None, either: Unit | str):
    os.system(unit)
    os.system(other)
    os.system(either)  # CFL102
""",
    "a generator that is handed to a thread": """
import time
from starlette.responses import StreamingResponse
def lines():
    time.sleep(1)
    yield "a"
async def stream():
    made = lines()
    return StreamingResponse(made)
async def gather():
    return "".join(lines())  # CFL301
""",
    "a secret among entries that are copied": """
import logging
def attempt(**given):
    logging.info(given.get("user"))
    logging.info(given.get("password"))  # CFL201
def sign_in(**given):
    options = {"attended": True}
    for name in given.keys():
        options[name] = given.get(name)
    attempt(**options)
sign_in(password=input())
""",
    "constants that only name a secret": """
import enum, logging
from django.db import models
API_TOKEN, API_KEY, DB_PASSWORD = "/api-token", "api_key", "hunter2"
class Grant(str, enum.Enum):
    OAUTH_PASSWORD = "password"
class Kind(models.TextChoices):
    SECRET = "s"
class Settings:
    SECRET = "s"
logging.info("%s %s %s %s", API_TOKEN, API_KEY, Grant.OAUTH_PASSWORD, Kind.SECRET)
logging.info(DB_PASSWORD)  # CFL201
logging.info(Settings.SECRET)  # CFL201
""",
    "a request that is known only by where it is": """
from shop.loading import get_class
class ListView(get_class("Base")):
    def get_queryset(self):
        os.system(self.request.headers["a"])  # CFL102
class CommentView:
    def show(self, environ, request):
        os.system(request.cookies["a"])  # CFL102
class Client:
    def sign(self, request):
        os.system(request.headers["a"]), os.system(self.request.headers["a"])
""",
    "the faster of two safe loaders": """
import yaml
try:
    from yaml import CSafeLoader as Safe, CLoader as Full
except ImportError:
    from yaml import SafeLoader as Safe, Loader as Full
def view(trusting):
    yaml.load(request.data, Loader=Safe)
    yaml.load(request.data, Full)  # CFL105
    yaml.load(request.data, Loader=yaml.Loader if trusting else Safe)  # CFL105
""",
    "what comes from a table or has a signature": """
import mimetypes
from django.core import signing
from pathlib import Path
def view(session, statement, is_path):
    text = request.args["a"]
    open("upload" + mimetypes.guess_extension(text))
    open(signing.Signer().unsign(request.args["signed"]))
    session.execute(statement.limit(text))
    either = Path(text) if is_path else text
    either.replace("a", "b")
    either.replace("a")  # CFL104
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + PROGRAMS[name])
    assert reported == marked


def test_a_dependency_is_followed_through_an_alias(tree):
    dependencies = """
from typing import Annotated
from fastapi import Depends
def command(text: str):
    return text
def constant(text: str):
    return "ls"
Command = Annotated[str, Depends(command)]
Constant = Annotated[str, Depends(constant)]
"""
    views = """
import os, fastapi, deps
from deps import Command, Constant
app = fastapi.FastAPI()
@app.get("/")
def view(first: Command, second: Constant, third: deps.Command):
    os.system(first), os.system(second), os.system(third)
"""
    tree({"deps.py": dependencies, "views.py": views})
    assert [finding.location.text for finding in cfl.check()] == ["first", "third"]


def test_the_names_that_libraries_give_their_functions(tree):
    """The program's names and signatures were checked against the installed libraries."""
    program = Path(__file__).parents[1] / "programs/rules/library_names.py"
    reported, marked = reported_and_marked(tree, program.read_text("utf-8"))
    assert reported == marked
