"""Steps and tests that make a finding doubtful, each beside one that does not."""

import contextlib

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

ADDRESSES = """\
import asyncio, ipaddress, socket
import httpx, requests
from urllib.parse import urlparse
from flask import request

def require_public(host):
    if ipaddress.ip_address(socket.gethostbyname(host)).is_private:
        raise ValueError(host)

def validate(url):
    require_public(urlparse(url).hostname)

def note(host):
    print(host)
"""


def test_a_test_of_the_host_alone(tree):
    program = f"""{ADDRESSES}
def is_known(host):
    return host in ("a.example", "b.example")

def tested():
    url = request.args["url"]
    require_public(urlparse(url).hostname)
    requests.get(url)  # doubtful

def listed():
    url = request.args["url"]
    if is_known(urlparse(url).hostname):
        requests.get(url)  # doubtful
    else:
        requests.get(url)  # CFL106

def only_noted():
    url = request.args["url"]
    note(urlparse(url).hostname)
    requests.get(url)  # CFL106

def as_a_path():
    url = request.args["url"]
    if is_known(urlparse(url).hostname):
        open(url)  # CFL104
"""
    assert_marked(tree, program)


def test_a_test_that_is_awaited_in_a_thread(tree):
    program = f"""{ADDRESSES}
async def in_a_thread():
    url = request.args["url"]
    await asyncio.to_thread(validate, url)
    await httpx.AsyncClient().get(url)  # doubtful

async def in_an_executor(loop):
    url = request.args["url"]
    await loop.run_in_executor(None, validate, url)
    await httpx.AsyncClient().get(url)  # doubtful

async def not_awaited(loop):
    url = request.args["url"]
    loop.run_in_executor(None, validate, url)
    await httpx.AsyncClient().get(url)  # CFL106

async def no_test():
    url = request.args["url"]
    await asyncio.to_thread(note, url)
    await httpx.AsyncClient().get(url)  # CFL106
"""
    assert_marked(tree, program)


def test_a_client_that_guards_itself_and_a_proxy(tree):
    program = """\
import httpx, requests
from flask import request
from guards import PublicAddressAdapter, RetryingAdapter, SSRFTransport

def mounted():
    session = requests.Session()
    session.mount("http://", PublicAddressAdapter())
    session.get(request.args["url"])  # doubtful
    other = requests.Session()
    other.mount("http://", RetryingAdapter())
    other.get(request.args["url"])  # CFL106

def with_a_transport():
    with httpx.Client(transport=SSRFTransport()) as client:
        client.get(request.args["url"])  # doubtful

def proxy():
    requests.get(request.url.replace(request.host_url, "http://localhost:81/"))  # doubtful
    requests.get(request.url.replace(request.host_url, request.args["to"]))  # CFL106
"""
    assert_marked(tree, program)


def test_further_tests_of_a_path(tree):
    program = """\
from django.utils._os import safe_join
from flask import request
from paths import cleanup_path

def by_its_first_character():
    name = request.args["name"]
    if name[0] == "/" or ".." in name:
        return
    open(name)  # doubtful

def by_its_last_character():
    name = request.args["name"]
    if name[-1] == "/" or ".." in name:
        return
    open(name)  # CFL104

def by_a_join_that_raises():
    name = request.args["name"]
    safe_join("/srv", name)
    open("/srv/" + name)  # doubtful

def by_being_clean_already():
    name = request.args["name"]
    if cleanup_path(name) != name:
        raise ValueError
    open(name)  # doubtful
"""
    assert_marked(tree, program)


def test_a_test_that_returns_its_objection(tree):
    program = """\
from flask import jsonify, request

def fault_of(name):
    if "/" in name:
        return f"{name} has a slash"
    return None

def refusal(name):
    if fault := fault_of(name):
        return jsonify(error=fault), 400
    return None

def too_long(name):
    return (jsonify(error="too long"), 400) if len(name) > 9 else None

def tested():
    name = request.args["name"]
    if response := refusal(name):
        open(name)  # CFL104
        return response
    open(name)  # doubtful

def only_measured():
    name = request.args["name"]
    if response := too_long(name):
        return response
    open(name)  # CFL104
"""
    assert_marked(tree, program)


def test_a_test_in_the_validator_of_a_whole_form(tree):
    program = """\
from django import forms

class Export(forms.Form):
    name = forms.CharField()
    folder = forms.CharField()

    def clean(self):
        data = super().clean()
        if "/" in data["name"]:
            raise forms.ValidationError("no")
        return data

def view(request):
    form = Export(request.POST)
    if form.is_valid():
        open(form.cleaned_data["name"])  # doubtful
        open(form.cleaned_data["folder"])  # CFL104
"""
    assert_marked(tree, program)


