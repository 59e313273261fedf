"""Which waits of a coroutine are over at once, which are seldom faults, and which are reported."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

PROGRAMS = {
    "a hook that is also a route": """
import requests
from aiohttp import web
async def reload(x):
    requests.get("http://a")  # CFL301
app = web.Application()
app.on_startup.append(reload)
app.router.add_post("/reload", reload)
""",
    "a result that is kept, and fetched again each time": """
import requests
class C:
    def poll(self):
        if self.paused:
            return self.last
        self.last = requests.get("http://a")
        return self.last
async def view():
    return C().poll()  # CFL301
""",
    "a transaction that only wraps a function": """
from asgiref.sync import sync_to_async
from django.db import transaction
def work(): pass
async def a():
    @sync_to_async
    @transaction.atomic
    def w(): pass
    await w()
async def b():
    await sync_to_async(transaction.atomic(work))()
""",
    "a query set that is sliced, or already has its rows": """
from django.db import models
class P(models.Model): pass
async def a(start):
    page = slice(start, start + 10)
    return [p async for p in P.objects.all()[page]]
async def b():
    qs = P.objects.all()
    async for p in qs: pass
    if qs:
        return qs[0]
async def c():
    p = await P.objects.annotate(label=models.Value("aa")).aget(pk=1)
    return p.label.count("a")
""",
    "a text that is looked for in a cache": """
import redis
class Cache:
    def __contains__(self, key):
        return redis.Redis().exists(key)
async def view(key: str):
    return key in Cache()  # CFL301
""",
    "a query with SQL of its own": """
from django.db import models
class Orders(models.QuerySet):
    def tagged(self):
        return self.extra(where=["tag = 1"])
class Order(models.Model):
    objects = Orders.as_manager()
async def view():
    return Order.objects.tagged().count()  # CFL301
""",
    "the clients of containers, sockets and directories": """
import docker, ldap3, peewee, websocket
class User(peewee.Model):
    pass
async def view(url):
    client = docker.from_env()
    client.containers.list()  # CFL301
    socket = websocket.create_connection(url)  # CFL301
    socket.recv()  # CFL301
    connection = ldap3.Connection(ldap3.Server(url))
    connection.bind()  # CFL301
    query = User.select()
    query.count()  # CFL301
""",
    "a flag that is switched on and off": """
import requests
class Strip:
    def __init__(self):
        self.lit = False
    def turn(self, on):
        if on and not self.lit:
            requests.put("http://lamp.example")
        self.lit = on
async def toggle(strip: Strip, on):
    strip.turn(on)  # CFL301
""",
    "a loop over an object that waits": """
import time
class Pages:
    def __iter__(self):
        time.sleep(1)
        yield 1
async def view():
    for page in Pages():  # CFL301
        pass
""",
    "the rows of a manager of the tree's own": """
import time
from django.db import models
class Recent(models.Manager):
    def latest_five(self):
        return self.order_by("day")
class Post(models.Model):
    objects = Recent()
    def publish(self):
        time.sleep(1)
class Draft(models.Model):
    def publish(self): ...
async def view():
    post = await Post.objects.aget(pk=1)
    post.publish()  # CFL301
    Post.objects.filter(pk=1).first()  # CFL301
    for each in Post.objects.latest_five():  # CFL301
        pass
""",
    "sessions and collections that a factory or a subscript gives": """
import asyncio, pymongo
from fastapi import Depends, FastAPI
from sqlalchemy.ext.asyncio import AsyncSession
from sqlalchemy.orm import sessionmaker
Plain, Waiting = sessionmaker(), sessionmaker(class_=AsyncSession)
def database():
    yield Plain()
@FastAPI().get("/")
async def view(session=Depends(database)):
    session.query(1).filter(2).first()  # CFL301
    with Plain.begin() as other:
        other.execute(1)  # CFL301
    async with Waiting() as other:
        await other.commit()
        await asyncio.gather(other.execute(1), other.execute(2))
    pymongo.MongoClient()["shop"]["items"].find_one({})  # CFL301
""",
    "a child that has been told to stop": """
import multiprocessing
async def stopped():
    child = multiprocessing.Process()
    if child.is_alive():
        child.terminate()
    child.join()
async def awaited():
    multiprocessing.Process().join()  # CFL301
""",
    "what a class or a table has to make only once": """
