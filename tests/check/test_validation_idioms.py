"""Common ways to keep a value harmless, each beside one that only looks so."""

import pytest

from tests.check.attacked import lines_reached
from tests.check.marked import assert_marked

RUN = {
    "characters that are kept or dropped": """
import string
from flask import request
ALLOWED = string.ascii_letters + string.digits + "-_"
AS_A_SET = frozenset(f"{string.ascii_lowercase}_")
def view_kept():
    open("".join(c for c in request.args["n"] if c in ALLOWED))
    open("".join(c for c in request.args["n"] if c in AS_A_SET))
    open("".join(c for c in request.args["n"] if c not in '/:*?"<>|'))  # doubtful
def view_all_kept():
    open("".join(c for c in request.args["n"] if c in string.printable))  # CFL104
    open("".join(c for c in request.args["n"] if c not in ':*?"<>|'))  # CFL104
    open("/".join(p for p in request.args["n"].split("/") if p not in ("/", "~")))  # CFL104
""",
    "pieces that must be listed": """
import os
from flask import abort, request
COLUMNS = {"x", "name"}
def view_each():
    os.system(" ".join(k.strip() for k in request.args["c"].split(",") if k.strip() in COLUMNS))
def view_all():
    names = request.args["c"]
    if not set(names.split(",")) <= COLUMNS:
        abort(400)
    os.system("cut " + names)  # doubtful
def view_some():
    names = request.args["c"] + ",x"
    if not set(names.split(",")) & COLUMNS:
        abort(400)
    os.system("cut " + names)  # CFL102
""",
    "a pattern with slashes and no syntax": r"""
import os, re
from flask import abort, request
def view():
    place = request.args["place"]
    if not re.match(r"^[\w.:/-]+$", place):
        abort(400)
    os.system("git clone " + place)
    open(place)  # CFL104
""",
    "tests of a path that let some through": """
import os
from pathlib import Path
from flask import request
def is_safe_path(name):
    return "../" not in name
def view_no_dots():
    name = request.args["n"]
    if is_safe_path(name):
        open(os.path.join("/srv", name))  # CFL104
def view_not_resolved():
    path = (Path("/srv") / request.args["n"]).absolute()
    if path.is_relative_to("/srv"):
        open(path)  # CFL104
def view_resolved():
    path = (Path("/srv") / request.args["n"]).resolve()
    if path.is_relative_to("/srv"):
        open(path)
""",
    "patterns of a match statement": """
import os
from flask import request
def view():
    match {"count": request.args["n"], "way": request.args["w"]}:
        case {"count": int(count), "way": "up" | "down" as way}:
            os.system(f"sort {count} {way}")
        case {"count": str(count), "way": _ as way}:
            os.system(f"sort {count}")  # CFL102
            os.system(f"sort {way}")  # CFL102
""",
    "an address that is asked about in the view": """
import ipaddress, requests
from urllib.parse import urlparse
from flask import abort, request
def view_public():
    url = request.args["url"]
    if not ipaddress.ip_address(urlparse(url).hostname).is_global:
        abort(400)
    requests.get(url)  # doubtful
def view_private():
    url = request.args["url"]
    if ipaddress.ip_address(urlparse(url).hostname).is_private:
        requests.get(url)  # CFL106
""",
    "a decorator with a wrapper for each kind of function": """
import asyncio, functools, inspect, time
def patient(function):
    @functools.wraps(function)
    async def awaiting():
        await asyncio.sleep(0)
        return await function()
    @functools.wraps(function)
    def waiting():
        time.sleep(1)
        return function()
    return awaiting if inspect.iscoroutinefunction(function) else waiting
def early(function):
    async def awaiting():
        return await function()
    def waiting():
        time.sleep(1)
        return function()
    if inspect.iscoroutinefunction(function):
        return awaiting
    return waiting
@patient
async def fetch(): ...
@early
async def fetch_more(): ...
@patient
def count(): ...
async def view():
    await fetch()
    await fetch_more()
    count()  # CFL301
""",
}

