"""Real flows and waits that their authors mean, beside the like ones that are faults."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

PROGRAMS = {
    "a place of the client's choice": """
import os, pathlib
from flask import request
def view():
    open(os.path.expanduser(request.args["file"]))  # doubtful
    pathlib.Path(request.args["file"]).expanduser().read_text()  # doubtful
    open(os.path.join(request.json.get("project_dir"), ".env"))  # doubtful
    (pathlib.Path(request.args["workspace_root"]) / "a.txt").read_text()  # doubtful
    open(request.args["file"])  # CFL104
    open(os.path.join(request.args["folder"], "a.txt"))  # CFL104
    open(os.path.join("/srv", request.args["project_dir"], ".env"))  # CFL104
    open(os.path.expanduser("~/uploads/" + request.args["file"]))  # CFL104
    open(os.path.expanduser(f"~/uploads/{request.args['file']}"))  # CFL104
    open(os.path.join(os.path.expanduser("~"), request.args["file"]))  # CFL104
    (pathlib.Path("~/uploads") / request.args["file"]).expanduser().read_text()  # CFL104
""",
    "a migration of stored data": """
import time
def migrate_from_json():
    time.sleep(1)
def migrate_machine():
    time.sleep(1)
async def view():
    migrate_from_json()  # doubtful
    migrate_machine()  # CFL301
""",
    "a path that must be absolute": """
import os, pathlib
from flask import abort, request
def insists():
    place = pathlib.Path(request.args["file"])
    if not place.is_absolute():
        abort(400)
    place.read_text()  # doubtful
def allows():
    place = request.args["file"]
    if not os.path.isabs(place):
        place = os.path.join("/srv", place)
    open(place)  # CFL104
def refuses():
    place = request.args["file"]
    if os.path.isabs(place):
        abort(400)
    open(place)  # CFL104
""",
    "an absolute path that is taken apart, or used in a closure": """
import asyncio, os, fastapi
from pathlib import Path
app = fastapi.FastAPI()
@app.post("/a")
async def make(path: str):
    target = Path(path)
    if not target.is_absolute():
        raise ValueError
    target.parent.mkdir()  # doubtful
    await asyncio.to_thread(lambda: target.mkdir())  # doubtful
    for folder, _, names in os.walk(target):  # doubtful
        os.remove(Path(folder) / names[0])  # doubtful
@app.post("/b")
async def unchecked(path: str):
    target = Path(path)
    target.parent.mkdir()  # CFL104
    await asyncio.to_thread(lambda: target.mkdir())  # CFL104
""",
    "a loop that is made for one coroutine": """
import asyncio, time, flask
app = flask.Flask(__name__)
async def report():
    time.sleep(1)  # doubtful
async def twice():
    time.sleep(1)  # CFL301
async def both():
    await asyncio.gather(twice(), twice())
@app.get("/")
def view():
    asyncio.run(report())
    asyncio.run(both())
class Service:
    async def serve(self):
        time.sleep(1)  # CFL301
    def run(self):
        asyncio.run(self.serve())
""",
    "a helper that may also be given a path below a folder": """
import os
from flask import request
def read(path):
    return open(os.path.expanduser(path))  # CFL104
def view():
    name = request.args["file"]
    read(name)
    read("~/uploads/{}".format(name))
""",
    "a command with no other task": """
import argparse, asyncio, time
async def prepare():
    time.sleep(1)  # doubtful
async def later():
    time.sleep(1)  # CFL301
async def worker():
    time.sleep(1)  # CFL301
async def shared():
    time.sleep(1)  # CFL301
async def work(options):
    time.sleep(1)  # doubtful
    await prepare()
    await shared()
    task = asyncio.create_task(worker())
    time.sleep(1)  # CFL301
    await later()
    await asyncio.gather(shared(), task)
async def rounds():
    while True:
        time.sleep(1)  # CFL301
        asyncio.ensure_future(worker())
def begin():
    asyncio.create_task(worker())
async def after_a_helper():
    begin()
    time.sleep(1)  # CFL301
def main():
    asyncio.run(work(argparse.ArgumentParser().parse_args()))
def serve():
    asyncio.run(rounds())
def watch():
    asyncio.run(after_a_helper())
""",
    "a coroutine that a library runs is not a command": """
import asyncio, time
async def fetch():
    time.sleep(1)  # CFL301
def fetch_now():
    asyncio.run(fetch())
""",
    "a method that only another caller's object has": """
import os
from flask import request
import sockets
class Shell:
    def write(self, data):
        os.system(data)  # doubtful
class Runner:
    def send(self, data):
        os.system(data)  # CFL102
def copy(data, target):
    # It is too long for each call to get a copy of it.
    print(PADDING)
    write = target.write
    write(data)
def post(data, target):
    target.send(data)
def view():
    copy("ls", Shell())
    copy(request.args["a"], sockets.stream())
    post("ls", sockets.stream())
    post(request.args["a"], Runner())
""".replace("PADDING", "0, " * 70),
    "a helper that fetches any setting": """
import logging, pydantic
class Settings:
    def option(self, name):
        value = getattr(self, name)
        return value.get_secret_value() if isinstance(value, pydantic.SecretStr) else value
def show(settings: Settings):
    logging.info("%s", settings.option("host"))
    logging.info("%s", settings.key.get_secret_value())  # CFL201
""",
    "the name of a permission": """
import logging
RESOURCE_MY_PASSWORD = "My Password"
ADMIN_PASSWORD = "correct horse"
def show():
    logging.info("%s", RESOURCE_MY_PASSWORD)
    logging.info("%s", ADMIN_PASSWORD)  # CFL201
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])


@pytest.mark.filterwarnings("ignore:.*doubtful")
def test_a_command_is_known_by_its_module(tree):
    program = "import asyncio, time\nasync def go():\n    time.sleep(1)\nasyncio.run(go())\n"
    tree({"tool/__init__.py": "", "tool/cli.py": program, "tool/server.py": program})
    assert [each.location.path for each in cfl.check()] == ["tool/server.py"]
