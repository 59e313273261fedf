"""What a path's source, or what is done with the value, shows beyond any one test."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "one part of a URL still picks the file": """
from flask import Flask
app = Flask("a")
@app.route("/<name>/<int:number>")
def one(name, number):
    open(f"/srv/{name}.txt")  # CFL104
    open(f"/srv/{number}.txt")
""",
    "a lookup behind a decorator": """
import functools
from flask import request
from store import cache, session, Report
def cached(function):
    kept = cache.memoize(function)
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        return kept(*args, **kwargs)
    return wrapper
@cached
def load(key):
    if session.get(Report, key) is None:
        raise KeyError(key)
@cached
def note(key):
    print(key)
def view():
    a, b = request.args["a"], request.args["b"]
    load(a)
    open(a)  # doubtful
    note(b)
    open(b)  # CFL104
""",
    "a value that is replaced if it fails": """
import os
from flask import request
from store import columns
def view():
    a, b = request.args["a"], request.args["b"]
    if a not in columns():
        a = "id"
    os.system("sort " + a)  # doubtful
    if b not in columns():
        b = "-" + b
    os.system("sort " + b)  # CFL102
def kept():
    a = other = request.args["a"]
    if a not in columns():
        a = "id"
    os.system(a + other)  # CFL102
""",
    "a flag that turns a test on": """
import os
from flask import request
def joined(name, checks=True):
    path = os.path.realpath("/srv/" + name)
    if checks:
        if not path.startswith("/srv/"):
            raise KeyError(name)
    return path
def remove(name, checks=True):
    path = os.path.realpath("/srv/" + name)
    if checks and not path.startswith("/srv/"):
        raise KeyError(name)
    os.remove(path)  # CFL104
def view():
    open(joined(request.args["a"]))  # doubtful
    remove(request.args["a"])
    remove(request.args["b"], checks=False)
""",
    "one of several folders": """
import shutil
from pathlib import Path
from fastapi import FastAPI
from flask import request
from store import folder_of
def view():
    paths, roots = [], request.user.folders
    for each in request.args.getlist("a"):
        path = Path(each).resolve()
        if not any(path == root or root in path.parents for root in roots):
            raise KeyError(each)
        paths.append(path)
    for path in paths:
        shutil.rmtree(path)  # doubtful
@FastAPI().post("/")
def of_a_model(body):
    root, path = folder_of(body), Path(body.path).resolve()
    if path == root or root in path.parents:
        shutil.rmtree(path)  # doubtful
        shutil.rmtree(body.other)  # CFL104
def lax(roots):
    path = Path(request.args["a"]).resolve()
    if any(path != root or root in path.parents for root in roots):
        shutil.rmtree(path)  # CFL104
""",
    "text that is cut or encoded": """
import base64, decimal, os, tempfile
from urllib.parse import urlparse
import requests
from flask import request
GLUE, SLASH = "^", "/"
def view(domain):
    a = request.args["a"]
    open(a[a.rfind("/") + 1 :])  # doubtful
    open(a[a.find("/") + 1 :])  # CFL104
    open(a.replace(os.path.sep, GLUE))
    open(a.replace(os.path.sep, SLASH))  # CFL104
    open(base64.b32encode(a.encode()))
    open(base64.b32decode(a))  # CFL104
    number, name = tempfile.mkstemp(dir=a)  # CFL104
    open(number)
    open(name)  # CFL104
    if urlparse(a).netloc.split(".")[-2:] == domain:
        requests.get(a)  # doubtful
    if urlparse(a).path.split(".")[-2:] == domain:
        requests.get(a)  # CFL106
def pieces():
    a = request.args["a"]
    open(a.split("/").pop())
    open(a.split("|").pop())  # CFL104
    open("/srv/" + a.replace("..", ""))  # doubtful
    open("/srv/" + a.replace("../", ""))  # CFL104
    open(a.replace("..", ""))  # CFL104
def numbers():
    a = request.json["a"]
    os.system(f"{(a - 1) * 10}")  # doubtful
    os.system(f"{a * 10}")  # CFL102
    os.system(f"{abs(a)}")
    if isinstance(a, (int, decimal.Decimal)):
        os.system(f"{a}")
    if isinstance(a, (int, str)):
        os.system(f"{a}")  # CFL102
