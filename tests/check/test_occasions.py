"""Findings that are real, and doubtful for who can cause them, how often, or at what cost."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

PROGRAMS = {
    "calls that are usually quick": """
import shutil, time
def load():
    return open("settings").read()
def load_and_wait():
    open("settings").read()
    wait()
def wait():
    time.sleep(1)
def blink():
    time.sleep(0.001)
async def serve():
    load()  # doubtful
    open("log")  # doubtful
    input()  # doubtful
    shutil.rmtree("scratch")  # doubtful
    blink()  # doubtful
    time.sleep(0.5)  # CFL301
    shutil.copytree("a", "b")  # doubtful
    load_and_wait()  # CFL301
""",
    "the start and the end of a service": """
import asyncio, contextlib, fastapi, time
app = fastapi.FastAPI()
async def warm():
    time.sleep(1)  # doubtful
async def shared():
    time.sleep(1)  # CFL301
async def poll():
    time.sleep(1)  # CFL301
async def again():
    time.sleep(1)  # CFL301
@contextlib.asynccontextmanager
async def lifespan(app):
    time.sleep(1)  # doubtful
    await warm()
    await shared()
    asyncio.create_task(poll())
    for _ in range(9):
        await again()
    yield
@app.on_event("shutdown")
async def close():
    time.sleep(1)  # doubtful
@app.post("/shutdown")
async def shutdown():
    time.sleep(1)  # CFL301
    await shared()
""",
    "hooks that are handed over": """
import contextlib, fastapi, time
from aiohttp import web
def maker():
    @contextlib.asynccontextmanager
    async def connect(app):
        time.sleep(1)  # doubtful
        yield
    return connect
async def warm():
    time.sleep(1)  # doubtful
async def drain():
    time.sleep(1)  # doubtful
async def open_pool(app):
    time.sleep(1)  # doubtful
async def on_message():
    time.sleep(1)  # CFL301
api = fastapi.FastAPI(lifespan=maker(), on_startup=[warm])
api.add_event_handler("shutdown", drain)
api.add_event_handler("message", on_message)
web.Application().on_startup.append(open_pool)
""",
    "one result that is kept until it is stale": """
import requests, time
class Session:
    def token(self):
        if self._token and time.time() < self._ends:
            return self._token
        self._token = requests.post("https://idp.example/token")
        return self._token
    def page(self, number):
        if number < 0:
            return self._first
        self._last = requests.get("https://a.example/")
async def view(session: Session):
    session.token()  # doubtful
    session.page(1)  # CFL301
""",
    "a command": """
import asyncio, click, time
async def work():
    time.sleep(1)  # doubtful
@click.command()
def main():
    asyncio.run(work())
""",
    "a script's main coroutine": """
import asyncio, time
async def step():
    time.sleep(1)  # CFL301
async def main():
    time.sleep(1)  # CFL301
    await step()
asyncio.run(main())
""",
    "a coroutine that a library also offers as a plain method": """
import asyncio, time
class Model:
    async def ask_async(self):
        time.sleep(1)  # CFL301
    def ask(self):
        return asyncio.run(self.ask_async())
""",
    "setting up": """
import fastapi, time
app = fastapi.FastAPI()
class Store:
    async def initialize(self):
        time.sleep(1)  # doubtful
class Index:
    async def initialize(self):
        time.sleep(1)  # CFL301
async def make_index():
    await Index().initialize()
@app.post("/indexes")
async def create():
    await make_index()
""",
    "a flag that is set before the work": """
import time
class Server:
    def start(self):
        if not self.running:
            try:
                self.running = True
                time.sleep(1)
            except OSError:
                self.running = False
    def flush(self):
        if not self.busy:
            self.busy = True
            try:
                time.sleep(1)
            finally:
                self.busy = False
    def close(self):
        if not self.closed:
            self.closed = True
            time.sleep(1)
async def serve(server: Server):
    server.start()  # doubtful
    server.flush()  # CFL301
    server.close()  # CFL301
""",
    "a tool that is asked for its version": """
import subprocess
async def serve():
    subprocess.Popen(["node", "--version"]).communicate()  # doubtful
    subprocess.Popen(["node", "build.js"]).communicate()  # CFL301
""",
    "a command of a bot": """
import time
from discord.ext import commands
@commands.command()
async def work(context):
    time.sleep(1)  # CFL301
""",
    "a result that is kept": """
import functools, requests
@functools.cache
def version():
    return requests.get("https://example.com/version")
