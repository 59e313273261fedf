"""What is awaited by other means than `await f()`, and what then does not block."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "a result that lacks the special method": """
import time
class Plain:
    def __enter__(self): ...
class Waiting:
    async def __aenter__(self): ...
class Blocking:
    def stream(self):
        time.sleep(1)
        return Plain()
class Prompt:
    def stream(self):
        return Waiting()
class Slow:
    def stream(self):
        time.sleep(1)
        return Waiting()
async def one(flag):
    async with (Blocking() if flag else Prompt()).stream():
        pass
async def other(flag):
    async with (Slow() if flag else Prompt()).stream():  # CFL301
        pass
""",
    "a wrapper for each kind of generator": """
import time
def checked(function):
    async def stepping(*args):
        async for each in function(*args):
            yield each
    def plain(*args):
        yield from function(*args)
    return pick(stepping, plain)
@checked
def events():
    time.sleep(1)
    yield 1
""",
    "a helper that awaits what a wrapper gives it": """
import requests
async def traced(function, *args):
    return await function(*args)
def operation(function):
    async def waiting(*args):
        return await traced(function, *args)
    return pick(waiting, function)
@operation
def fetch():
    return requests.get("https://example.com/")
""",
    "Tornado's generators": """
import os
from tornado import gen, web
@gen.coroutine
def echo(text):
    yield gen.moment
    raise gen.Return(text)
class Page(web.RequestHandler):
    @gen.coroutine
    def get(self):
        given = yield echo(self.get_argument("a"))
        os.system(given)  # CFL102
        fixed = yield echo("ls")
        os.system(fixed)
""",
    "Twisted's generators": """
import flask, os
from twisted.internet import defer
@defer.inlineCallbacks
def echo(text):
    yield None
    defer.returnValue(text)
@defer.inlineCallbacks
def main():
    os.system((yield echo(flask.request.args["a"])))  # CFL102
    os.system((yield echo("ls")))
""",
    "a result that asyncio awaits": """
import asyncio, queue
async def wait(flag):
    pending = asyncio.Queue() if flag else queue.Queue()
    await asyncio.wait_for(pending.get(), 1)
async def block():
    pending = queue.Queue()
    print(pending.get())  # doubtful
""",
    "a function that its decorator moves to a thread": """
import quart, time
async def view():
    @quart.copy_current_request_context
    def moved():
        time.sleep(1)
    def plain():
        time.sleep(1)
    await moved()
    plain()  # CFL301
""",
    "a plain twin whose result would be awaited later": """
import asyncio, inspect, time
class Plain:
    def read(self):
        time.sleep(1)
    def rows(self):
        time.sleep(1)
        return []
class Async:
    async def read(self): ...
    async def rows(self):
        yield 1
async def gathered(client: Plain | Async):
    await asyncio.gather(client.read(), client.read())
async def named(client: Plain | Async, verbose):
    pending = client.read()
    if verbose:
        assert inspect.isawaitable(pending)
    await pending
async def looped(client: Plain | Async):
    async for row in client.rows():
        pass
async def stepped(client: Plain | Async):
    rows = client.rows()
    while True:
        await rows.__anext__()
async def either(client: Plain | Async):
    result = client.read()  # CFL301
    if inspect.isawaitable(result):
        await result
async def mistaken(client: Plain):
    await asyncio.gather(client.read())  # CFL301
""",
    "a plain generator and `async for`": """
import time
def plain():
    time.sleep(1)
    yield 1
async def other():
    yield 1
SOURCES = [plain(), other()]
async def serve(number):
    async for row in SOURCES[number]:
        pass
    for row in SOURCES[number]:  # CFL301
        pass
""",
    "a wrapper for each kind of function": """
import functools, inspect, time
def timed_coroutine(function):
    async def wrapper():
        return await function()
    return wrapper
def timed(function):
    if inspect.iscoroutinefunction(function):
        return timed_coroutine(function)
    if inspect.isgeneratorfunction(function):
        def resumed():
            time.sleep(0)
            yield from function()
        return resumed
    return function
def made_async(function):
    async def wrapper():
        return function()  # CFL301
    return wrapper
@timed
def load():
    time.sleep(1)
    return time.time()
@made_async
def save():
    time.sleep(1)
LOADED = load()
async def serve():
    load()  # CFL301
    for each in LOADED:
        pass
""",
    "a context manager that is made in a shut branch": """
import contextlib, time
@contextlib.contextmanager
def locked():
    time.sleep(1)
    yield
def write(persist):
    lock = locked() if persist else contextlib.nullcontext()
    with lock:
        pass
async def serve():
    write(False)
    write(True)  # CFL301
""",
    "a callee that cannot take the arguments": """
import time
def ask(question, model):
    time.sleep(1)
def paint(text, colour="red"):
    return text
async def serve(flag):
    chosen = ask if flag else paint
    chosen("a", colour="green")
    chosen("a", "b")  # CFL301
""",
    "a class method of another subclass": """
import time
class Settings:
    @classmethod
    def load(cls):
        return cls.extras()
    @classmethod
    def extras(cls):
        return {}
class Local(Settings): ...
class Remote(Settings):
    @classmethod
    def extras(cls):
        time.sleep(1)
async def serve():
    Local.load()
    Remote.load()  # CFL301
""",
    "clients of services": """
import boto3, kubernetes, litellm, sqlalchemy
from google.cloud import storage
table, engine = boto3.client("dynamodb"), sqlalchemy.create_engine("postgresql://")
async def serve(name):
    rows = table.query(TableName=name)  # CFL301
    rows.get("Items")
    table.generate_presigned_url("get_item")
    blob = storage.Client().bucket("files").blob(name)
    data = blob.download_as_bytes()  # CFL301
    data.decode()
    pod = kubernetes.client.CoreV1Api().read_namespaced_pod(name, "default")  # CFL301
    pod.to_dict()
    litellm.completion(model=name)  # CFL301
    await litellm.acompletion(model=name)
    with engine.begin() as connection:
        connection.execute(name)  # CFL301
""",
    "waits that are over at once": """
import socket, time
TICK, PAUSE = 0.001, 2.5
async def short():
    time.sleep(.001)  # doubtful
    time.sleep(1e-6)  # doubtful
    time.sleep(TICK)  # doubtful
    socket.getaddrinfo(None, 80, flags=socket.AI_PASSIVE)  # doubtful
async def long():
    time.sleep(PAUSE)  # CFL301
    socket.getaddrinfo("example.org", 80)  # CFL301
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
