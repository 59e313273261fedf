"""Chains to a blocking call that a constant, a class or the running loop rules out."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "constants of a library": """
import time, zmq
from django.conf import settings
def connect(kind):
    if kind == zmq.PUB:
        time.sleep(1)
def store(backend):
    if backend == settings.REMOTE:
        time.sleep(1)
async def serve(kind):
    connect(zmq.SUB)
    connect(zmq.PUB)  # CFL301
    connect(kind)  # CFL301
    connect(1)  # CFL301
    store(settings.BACKEND)  # CFL301
""",
    "members of an enumeration": """
import enum, time
class Mode(enum.Enum):
    QUICK = 1
    SLOW = 2
    CAREFUL = 2
def work(mode=Mode.QUICK):
    if mode is Mode.SLOW:
        time.sleep(1)
async def serve():
    work()
    work(Mode.QUICK)
    work(Mode.SLOW)  # CFL301
    work(Mode.CAREFUL)  # CFL301
""",
    "constants of a module, and a setting": """
import time
LOCAL, REMOTE = "local", "remote"
CURRENT = "local"
SLOW = False
def choose(name):
    global CURRENT
    CURRENT = name
def load(source):
    if source == REMOTE:
        time.sleep(1)
async def serve():
    load(LOCAL)
    load(REMOTE)  # CFL301
    load(CURRENT)  # CFL301
    if SLOW:
        time.sleep(1)  # CFL301
""",
    "one of several constants": """
import time
FIXED = ("ftp", "http")
OPEN = ["ftp"]
def written(scheme):
    if scheme in {"ftp", "http"}:
        time.sleep(1)
def fixed(scheme):
    if scheme not in FIXED:
        return
    time.sleep(1)
def growing(scheme):
    if scheme in OPEN:
        time.sleep(1)
def spread(scheme):
    if scheme in {"ftp", *OPEN}:
        time.sleep(1)
async def serve():
    written("file")
    written("ftp")  # CFL301
    fixed("file")
    fixed("http")  # CFL301
    growing("file")  # CFL301
    spread("file")  # CFL301
""",
    "a case of a match": """
import time
def act(action):
    match action:
        case "wait" | "pause":
            time.sleep(1)
        case "sync":
            time.sleep(2)
        case "count":
            pass
def compared(action, other):
    try:
        if action == "count":
            return
    except ValueError:
        return
    if other:
        if action == "count" == other:
            return
        time.sleep(1)
async def serve(other):
    compared("wait", other)  # CFL301
    act("count")
    act("wait")  # CFL301
    act("pause")  # CFL301
    act("sync")  # CFL301
""",
    "the name that an attribute hook is given": """
import time
class Remote:
    OWN = ("_host", "_port")
    def __setattr__(self, name, value):
        if name in self.OWN:
            return
        time.sleep(1)
async def serve(remote: Remote):
    remote._host = "a"
    remote.colour = "red"  # CFL301
""",
    "a wrapper that a proxy makes for some names": """
import time
class Proxy:
    def __getattr__(self, name):
        if name in ("pipeline", "lock"):
            return getattr(self.client, name)
        return self.retried(name)
    def retried(self, name):
        def wrapper():
            time.sleep(1)
        return wrapper
async def serve(proxy: Proxy):
    proxy.pipeline()
    proxy.fetch()  # CFL301
""",
    "a flag by which classes differ": """
import time
class Store:
    is_remote = False
    verbose = False
    @property
    def is_slow(self):
        return False
    def save(self):
        if self.is_remote:
            time.sleep(1)
    def load(self):
        if self.is_slow:
            time.sleep(1)
    def log(self):
        if self.verbose:
            time.sleep(1)
class Memory(Store): ...
class Cloud(Store):
    is_remote = True
    @property
    def is_slow(self):
        return True
class Moved(Store):
    def move(self):
        self.is_remote = True
class Switched(Store): ...
async def serve(any_store: Store):
    switched = Switched()
    switched.is_remote = True
    switched.save()  # CFL301
    Memory().save()
    Memory().load()
    Memory().log()  # CFL301
    Cloud().save()  # CFL301
    Cloud().load()  # CFL301
    Moved().save()  # CFL301
    any_store.save()  # CFL301
""",
    "a test of the class that is sure to pass": """
import time
class Local: ...
class Remote: ...
def read(source):
    if isinstance(source, Local):
        return
    time.sleep(1)
async def serve(given: Local | None):
    read(Local())
    read(Remote())  # CFL301
    read(given)  # CFL301
""",
    "an override that calls up to another override": """
import time
class Check:
    def run(self): ...
    async def run_async(self):
        self.run()
    async def retry_async(self):
        self.run()  # CFL301
class Lookup(Check):
    async def run_async(self): ...
class Strict(Lookup):
    def run(self):
        time.sleep(1)
    async def run_async(self):
        await super().run_async()
    async def retry_async(self):
        await super().retry_async()
""",
    "a branch for when no loop is running": """
import asyncio, time
def caught():
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        time.sleep(1)
def noted():
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:
        loop = None
    if loop is None or not loop.is_running():
        time.sleep(1)
def in_a_loop():
    try:
        asyncio.get_running_loop()
        return True
    except RuntimeError:
        return False
def asked():
    if not in_a_loop():
        time.sleep(1)
def inside():
    if in_a_loop():
        time.sleep(1)
def failing(work):
    try:
        asyncio.get_running_loop().create_task(work())
    except RuntimeError:
        time.sleep(1)
def other(worker):
    if not worker.get_event_loop().is_running():
        time.sleep(1)
async def serve(work):
    caught()
    noted()
    asked()
    inside()  # CFL301
    failing(work)  # CFL301
    other(work)  # CFL301
""",
    "a client whose result is awaited": """
import contextlib, httpx, typing
class Records:
    def delete(self): ...
class Api:
    def __init__(self, client):
        self.client = client
    def fetch(self):
        return self.client.get("/")
    async def drop(self):
        await self.client.delete("/")
    async def read(self, stack: contextlib.AsyncExitStack):
        await stack.enter_async_context(self.client.stream("GET", "/"))
        await typing.cast(typing.Any, self.client.get("/"))
        self.client.get("/")  # CFL301
APIS = [Api(httpx.Client()), Api(httpx.AsyncClient())]
def make(client):
    return Api(client)
async def serve(number):
    await APIS[number].fetch()
    APIS[number].fetch()  # CFL301
    await httpx.Client().get("/")  # CFL301
""",
    "a plain twin in a conditional expression": """
import time
class Plain:
    def lock(self):
        time.sleep(1)
class Async:
    async def lock(self): ...
async def serve(client: Plain | Async, other):
    await (client.lock() if client else other)
    print(client.lock() if client else other)  # CFL301
""",
    "a function that is called under a flag": """
import inspect, time
def plain():
    time.sleep(1)
    return time.time()
async def stream():
    yield 1
class Chat:
    def __init__(self, function):
        self.function = function
        self.is_async = inspect.isasyncgenfunction(function)
    def pause(self):
        time.sleep(1)
        return 1
    async def answer(self):
        if self.is_async:
            print(self.pause())  # CFL301
            result = self.function()
        else:
            result = self.function()  # CFL301
        return result
CHATS = [Chat(each) for each in (plain, stream)]
""",
    "a wrapper that drives what it wraps": """
import time
def plain():
    time.sleep(1)
    return time.time()
def driven(function):
    async def wrapper():
        async for each in function():
            yield each
    return wrapper
def looped(function):
    async def wrapper():
        for each in function():  # CFL301
            yield each
    return wrapper
WRAPPED = driven(plain), looped(plain)
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
