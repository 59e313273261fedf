"""Values that get to a sink through a framework's own objects, or by a call that is not written."""

import pytest

import cfl_analysis as cfl
from tests.check.attacked import lines_reached
from tests.check.marked import reported_and_marked

HEAD = "import os\nfrom flask import request\n"
RUNNABLE = {
    "a name that the request picks": """
class Commands:
    def x(self, text):
        os.system(text)  # CFL102
    def of_two(self, text, other):
        os.system(text)
    def _private(self, text):
        os.system(text)
def view():
    getattr(Commands(), request.args["a"][-1].replace("1", "x"))(request.args["a"])
""",
    "a method whose wrapper gathers all its arguments": """
def logged(function):
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)
    return wrapper
class Commands:
    @logged
    def run(self, first, second):
        os.system(first)
        os.system(second)  # CFL102
def view():
    Commands().run("ls", request.args["a"])
""",
    "a name that the program picks": """
class Commands:
    def run(self, text):
        os.system(text)  # CFL102
    def other(self, text):
        os.system(text)
def view():
    name = "run"
    getattr(Commands(), name)(request.args["a"])
""",
    "one of many overrides, on an unknown object": """
class Plugin:
    def on_command(self, text): pass
class A(Plugin):
    def on_command(self, text): pass
class B(Plugin):
    def on_command(self, text): pass
class C(Plugin):
    def on_command(self, text): pass
class Shell(Plugin):
    def on_command(self, text):
        os.system(text)  # CFL102
def view():
    globals()["Shell"]().on_command(request.args["a"])
""",
    "a test of the key says nothing of the value": """
import json
ALLOWED = set("ab".upper().lower())
def view():
    form = json.loads(json.dumps({"a": request.args["a"]}))
    for key in form:
        if key in ALLOWED:
            os.system(form.get(key))  # CFL102
""",
    "code as a tree": """
import ast
def view():
    tree = ast.parse(request.args["a"].partition("/")[0].strip(".:0127"))
    for statement in [ast.Module(tree.body, [])]:
        os.system(ast.unparse(statement).replace("\\n", ";"))  # CFL102
""",
}
OF_PACKAGES = {
    "what is kept on flask.g and on the application": """
import flask
from flask import current_app, g
app = flask.Flask("a")
class Runner:
    def run(self, text):
        os.system(text)  # CFL102
    def start(self, text):
        os.system(text)  # CFL102
    def execute(self, text):
        pass
app.runner = Runner()
def before():
    g.runner, g.query, g.page = Runner(), request.args["a"], "1"
def view():
    flask.g.runner.run(request.args["a"])
    current_app.runner.start(request.args["a"])
    g.runner.execute(request.args["a"])
    os.system(flask.g.query)  # CFL102
    os.system(g.page)
""",
    "what is kept in a FastAPI application's state": """
import fastapi
app = fastapi.FastAPI()
class Runner:
    def run(self, text):
        os.system(text)  # CFL102
app.state.runner = Runner()
@app.get("/")
def view(text: str, request: fastapi.Request):
    request.app.state.runner.run(text)
""",
    "tasks": """
import celery, fastapi
app = fastapi.FastAPI()
@celery.shared_task
def plain(first, second):
    os.system(first)
    os.system(second)  # CFL102
@celery.shared_task(bind=True)
def bound(self, first, second=""):
    os.system(first)
    os.system(second)  # CFL102
def afterwards(first, second):
    os.system(first)
    os.system(second)  # CFL102
@app.get("/")
def view(text: str, tasks: fastapi.BackgroundTasks):
    plain.delay("ls", text)
    bound.apply_async(["ls"], kwargs={"second": text}, countdown=len(text))
    tasks.add_task(afterwards, "ls", second=text)
""",
    "functions that outside code is given": """
import gevent, pandas, schedules, trees
def spawned(first, second):
    os.system(first)
    os.system(second)  # CFL102
def scheduled(first, second):
    os.system(first)
    os.system(second)  # CFL102
def visit(leaf):
    os.system(leaf)  # CFL102
def unrelated(event):
    os.system(event)
def view():
    text = request.args["a"]
    gevent.spawn(spawned, "ls", text)
    schedules.add_job(scheduled, "date", args=["ls", text])
    trees.walk(request.json, visit)
    trees.subscribe("changed", unrelated)
    pandas.Series([text]).apply(lambda cell: os.system(cell))  # CFL102
""",
    "a handle that stands for an object": """
import xoscar
class Worker:
    def run(self, text):
        os.system(text)  # CFL102
def view(worker: xoscar.ActorRefType[Worker]):
    worker.run(request.args["a"])
""",
    "a message that is filled in": """
from google.protobuf.json_format import ParseDict
from jobs_pb2 import Job
def view():
    first, second, third = Job(), Job(), Job()
    ParseDict(request.json, first)
    second.ParseFromString(request.data)
    os.system(first.command)  # CFL102
    os.system(second.command)  # CFL102
    os.system(third.command)
""",
    "models within models": """
import fastapi, pydantic
class Link(pydantic.BaseModel):
    command: str
class Part(pydantic.BaseModel):
    link: Link
class Turn(pydantic.BaseModel):
    parts: list[Part]
class Chat(pydantic.BaseModel):
    turns: list[Turn]
@fastapi.FastAPI().post("/")
def view(chat: Chat):
    for turn in chat.turns:
        for part in turn.parts:
            os.system(part.link.command)  # CFL102
""",
    "uploads, and what takes a path or a file": """
import zipfile, PIL.Image, anyio, torch
def view(picture, store):
    upload, name = request.files["a"], request.args["a"]
    upload.save(upload.filename)  # CFL104
    for each in request.files.getlist("b"):
        each.save(name)  # CFL104
    picture.save(os.path.join("pictures", name))  # CFL104
    store.save(f"Hello, {name}")
    store.save(f"pictures/{name}", upload)
    zipfile.ZipFile(upload)
    zipfile.ZipFile(name)  # CFL104
    PIL.Image.open(upload.stream)
    PIL.Image.open(f"{name}.png")  # CFL104
    (anyio.Path("notes") / name).unlink()  # CFL104
    (lambda given: PIL.Image.open(given))(request.form.get("a"))  # CFL104
    torch.load(upload)  # CFL105
    torch.load(upload, weights_only=True)
""",
    "a script on standard input": """
import asyncio, subprocess, sys
from subprocess import PIPE, Popen
def plain(tool, python_command):
    text = request.args["a"]
    subprocess.run(["sh"], input=text, text=True)  # CFL102
    subprocess.check_output("sudo /bin/bash -es", shell=True, input=text.encode())  # CFL102
    subprocess.run([sys.executable, "-"], input=text)  # CFL101
    subprocess.run(["sh", "count.sh"], input=text)
    subprocess.run(["sh", "-n"], input=text)
    subprocess.run(["sh", "-c", "wc"], input=text)
    subprocess.run(["python", "-m", "json.tool"], input=text)
    subprocess.run(["wc"], input=text)
    subprocess.run([tool.executable], input=text)
    subprocess.run(python_command, input=text)
    shell, counter = Popen(["bash"], stdin=PIPE), Popen(["wc"], stdin=PIPE)
    shell.stdin.write(text.encode())  # CFL102
    counter.stdin.write(text.encode())
    shell.communicate(b"ls", timeout=float(text))
    with Popen("bash", stdin=PIPE) as process:
        process.communicate(input=text.encode())  # CFL102
async def view():
    text = request.args["a"].encode()
    shell = await asyncio.create_subprocess_exec("sh", "-e", stdin=PIPE)
    await shell.communicate(text)  # CFL102
    other = await asyncio.create_subprocess_exec("sh", "count.sh", stdin=PIPE)
    await other.communicate(text)
""",
    "a shell that a list starts": """
import asyncio, subprocess
async def view():
    host = request.args["a"]
    await asyncio.create_subprocess_exec("/bin/sh", "-c", host)  # CFL102
    await asyncio.create_subprocess_exec("ping", "-c", host)
def plain():
    host = request.args["a"]
    subprocess.run(["sh", "-c", "ping " + host])  # CFL102
    words = ["sudo", "/bin/bash", "-lc", f"ping {host}"]
    subprocess.Popen(args=words)  # CFL102
    subprocess.run(["sh", "-c", 'ping "$1"', "sh", host])
    subprocess.run(["ping", "-c", host])
""",
    "objects whose type is not known": """
import requests, django.template
def view(database, settings):
    text = request.args["a"]
    database.fetch(f"SELECT * FROM a WHERE b = {text}")  # CFL103
    database.fetch(f"pictures of {text}")
    name = text.replace('"', '""')
    database.execute(f'SELECT "{name}"')
    database.write_bytes(path="a", value=text)
    database.execute(database.mogrify("SELECT %s", [text]))
    (settings.FOLDER / text).read_text()  # CFL104
    (settings.FOLDER / text).open()  # CFL104
    (settings.FOLDER / "a").write_text(text)
    settings.browser.open(text)
    getattr(requests, request.method.lower())(text)  # CFL106
    django.template.engines["django"].from_string(text)  # CFL101
""",
    "WSGI, Lambda and middleware": """
import fastapi
def application(environ, start_response):
    os.system(environ["QUERY_STRING"])  # CFL102
    os.system(environ.get("HTTP_REFERER"))  # CFL102
    os.system(environ["SERVER_SOFTWARE"])
    os.system(os.environ["HTTP_PROXY"])
def lambda_handler(event, context):
    os.system(event["queryStringParameters"]["a"])  # CFL102
    os.system(event.get("body"))  # CFL102
    os.system(event["time"])
@fastapi.FastAPI().middleware("http")
async def middleware(incoming, onward):
    eval(incoming.headers["a"])  # CFL101
""",
    "blocking clients": """
import asyncer, boto3, functools, redis, redis.asyncio
make_async = functools.partial(asyncer.asyncify, cancellable=True)
def upload():
    return {"answer": boto3.client("s3").put_object()}
async def view():
    await make_async(upload)()
    redis.Redis().get("a")  # CFL301
    await redis.asyncio.Redis().get("a")
    boto3.client("s3").get_object(Bucket="a", Key="b")  # CFL301
    boto3.client("s3").generate_presigned_url("get_object")
""",
    "the rows of a query": """
from django.db import models
from django.shortcuts import get_object_or_404
from sqlalchemy.orm import DeclarativeBase, Session
class Papers(models.QuerySet):
    def search(self, text):
        return self.extra(where=[text])  # CFL103
class Paper(models.Model):
    found = Papers.as_manager()
    def fetched(self, text):
        os.system(text)  # CFL102
    def listed(self, text):
        os.system(text)  # CFL102
    def required(self, text):
        os.system(text)  # CFL102
class Book(DeclarativeBase):
    def fetched(self, text):
        os.system(text)
    def queried(self, text):
        os.system(text)  # CFL102
def view(session: Session):
    text = request.args["a"]
    Paper.found.search(text)
    Paper.objects.filter(title=text).first().fetched(text)
    for paper in Paper.objects.all():
        paper.listed(text)
    get_object_or_404(Paper, pk=1).required(text)
    session.query(Book).filter_by(id=1).one().queried(text)
    os.system(Paper.objects.get(title=text).command)
async def slow(session: Session):
    Paper.objects.filter(title="a").count()  # CFL301
    await Paper.objects.aget(title="a")
    session.commit()  # CFL301
""",
    "parameters of a route that are read by name": """
from aiohttp import web
from django.urls import path
from django.views import View
class Page(View):
    def get(self, request, **kwargs):
        os.system(f"{self.kwargs['pk']} {kwargs['pk']}")
        os.system(self.kwargs["title"])  # CFL102
    def put(self, request, **kwargs):
        os.system(request.read())  # CFL102
        upload = request.FILES["a"]
        open(upload.name)
        os.system(upload.name)  # CFL102
        open(upload.content_type)  # CFL104
urlpatterns = [path("<int:pk>/<title>", Page.as_view())]
routes = web.RouteTableDef()
@routes.get(r"/{id:\\d+}/{name:\\d+}")
@routes.get("/{name}")
def view(request):
    os.system(request.match_info["id"])
    os.system(request.match_info["name"])  # CFL102
""",
    "the entries of a model": """
import fastapi, pydantic
class Change(pydantic.BaseModel):
    name: str
@fastapi.FastAPI().post("/")
def view(change: Change):
    entries = change.model_dump()
    os.system(" ".join(f"{key}=?" for key in entries))
    os.system(entries["name"])  # CFL102
""",
    "options that a thread passes on, and a loader's subclass": """
import asyncio, subprocess, yaml
class Safe(yaml.SafeLoader): pass
class Unsafe(yaml.Loader): pass
async def view():
    text = request.args["a"]
    await asyncio.to_thread(subprocess.run, text, shell=True)  # CFL102
    await asyncio.to_thread(subprocess.run, text, shell=False)
    await asyncio.to_thread(subprocess.run, text)
    yaml.load(text, Loader=Safe)
    yaml.load(text, Loader=Unsafe)  # CFL105
""",
    "messages of a web socket": """
import websockets
from aiohttp import web
async def view():
    async for message in web.WebSocketResponse():
        eval(message.data)  # CFL101
        eval(message.type.name)
async def serve(connection):
    async for text in connection:
        eval(text)  # CFL101
websockets.serve(serve)
""",
    "more secrets": """
import logging, decouple, pydantic, structlog
class Settings(pydantic.BaseModel):
    password: pydantic.SecretStr
    api_key: str
def view(settings: Settings):
    logging.info(settings.password)
    logging.info(settings.password.get_secret_value())  # CFL201
    logging.info(settings.api_key)  # CFL201
    structlog.get_logger().bind(key=decouple.config("SECRET_KEY"))  # CFL201
    try:
        raise ValueError(f"bad key {os.environ['API_KEY']}")
    except ValueError as error:
        logging.error(error)  # CFL201
""",
    "validators, sockets and gRPC": """
import socketio, wtforms, jobs_pb2_grpc
class Check:
    def __call__(self, form, field):
        os.system(field.data)  # CFL102
class Form(wtforms.Form):
    def validate_name(self, field):
        os.system(field.data)  # CFL102
        os.system(field.label)
@socketio.AsyncServer().on("run")
def run(sid, data):
    os.system(data["command"])  # CFL102
    os.system(sid)
class Jobs(jobs_pb2_grpc.JobsServicer):
    def Submit(self, request, context):
        os.system(request.command)  # CFL102
    def helper(self, command):
        os.system(command)
""",
}


