"""The program's own objects, where a framework looks them up, and data that a library parses."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

HEAD = "import os\nfrom flask import request\n"
MODELS = """
from django.apps import apps
from django.contrib.auth import get_user_model
from django.contrib.auth.models import AbstractUser
from django.db import models
class Sender(models.Model):
    def notify(self, text):
        os.system(text)  # CFL102
class Other(models.Model):
    def notify(self, text):
        os.system(text)
"""
PROGRAMS = {
    "a model by its label and its name": MODELS
    + """
def view():
    apps.get_model("app", "Sender").objects.get(pk=1).notify(request.args["a"])
""",
    "a model by keywords": MODELS
    + """
def view():
    model = apps.get_model(model_name="Sender", app_label="app")
    model.objects.first().notify(request.args["a"])
""",
    "a model by one name in lower case": MODELS
    + """
def view():
    apps.get_model("app.sender", require_ready=False)().notify(request.args["a"])
""",
    "the model of users": MODELS.replace("Sender(models.Model)", "Sender(AbstractUser)")
    + """
def view():
    get_user_model().objects.get(pk=1).notify(request.args["a"])
""",
    "the other end of a foreign key": """
from django.db import models
class Host(models.Model):
    def run_there(self, text):
        os.system(text)  # CFL102
    def save(self, text=""):
        os.system(text)
class Job(models.Model):
    host = models.ForeignKey("Host", models.CASCADE)
    owner = models.ForeignKey("auth.User", models.CASCADE)
def view():
    job = Job.objects.get(pk=1)
    job.host.run_there(request.args["a"])
    job.owner.save(request.args["a"])
""",
    "a trait, and the settings of a Jupyter server": """
from jupyter_server.base.handlers import APIHandler
from jupyter_server.extension.application import ExtensionApp
from traitlets import Type
class Runner:
    def submit_job(self, name):
        open(name)  # CFL104
class Reader:
    def read_job(self, name):
        open(name)  # CFL104
class Extension(ExtensionApp):
    reader_class = Type(default_value="app.Reader")
    def initialize_settings(self):
        self.settings.update(runner=Runner())
class Jobs(APIHandler):
    def post(self):
        self.settings.get("runner").submit_job(self.get_json_body()["a"])
        Extension().reader_class().read_job(self.get_json_body()["a"])
""",
    "a decorator that a library makes": """
from decorator import decorator
@decorator
def timed(function, *args, **kwargs):
    return function(*args, **kwargs)
@timed
def run(first, second):
    os.system(first)
    os.system(second)  # CFL102
def view():
    run("ls", request.args["a"])
""",
    "a document that is parsed": """
import lxml.html, orjson, yaml
from six.moves.urllib.parse import unquote, urlparse
def view():
    for node in lxml.html.fromstring(request.form["a"]).iter("img"):
        open(unquote(os.path.join("/srv", urlparse(node.get("src")).path[1:])))  # CFL104
    os.system(yaml.safe_load(request.data)["job"]["command"])  # CFL102
    os.system(orjson.loads(request.data)["job"]["command"])  # CFL102
    os.system(lxml.html.fromstring("<a/>").get(request.form["a"]))
""",
    "a codec that is no text": """
import msgspec, otherlib
class Reading(msgspec.Struct):
    name: str
    value: float
def view():
    reading = msgspec.json.decode(request.data, type=Reading)
    os.system(reading.name)  # CFL102
    os.system(f"echo {reading.value}")
    os.system(msgspec.json.decode(request.data, type=list[Reading])[0].name)  # CFL102
    os.system(msgspec.json.decode(request.data, type=dict)["name"])  # CFL102
    os.system(msgspec.convert(request.json, Reading).name)  # CFL102
    os.system(msgspec.json.decode(request.data)["name"])  # CFL102
    os.system(otherlib.Codec().encode(request.data))  # CFL102
    os.system(otherlib.NAME.strip(request.data))
    os.system(b"ls".decode(request.args["charset"]))
""",
    "what a container of providers wires together": """
import logging
from typing import Protocol
from dependency_injector import containers, providers
from dependency_injector.wiring import Provide, inject
class Notifier(Protocol):
    def add(self, to): ...
class Mail:
    def __init__(self, key):
        self._key = key
    def add(self, to):
        os.system(to)  # CFL102
    def show(self):
        logging.info(self._key)  # CFL201
class Pager:
    def add(self, to):
        os.system(to)