def test_a_module_that_is_picked_within_a_package(tree):
    program = """\
from importlib import import_module
from flask import request

def view():
    name = request.args["name"]
    import_module("shop.plugins." + name)  # doubtful
    import_module(f"{__package__}.{name}")  # doubtful
    import_module("shop.plugins.%s" % name)  # doubtful
    import_module("shop." + name + "." + name)  # doubtful
    import_module("%s.plugin" % name)  # CFL101
    import_module(name + ".plugin")  # CFL101
    eval("shop.plugins." + name)  # CFL101
"""
    assert_marked(tree, program)


def test_an_option_of_outside_code_is_seldom_another_part_of_its_result(tree):
    program = """\
from flask import request

def view(signer, schema):
    label = request.args["label"]
    open(signer.sign("a.txt", comment=label)["signature_file"])  # doubtful
    open(signer.sign("a.txt", comment=label)["comment"])  # CFL104
    open(signer.sign({"comment": label})["signature_file"])  # doubtful
    open(signer.sign({"comment": label})["comment"])  # CFL104
    open(signer.sign("a.txt", comment=label))  # CFL104
    open(schema.load(data=request.json)["signature_file"])  # CFL104
    open(schema.load(request.json)["signature_file"])  # CFL104
"""
    assert_marked(tree, program)


def test_what_is_only_named_like_a_secret(tree):
    program = """\
import logging, os, re

ENTRY_SECRET = object()

def connect(private_key, password, secret, secret_key):
    logging.info("%s", ENTRY_SECRET)
    logging.info(f"ssh -i '{private_key}'")  # doubtful
    logging.info(f"ssh -p '{password}'")  # CFL201
    secret_name = secret
    logging.info(secret_name)  # doubtful
    logging.info(os.environ.get(secret_key))

def sign_in(headers):
    header = headers["Authorization"]
    auth_scheme = re.search("[A-Za-z]+", header).group().lower()
    logging.info(auth_scheme)  # doubtful
    token = header.split()[1]
    logging.info(token)  # CFL201
    host = header.split()[1] + "@example.org"
    logging.info(host)  # CFL201
"""
    assert_marked(tree, program)


def test_the_headers_of_a_response_are_no_source(tree):
    program = """\
from django.http import HttpRequest, HttpResponseBadRequest

def save(given: HttpRequest):
    open(HttpResponseBadRequest().headers["Name"])
    open(given.headers["Name"])  # CFL104
"""
    assert_marked(tree, program)


def test_a_value_that_is_used_as_a_number(tree):
    program = """\
from flask import request

def view(cursor):
    one, two, three, four = (request.json[key] for key in "abcd")
    if not 0 < one <= 100 or type(two) is not int or len(four) > 100:
        return
    cursor.execute(f"SELECT 1 LIMIT {one}")  # doubtful
    cursor.execute(f"SELECT 1 LIMIT {two}")  # doubtful
    cursor.execute(f"SELECT 1 LIMIT {min(three, 100)}")  # doubtful
    cursor.execute(f"SELECT 1 LIMIT {min(three, four)}")  # CFL103
    cursor.execute(f"SELECT 1 LIMIT {four}")  # CFL103
"""
    assert_marked(tree, program)


def test_a_host_that_is_fixed(tree):
    program = """\
import hmac, json, re, requests
from urllib.parse import urlparse
from flask import request

def by_a_pattern():
    url = request.args["url"]
    if re.match(r"https://(www\\.)?example\\.org/", url):
        requests.get(url)  # doubtful
    if re.match(r"https://.*\\.example\\.org/", url):
        requests.get(url)  # CFL106
    if re.match(r"https://example\\.org", url):
        requests.get(url)  # CFL106

def by_replacing_it():
    url = urlparse(request.args["url"])
    requests.get(url._replace(netloc="example.org").geturl())  # doubtful
    requests.get(url._replace(scheme="https").geturl())  # CFL106

def by_a_signature(key):
    body = request.data
    requests.get(json.loads(body)["url"])  # CFL106
    if hmac.compare_digest(hmac.new(key, body, "sha256").hexdigest(), request.headers["Sign"]):
        requests.get(json.loads(body)["url"])  # doubtful

def by_a_token_beside_it(token):
    data = request.json
    if hmac.compare_digest(data["token"], token):
        requests.get(data["url"])  # CFL106
"""
    assert_marked(tree, program)


def test_excerpts_of_a_secret(tree):
    program = """\
import logging

FEW = 4
MANY = 200

def connect(password, host):
    url = f"db://user:{password}@{host}"
    logging.info(url.split("@")[-1])  # doubtful
    logging.info(url.split("@")[0])  # CFL201
    logging.info(password[:FEW])  # doubtful
    logging.info(password[:MANY])  # CFL201
    logging.info(password[: len(password) // 4])  # doubtful
"""
    assert_marked(tree, program)