import requests
class Env:
    _instance, _tables = None, {}
    @classmethod
    def get(cls):
        if cls._instance is None:
            cls._make()
        return cls._instance
    @classmethod
    def _make(cls):
        cls._instance = requests.get("https://example.com/")
    def root(self):
        found = self._tables.get("root")
        if found is None:
            found = self._tables["root"] = requests.get("https://example.com/")
        return found
    def named(self, name):
        found = self._tables.get(name)
        if found is None:
            found = self._tables[name] = requests.get("https://example.com/")
        return found
async def view(name):
    Env.get()  # doubtful
    Env().root()  # doubtful
    Env().named(name)  # CFL301
""",
    "a process that has ended": """
import asyncio, subprocess
async def killed():
    process = subprocess.Popen(["make"])
    try:
        process.communicate(timeout=9)  # CFL301
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
    process.wait()
async def asked():
    process = subprocess.Popen(["make"])
    process.terminate()
    try:
        process.wait(5)  # doubtful
    except subprocess.TimeoutExpired:
        process.wait()  # CFL301
async def perhaps(flag):
    process, other = subprocess.Popen(["make"]), subprocess.Popen(["make"])
    other.kill()
    if flag:
        process.kill()
    process.wait()  # CFL301
async def polled():
    process = subprocess.Popen(["make"])
    while process.poll() is None:
        await asyncio.sleep(1)
    process.communicate()
async def running():
    process = subprocess.Popen(["make"])
    if process.poll() is None:
        process.communicate()  # CFL301
""",
    "a thread, an event and a queue": """
import queue, threading
async def serve():
    thread, event, jobs = threading.Thread(), threading.Event(), queue.Queue()
    if thread.is_alive():
        thread.join()  # CFL301
    else:
        thread.join()
    event.wait(0)
    if not event.is_set():
        event.wait()  # CFL301
    while not jobs.empty():
        jobs.get()
    jobs.get(block=False)
    jobs.get()  # doubtful
""",
    "a future of a thread": """
import asyncio, concurrent.futures
pool = concurrent.futures.ThreadPoolExecutor()
async def serve(work, loop):
    pool.submit(work).result()  # CFL301
    other = asyncio.run_coroutine_threadsafe(work(), loop)
    other.result()  # CFL301
    future = pool.submit(work)
    await asyncio.wrap_future(future)
    future.result()
    asyncio.create_task(work()).result()
""",
    "an event that stays set": """
import threading
class Worker:
    def __init__(self):
        self.ready, self.up = threading.Event(), threading.Event()
        self.idle, self.done = threading.Event(), threading.Event()
    def work(self):
        self.idle.clear()
    async def serve(self):
        self.ready.wait()  # doubtful
        if not self.up.is_set():
            self.up.wait()  # doubtful
        if not self.idle.is_set():
            self.idle.wait()  # CFL301
        if not self.done.is_set():
            self.done.wait()  # CFL301
""",
    "commands that are over at once": """
import os, shlex, subprocess
async def serve(pid, tool, flag):
    subprocess.run(["taskkill", "/PID", str(pid)])  # doubtful
    subprocess.run(shlex.split(f"ps -p {pid}"))  # doubtful
    os.system("where " + tool if flag else "which " + tool)  # doubtful
    os.system("where " + tool if flag else "make " + tool)  # CFL301
    os.system(f"kill {pid} && make")  # CFL301
    subprocess.run(["psql", tool])  # CFL301
    subprocess.run([tool, *flag])  # CFL301
""",
    "a helper that runs the command it is given": """
import subprocess
def run_command(words):
    return subprocess.run(words)
def git(*words):
    return run_command(["git", *words])
def execute(words):
    subprocess.run(words)
    subprocess.run(["make"])
def revision():
    return git("rev-parse", "HEAD")
async def serve():
    run_command(["node", "--version"])  # doubtful
    run_command(["node", "build.js"])  # CFL301
    revision()  # doubtful
    git("fetch", "origin")  # CFL301
    execute(["node", "--version"])  # CFL301
""",
    "what is made the first time": """
import time
PLUGINS, BATCH, OPTIONS = [], [], None
def plugins():
    if not PLUGINS:
        PLUGINS.append(time.sleep(1))
def take():
    if not BATCH:
        BATCH.append(time.sleep(1))
    return BATCH.pop()
def options(force=False):
    global OPTIONS
    if OPTIONS and not force:
        return OPTIONS
    OPTIONS = time.sleep(1)