@functools.cache
def profile(user):
    return requests.get("https://example.com/users", params=user)
def both():
    version()
    profile(1)
async def serve(user):
    version()  # doubtful
    profile(user)  # CFL301
    both()  # CFL301
""",
    "routes for administrators": """
import flask, lib, os, requests
from fastapi import Depends, FastAPI
from lib import Permissions, admin_required, login_required, roles_required
from lib import get_current_superuser, get_db, optional_admin
admin, api = flask.Blueprint("admin", __name__), FastAPI()
def read(name):
    open(name)  # CFL104
@admin.route("/admin/check")
@login_required
def anyone():
    open(flask.request.args["a"])  # CFL104
    read(flask.request.args["a"])
def in_a_lambda():
    lib.later(lambda: open(flask.request.args["a"]), 1)  # CFL104
@admin_required
def named():
    read(flask.request.args["a"])
    open(flask.request.args["a"])  # doubtful
    requests.get(flask.request.args["a"])  # doubtful
    os.system(flask.request.args["a"])  # CFL102
@roles_required("editor")
def editor():
    open(flask.request.args["a"])  # CFL104
@roles_required("admin")
def role():
    open(flask.request.args["a"])  # doubtful
@Permissions.ADMIN.require(403)
def permission():
    open(flask.request.args["a"])  # doubtful
@api.get("/admin/a", dependencies=[Depends(get_db)])
def unguarded(name: str, user=Depends(optional_admin)):
    open(name)  # CFL104
@api.get("/b", dependencies=[Depends(get_current_superuser)])
def listed(name: str):
    open(name)  # doubtful
@api.get("/c")
def defaulted(name: str, user=Depends(get_current_superuser)):
    open(name)  # doubtful
""",
    "classes of views for administrators": """
from lib import IsAdminOrReadOnly, LoginRequiredMixin, StaffuserRequiredMixin
from rest_framework.permissions import AllowAny, IsAdminUser
from rest_framework.views import APIView
class Guarded:
    permission_classes = (IsAdminUser,)
class Inherits(Guarded, APIView):
    def get(self, request):
        open(request.GET["a"])  # doubtful
    @staticmethod
    def helper(name):
        open(name)  # CFL104
class Opens(Guarded, APIView):
    permission_classes = [AllowAny]
    def get(self, request):
        open(request.GET["a"])  # CFL104
        Inherits.helper(request.GET["a"])
class Reads(APIView):
    permission_classes = [IsAdminOrReadOnly]
    def get(self, request):
        open(request.GET["a"])  # CFL104
class Staff(StaffuserRequiredMixin, APIView):
    def get(self, request):
        open(request.GET["a"])  # doubtful
class Members(LoginRequiredMixin, APIView):
    def get(self, request):
        open(request.GET["a"])  # CFL104
""",
    "a row that must exist": """
from django.shortcuts import get_object_or_404
from models import Site
def exact(request):
    name = request.GET["a"]
    get_object_or_404(Site, name=name)
    open(name)  # doubtful
def loose(request):
    name = request.GET["a"]
    Site.objects.get(name__contains=name)
    open(name)  # CFL104
def filtered(request):
    name = request.GET["a"]
    if Site.objects.filter(name=name).exists():
        open(name)  # doubtful
    else:
        open(name)  # CFL104
""",
    "a few characters of a secret": """
import logging
def sign_in(password):
    logging.info(password[:4] + "...")  # doubtful
    logging.info("...%s", password[-4:])  # doubtful
    logging.info(password[4:])  # CFL201
    logging.info(password[:-4])  # CFL201
    logging.info(password[:40])  # CFL201
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])


def test_a_users_minor_call_is_doubtful_only_in_a_helper_unless_it_is_brief(tree):
    rule = 'id = "CFL901"\nmessage = "m"\nfrom = ["app.main"]\nto = ["open"]\nminor = ["open"]\n'
    program = "def load():\n    open('a')\ndef main():\n    load()\n    open('a')\n"
    tree({"app.py": program, "cfl.toml": f"[[call-rules]]\n{rule}"})
    with pytest.warns(cfl.CflWarning, match="1 doubtful"):
        assert [each.location.line for each in cfl.check()] == [5]
    tree({"cfl.toml": f'[[call-rules]]\n{rule}doubtful-if = ["brief"]'})
    with pytest.warns(cfl.CflWarning, match="2 doubtful"):
        assert cfl.check() == []