class Accounts:
    def __init__(self, mail: Notifier):
        self.mail = mail
    def sign_up(self, to):
        self.mail.add(to)
class Parts(containers.DeclarativeContainer):
    mail = providers.Singleton(Mail, key=os.environ["MAIL_TOKEN"])
    accounts = providers.Factory(Accounts, mail=mail)
    pager = providers.Factory(Pager)
@inject
def view(accounts: Accounts = Provide[Parts.accounts]):
    accounts.sign_up(request.form["a"])
    Parts().mail().show()
""",
    "an exception that a view lets out": """
import fastapi, flask, flask_login
app, api = flask.Flask(__name__), fastapi.FastAPI()
class Refused(Exception):
    def __init__(self, reason, code="x"):
        self.reason, self.code = reason, code
class Missing(Refused):
    pass
class Unrelated(Exception):
    def __init__(self, reason):
        self.reason = reason
def find(name):
    raise Missing(f"no {name}")
@app.get("/<name>")
@flask_login.login_required
def view(name):
    try:
        raise Unrelated(name)
    except Unrelated:
        find(name)
@app.errorhandler(Refused)
def refused(error):
    os.system(error.reason)  # CFL102
    os.system(error.code)
@api.exception_handler(Missing)
def missing(incoming, error):
    os.system(error.reason)  # CFL102
@app.errorhandler(Unrelated)
def unrelated(error):
    os.system(error.reason)
@app.errorhandler(404)
def not_found(error):
    os.system(error.reason)
""",
    "a table of handlers by class, behind a middleware": """
class Shell:
    def __init__(self, text):
        self.text = text
class Echo(Shell):
    pass
HANDLERS = {}
def handles(kind):
    def register(function):
        HANDLERS[kind] = function
        return function
    return register
@handles(Shell)
def shell(command):
    os.system(command.text)  # CFL102
@handles(Echo)
def echo(command):
    os.system(command.text)
def run(command):
    HANDLERS[type(command)](command)
def retry(step, command):
    return step(command)
def send(command):
    retry(run, command)
def view():
    send(Shell(request.form["a"]))
    send(Echo("ls"))
""",
    "a template that names one entry of a typed dict": """
from typing import TypedDict
class Order(TypedDict):
    name: str
    plan: str
def place(order: Order):
    os.system("plan %(plan)s" % order)
    os.system("name %(name)s" % order)  # CFL102
def view():
    place(Order(name=request.form["a"], plan="free"))
""",
    "a document that is given by keyword": """
import yaml, xmltodict, toml, msgpack, msgspec, lxml.html
def view():
    x = request.args["x"]
    os.system(yaml.safe_load(stream=x))  # CFL102
    os.system(xmltodict.parse(xml_input=x)["c"])  # CFL102
    os.system(lxml.html.fromstring(html=x).text)  # CFL102
    os.system(toml.loads(s=x)["c"])  # CFL102
    os.system(msgpack.unpackb(packed=x)["c"])  # CFL102
    os.system(msgspec.convert(obj=x, type=str))  # CFL102
""",
    "the body of a decorator that a library makes": """
from decorator import decorator
@decorator
def shell(f, *a, **k):
    os.system(f(*a, **k))  # CFL102
@shell
def cmd():
    return request.args["x"]
@decorator
def inject(f, *a, **k):
    return f(request.args["y"])
@inject
def run(c):
    os.system(c)  # CFL102
""",
    "a provider that is called with arguments": """
from dependency_injector import providers
def view():
    os.system(providers.Factory(dict)(a=request.args["x"])["a"])  # CFL102
    os.system(providers.Callable(str.strip)(request.args["x"]))  # CFL102
""",
    "a handler of errors with an option": """
from flask import Flask, request
app = Flask(__name__)
class Bad(Exception):
    def __init__(self, m): self.m = m
@app.route("/")
def v(): raise Bad(request.args["x"])
@app.errorhandler(Bad)
def h(e, tool=None):
    os.system(tool.m)
    os.system(e.m)  # CFL102
""",
    "an object on a context that is not Click's": """
import logging, os
def a(ctx):
    ctx.obj = os.environ["DB_PASSWORD"]
def b(ctx):
    logging.info(ctx.obj)
""",
    "a URL with no host": """
import requests
from urllib.parse import urlunparse
def view():
    requests.get(urlunparse(("", None, request.args["x"], "", "", "")))  # CFL106
""",
    "the query set of a generic view": """