class Keys:
    def load(self):
        if not hasattr(self, "keys"):
            self.keys = time.sleep(1)
    def check(self):
        if not hasattr(self, "skip"):
            self.keys = time.sleep(1)
    def connect(self):
        self.client = time.sleep(1)
    def send(self):
        if self.client is None:
            self.connect()
    def renew(self):
        if self.token is None:
            self.connect()
async def serve(keys: Keys):
    keys.send()  # doubtful
    keys.renew()  # CFL301
    plugins()  # doubtful
    take()  # CFL301
    options()  # doubtful
    options(force=True)  # CFL301
    keys.load()  # doubtful
    keys.check()  # CFL301
""",
    "setting up under a decorator": """
import time
from lib import catch_errors, server
class Hub:
    @catch_errors
    async def initialize(self):
        time.sleep(1)  # doubtful
    @server.method("setup")
    async def setup(self):
        time.sleep(1)  # CFL301
""",
    "more libraries": """
import dns.resolver, huggingface_hub, mysql.connector, openai, psutil, stripe, yt_dlp
async def serve(name):
    psutil.cpu_percent(interval=1)  # CFL301
    psutil.cpu_percent(interval=None)
    psutil.cpu_percent()
    dns.resolver.resolve(name)  # CFL301
    huggingface_hub.snapshot_download(name)  # CFL301
    connection = mysql.connector.connect()  # CFL301
    cursor = connection.cursor()
    cursor.execute(name)  # CFL301
    openai.chat.completions.create(model=name)  # CFL301
    await openai.AsyncOpenAI().chat.completions.create(model=name)
    stripe.checkout.Session.create()  # CFL301
    await stripe.checkout.Session.create_async()
    with yt_dlp.YoutubeDL() as loader:
        found = loader.extract_info(name)  # CFL301
    found.get("title")
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])


def _doubts():
    found = cfl.check(doubtful=True)
    return {each.location.text: each.message.partition("; doubtful: ")[2] for each in found}


def test_a_method_that_only_an_example_makes_block_is_doubtful(tree):
    server = """
from shop.examples import seeds
class Model:
    def predict(self): ...
async def serve(model: Model):
    model.predict()
    seeds.fill()
def ask(model: Model):
    model.predict()
"""
    example = """
import time
from shop.server import Model, ask
class Slow(Model):
    def predict(self):
        time.sleep(1)
async def main():
    ask(Slow())
"""
    files = {"server.py": server, "examples/slow.py": example, "__init__.py": ""}
    files["examples/seeds.py"] = "import time\ndef fill():\n    time.sleep(1)\n"
    tree({f"shop/{name}": text for name, text in files.items()})
    doubtful = {"model.predict()": "the chain goes into an example"}
    assert _doubts() == doubtful | {"seeds.fill()": "", "ask(Slow())": ""}


def test_code_that_serves_tests_is_doubtful_unless_tests_are_checked(tree):
    program = "import time\nasync def wait():\n    time.sleep({})\n"
    files = {"__init__.py": "", "testing.py": program.format(1), "jobs.py": program.format(2)}
    tree({f"shop/{name}": text for name, text in files.items()})
    assert _doubts() == {"time.sleep(1)": "it is in code that serves tests", "time.sleep(2)": ""}
    tree({"cfl.toml": "check-tests = true"})
    assert _doubts() == {"time.sleep(1)": "", "time.sleep(2)": ""}


def test_calls_that_a_private_flag_or_their_arguments_keep_from_waiting(tree):
    program = """\
import select, socket, time

_IS_SYNC = False
IS_SYNC = False

def ready(sock, timeout=0):
    return select.select([sock], [], [], timeout)

async def work(sock, host):
    if _IS_SYNC:
        time.sleep(1)
    if IS_SYNC:
        time.sleep(1)  # CFL301
    ready(sock)
    ready(sock, 5)  # CFL301
    socket.getaddrinfo(host, 80, flags=socket.AI_NUMERICHOST | socket.AI_NUMERICSERV)
    socket.getaddrinfo(host, 80, flags=socket.AI_CANONNAME)  # CFL301
"""
    assert_marked(tree, program)


def test_a_helper_calls_only_the_outside_function_that_it_is_given(tree):
    program = """\
import json, requests

def timed(call, *arguments):
    return call(*arguments)

async def work(text):
    timed(json.loads, text)
    timed(requests.get, text)  # CFL301
"""
    assert_marked(tree, program)