""",
    "an upload is no text": """
from flask import request
def read(given):
    if isinstance(given, str):
        open(given)
def read_named(given):
    if isinstance(given, str):
        open(given)  # CFL104
def read_key(given):
    if isinstance(given, str):
        open(given)  # CFL104
def view():
    read(request.files["a"])
    read_named(request.files["a"].filename)
    for key in request.files:
        read_key(key)
""",
    "fields that are numbers": """
import os
import jobs_pb2_grpc
from flask import request
from pydantic import BaseModel
from schemas import pick
def stop(job: int):
    os.system(f"kill {job}")  # doubtful
def stop_unchecked(job: int):
    os.system(f"kill {job}")  # CFL102
def stop_named(job: str):
    os.system(f"kill {job}")  # CFL102
def forget(job: "uuid.UUID | None", day: date):
    open(f"{job}/{day}")  # doubtful
class Jobs(jobs_pb2_grpc.JobsServicer):
    def Stop(self, request, context):
        stop(request.job)
        forget(request.ident, request.day)
        stop_named(request.name)
class Frame(BaseModel):
    position: int
    title: str
def view():
    stop_unchecked(request.json["job"])
    given = pick().model_validate(request.json)
    os.system(f"cut {given.position}")  # doubtful
    os.system(f"cut {given.title}")  # CFL102
""",
    "a module that is imported lazily": """
from typing import TYPE_CHECKING
from flask import request
class Lazy:
    def __getattr__(self, name):
        return getattr(__import__(self.name), name)
if TYPE_CHECKING:
    import yaml
else:
    yaml = Lazy()
def view():
    yaml.load(request.data, Loader=yaml.SafeLoader)
    yaml.load(request.data, Loader=yaml.Loader)  # CFL105
""",
    "guards in a body, and on a helper's views": """
from flask import Flask, abort, request
from accounts import admin_required, check_admin, current_user, ensure_admin_exists
app = Flask("a")
def listing():
    open(request.args["a"])  # doubtful
def shared():
    open(request.args["a"])  # CFL104
@app.route("/a")
@admin_required
def one():
    listing()
    shared()
@app.route("/b")
def two():
    shared()
    open(request.args["a"])  # CFL104
    check_admin()
    open(request.args["a"])  # doubtful
def three():
    if request.args["b"]:
        check_admin()
    ensure_admin_exists()
    is_allowed = check_admin()
    if current_user.is_admin:
        print(is_allowed)
    open(request.args["a"])  # CFL104
    if not current_user.is_admin:
        open(request.args["a"])  # CFL104
        abort(403)
    open(request.args["a"])  # doubtful
    eval(request.args["a"])  # CFL101
""",
    "what is only named like a secret": """
import logging, os
from pydantic import SecretStr
def connect(host, private_key, password):
    logging.info(["ssh", "-i", private_key, host])  # doubtful
    logging.info(["login", "-p", password])  # CFL201
def load(private_key, password):
    if not os.path.exists(private_key):
        logging.error("no such file: %s", private_key)  # doubtful
    open(f"/srv/{password}")
    logging.error(password)  # CFL201
def named(settings):
    key_path = settings["private_key"]
    logging.info(key_path)  # doubtful
    key = settings["private_key"]
    logging.info(key)  # CFL201
def missing(api_key, password: bool, secret: str):
    if not api_key:
        logging.error("no key: %r", api_key)  # doubtful
    if not api_key or len(api_key) < 9:
        logging.error("bad key: %r", api_key)  # CFL201
    logging.info(password)
    logging.info(secret[:12])  # doubtful
    logging.info(secret[:40])  # CFL201
class Cache:
    def __init__(self, password: SecretStr | None, secret: str):
        self.password: SecretStr | None = password
        self.secret: str = secret
    def show(self):
        logging.info(self.password)
        logging.info(self.password.get_secret_value())  # CFL201
        logging.info(self.secret)  # CFL201
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
