"""A project's own tests of a value cleanse it by what they do, whatever they are called."""

import itertools
import re

import pytest

import cfl_analysis as cfl
from cfl_python.vetting import patterns
from tests.check.marked import reported_and_marked

HEAD = "import os, re, uuid\nfrom pathlib import Path\nfrom flask import request\n"
PROGRAMS = {
    "a function that raises": r"""
def validate_id(value):
    try:
        uuid.UUID(value)
    except ValueError as error:
        raise KeyError(value) from error
def validate_length(value):
    if len(value) > 9:
        raise KeyError(value)
def validate_quietly(value):
    try:
        uuid.UUID(value)
    except ValueError:
        print("odd")
def validate_first(first, second):
    validate_id(first)
def validate_entry(data):
    int(data["id"])
def view():
    a, b, c, d, e = (request.args[key] for key in "abcde")
    os.system(a)  # CFL102
    validate_first(second=b, first=a)
    os.system(a)
    os.system(b)  # CFL102
    validate_length(c)
    validate_quietly(c)
    os.system(c)  # CFL102
    if e:
        validate_id(d)
    os.system(d)  # CFL102
    data = request.json
    validate_entry(data)
    os.system(data["command"])  # CFL102
""",
    "a function that answers": r"""
def is_under(path, root):
    return root.resolve() in path.resolve().parents
def is_unsafe(name):
    return ".." in name or os.path.isabs(name)
def is_valid(name):
    return name.isalnum() or name.endswith(".txt")
def is_known(name):
    if not name:
        return False
    return re.match(r"^\w+$", name) is not None
def view():
    path, a, b, c = Path("/srv") / request.args["p"], *request.args.values()
    if is_under(path, Path("/srv")):
        open(path)
        os.system(path)  # CFL102
    else:
        open(path)  # CFL104
    if is_unsafe(a):
        return open(a)  # CFL104
    open(a)
    if is_valid(b):
        open(b)  # CFL104
    is_known(c)
    os.system(c)  # CFL102
    if is_known(c):
        os.system(c)
""",
    "comparisons of paths": r"""
def view(root):
    a, b, c, d, e = (request.args[key] for key in "abcde")
    if "/" not in a:
        open(a)
    if "/" not in a.split(",") and "/" not in Path(a).parts:
        open(a)  # CFL104
    if ".." not in a.split("/") and not os.path.isabs(a):
        open(a)
    if ".." in b:
        return
    open(b)  # CFL104
    if not b.startswith("/"):
        open(b)
    if os.path.basename(c) == c:
        open(c)
    if os.path.basename(c) == "notes":
        open(c)  # CFL104
    whole, raw = os.path.realpath(os.path.join(root, d)), os.path.join(root, d)
    if os.path.commonpath([root, raw]) == root:
        open(raw)  # CFL104
    if os.path.commonpath([root, whole]) != root:
        return open(whole)  # CFL104
    open(whole)
    path = (Path(root) / e).resolve()
    try:
        path.relative_to(root)
    except ValueError:
        return open(path)  # CFL104
    open(path)
""",
    "patterns": r"""
NAME, START = re.compile(r"^[a-z0-9_-]{1,30}$"), re.compile("[a-z]+")
def view():
    name = request.args["name"]
    if NAME.match(name):
        os.system(name)
    if START.match(name):
        os.system(name)  # CFL102
    if re.match(r"^[\w ;]+$", name):
        open(name)
        os.system(name)  # CFL102
    if re.search(r"\w+$", name):
        os.system(name)  # CFL102
    if re.match(r"^a|b$", name):
        os.system(name)  # CFL102
    re.fullmatch(r"\w+", name)
    os.system(name)  # CFL102
""",
    "characters taken out": r"""
def view():
    name = request.args["name"]
    os.system(re.sub(r"[^a-z0-9_-]+", "", name))
    os.system(re.sub(r"\W", "_", name))
    os.system(re.sub(r"\W", "_", name, count=1))  # CFL102
    os.system(re.sub(r"[^\w;]", "", name))  # CFL102
    os.system(re.sub(r"[;&]", "", name))  # CFL102
    os.system(name.replace("/", "_"))  # CFL102
    open(name.replace("/", "_"))
    open(name.replace("../", ""))  # CFL104
""",
    "after the host of a URL": r"""
import requests
def view(base):
    part = request.args["part"]
    requests.get(f"{base}/users/{part}")
    requests.get(base + "/users/" + part + "?page=" + part)
    requests.get(f"{part}/users/{base}")  # CFL106
    requests.get(f"{base}://{part}/users")  # CFL106
    requests.get(base + "://" + part + "/users")  # CFL106
    requests.get(base + part)  # CFL106
    open(base + "/users/" + part)  # CFL104
""",
    "routes": r"""
import bottle, fastapi, flask, tornado.web
from django.urls import re_path
app, api = flask.Flask(""), fastapi.FastAPI()
@app.route("/<n>/<int:m>")
def annotated(n: int, m: int):
    os.system(n)  # CFL102
    os.system(m)
def page(request, number, rest):
    os.system(number)
    os.system(rest)  # CFL102
re_path(r"^(?P<number>\d+)/(?P<rest>.*)$", page)
@bottle.get("/<key:re:[0-9a-f]+>/<rest:re:.+>")
def stored(key, rest):
    os.system(key)
    os.system(rest)  # CFL102
class Camera(tornado.web.RequestHandler):
    def get(self, number, name):
        os.system(number)
        os.system(name)  # CFL102
tornado.web.Application([(r"/(?:camera|cam)/([0-9]+)/([^/]+)", Camera)])
@api.get("/")
def search(code: str = fastapi.Query(pattern="^[a-z]+$"), q: str = fastapi.Query(pattern="a")):
    os.system(code)
    os.system(q)  # CFL102
class Paging:
    def __init__(self, order: str, size: int):
        self.order, self.size = order, size
@api.get("/list")
def listing(paging: Paging = fastapi.Depends(Paging)):
    os.system(paging.order)  # CFL102
    os.system(paging.size)
import pydantic
class Filters(pydantic.BaseModel):
    order: str
class Service:
    command = "ls"
@api.get("/filtered")
def filtered(filters: Filters = fastapi.Depends(), service: Service = fastapi.Depends()):
    os.system(filters.order)  # CFL102
    os.system(service.command)
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + PROGRAMS[name])
    assert reported == marked


def test_a_function_that_only_raises_can_be_named_as_a_check(tree):
    program = """
def check_host(host):
    if host not in load():
        raise KeyError(host)
def check_port(port):
    return port in load()
def view():
    host, port = request.args["host"], request.args["port"]
    check_host(host)
    check_port(port)
    os.system(host)
    os.system(port)
"""
    config = '[extend.CFL102]\nunless-through = ["checked:app.check_*"]\n'
    tree({"app.py": HEAD + program, "cfl.toml": config})
    assert [finding.location.text for finding in cfl.check()] == ["port"]


PIECES = [
    r"\w",
    r"\d",
    r"\s",
    r"\S",
    r"\.",
    ".",
    "a",
    "/",
    "[a-c]",
    "[!-9]",
    "[^a]",
    r"[\.-;]",
    r"[\w;]",
    "+",
]


def test_what_a_pattern_is_said_to_allow_covers_all_that_it_matches():
    texts = ["".join(each) for n in (1, 2) for each in itertools.product("a0_ ./;'\n", repeat=n)]
    bounded = 0
    for first, joint, second in itertools.product(PIECES[:-1], ("", "|"), PIECES):
        pattern = f"({first}{joint * (second != '+')}{second})"
        if (allowed := patterns.characters(pattern)) is not None:
            bounded += 1
            assert all(set(text) <= allowed for text in texts if re.fullmatch(pattern, text))
    assert bounded > 100