READ = {
    "keys that are filtered while a mapping is copied": """
from fastapi import FastAPI
app = FastAPI()
ALLOWED = frozenset({"name", "bio"})
class Table:
    allowed = {"name", "bio"}
    def update(self, db, data):
        clean = {k: v for k, v in data.items() if k in self.allowed}
        db.execute("UPDATE t SET " + ", ".join(f"{k}=?" for k in clean), list(clean.values()))
@app.post("/")
def change(data: dict):
    db = app.state.db
    Table().update(db, data)
    clean = {k: v for k, v in data.items() if k in ALLOWED}
    db.execute("UPDATE t SET " + ", ".join(f"{k}=?" for k in clean), list(clean.values()))
    db.execute("UPDATE t SET name = " + clean["name"])  # CFL103
    db.execute("UPDATE t SET " + ", ".join(clean.values()))  # CFL103
    given = {k: v for k, v in data.items() if v is not None}
    db.execute("UPDATE t SET " + ", ".join(f"{k}=?" for k in given))  # CFL103
    others = {k: v for k, v in data.items() if k not in ALLOWED}
    db.execute("UPDATE t SET " + ", ".join(f"{k}=?" for k in others))  # CFL103
""",
    "what the fields of a model must match": r"""
import os, httpx
from typing import Annotated
from fastapi import FastAPI, Query
from pydantic import BaseModel, Field
app = FastAPI()
SLUG = r"^[a-z0-9-]+$"
ANYTHING = r"^.+$"
class Site(BaseModel):
    slug: str = Field(pattern=SLUG)
    other: Annotated[str, Field(pattern=SLUG)]
    free: str = Field(pattern=ANYTHING)
    title: str = Field(pattern=r"^[\w ;]+$")
    start: str = Field(pattern=r"^\d{2}:\d{2}$")
    hook: str = Field(pattern=r"^https://hooks\.example\.com/.+")
    open_hook: str = Field(pattern=r"^https://hooks\.example\.com.+")
    size: int = 20
@app.get("/")
def make(site: Annotated[Site, Query()]):
    open(site.slug + site.other + site.title)
    os.system(f"cut {site.start} {site.size} {' '.join(site.model_fields_set)}")
    httpx.post(site.hook)
    open(site.free)  # CFL104
    open(site.hook)  # CFL104
    os.system("name " + site.title)  # CFL102
    httpx.post(site.open_hook)  # CFL106
""",
    "a model that FastAPI encodes": """
import os
from fastapi import Body, FastAPI
from fastapi.encoders import jsonable_encoder
from pydantic import BaseModel
app = FastAPI()
class Node(BaseModel):
    name: str
    port: int
    note: str
@app.post("/")
def change(extra: dict, node: Node = Body()):
    data = jsonable_encoder(node, exclude={"note"})
    os.system(f"listen {data['port']} {' '.join(data)} {data.get('note')}")
    os.system("rename " + data["name"])  # CFL102
    os.system("rename " + jsonable_encoder(extra)["name"])  # CFL102
    os.system("rename " + jsonable_encoder([node])[0]["name"])  # CFL102
    os.system("rename " + jsonable_encoder({"a": node.name, "b": "own"})["b"])
""",
    "secrets that are made on the spot": """
import logging, secrets, jwt
from cryptography.fernet import Fernet
def generate_password():
    return secrets.token_urlsafe()
def invite(user, key):
    fresh, token = generate_password(), jwt.encode({"sub": user}, key)
    logging.info("invited with %s", fresh)  # CFL201
    logging.info("issued %s", token)  # CFL201
    logging.info("made %s", Fernet.generate_key().decode())  # CFL201
    logging.info("request %s of %s", secrets.token_hex(), user)
""",
    "what only sounds like a secret": """
import base64, json, logging
RESOURCE_PASSWORD = "Passwords"
ADMIN_PASSWORD = "Passwords"
def report(counts, id_token):
    logging.info("skipped %s", counts.get("secret", 0) + 1)
    logging.info("may change %s", RESOURCE_PASSWORD)
    logging.info("signs in with %s", ADMIN_PASSWORD)  # CFL201
    logging.info("claims %s", base64.urlsafe_b64decode(id_token.split(".")[1]))  # doubtful
    logging.info("token %s", id_token)  # CFL201
""",
    "the names that Django gives to uploads": """
import os
from django.db import models
from rest_framework.decorators import api_view
class Document(models.Model):
    file = models.FileField()
def keep(upload):
    open("/media/" + upload.name, "wb")
    os.system("scan " + upload.name)  # CFL102
@api_view(["POST"])
def view(request):
    keep(request.FILES["a"])
    open("/media/" + request.data["a"].name, "wb")
    open("/media/" + request.data["name"], "wb")  # CFL104
    for _, each in request.FILES.items():
        open("/media/" + each.name, "wb")
    document = Document(file=request.FILES["a"])
    open(document.file.path)
    os.system("scan " + document.file.path)  # CFL102
""",
    "an attribute that is cleansed in place": """
from flask import request
from werkzeug.utils import secure_filename
def always():
    upload = request.files["a"]
    upload.filename = secure_filename(upload.filename)
    upload.save("/up/" + upload.filename)
    upload.save("/up/" + upload.mimetype)  # CFL104
def sometimes(is_strict):
    upload = request.files["a"]
    if is_strict:
        upload.filename = secure_filename(upload.filename)
    upload.save("/up/" + upload.filename)  # CFL104
""",
    "a decorator that tests a parameter of the route": """
import functools
from flask import Flask, abort
app = Flask(__name__)
def by_name(view):
    @functools.wraps(view)
    def wrapper(name):
        if not name.isalnum():
            return "no", 400
        return view(name)
    return wrapper
def by_keyword(view):
    @functools.wraps(view)
    def wrapper(**given):
        if not given["name"].isalnum():
            abort(400)
        return view(**given)
    return wrapper
@app.get("/a/<path:name>")
@by_name
def first(name):
    open(name)  # doubtful
@app.get("/b/<path:name>/<path:other>")
@by_keyword
def second(name, other):
    open(name)  # doubtful
    open(other)  # CFL104
@by_name
@app.get("/c/<path:name>")
def routed_before_it_is_wrapped(name):
    open(name)  # CFL104
""",
    "the suffix of a temporary file": """
import shutil, tempfile
from flask import request
def view():
    tempfile.mkdtemp("", "", request.args["a"])  # CFL104
    folder = tempfile.mkdtemp(suffix=request.args["a"])
    open(f"{folder}/{request.args['b']}")  # CFL104
    shutil.rmtree(folder)
def upload():
    with tempfile.NamedTemporaryFile(suffix=request.args["a"]) as file:
        open(file.name)
""",
    "the members of a tar file": """
import tarfile
from pathlib import Path
from flask import abort, request
ROOT = Path("/srv")
def tested():
    with tarfile.open(fileobj=request.files["a"]) as archive:
        for member in archive.getmembers():
            if not (ROOT / member.name).resolve().is_relative_to(ROOT):
                abort(400)
        archive.extractall(ROOT)  # doubtful
def only_counted():
    with tarfile.open(fileobj=request.files["a"]) as archive:
        if len(archive.getmembers()) > 9:
            abort(400)
        archive.extractall(ROOT)  # CFL104
""",
    "a command that is split into its words": """
import asyncio, shlex, subprocess
from flask import abort, request
def run(command):
    subprocess.run(shlex.split(command))  # CFL102
def run_own(command):
    subprocess.run(shlex.split(command))  # doubtful
async def view():
    await asyncio.create_subprocess_exec(*request.args["a"].split())  # CFL102
def any_program():
    run(request.args["a"])
    words = request.args["a"].split(" ")
    subprocess.check_output(words, shell=False)  # CFL102
    subprocess.run(f"{request.args['a']} --help".split())  # CFL102
def own_program():
    run_own("ping " + request.args["a"])
    subprocess.run(f"ping {request.args['a']}".split())  # doubtful
    subprocess.run(shlex.split("ping " + shlex.quote(request.args["a"])))
    subprocess.run(["ping", *request.args["a"].split()])
def listed_program():
    words = shlex.split(request.args["a"])
    if words[0] not in ("ls", "df"):
        abort(400)
    subprocess.run(words)  # doubtful
""",
    "tasks that are queued later, and their own loops": """
import asyncio, requests
from functools import partial
from celery import shared_task
from django.db import transaction
from flask import request
class tasks:
    @shared_task
    def hook(url):
        requests.get(url)  # CFL106
@shared_task
def first(url, name):
    requests.get(url)  # CFL106
    requests.get(name)
@shared_task
def second(url):
    requests.get(url)  # CFL106
def view():
    tasks.hook.apply_async(args=[request.args["u"]])
    transaction.on_commit(partial(first.delay, request.args["u"], "name"))
    second.delay_on_commit(request.args["u"])
async def work():
    requests.get("https://example.com")  # doubtful
@shared_task
def job():
    asyncio.run(work())
""",
    "what libraries make of a value": """
import logging, os, socket, zipfile, arrow, git, jwt, lookups, requests
from urllib.parse import urlparse
from django.db import models
from flask import request
class ApiKey(models.Model):
    name = models.CharField()
def revoke(api_key: ApiKey, token: str, password: str):
    logging.info("revoked %s", api_key)
    logging.info("revoked %s", password)  # CFL201
def view():
    open(arrow.get(request.form["day"]).format("YYYY"))
    open(lookups.Event(**request.json).id.hex)
    open(urlparse(request.form["url"]).netloc + ".txt")
    open(urlparse(request.form["url"]).path)  # CFL104
    os.system("git show " + git.Repo("/r").commit(request.form["rev"]).hexsha)
    address = socket.gethostbyname(request.form["host"])
    os.system("ping " + address)
    requests.get(f"http://{address}/")  # CFL106
    open("/keys/" + jwt.get_unverified_header(request.form["jwt"])["kid"])  # CFL104
    archive = zipfile.ZipFile(request.files["a"])
    for member in archive.infolist():
        open(archive.extract(member, "/srv"))
""",
}


@pytest.mark.parametrize("program", RUN.values(), ids=RUN)
def test_just_the_lines_that_an_attack_reaches_are_reported(tree, program):
    assert assert_marked(tree, program) == lines_reached(program)


@pytest.mark.parametrize("program", READ.values(), ids=READ)
def test_just_the_marked_lines_are_reported(tree, program):
    assert assert_marked(tree, program)
