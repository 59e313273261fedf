"""Tests and cleansers that leave a way open, each beside one that does not."""

import re
import warnings

import pytest

import cfl_analysis as cfl
from tests.check.attacked import ATTACKS, lines_reached
from tests.check.marked import assert_marked

RUN = {
    "patterns that say what is not allowed": r"""
import os, re, requests
from flask import request
def view():
    text = request.args["a"]
    if re.fullmatch(r"[^@]+@[^@]+\.[^@]+", text):
        os.system("mail " + text)  # CFL102
    if re.fullmatch(r"[^<>]+", text):
        open(text)  # CFL104
    if re.fullmatch(r"[^/]+", text):
        open(text)
    if re.fullmatch(r"https?://[^\s]+", text):
        requests.get(text)  # CFL106
    if re.fullmatch(r"https?://[\w./-]+", text):
        requests.get(text)  # CFL106
        os.system("curl " + text)
    if re.fullmatch(r"https://example\.com/[\w./-]+", text):
        requests.get(text)
    if re.match(r"(?m)^\w+$", text):
        os.system(text)  # CFL102
""",
    "a colon in a host, and a dash in a set": r"""
import os, re, requests
from flask import request
def view():
    text = request.args["a"]
    if re.match(r"^[\w.:]+$", text):
        requests.get(f"http://{text}/")  # CFL106
        os.system(text)
    if re.fullmatch(r"[^-/]+", text):
        open(text)
""",
    "a set of what is not allowed, from end to end": r"""
import re
from flask import request
def view():
    text = request.args["a"]
    if re.match(r"^[^/?#\s]*$", text):
        open(text + ".json")
    if re.match(r"^[^?#\s]*$", text):
        open(text + ".json")  # CFL104
    if re.match(r"[^/]*", text):
        open(text + ".json")  # CFL104
""",
    "guards by name that guard nothing": r"""
import os, re
from pathlib import Path
from flask import request
def safe_join(folder, name):
    return folder + "/" + name
def is_safe_extension(name):
    return re.search(r"x$", name)
def view():
    name = request.args["a"]
    open(safe_join("/srv", name))  # CFL104
    if is_safe_extension(name):
        open(name)  # CFL104
def view_joined():
    path = Path(os.path.join("/srv", request.args["a"]))
    if path.is_relative_to("/srv"):
        open(path)  # CFL104
""",
}