def test_a_helper_that_runs_lists_without_a_shell(tree):
    program = """\
import os, subprocess
from flask import request

def run(command, shell=False, **options):
    subprocess.run(command, shell=shell, **options)

def run_anything(command, shell=False, **options):
    subprocess.run(command, shell=shell, **options)  # CFL102

def run_either(command):
    if isinstance(command, list):
        subprocess.run(command)
    else:
        os.system(command)

def view():
    text = request.args["text"]
    run(["grep", text])
    run("ls", shell=True)
    run_anything("grep " + text, shell=True)
    run_either(["grep", text])
    run_either("ls")
"""
    assert_marked(tree, program)


def test_what_comes_of_a_value_without_its_text(tree):
    program = """\
import accounts, requests, tasks
from flask import request

def fetch(base, *parts):
    requests.get("/".join([base, *parts]))  # doubtful

def view():
    text = request.args["text"]
    open(accounts.verify_token(text).folder)  # doubtful
    open(tasks.convert.delay(text).id)  # doubtful
    open(accounts.parse(text).folder)  # CFL104
    open(str(request.args.get("page", 1, int)))
    open(text.split("/")[1])  # doubtful
    open(text.split("/", 1)[1])  # CFL104
    fetch("https://example.org", "items", text)
"""
    assert_marked(tree, program)


def test_a_flag_that_decides_whether_the_value_is_replaced(tree):
    program = """\
import os, shlex
from flask import request

def by_a_statement(text, raw=False):
    if not raw:
        text = shlex.quote(text)
    os.system(text)

def by_an_expression(text, raw=False):
    os.system((text if raw else shlex.quote(text)).strip())

def by_a_default(text, chosen=None):
    os.system(chosen or text)

def by_a_part_of_a_name(text, name):
    if "fixed" not in name:
        os.system(text)

def told_not_to(text, raw=False):
    if not raw:
        text = shlex.quote(text)
    os.system(text)  # CFL102

def in_a_loop(texts, raw=False):
    last = "ls"
    for text in texts:
        os.system(last)  # CFL102
        last = shlex.quote(text) if raw else text

def view():
    text = request.args["text"]
    by_a_statement(text)
    by_an_expression(text)
    by_a_default(text, "ls")
    by_a_part_of_a_name(text, "a-fixed-one")
    told_not_to(text)
    told_not_to(text, raw=True)
    in_a_loop([text])
"""
    assert_marked(tree, program)


def test_a_row_that_is_found_by_the_value(tree):
    program = """\
import os
from fastapi import Depends, FastAPI
from sqlalchemy import select
from shop import Item, connect, items

app = FastAPI()

@app.get("/")
async def lookups(a: str, b: str, c: str, d: str, e: str, db=Depends(connect)):
    if db.query(Item).filter(Item.name == a).first():
        os.remove(a)  # doubtful
    result = await db.execute(select(Item).where(Item.name == b))
    if result.scalar_one_or_none() is not None:
        os.remove(b)  # doubtful
    if await items.find_one({"name": c}):
        os.remove(c)  # doubtful
    db.execute("SELECT 1 FROM items WHERE name = ?", (d,))
    if db.fetchone():
        os.remove(d)  # doubtful
    if db.query(Item).filter(Item.name != e).first():
        os.remove(e)  # CFL104
    if db.execute("SELECT 1 FROM items WHERE name LIKE ?", (e,)).fetchone():
        os.remove(e)  # CFL104
"""
    assert_marked(tree, program)


def test_a_dependency_that_tests_a_parameter_of_the_same_name(tree):
    program = """\
from fastapi import Depends, FastAPI, HTTPException

app = FastAPI()

def guard(name: str):
    if "/" in name:
        raise HTTPException(400)

@app.get("/a", dependencies=[Depends(guard)])
def in_the_route(name: str, other: str):
    open(name)  # doubtful
    open(other)  # CFL104

@app.get("/b")
def as_a_default(name: str, _=Depends(guard)):
    open(name)  # doubtful

@app.get("/c")
def without(name: str):
    open(name)  # CFL104
"""
    assert_marked(tree, program)


def test_constants_that_name_a_secret_or_a_piece_of_text(tree):
    program = """\
import logging, os

ENV_PASSWORD = "SHOP_PASSWORD"
ENV_API_KEY = os.urandom(9)

def start(settings):
    logging.info("set %s", ENV_PASSWORD)
    logging.info("%s %s", settings.REQUIRE_API_KEY, settings.words["EOS_TOKEN"])
    logging.info("%s", ENV_API_KEY)  # CFL201
"""
    assert_marked(tree, program)


