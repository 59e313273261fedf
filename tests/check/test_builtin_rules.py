"""The built-in rules. A line that ends in a rule's id must be reported, and no other."""

import pytest

import cfl_analysis as cfl
from cfl_analysis.queries.selector_syntax import check_name, parse
from cfl_analysis.rules.definitions import load_rules
from tests.check.marked import reported_and_marked

RULES = load_rules({"local-input": True}, "")

PROGRAMS = {
    "flask": """
import os, functools
from flask import Flask, request as r
from flask.views import MethodView
app = Flask(__name__)
def guarded(view):
    @functools.wraps(view)
    def wrapper(*args, **kwargs):
        return view(*args, **kwargs)
    return wrapper
@app.route("/<name>/<int:n>")
@guarded
def one(name, n):
    os.system(name)  # CFL102
    os.system(f"sleep {n}")
    os.system(r.get_json()["a"])  # CFL102
    os.system(r.headers.get("a"))  # CFL102
    os.system(r.method)
def register(application):
    @application.route("/<word>")
    def inner(word):
        eval(word)  # CFL101
class Item(MethodView):
    def get(self, key, n):
        os.system(key)  # CFL102
        os.system(f"sleep {n}")
    def other(self, key):
        os.system(key)
app.add_url_rule("/<key>/<int:n>", view_func=Item.as_view("item"))
""",
    "django": """
import os
from django.db import connection
from django.http import HttpRequest
from django.urls import path, re_path
from django.views.generic import DetailView
from rest_framework import viewsets
def body_of(incoming):
    return incoming.body
def view(req, word, pk):
    os.system(req.POST["a"])  # CFL102
    os.system(body_of(req))  # CFL102
    os.system(word)  # CFL102
    os.system(f"{pk} {req.user.name} {req.method}")
def unrouted(request):
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + request.GET.get("a"))  # CFL103
        cursor.execute("SELECT %s", [request.GET.get("a")])
def annotated(r: HttpRequest):
    os.system(r.headers["a"])  # CFL102
def unrelated(request):
    os.system(request.body)
class Page(DetailView):
    def get_object(self):
        os.system(self.kwargs["a"])  # CFL102
        os.system(self.request.user.name)
class Books(viewsets.ViewSet):
    def retrieve(self, request, pk=None):
        os.system(pk)  # CFL102
        os.system(request.query_params["a"])  # CFL102
urlpatterns = [path("<word>/<int:pk>", view)]
""",
    "fastapi": """
import enum, os, uuid
from typing import Annotated, Literal, Optional
from fastapi import Depends, FastAPI, Query, Request
app = FastAPI()
class Colour(str, enum.Enum):
    RED = "red"
def settings():
    return "constant"
def paging(cursor: str):
    os.system(cursor)  # CFL102
Settings = Annotated[str, Depends(settings)]
@app.get("/")
def index(
    request: Request, a: Annotated[str, Query()], n: Optional[int], u: uuid.UUID, c: Colour,
    k: Literal["x"], s: Settings, t: Annotated[str, Depends(settings)], either: int | str,
    d=Depends(paging), b: list[str] = Query(None),
):
    os.system(a)  # CFL102
    os.system(b[0])  # CFL102
    os.system(either)  # CFL102
    os.system(request.query_params["a"])  # CFL102
    os.system(f"{n} {u} {c} {k}")
    os.system(f"{s} {t} {d}")
    os.system(request.app.state.command)
""",
    "starlette and aiohttp": """
from aiohttp import web
from starlette.routing import Route
async def home(request):
    eval(request.path_params["a"])  # CFL101
    eval(await request.body())  # CFL101
    eval(request.app.state.code)
table = [Route("/", home)]
routes = web.RouteTableDef()
@routes.post("/")
async def one(req):
    eval((await req.post())["a"])  # CFL101
    eval(req.app["code"])
async def two(req):
    eval(req.query["a"])  # CFL101
web.Application().router.add_get("/", two)
async def three(req: web.Request):
    eval(await req.text())  # CFL101
class Four(web.View):
    async def get(self):
        eval(self.request.match_info["a"])  # CFL101
""",
    "sinks and cleansers": """
import os, pathlib, shlex, subprocess, sys, urllib.request
import jinja2, requests, sqlalchemy, yaml
from flask import request
from werkzeug.utils import secure_filename
class Command:
    def execute(self, text):
        return None
def view(session, model, use_shell):
    x = request.args["x"]
    os.system("ls")
    os.system(f"sleep {int(x)}")
    os.system("ls " + shlex.quote(x))
    eval(shlex.quote(x))  # CFL101
    model.eval(x)
    subprocess.run(["ls", x])
    subprocess.run(["ls", x], shell=False)
    subprocess.run("cat", shell=True, input=x)
    subprocess.Popen(args=x, shell=use_shell)  # CFL102
    if x in ("a", "b"):
        os.system(x)
    jinja2.Environment().from_string(x)  # CFL101
    Command().execute(x)
    session.execute(sqlalchemy.select(model).where(model.name == x))
    session.execute(sqlalchemy.text("SELECT " + x))  # CFL103
    (pathlib.Path("files") / x).read_text()  # CFL104
    pathlib.Path("notes").write_text(x)
    pathlib.Path("notes", x).write_text("")  # CFL104
    open(secure_filename(x))
    open(pathlib.Path(x).name)
    yaml.load(x)  # CFL105
    yaml.load(x, Loader=yaml.CSafeLoader)
    yaml.safe_load(x)
    requests.Session().get(url=x)  # CFL106
    requests.get("https://example.com" + x)  # CFL106
    requests.get("https://example.com/" + x)
    requests.get("https://example.com/%s" % x)
    requests.get("https://example.com?q={}".format(x))
    requests.get("https://{}/a".format(x))  # CFL106
    requests.post("https://example.com", data=x)
    urllib.request.urlopen(urllib.request.Request("https://example.com", data=x))
    os.system(input() + sys.argv[1] + os.environ["A"])
""",
    "secrets": """
import hashlib, logging, os, requests
from django.conf import settings
log = logging.getLogger("a")
def run(user, password):
    log.error(f"bad {password}")  # CFL201
    log.info(os.getenv("DB_PASSWORD"))  # CFL201
    log.info(os.environ.get("GITHUB_TOKEN"))  # CFL201
    log.info(settings.SECRET_KEY)  # CFL201
    log.info(user.api_key)  # CFL201
    log.info(os.getenv("HOME"))
    log.info(os.path.expanduser(user.private_key))
    log.info(len(password))
    log.info(hashlib.sha256(password).hexdigest())
    log.info(requests.get("https://example.com", auth=(user, password)).status_code)
""",
    "blocking": """
import asyncio, threading, time, requests
def slow():
    requests.get("https://example.com")
async def inner():
    time.sleep(1)  # CFL301
    slow()  # CFL301
async def outer(loop):
    await inner()
    await asyncio.sleep(1)
    await asyncio.to_thread(slow)
    await loop.run_in_executor(None, lambda: time.sleep(1))
    threading.Thread(target=slow).start()
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(name, tree):
    reported, marked = reported_and_marked(tree, PROGRAMS[name])
    assert reported == marked


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_examples(rule, tree):
    tree({"app.py": rule.faulty})
    assert [finding.rule for finding in cfl.check()] == [rule.id]
    tree({"app.py": rule.fixed})
    assert cfl.check() == []


def test_builtin_data_is_valid_as_a_users_would_be():
    for rule in RULES.values():
        for text in (*rule.sources, *rule.sinks, *rule.barriers):
            if rule.kind == "flow" or text.startswith("call:"):
                assert parse(text).kind != "line"
            else:
                check_name(text.removeprefix("async "))


def test_several_sources_make_one_finding_with_a_whole_path(tree):
    tree(
        {
            "run.py": "import os\ndef run(command):\n    os.system(command)\n",
            "web.py": "from flask import request\nfrom run import run\n"
            "def a():\n    run(request.args['a'])\ndef b():\n    run(request.form['b'])\n",
        }
    )
    [finding] = cfl.check()
    assert "`request.args` at web.py:4 and 1 other source" in finding.message
    assert (finding.steps[0].path, finding.steps[0].kind) == ("web.py", "source")
    assert str(finding.steps[-1]) == str(finding.location) == "run.py:3:15"