READ = {
    "patterns that let a call or a new line through": r"""
import os, re
from flask import request
def view(cursor):
    text = request.args["a"]
    if re.fullmatch(r"[\w ().,+*/-]+", text):
        eval(text)  # CFL101
    if re.fullmatch(r"[\d ().+*/-]+", text):
        eval(text)
    if re.fullmatch(r"[\w\s]+", text):
        os.system("echo " + text)  # CFL102
        cursor.execute(f"SELECT a FROM t WHERE b = '{text}'")
""",
    "a setting that a request can change": """
import os
from flask import request
MODE = "fast"
def choose():
    global MODE
    MODE = request.args["mode"]
def view():
    text = request.args["a"]
    if text == MODE:
        os.system(text)  # doubtful
    os.system(MODE)  # CFL102
""",
    "quotes that another shell takes off": """
import os, shlex, subprocess
from urllib.parse import urlencode
from flask import request
def view(host):
    text = request.args["a"]
    os.system(f"bash -c {shlex.quote('ls ' + text)}")  # CFL102
    os.system("ssh backup " + shlex.quote("ls " + text))  # CFL102
    os.system(f"bash -c {shlex.quote('ls ' + shlex.quote(text))}")
    os.system(f"grep -c {shlex.quote(text)}")
    os.system(f"curl 'https://example.com/?{urlencode({'q': text})}'")
    subprocess.run(["ssh", "backup", "ls", text])  # CFL102
    subprocess.run(["ssh", "-p", "22", host, text])  # CFL102
    subprocess.run(["ssh", "-p", "22", text])
    subprocess.run(["ssh", "backup", "-p", text])
""",
    "escapes that do not hold": r'''
import pymysql
from flask import request
def view(cursor, db):
    text = request.args["a"]
    escaped = pymysql.converters.escape_string(text)
    cursor.execute(f"SELECT a FROM t WHERE b = {escaped}")  # CFL103
    cursor.execute(f"SELECT a FROM t WHERE b = '{escaped}'")
    once = text.replace("'", "''", 1)
    cursor.execute(f"SELECT a FROM t WHERE b = '{once}'")  # CFL103
    query = f"""
        -- the latest
        SELECT a FROM t WHERE b = {text}
    """
    db.run(query)  # CFL103
    db.run(f"\n SELECT a FROM t WHERE b = {text}")  # CFL103
''',
    "what libraries are given": """
import os, tarfile, jwt, pandas, xml.etree.ElementTree as ET
from flask import request
from loguru import logger
DATA = "/srv/data/"
EXPORT_DIR = os.environ["EXPORTS"]
TITLE = "Report of "
def view(api_key, report):
    name = request.args["a"]
    ET.parse(name)  # CFL104
    ET.parse(request.files["a"])
    table = pandas.read_csv("a.csv")
    table.to_csv(DATA + name)  # CFL104
    table.to_csv(f"{EXPORT_DIR}{name}")  # CFL104
    report.save(TITLE + name)
    table = table[table["a"] > 1]
    table.query(name)  # CFL101
    tarfile.open(fileobj=request.files["a"]).extractall(filter="fully_trusted")  # CFL104
    tarfile.open(fileobj=request.files["a"]).extractall(filter="data")
    os.system(jwt.decode(name, "key", verify=False)["a"])  # CFL102
    logger.bind(key=api_key).info("called")  # CFL201
""",
    "hooks and routes": """
import os
from flask import Flask
app = Flask(__name__)
def audit_middleware(get_response):
    def middleware(request):
        os.system(request.headers["a"])  # CFL102
        return get_response(request)
    return middleware
class AuditMiddleware:
    def process_view(self, request, view, args, kwargs):
        os.system(request.body)  # CFL102
class Things:
    def on_get_collection(self, req, resp):
        os.system(req.get_param("a"))  # CFL102
@app.get("/<any(up, down):way>/<name>")
def move(way, name, speed="fast"):
    os.system(f"move {way} {speed}")
    os.system(f"move {name}")  # CFL102
""",
}


@pytest.mark.parametrize("program", RUN.values(), ids=RUN)
def test_just_the_lines_that_an_attack_reaches_are_reported(tree, program):
    attacks = (*ATTACKS, "a;x@example.com", "a\n; x")
    assert assert_marked(tree, program) == lines_reached(program, attacks)


@pytest.mark.parametrize("program", READ.values(), ids=READ)
def test_just_the_marked_lines_are_reported(tree, program):
    assert assert_marked(tree, program)


def test_a_validator_that_raises_can_be_named_as_a_test(tree):
    tests = '["checked:app.must_be_known", "checked:hosts.{validate,is_valid}_name"]'
    tree({"cfl.toml": f"[extend.CFL102]\nunless-through = {tests}\n"})
    program = """
import os, hosts
from flask import request
def must_be_known(name):
    if not hosts.knows(name):
        raise ValueError
def view():
    own, theirs, unread = request.args["a"], request.args["b"], request.args["c"]
    must_be_known(own)
    hosts.validate_name(theirs)
    hosts.is_valid_name(unread)
    os.system(own + theirs)
    os.system(unread)  # CFL102
"""
    assert_marked(tree, program)


@pytest.mark.parametrize("comment", ["ignore CFL103", "ignore: CFL103, CFL104 as agreed"])
def test_ids_without_brackets_silence_only_their_rules(tree, comment):
    program = f"import os, flask\nos.system(flask.request.args['a'])  # cfl: {comment}\n"
    tree({"other.py": program, "same.py": re.sub("CFL103", "CFL102", program)})
    assert [each.location.path for each in cfl.check()] == ["other.py"]


def test_a_top_level_command_line_runs_alone(tree):
    program = "import asyncio, time\nasync def main():\n    time.sleep(1)\nasyncio.run(main())\n"
    tree({"cli.py": program, "server.py": program})
    with warnings.catch_warnings(action="ignore"):
        assert [each.location.path for each in cfl.check()] == ["server.py"]
