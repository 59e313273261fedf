"""Paths and chains that a run seldom takes, or that seldom do harm."""

import pytest

from tests.check.attacked import lines_reached
from tests.check.marked import assert_marked

PROGRAMS = {
    "one blocking class among many": """
import time
class Reader:
    def pause(self): pass
    def close(self): pass
    async def stop(self):
        self.pause()  # CFL301
class Pipe(Reader):
    def pause(self): pass
    def close(self): time.sleep(1)
class File(Reader):
    def pause(self): pass
    def close(self): time.sleep(1)
class Tunnel(Reader):
    def pause(self): time.sleep(1)
"""
    + "".join(f"class Kind{n}(Reader):\n    def pause(self): pass\n" for n in range(4))
    + """
async def any_reader(reader: Reader):
    reader.pause()  # doubtful
    reader.close()  # CFL301
async def one_reader():
    Tunnel().pause()  # CFL301
""",
    "a base whose subclass is asynchronous": """
import asyncio, requests
class Target:
    def fetch(self):
        return self.send()
    def send(self):
        return requests.get("https://example.com/")
class AsyncTarget(Target):
    async def send(self):
        await asyncio.sleep(1)
async def fetch_all(targets: list[Target]):
    calls = []
    for target in targets:
        calls.append(target.fetch())  # doubtful
    await asyncio.gather(*calls)
""",
    "a branch for an asynchronous client": """
import inspect, pymongo, requests
from motor.motor_asyncio import AsyncIOMotorCollection
def aggregate(collection: pymongo.collection.Collection):
    if isinstance(collection, AsyncIOMotorCollection):
        return collection.aggregate([])
def count(collection: pymongo.collection.Collection):
    if not isinstance(collection, AsyncIOMotorCollection):
        return collection.count_documents({})
async def work(collection, function=requests.get):
    aggregate(collection)
    count(collection)  # CFL301
    if inspect.iscoroutinefunction(function):
        started = function()
    else:
        started = function()  # CFL301
""",
    "a worker that is told to stop": """
import queue, subprocess, threading
class Worker:
    def __init__(self):
        self.thread, self.done, self.jobs = threading.Thread(), threading.Event(), queue.Queue()
        self.process = subprocess.Popen(["make"])
    async def by_event(self):
        self.done.set()
        self.thread.join()  # doubtful
    async def by_flag(self):
        self.running = False
        self.thread.join()  # doubtful
    async def by_last_item(self):
        self.jobs.put_nowait(None)
        self.thread.join()  # doubtful
    async def by_signal(self):
        self.process.terminate()
        self.process.wait()  # doubtful
    async def untold(self):
        self.jobs.put_nowait("work")
        self.thread.join()  # CFL301
    async def whole_run(self):
        self.running = True
        self.thread.start()
        self.thread.join()  # CFL301
""",
    "a process that the caller has seen end": """
import subprocess
def collect(name, process):
    return process.wait()
async def reap():
    one, other = subprocess.Popen(["make"]), subprocess.Popen(["make"])
    if one.poll() is not None:
        collect("one", one)  # doubtful
        collect("other", other)  # CFL301
""",
    "a literal in code": """
import os
from flask import render_template_string, request
def view():
    name = request.args["name"]
    eval("show(" + repr(name) + ")")  # doubtful
    exec(f"name = {name!r}")  # doubtful
    exec("name = %r" % name)  # doubtful
    exec("name = {!r}".format(name))  # doubtful
    exec("%s = %r" % (name, 1))  # CFL101
    exec(f"{name} = {name!r}")  # CFL101
    render_template_string(repr(name))  # CFL101
    os.system(f"echo {name!r}")  # CFL102
""",
    "a substitution with flags": r"""
import os, re
from flask import request
def view():
    name = request.args["name"]
    os.system(re.sub(r"[^\w.-]", "", name, flags=re.UNICODE))
    os.system(re.sub(r"\W|^(?=\d)", "_", name))
    os.system(re.sub(r"\Wa|b", "_", name))  # CFL102
    os.system(re.sub(r"[^\w.-]", "", name, count=1))  # CFL102
    os.system(re.sub(r"[^\w.-]", "", name, re.UNICODE))  # CFL102
""",
    "a host that a default or a proxy settles": """
import requests
from flask import request
from pydantic_settings import BaseSettings
class Assets(BaseSettings):
    mirror: str = "https://mirror.example/npm/"
    scheme: str = "https://"
assets = Assets()
def view():
    requests.get(assets.mirror + request.args["a"])  # doubtful
    requests.get(assets.scheme + request.args["a"])  # CFL106
    requests.get(request.url.replace(request.host_url.rstrip("/") + "/in", "http://b"))  # doubtful
""",
    "a test inside a closure": """
import os
from flask import request
def view():
    name, other = request.args["a"], request.args["b"]
    def run():
        if name.isalnum():
            os.system(name)  # doubtful
            os.system(other)  # CFL102
    run()
""",
    "the parts of a URL": """
import requests
from urllib.parse import urlunparse, urlunsplit
from flask import request
def view():
    text = request.args["a"]
    requests.get(urlunparse(("https", "a.example", text, "", text, "")))
    requests.get(urlunsplit(["https", text, "/", "", ""]))  # CFL106
    requests.get(urlunsplit(("https", "", text, "", "")))  # CFL106
""",
    "a new folder, and the digits of an identifier": """
import shutil, tempfile
from flask import request
def view():
    folder = tempfile.mkdtemp(prefix=request.args["a"])  # CFL104
    shutil.rmtree(folder)
    job_id = getattr(load(request.json), "job_id")
    open(job_id.hex)
""",
    "what takes a mask off": """
import logging
def unmask(text):
    return text
def mask_all(text):
    return text
def show(password):
    logging.info(unmask(password))  # CFL201
    logging.info(mask_all(password))
""",
    "what runs a query of Django's": """
from django.core.cache import cache
from django.db import models, transaction
class Room(models.Model):
    name = models.CharField()
async def view(request):
    room = await Room.objects.aget(pk=1)
    room.messages.count()  # CFL301
    room.message_set.get(pk=1)  # CFL301
    await room.messages.acount()
    room.name.count("a")
    rooms = Room.objects.filter(name="a")
    if rooms is not None:
        few = rooms[:5]
    if rooms:  # CFL301
        first = rooms[0]  # CFL301
    with transaction.atomic():  # CFL301
        cache.get("rooms")  # doubtful
""",
    "a path that is joined to a host": """
import requests
from flask import request
from jupyter_server.utils import url_path_join
def view():
    requests.get(url_path_join("https://example.com", request.args["path"]))
    requests.get(url_path_join(request.args["host"], "status"))  # CFL106
""",
    "a tool that is looked up first": """
import shutil, subprocess
async def revision():
    git = shutil.which("git")
    subprocess.run([git, "rev-parse", "HEAD"])  # doubtful
    subprocess.run([git, "fetch"])  # CFL301
""",
    "what two sets share": """
import os
from flask import request
def view():
    asked = set(request.args.getlist("column"))
    os.system(",".join(sorted(asked.intersection(("a", "b")))))  # doubtful
    os.system(",".join(asked.intersection(request.args.getlist("known"))))  # CFL102
""",
    "what a program prints": """
import subprocess
from flask import request
def view():
    found = subprocess.run(["git", "rev-parse", request.args["name"]], capture_output=True)
    open(found.stdout.strip())  # doubtful
""",
    "a property that is known only by name": """
import os
from flask import request
class View:
    @property
    def bucket(self):
        return request.args["bucket"]
    @property
    def wanted(self):
        return request.args["wanted"]
class Store:
    def __init__(self, bucket):
        self.bucket = bucket
def make(anything):
    os.system(anything.bucket)  # doubtful
    os.system(anything.wanted)  # CFL102
def known(view: View):
    os.system(view.bucket)  # CFL102
""",
    "parameters that are no input": """
import os
from typing import cast
from fastapi import Depends, FastAPI
from flask import Flask
from sqlalchemy.orm import DeclarativeBase
api, app = FastAPI(), Flask(__name__)
def context(): ...
OnContext = cast(object, Depends(context))
@api.get("/")
def read(name: str, context=OnContext):
    open(context.folder)
    open(name)  # CFL104
class Row(DeclarativeBase): ...
def with_row(view):
    def wrapper(**given):
        return view(Row.find(given["key"]), given["key"].strip())
    return wrapper
@app.route("/<key>")
@with_row
def show(row: Row, key: str):
    open(row.file)
    open(key)  # CFL104
""",
    "what only sounds like a secret": """
import logging, os
BAD_API_KEY = "The API key is not valid"
ADMIN_PASSWORD = "correct horse battery staple"
def connect(password, api_key):
    logging.info(BAD_API_KEY)
    logging.info(ADMIN_PASSWORD)  # CFL201
    if api_key.startswith("env:"):
        name = api_key[4:].strip()
        logging.info(name)  # doubtful
    for letter in password:
        logging.info(letter)  # doubtful
    for word in password.split():
        logging.info(word)  # CFL201
    shown = url = f"redis://:{password}@host"
    if "@" in url:
        shown = url.replace(password, "***")
    logging.info(shown)  # doubtful
    logging.info(url)  # CFL201
""",
}
PAIRS = """
import os
from flask import request

def parse(text):
    if not text.startswith("#"):
        return False, "not a job: " + text
    return True, "job"

def find(text):
    if text.startswith("#"):
        return "job", None
    return text, "unknown"

def keep(text):
    return True, text

def view_flag():
    is_good, value = parse(request.args["name"])
    if is_good:
        os.system(value)
    else:
        os.system(value)  # CFL102

def view_error():
    value, error = find(request.args["name"])
    if error is not None:
        return
    os.system(value)

def view_unheeded():
    value, error = find(request.args["name"])
    if error:
        print(error)
    os.system(value)  # CFL102

def view_good():
    is_good, value = keep(request.args["name"])
    if not is_good:
        return
    os.system(value)  # CFL102

def view_earlier_turn():
    last = ""
    for text in (request.args["name"], "#"):
        is_good, value = parse(text)
        if is_good:
            os.system(last)  # CFL102
        last = value
"""


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])


def test_a_value_that_comes_back_beside_a_verdict(tree):
    marked = assert_marked(tree, PAIRS)
    assert lines_reached(PAIRS) == marked