@pytest.mark.parametrize("name", RUNNABLE)
def test_marks_are_those_of_a_run(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + RUNNABLE[name])
    assert [number for number, *_ in marked] == lines_reached(HEAD + RUNNABLE[name])
    assert reported == marked


@pytest.mark.parametrize("name", OF_PACKAGES)
def test_marked_lines(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + OF_PACKAGES[name])
    assert reported == marked


def test_a_package_is_imported_by_both_its_names_if_it_has_a_manage_script(tree):
    view = "from calc.maths import run\ndef view(request):\n    run(request.GET['a'])\n"
    empty = ("site_/__init__.py", "site_/manage.py", "site_/calc/__init__.py")
    tree(dict.fromkeys(empty, "") | {"site_/server.py": "import site_.calc.views"})
    tree({"site_/calc/views.py": view, "site_/calc/maths.py": "def run(text):\n    eval(text)\n"})
    assert [finding.rule for finding in cfl.check()] == ["CFL101"]


@pytest.mark.parametrize(("setting", "lines"), [("true", [3, 5]), ("false", [])])
def test_the_fields_of_a_data_application_are_local_input(tree, setting, lines):
    program = """import gradio, streamlit
def run(text):
    eval(text)
gradio.Button().click(run, gradio.Textbox())
eval(streamlit.text_input("Formula"))
"""
    tree({"app.py": program, "cfl.toml": f"local-input = {setting}"})
    assert [finding.location.line for finding in cfl.check()] == lines