def test_a_signature_that_a_function_of_the_trees_compares(tree):
    program = """\
import hmac, pickle
from flask import request

def are_same(one, other):
    return not sum(a != b for a, b in zip(one, other))

def view(key):
    signature, message = request.data.split(b"?")
    if are_same(signature, hmac.new(key, message, "sha256").digest()):
        pickle.loads(message)  # doubtful
    if are_same(signature, message):
        pickle.loads(message)  # CFL105
"""
    assert_marked(tree, program)


def test_a_source_in_code_that_serves_tests(tree):
    view = "from flask import request\nfrom shop import files\ndef view(): files.{}(request.path)"
    tree(
        {
            "shop/__init__.py": "",
            "shop/files.py": "def read(name): open(name)\ndef both(name): open(name)",
            "shop/testing.py": view.format("read") + "; files.both(request.path)",
            "shop/views.py": view.format("both"),
        }
    )
    found = {each.location.line: each.message for each in cfl.check(doubtful=True)}
    assert found[1].endswith("doubtful: it is in code that serves tests")
    assert "doubtful" not in found[2]


def test_what_a_partial_a_table_or_a_store_supplies(tree):
    program = """\
import functools, logging, redis
from flask import Flask, request
from store import load

def page(folder, name):
    open(folder)
    open(name)  # CFL104

Flask("a").add_url_rule("/<path:name>", view_func=functools.partial(page, "/srv"))

def hint(missing):
    key = ["A_API_KEY", "B_API_KEY"][missing]
    logging.info({"A_API_KEY": "see a.example", "B_API_KEY": "see b.example"}.get(key))

def record_or_404(name):
    return load(name)

def view():
    name = request.args["name"]
    for _, stored in redis.Redis().hscan_iter(name):
        open(stored)
    record_or_404(name)
    open(name)  # doubtful
"""
    assert_marked(tree, program)


def test_a_helper_that_looks_for_a_row(tree):
    program = """\
from flask import request
from sqlalchemy import select

async def get_member(db, team):
    result = await db.execute(select(Member).where(Member.team == team))
    return result.scalar_one_or_none()

async def find_member(members, team):
    return await members.find_one({"team": team})

async def get_members(db, team):
    return (await db.execute(select(Member).where(Member.team != team))).all()

async def view(db):
    team = request.args["team"]
    eval(team)  # CFL101
    if await get_member(db, team):
        eval(team)  # doubtful
    if await get_members(db, team):
        eval(team)  # CFL101
    if await find_member(db.members, team):
        eval(team)  # doubtful
    async with db.begin():
        member = await get_member(db, team)
        if not member:
            return
    eval(team)  # doubtful
"""
    assert_marked(tree, program)


MANAGERS = [
    *("threading.Lock()", "suppress(KeyError)", "Passing()", "Stopping()"),
    *("session()", "forgiving()", "around_forgiving()", "returning()"),
]


@pytest.mark.parametrize("manager", MANAGERS)
def test_a_test_inside_a_with_block(tree, manager):
    head = f"""\
import os, threading
from contextlib import contextmanager, suppress

class Passing:
    def __enter__(self): ...
    def __exit__(self, *raised): ...

class Stopping(Passing):
    def __exit__(self, *raised):
        return True

@contextmanager
def session():
    with threading.Lock():
        try:
            yield
        except Exception:
            print("rolled back")
            raise

@contextmanager
def forgiving():
    try:
        yield
    except KeyError:
        print("ignored")

@contextmanager
def around_forgiving():
    with forgiving():
        yield

@contextmanager
def returning():
    for _ in range(1):
        try:
            yield
        except Exception as error:
            if isinstance(error, KeyError):
                return
            raise

def check_name(name):
    with {manager}:
        if not name.isalnum():
            raise KeyError(name)
"""
    names = {}
    exec(head, names)
    with contextlib.suppress(KeyError):
        names["check_name"]("; id")
        names["let through"] = True
    is_stopped = "let through" in names
    program = f"""{head}
from flask import request
from shop import Item

def run(command, is_dry):
    with {manager}:
        if is_dry:
            raise KeyError(command)
    os.system(command){"  # CFL102" * is_stopped}

def view():
    a, b = request.args["a"], request.args["b"]
    check_name(a)
    os.system(a){"  # CFL102" * is_stopped}
    with {manager}:
        if not Item.objects.filter(name=b).exists():
            raise KeyError(b)
    os.system(b)  # {"CFL102" if is_stopped else "doubtful"}
    run(request.args["c"], True)
"""
    assert_marked(tree, program)
