"""Tests that pick a callee, or that a value must pass, each beside the fault that it looks like."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "a fallback for objects that lack a method": """
import time
class Both:
    def search(self): time.sleep(1)
    async def asearch(self): pass
class Old:
    def search(self): time.sleep(2)
class Store:
    def __init__(self):
        self.both, self.old = Both(), Old()
    async def modern(self):
        if hasattr(self.both, "asearch"):
            await self.both.asearch()
        else:
            self.both.search()
    async def ancient(self):
        if not hasattr(self.old, "asearch"):
            self.old.search()  # CFL301
    async def mixed_up(self):
        if not hasattr(self.old, "asearch"):
            self.both.search()  # CFL301
""",
    "a hook that is asked whether it is a coroutine": """
import inspect, requests
def plain():
    return requests.get("https://example.org")
async def modern(): pass
async def run():
    for hook in (plain, modern):
        if inspect.iscoroutinefunction(hook):
            await hook()
        else:
            hook()  # CFL301
""",
    "an awaited method of a parameter, whatever its annotation": """
import time
from sqlalchemy.orm import Session
async def awaited(session: Session):
    await session.execute("select 1")
async def blocking(session: Session):
    session.execute("select 1")  # CFL301
async def mistaken():
    await time.sleep(1)  # CFL301
""",
    "one of a blocking and an asynchronous client, whose result is handed on": """
import httpx
def client(is_async):
    return httpx.AsyncClient() if is_async else httpx.Client()
async def finish(pending):
    return await pending
async def handed_on(flag):
    await finish(client(flag).get("https://example.org"))
async def used(flag):
    print(client(flag).get("https://example.org").text)  # CFL301
""",
    "a stack of decorators that each give one of several wrappers": """
import functools, inspect, time, weakref
KEPT = []
def register(func):
    kept = func
    try:
        ref = weakref.ref(func)
    except TypeError:
        @functools.wraps(func)
        def wrapper(*args, **kwargs):
            return func(*args, **kwargs)
        kept = wrapper
    return kept
def noted(func):
    KEPT.append(weakref.ref(func))
    return func
def cached(scope, *args, **kwargs):
    def decorator(func):
        if scope == "global":
            return noted(functools.lru_cache(*args, **kwargs)(func))
        return register(functools.lru_cache(*args, **kwargs)(func))
    return decorator
def make(cls, name_or_fn, **more):
    if isinstance(name_or_fn, str):
        def wrapper(f):
            @functools.wraps(f)
            def record(*args, **kwargs):
                return f(*args, **kwargs)
            return record
        return wrapper
    @functools.wraps(name_or_fn)
    def record(*args, **kwargs):
        return name_or_fn(*args, **kwargs)
    return record
def event(name_or_fn, message=None):
    return make(dict, name_or_fn, message=message)
def guard(func):
    @functools.wraps(func)
    def wrapper(*args, **kwargs):
        return func(*args, **kwargs)
    return wrapper
@guard
@cached("request", maxsize=1)
@event
def quick(): pass
@cached("request", maxsize=1)
@event
def slow(): time.sleep(1)
@cached("request", maxsize=1)
def slow2(): time.sleep(1)
async def view():
    quick()
    slow()  # CFL301
""",
    "the truth of a value that may be many things": """
import time
class Slow:
    def __bool__(self):
        time.sleep(1)
        return True
class A: pass
class B: pass
class C: pass
class Row:
    def put(self, value):
        self.value = value
def fill(row):
    for each in (Slow(), A(), B(), C()):
        Row().put(each)
async def vague(row: Row):
    if row.value:
        pass
async def sure():
    if Slow():  # CFL301
        pass
async def negated(slow: Slow):
    return not slow  # CFL301
""",
    "waits at a program's start and end": """
import cyclopts, os, socket, time
app = cyclopts.App()
@app.command()
async def serve():
    time.sleep(1)  # doubtful
async def die():
    time.sleep(1)  # doubtful
    os._exit(1)
async def may_die(flag):
    time.sleep(1)  # CFL301
    if flag:
        os._exit(1)
async def own_address():
    socket.gethostbyname(socket.gethostname())  # doubtful
""",
    "a record that must exist": """
import os
from flask import abort, request
from db import accounts, session
class Row:
    @classmethod
    def get(cls, key):
        return session.get(cls, key)
def must_have(key):
    row = Row.get(key)
    if row is None:
        raise LookupError(key)
    return row
def describe(key):
    return must_have(key).describe()
class View:
    def allow(self, key):
        found = describe(key)
        print(found)
    def post(self):
        key = request.args["a"]
        self.allow(key)
        open(f"/tmp/{key}")  # doubtful
def by_keyword():
    name = request.args["a"]
    if not accounts.find_user(username=name):
        abort(400)
    os.system(name)  # doubtful
def unheeded():
    name = request.args["a"]
    accounts.find_user(username=name), Row.get(name)
    os.system(name)  # CFL102
def searched():
    name = request.args["a"]
    if accounts.find_user(name__contains=name) and accounts.find_file(path=name):
        os.system(name)  # CFL102
""",
    "paths that stay inside": """
import os, pathlib
from flask import abort, request
ROOTS = [pathlib.Path("/srv/a"), pathlib.Path("/srv/b")]
def flattened():
    name = request.args["a"]
    open("_".join(name.split("/")))
    open("/".join(name.split("/")))  # CFL104
    open("_".join(name.split("/", 1)))  # CFL104
def relative(path, root):
    path = os.path.relpath(os.path.abspath(os.path.join(root, path)), root)
    if os.name == "nt":
        path = path.replace(os.path.sep, os.path.altsep)
    if path == "." or path.startswith(".."):
        raise ValueError(path)
    return path
def saved():
    open(relative(request.args["a"], "/srv"))  # doubtful
def several():
    kept = []
    for given in request.args.getlist("a"):
        path = pathlib.Path(given).resolve()
        if not any(path == root or root in path.parents for root in ROOTS):
            abort(400)
        kept.append(path)
    for each in kept:
        open(each)  # doubtful
def sometimes_resolved(flag):
    path = pathlib.Path(request.args["a"])
    if flag:
        path = path.resolve()
    if ROOTS[0] in path.parents:
        open(path)  # CFL104
""",
    "a class of views that a decorator guards": """
from flask import request
from flask.views import MethodView
from guards import admin_required, cached
@admin_required
class Private(MethodView):
    def get(self):
        open(request.args["a"])  # doubtful
@cached
class Public(MethodView):
    def get(self):
        open(request.args["a"])  # CFL104
""",
    "flags that are named after secrets": """
import logging
def show(entries):
    logging.info(entries["used_oauth_access_token"])
    logging.info(entries["is_api_key"])
    logging.info(entries["oauth_access_token"])  # CFL201
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
