"""What the built-in rules leave out as unlikely, each beside a likely twin that they report."""

import json

import pytest

import cfl_analysis as cfl
from cfl_analysis.queries import expansion
from tests.check.marked import reported_and_marked

HEAD = "import logging, os, time, lib\nfrom flask import request\n"
PROGRAMS = {
    "a holder is not the value": """
class Job:
    def __init__(self, name):
        self.name, self.folder = name, "/srv"
def view():
    job = Job(request.args["name"])
    os.system(lib.folder_of(job))
    os.system(lib.join([job.name]))  # CFL102
""",
    "a computed name is not a given attribute": """
class Options:
    command = "ls"
def view(name):
    options = Options()
    setattr(options, name, request.args["value"])
    os.system(options.command)
    for key, value in {"shell": request.args["shell"]}.items():
        setattr(options, key, value)
    os.system(options.shell)  # CFL102
""",
    "text is not an instance": """
class Lazy:
    def __str__(self):
        os.system(self.command)
def show(text):
    if isinstance(text, Lazy):
        return str(text)
    os.system(text)  # CFL102
def view():
    show(request.args["a"].strip())
""",
    "what a key finds in a database is stored data": """
def view(session):
    book = session.query(lib.Book).filter(lib.Book.id == request.args["id"]).first()
    open(book.path)
    open(lib.Schema().load(request.json).path)  # CFL104
""",
    "what is made with a secret is not the secret": """
def sign_in(user, password):
    client = lib.Client(user, password)
    logging.info("%s", client.status())
    logging.info("%s", password.strip().encode())  # CFL201
    settings = {"password": password, "user": user}
    logging.info("%s", settings["user"])
    logging.info("%s", settings)  # CFL201
""",
    "a test that has passed cleanses, where it has": r"""
import re, sys
from flask import abort
from pathlib import Path
def digits():
    text = request.args["a"]
    if text.isdigit():
        os.system(text)
    os.system(text)  # CFL102
    if re.fullmatch(r"\w+", text) is None:
        os.system(text)  # CFL102
        abort(400)
    os.system(text)
def weak(log):
    text = request.args["a"]
    if not text.isalnum():
        log.abort(400)
    os.system(text)  # CFL102
def inside():
    path = os.path.realpath(request.args["a"])
    if not path.startswith("/srv/"):
        sys.exit(1)
    open(path)
    os.system(path)  # CFL102
    joined = os.path.join("/srv", request.args["a"])
    if joined.startswith("/srv/"):
        open(joined)  # CFL104
    if (os.path.abspath(joined) + os.sep).startswith("/srv/"):
        open(joined)
    if Path(joined).resolve().is_relative_to("/srv"):
        open(joined)
""",
    "a decorator does not join its users": """
def timed(function):
    def wrapper():
        return function()
    return wrapper
@timed
def slow():
    time.sleep(1)
@timed
def quick():
    return 1
async def view():
    quick()
    slow()  # CFL301
""",
    "a chain of sure calls may be long": "def f0(text):\n    os.system(text)  # CFL102\n"
    + "".join(f"def f{n}(text):\n    f{n - 1}(text)\n" for n in range(1, 80))
    + "def view():\n    f79(request.args['a'])\n",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_only_the_marked_lines_are_reported(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + PROGRAMS[name])
    assert reported == marked


@pytest.mark.parametrize(("follow", "count"), [("", 2), ("all", 2), ("likely", 1), ("text", 0)])
def test_a_users_rule_chooses_what_to_follow(tree, follow, count):
    rule = '[[flow-rules]]\nid = "CFL901"\nmessage = "a"\nfrom = ["read:flask.request.args"]\n'
    rule += 'to = ["arg:os.system"]\n' + f'follow = "{follow}"' * bool(follow)
    root = tree({"m.py": HEAD + PROGRAMS["a holder is not the value"], "cfl.toml": rule})
    assert len(cfl.check(root, select=["CFL9"])) == count


def test_an_unknown_way_to_follow_is_an_error(tree):
    rule = '[[call-rules]]\nid = "CFL901"\nmessage = "a"\nfrom = ["a"]\nto = ["b"]\nfollow = "text"'
    with pytest.raises(cfl.CflError, match="CFL901: follow must be one of all, likely"):
        cfl.check(tree({"m.py": "", "cfl.toml": rule}))


def test_a_users_own_test_cleanses(tree):
    code = HEAD + "def view():\n    host = request.args['a']\n"
    code += "    if lib.known(host):\n        os.system(host)\n    os.system(host)\n"
    config = '[extend.CFL102]\nunless-through = ["checked:lib.known"]'
    assert [f.location.line for f in cfl.check(tree({"m.py": code, "cfl.toml": config}))] == [7]


def test_a_setting_that_reaches_many_sinks_is_one_finding(tree):
    code = HEAD + "def configure():\n    global HOME\n    HOME = request.form['home']\n"
    code += "".join(f"def use{n}():\n    open(HOME + '/{n}')\n" for n in range(10))
    (finding,) = cfl.check(tree({"m.py": code}))
    assert "9 more" in finding.message


def test_sinks_near_one_source_are_each_a_finding(tree):
    code = HEAD + "def view():\n    name = request.args['a']\n" + "    open(name)\n" * 10
    assert len(cfl.check(tree({"m.py": code}))) == 10


def test_a_large_search_says_what_it_left_out(tree, monkeypatch):
    monkeypatch.setattr(expansion, "LARGE", 0)
    monkeypatch.setattr(expansion, "STATES_FOR_A_SOURCE", 0)
    program = cfl.analyze(tree({"m.py": HEAD + PROGRAMS["a holder is not the value"]}))
    question = "read:flask.request.args", "arg:os.system"
    with pytest.warns(cfl.CflWarning, match="--exhaustive"):
        assert [flow.sink.line for flow in program.flows(*question)] == [10]
    assert [flow.sink.line for flow in program.flows(*question, exhaustive=True)] == [9, 10]


def test_a_chain_comes_out_of_a_decorator_where_it_went_in(tree, run_cfl):
    code = HEAD + PROGRAMS["a decorator does not join its users"] + "def other():\n    quick()\n"
    tree({"m.py": code})
    ends = ("--from", "m.other", "--from", "m.view", "--to", "time.sleep", "--format", "json")
    chains = json.loads(run_cfl("calls", *ends).stdout)["chains"]
    assert [[call["callee"] for call in chain] for chain in chains] == [
        ["m.timed.wrapper", "m.slow", "time.sleep"]
    ]


def test_each_use_of_a_helper_that_reads_the_source_is_a_cause_of_its_own(tree):
    program = HEAD + "def argument():\n    return request.args['q']\n"
    for n in range(10):
        program += f"def view{n}():\n    a(argument(), lambda text: os.system(text))  # CFL102\n"
    program += "def a(text, then):\n    b(text, then)\ndef b(text, then):\n    then(text)\n"
    reported, marked = reported_and_marked(tree, program)
    assert reported == marked


def test_calls_that_do_not_wait_and_wrappers_for_the_other_kind_of_function(tree):
    program = """
import httpx, inspect, os, pathlib, socket, sqlite3, time
def timed(function):
    if inspect.iscoroutinefunction(function):
        async def wrapper():
            return await function()
    else:
        def wrapper():
            return function()
    return wrapper
@timed
def plain():
    time.sleep(1)
async def serve(host, name):
    open("/proc/meminfo")
    open(name)  # CFL301
    pathlib.Path("/proc/meminfo").read_text()
    pathlib.Path("/srv/notes").read_text()  # CFL301
    socket.getaddrinfo(host, 0, flags=socket.AI_NUMERICHOST)
    socket.getaddrinfo(host, 0)  # CFL301
    os.waitpid(1, os.WNOHANG)
    os.waitpid(1, 0)  # CFL301
    sqlite3.connect(":memory:").execute("")
    sqlite3.connect(name).execute("")  # CFL301
    plain()  # CFL301
    await (httpx.AsyncClient() if host else httpx.Client()).get(name)
    await httpx.Client().get(name)  # CFL301
"""
    reported, marked = reported_and_marked(tree, program, doubtful=True)
    assert reported == marked


def test_a_constant_key_picks_one_entry_of_a_mapping_of_unknown_type(tree):
    program = """
def configure(settings, password):
    settings["password"] = password
    logging.info(settings.get("user"))
    logging.info(settings.get("password"))  # CFL201
def each_setting(conf):
    for name in ("host", "password"):
        logging.info(conf[name])  # CFL201
def deploy(data):
    logging.info(data["secret"]["region"])
    logging.info(data["secret"][:20])  # CFL201
    logging.info(lib.CONF_PASSWORD)
    logging.info(lib.ADOPTION_PASSWORD)  # CFL201
"""
    reported, marked = reported_and_marked(tree, HEAD + program)
    assert reported == marked


def test_a_secret_that_a_helper_returns_to_many_callers_is_one_finding(tree):
    program = HEAD + "def setting():\n    return lib.settings.SECRET_KEY\n"
    program += "".join(f"def use{n}():\n    logging.info(setting())\n" for n in range(10))
    program += "logging.info(lib.INVALID_PASSWORD, lib.encrypt(lib.API_KEY))\n"
    tree({"app.py": program})
    [finding] = cfl.check()
    assert finding.message.endswith("9 more places have the same cause")
    logging_lines = [n for n, line in enumerate(program.split("\n"), 1) if "info(setting" in line]
    assert [each.line for each in (finding.location, *finding.others)] == logging_lines


def test_the_places_that_a_finding_stands_for_are_named(tree, run_cfl):
    uses = "".join(f"def use{n}():\n    logging.info(setting())\n" for n in range(9))
    helper = "import lib, logging\ndef setting():\n    return lib.settings.SECRET_KEY\n"
    late = "import logging\nfrom app import setting\nlogging.info(setting())\n"
    tree({"cfl.toml": "", "app.py": helper + uses, "late.py": late})
    assert "  also at late.py:3:14: setting()\n" in run_cfl("check").stdout
    assert "%0Aalso at late.py:3:14" in run_cfl("check", "--format=github").stdout
    (result,) = json.loads(run_cfl("check", "--format=sarif").stdout)["runs"][0]["results"]
    assert len(result["relatedLocations"]) == 9
    assert "late.py:3:14: CFL201 is reported at app.py:5" in run_cfl("check", "late.py").stderr
    tree({"late.py": f"{late[:15]}# A remark.\n{late[15:]}"})
    reused = run_cfl("check", "--format=json", "--stats")
    assert "reused" in reused.stderr
    assert reused.stdout == run_cfl("check", "--format=json", "--no-cache").stdout
    assert json.loads(reused.stdout)["findings"][0]["others"][-1]["line"] == 4