from django.db import models
from django.views.generic import ListView
class Tickets(models.QuerySet):
    def titled(self, text):
        return self.extra(where=[f"title = '{text}'"])  # CFL103
class Ticket(models.Model):
    objects = Tickets.as_manager()
class Listing(ListView):
    model = Ticket
    def get_queryset(self):
        return super().get_queryset().titled(self.request.GET["q"])
""",
    "one of several tools, in a thread that is awaited": """
import asyncio, requests
from fastapi import FastAPI
from pydantic import BaseModel
app = FastAPI()
class Call(BaseModel):
    name: str
    arguments: dict
class Calc:
    def run(self, expression):
        return eval(expression)  # CFL101
class Browse:
    def run(self, url):
        return requests.get(url).text  # CFL106
TOOLS = {"calc": Calc, "browse": Browse}
def call(name, arguments):
    return TOOLS[name]().run(**arguments)
@app.post("/")
async def run_tool(c: Call):
    return await asyncio.to_thread(call, c.name, c.arguments)
""",
    "the files that LangChain loads": """
from langchain_community.document_loaders import PyPDFLoader, TextLoader
from langchain_community.vectorstores import FAISS
from flask import Flask, request
app = Flask(__name__)
@app.post("/")
def ingest():
    path = os.path.join("/srv/docs", request.args["name"])
    PyPDFLoader(path).load()  # CFL104
    TextLoader(path).load()  # CFL104
    FAISS.load_local(path, None, allow_dangerous_deserialization=True)  # CFL105
""",
    "a field deep in a message": """
import dill, shop_pb2_grpc
def load(step):
    return dill.loads(step.function.body)  # CFL105
class Api(shop_pb2_grpc.ShopServicer):
    def Put(self, request, context):
        dill.loads(request.plan.spec.function.body)  # CFL105
        load(request.plan.spec.step)
""",
    "a value that has passed a test of texts": """
from PIL import Image
def load(source):
    if source.endswith(("png", "jpg")):
        return Image.open(source)  # CFL104
def view():
    load(request.json["a"]["b"])
""",
    "notebooks, kernels and FTP": """
import ftplib, papermill
from jupyter_client import KernelManager
def view():
    KernelManager().client().execute(request.args["a"])  # CFL101
    papermill.execute_notebook(request.args["a"], "out.ipynb")  # CFL101
    papermill.execute_notebook("in.ipynb", "out.ipynb", parameters=request.args)
    ftplib.FTP(request.args["a"])  # CFL106
    ftplib.FTP("files.example", request.args["a"])
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, HEAD + PROGRAMS[name])


def test_a_model_of_another_application_is_not_the_trees_own(tree):
    tree({"app.py": HEAD + MODELS + "apps.get_model('auth', 'Sender')().notify('')\n"})
    assert cfl.analyze(".").call_graph()["app"]["app.Sender.notify"]["resolution"] == "guessed"


def test_the_many_paths_in_one_attribute_leave_room_for_those_in_another(tree):
    stores = "".join(f"    job.notes.n{n} = text\n" for n in range(30))
    program = f"""
class Box:
    pass
class Job:
    def __init__(self):
        self.notes, self.steps = Box(), []
def fill(job, text):
{stores}    add(job, text)
def add(job, text):
    job.steps.append({{"shell": {{"line": text}}}})
def run(job):
    for step in job.steps:
        os.system(step["shell"]["line"])  # CFL102
def view():
    job = Job()
    fill(job, request.args["a"])
    run(job)
"""
    assert_marked(tree, HEAD + program)


@pytest.mark.parametrize(
    ("stored", "host", "tool"),
    [
        ("ctx.obj = Options(host)", ".host", ".tool"),
        ("ctx.ensure_object(dict); ctx.obj['host'] = host", "['host']", "['tool']"),
    ],
)
def test_the_object_that_a_group_leaves_for_its_commands(tree, stored, host, tool):
    program = f"""
import os, click
class Options:
    def __init__(self, host):
        self.host, self.tool = host, "rsync"
@click.group()
@click.option("--host")
@click.pass_context
def main(ctx, host):
    {stored}
@main.command()
@click.pass_context
def status(ctx):
    os.system(ctx.obj{tool})
    os.system(ctx.obj{host})  # CFL102
@main.command()
@click.argument("name")
@click.pass_obj
def push(options, name):
    os.system(options{tool})
    os.system(options{host})  # CFL102
"""
    tree({"cfl.toml": "local-input = true"})
    assert_marked(tree, program)
