"""Objects and values that a program keeps in a framework's own, or sends through its signals."""

import pytest

import cfl_analysis as cfl
from tests.check.attacked import lines_reached
from tests.check.marked import reported_and_marked

STORES = """
class Store:
    def get(self, text):
        eval(text)  # CFL101
    def pop(self, text):
        eval(text)  # CFL101
    def update(self, text):
        eval(text)  # CFL101
    def copy(self, text):
        eval(text)
class Quiet:
    def copy(self, text):
        return text
"""
OF_PACKAGES = {
    "aiohttp": STORES
    + """
import aiohttp
from aiohttp import web
KEY = web.AppKey("store", Store)
def make():
    app = web.Application()
    app["store"], app["quiet"], app[KEY] = Store(), Quiet(), Store()
    app["http"] = aiohttp.ClientSession()
    app.router.add_get("/", one)
    app.router.add_get("/", two)
@web.middleware
async def middle(request, handler):
    request["name"] = request.headers["name"]
    request["fixed"] = "1"
    return await handler(request)
async def one(request):
    request.app["store"].get(request.query["a"])
    request.app["quiet"].copy(request.query["a"])
    request.config_dict["store"].update(request.query["a"])
    await request.app["http"].get(request.query["a"])  # CFL106
async def two(request: web.Request):
    request.app[KEY].pop(request.query["a"])
    eval(request["name"])  # CFL101
    eval(request["fixed"])
""",
    "Flask": STORES
    + """
from flask import Flask, current_app, request, session
def make():
    app = Flask(__name__)
    app.config["STORE"], app.config["QUIET"] = Store(), Quiet()
    app.extensions.setdefault("QUIET", Store())
    app.config.update(OTHER=Store())
def view():
    current_app.config["STORE"].get(request.args["a"])
    current_app.config["QUIET"].copy(request.args["a"])
    current_app.extensions["QUIET"].pop(request.args["a"])
    current_app.config.get("OTHER").update(request.args["a"])
    session["formula"], session["fixed"] = request.args["a"], "1"
def later():
    eval(session.get("formula"))  # CFL101
    eval(session["fixed"])
""",
    "proxies": STORES
    + """
from django.utils.functional import SimpleLazyObject
from flask import request
from werkzeug.local import LocalProxy
store, lazy, quiet = LocalProxy(lambda: Store()), SimpleLazyObject(Store), SimpleLazyObject(Quiet)
def view():
    text = request.args["a"]
    store.get(text), store.pop(text), lazy.update(text), quiet.copy(text)
""",
    "a lifespan's state": STORES
    + """
import contextlib, fastapi
@contextlib.asynccontextmanager
async def lifespan(app):
    yield {"store": Store(), "quiet": Quiet()}
app = fastapi.FastAPI(lifespan=lifespan)
@app.post("/")
def view(request: fastapi.Request, text: str):
    request.state.store.get(text), request.state.store.pop(text), request.state.store.update(text)
    request.state.quiet.copy(text)
""",
    "Tornado's application": STORES
    + """
import tornado.web
class Application(tornado.web.Application):
    def __init__(self):
        self.store, self.quiet = Store(), Quiet()
class Page(tornado.web.RequestHandler):
    def get(self, text):
        store = self.application.store
        store.get(text), store.pop(text), store.update(text), self.application.quiet.copy(text)
""",
    "Django's signals": """
from django.dispatch import Signal, receiver
done, other, third = Signal(), Signal(), Signal()
@receiver(done)
def first(sender, text, fixed, **named):
    eval(text)  # CFL101
    eval(fixed)
def second(sender, **named):
    eval(named["text"])  # CFL101
done.connect(second)
@receiver([third, done], sender=None)
def of_several(sender, text, **named):
    eval(text)  # CFL101
@receiver(other)
def of_another(sender, text, **named):
    eval(text)
def view(request):
    done.send(sender=None, text=request.GET["a"], fixed="1")
    other.send_robust(sender=None, text="1")
""",
    "Blinker's signals": """
import blinker
from flask import request
saved, other = blinker.Namespace().signal("saved"), blinker.signal("other")
@saved.connect
def first(sender, text):
    eval(text)  # CFL101
@saved.connect_via(None)
def second(sender, text):
    eval(text)  # CFL101
@other.connect
def of_another(sender, text):
    eval(text)
def view():
    saved.send(None, text=request.args["a"])
""",
    "a row that is created": """
from django.db import models
class Job(models.Model):
    pass
def view(request):
    job = Job.objects.create(formula=request.POST["a"], fixed="1")
    eval(job.formula)  # CFL101
    eval(job.fixed)
    request.session["formula"] = request.POST["a"]
def later(request):
    eval(request.session["formula"])  # CFL101
""",
    "a stream, and an uploaded archive": """
import asyncio, tarfile
from flask import request
async def client(reader, writer):
    eval((await reader.readline()).decode())  # CFL101
asyncio.start_server(client, port=1)
def view():
    with tarfile.open(fileobj=request.files["a"]) as archive:
        archive.extractall("uploads")  # CFL104
        archive.extractall("uploads", filter="data")
""",
    "what middleware gives a request": """
class Tenants:
    def __call__(self, request):
        request.tenant, request.region = request.META["HTTP_X"], "1"
def view(request):
    eval(request.tenant)  # CFL101
    eval(request.region)
    eval(request.META.get("REMOTE_ADDR"))
""",
    "two arguments of one call": """
import shutil
from flask import request
def view():
    shutil.copy(request.args["a"], request.args["b"])  # CFL104
""",
}
HEAD = "import os, subprocess\nfrom flask import request\n"
RUNNABLE = {
    "options that the module keeps": """
SHELL, DIRECT = {"shell": True}, {"shell": False}
def view():
    subprocess.run(request.args["a"], **SHELL)  # CFL102
    subprocess.run(request.args["a"], **DIRECT)
""",
    "a folder that a helper compares": """
BASE = "/srv"
def under(path):
    return os.path.commonpath([BASE, os.path.realpath(path)]) == BASE
def view():
    path = os.path.join(BASE, request.args["a"])
    if under(path):
        open(path)
    open(path)  # CFL104
""",
    "a shell for text alone": """
def quiet(command):
    subprocess.run(command, shell=isinstance(command, str))
def loud(command):
    subprocess.run(command, shell=isinstance(command, str))  # CFL102
def view():
    quiet(["ls", request.args["a"]]), loud(["ls"]), loud(request.args["a"])
""",
    "errors that are noted first": """
def view():
    text, error = request.args["a"], None
    if not text.isalnum():
        error = "bad"
    if error is None:
        os.system(text)
    else:
        os.system(text)  # CFL102
def view_with_a_list():
    text, errors = request.args["a"], []
    if not text.isalnum():
        errors.append("bad")
    if not errors:
        os.system(text)
def view_of_something_else():
    text, errors = request.args["a"], []
    if not text:
        errors.append("missing")
    if not errors:
        os.system(text)  # CFL102
""",
    "attributes that the request names": """
class Record:
    def __init__(self, data):
        for name, value in data.items():
            setattr(self, name, value)
def view():
    request.args["command"]
    os.system(Record(request.args).command)  # CFL102
    os.system(Record({"other": request.args["a"], "command": "ls"}).command)
""",
}


@pytest.mark.parametrize("name", OF_PACKAGES)
def test_marked_lines(tree, name):
    reported, marked = reported_and_marked(tree, OF_PACKAGES[name])
    assert reported == marked


@pytest.mark.filterwarnings("ignore:.*doubtful")
@pytest.mark.parametrize("name", RUNNABLE)
def test_marks_are_those_of_a_run(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + RUNNABLE[name])
    assert [number for number, *_ in marked] == lines_reached(HEAD + RUNNABLE[name])
    assert reported == marked


def test_django_settings_are_those_of_the_project(tree):
    settings = "import os\nMAIL = os.environ['SMTP_PASSWORD']\nHOST = os.environ['HOST']\n"
    views = """import logging
from django.conf import settings
logging.info(settings.MAIL)
logging.info(settings.HOST)
"""
    tree({"shop/__init__.py": "", "shop/settings.py": settings, "shop/views.py": views})
    assert [finding.location.text for finding in cfl.check()] == ["settings.MAIL"]
