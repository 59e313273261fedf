"""A finding is doubtful if the program seems to test the value in a way that cannot be proved.

Each program is also run on hostile requests, which must reach the lines marked with a rule, and
none of those marked doubtful.
"""

import json

import pytest

import cfl_analysis as cfl
from cfl_analysis.rules import judging
from tests.check.attacked import lines_reached
from tests.check.marked import reported_and_marked

HEAD = """import ipaddress, os, re, requests
from urllib.parse import urlparse
from flask import abort, request
class settings:
    root, strict, hosts = "/srv", True, {"example.com"}
    names = dict.fromkeys(os.path.split("a/b"))
"""
PROGRAMS = {
    "a record that must exist": """
def get_site(name):
    return settings.names.get(name, None) or ({"name": 1} if name in settings.hosts else None)
def find_site(name) -> dict | None:
    return get_site(name)
def get_file(name):
    return 1 if not os.path.exists(name + "?") else None
def get_label(name):
    return "site " + name if name else None
def view_found():
    name = request.args["a"]
    if not find_site(name):
        abort(404)
    open(name)  # doubtful
def view_not_found():
    name = request.args["a"]
    if find_site(name) is None:
        open(name)  # CFL104
def view_of_a_file():
    name = request.args["a"]
    if get_file(name) and get_label(name):
        open(name)  # CFL104
""",
    "no dots, and then something in front": """
def view_appended():
    name = request.args["a"]
    if ".." in name:
        abort(400)
    open(settings.root + "/" + name)  # doubtful
    open(f"{settings.root}/{name}")  # doubtful
    open(name.lstrip("/"))  # doubtful
    open(os.path.join(settings.root, name))  # CFL104
    open(name + ".txt")  # CFL104
def view_between_dots():
    kind = request.args["a"].rsplit(".", 1)[-1]
    open(os.path.join(settings.root, kind))  # CFL104
    open(settings.root + "/upload." + kind)  # doubtful
    open(settings.root + "/" + request.args["a"].split(".")[0])  # doubtful
    open(settings.root + "/" + request.args["a"].rsplit(".", 0)[0])  # CFL104
def view_untested():
    open(settings.root + "/" + request.args["a"])  # CFL104
    open(request.args["a"].lstrip("/"))  # CFL104
""",
    "characters that are taken out": """
settings.odd = re.compile("[^a-z]")
SPACE = re.compile(r"\\s")
def view():
    name = request.args["a"]
    os.system(re.sub(settings.odd, "_", name))  # doubtful
    open(re.sub("[/:*]", "", name))
    open(re.sub("[.]", "", name).strip("/"))  # doubtful
    open(re.sub("[.]", "", name))  # CFL104
    open(re.sub(SPACE, "", name))  # CFL104
    os.system(re.sub("[/:*]", "", name))  # CFL102
""",
    "a table that is not constant": """
def view_listed():
    name = request.args["a"]
    if name not in settings.names:
        abort(404)
    os.system(name)  # doubtful
def view_looked_up():
    name = request.args["a"]
    try:
        settings.names[name]
    except KeyError:
        return
    open(name)  # doubtful
def view_not_listed():
    name = request.args["a"]
    if name in settings.names:
        abort(409)
    os.system(name)  # CFL102
def view_listed_by_the_request():
    name = request.args["a"]
    if name in request.args.values():
        os.system(name)  # CFL102
def view_another_is_listed():
    name, other = request.args["a"], "a"
    if other in settings.names:
        os.system(name)  # CFL102
def view_too_late():
    name = request.args["a"]
    os.system(name)  # CFL102
    if name not in settings.names:
        abort(404)
def view_only_noted():
    name = request.args["a"]
    if name not in settings.names:
        name.upper()
    os.system(name)  # CFL102
""",
    "a test under a setting": """
def locate(name):
    path = os.path.abspath(os.path.join(settings.root, name))
    if settings.strict and not path.startswith(settings.root):
        abort(404)
    return path
def locate_unless_told(name):
    path = os.path.abspath(os.path.join(settings.root, name))
    if not request.args["force"] and not path.startswith(settings.root):
        abort(404)
    return path
def view():
    open(locate(request.args["a"]))  # doubtful
def view_forced():
    open(locate_unless_told(request.args["a"]))  # CFL104
""",
    "a test of what is made from the value": """
def is_allowed(name):
    return os.path.realpath(os.path.join(settings.root, name)).startswith(settings.root)
def view():
    name = request.args["a"]
    if is_allowed(name):
        open(name)
        os.system(name)  # CFL102
def view_not_normalised():
    name = request.args["a"]
    if os.path.join(settings.root, name).startswith(settings.root):
        open(name)  # CFL104
""",
    "a test after the path is put together, or the name is tidied": """
def join(name):
    return os.path.normpath(os.path.join(settings.root, *name.split("/")))
def locate(name):
    path = join(name)
    if settings.strict:
        if not os.path.abspath(path).startswith(settings.root):
            abort(404)
    return path
def tidy(name):
    return "".join(letter for letter in name if letter.isprintable())
def refuse(name):
    name = tidy(name)
    if ".." in name.split("/") or os.path.isabs(name):
        abort(404)
def view_joined():
    open(locate(request.args["a"]))  # doubtful
def view_tidied():
    name = request.args["a"]
    refuse(name)
    open(name)  # doubtful
""",
    "a flag that the value has set": """
def note(name, is_named=False):
    if name:
        is_named = True
    if is_named:
        name.upper()
def view():
    name = request.args["a"]
    note(name)
    os.system(name)  # CFL102
""",
    "tests of a host": """
def refuse_private(url):
    if ipaddress.ip_address(urlparse(url).hostname).is_private:
        raise ValueError(url)
def view_listed():
    url = request.args["a"]
    if urlparse(url).hostname in settings.hosts:
        requests.get(url)  # doubtful
def view_public():
    url = request.args["a"]
    refuse_private(url)
    requests.get(url)  # doubtful
def view_scheme():
    url = request.args["a"]
    if urlparse(url).scheme in ("http", "https") and url.startswith("http"):
        requests.get(url)  # CFL106
""",
    "a helper that stops by way of another": """
def refuse(status):
    print(status)
    abort(status)
def forbid():
    refuse(403)
def warn(is_strict):
    if is_strict:
        refuse(403)
def view_stopped():
    name = request.args["a"]
    if "/" in name:
        forbid()
    open(name)  # doubtful
def view_warned():
    name = request.args["a"]
    if "/" in name:
        warn(False)
    open(name)  # CFL104
""",
    "an object that tests what it has stored": """
class Page:
    def __init__(self, name):
        self.path = os.path.join(settings.root, name)
        if not os.path.realpath(self.path).startswith(settings.root):
            raise ValueError(name)
class Draft:
    def __init__(self, name):
        self.copy = self.path = os.path.join(settings.root, name)
        self.copy = settings.root
        if not os.path.realpath(self.copy).startswith(settings.root):
            raise ValueError(name)
def view_page():
    open(Page(request.args["a"]).path)  # doubtful
def view_draft():
    open(Draft(request.args["a"]).path)  # CFL104
""",
    "an enumeration": """
import enum
class Tool(enum.Enum):
    LIST = "ls"
class Anything(enum.Enum):
    @classmethod
    def _missing_(cls, value):
        return cls.OTHER
    OTHER = "other"
def view_member():
    os.system(Tool(request.args["a"]).value)
def view_tested():
    name = request.args["a"]
    Tool(name)
    os.system(name)  # doubtful
def view_lenient():
    name = request.args["a"]
    Anything(name)
    os.system(name)  # CFL102
""",
    "each of several texts": """
def names():
    return request.args["a"].split(",")
def view_all():
    given = names()
    if all(each in settings.names for each in given):
        os.system(" ".join(given))  # doubtful
def view_any():
    given = [*names(), "a"]
    if any(each in settings.names for each in given):
        os.system(" ".join(given))  # CFL102
def view_keys():
    given = {request.args["a"]: 1}
    if all(each in settings.names for each in given.keys()):
        os.system(" ".join(given))  # doubtful
def view_values():
    given = {"a": request.args["a"]}
    if all(each in settings.names for each in given):
        os.system(" ".join(given.values()))  # CFL102
def view_none_left():
    given = names()
    if unknown := [each for each in given if each not in settings.names]:
        raise KeyError(unknown)
    os.system(" ".join(given))  # doubtful
def view_some_left():
    given = names()
    if [each for each in given if len(each) > 9 if each not in settings.names]:
        raise KeyError
    os.system(" ".join(given))  # CFL102
def view_subset():
    given = names()
    if set(given).issubset(settings.names):
        os.system(" ".join(given))  # doubtful
    if set(given) <= set(settings.names):
        os.system(" ".join(given))  # doubtful
    if not set(given) - set(settings.names):
        os.system(" ".join(given))  # doubtful
    if set(given) - set(settings.names):
        os.system(" ".join(given))  # CFL102
""",
    "a path that is made to start at its root": """
def view_rooted():
    name = os.path.normpath("/" + request.args["a"])
    open(name.lstrip("/"))  # doubtful
    open(name)  # CFL104
def view_loose():
    open(os.path.normpath(request.args["a"]).lstrip("/"))  # CFL104
def view_relative():
    path = os.path.join(settings.root, request.args["a"])
    if os.path.relpath(path, settings.root).startswith(os.pardir):
        abort(403)
    open(path)  # doubtful
""",
    "a signature that is compared": """
def hmac_of(text):
    return str(hash(text))
def view():
    text, signature = request.args["a"], request.args["b"]
    if hmac_of(text) == signature:
        eval(text)  # doubtful
    else:
        eval(text)  # CFL101
""",
    "the path of the request after a host": """
def view_forwarded():
    base = os.environ.get("BASE", "http://example.com")
    requests.get(base + request.path)  # doubtful
    requests.get(f"{base}{request.path}")  # doubtful
    requests.get("http://" + request.path[1:])  # CFL106
""",
    "one of two ways has no test": """
def show(name):
    open(name)  # CFL104
def view_tested():
    name = request.args["a"]
    if name in settings.names:
        show(name)
def view_untested():
    show(request.args["a"].strip())
""",
}
ONE = HEAD + PROGRAMS["a test under a setting"]


@pytest.mark.filterwarnings("ignore:.*doubtful")
@pytest.mark.parametrize("name", PROGRAMS)
def test_tested_values_are_set_apart(tree, name):
    program = HEAD + PROGRAMS[name]
    reported, marked = reported_and_marked(tree, program)
    assert [number for number, *_ in marked] == lines_reached(program)
    assert reported == marked
    doubtful = [f.location.line for f in cfl.check(doubtful=True) if "; doubtful: " in f.message]
    lines = enumerate(program.splitlines(), 1)
    assert doubtful == [number for number, line in lines if line.endswith("# doubtful")]


def test_they_are_counted_and_can_be_shown(tree, run_cfl):
    tree({"app.py": ONE})
    quiet = run_cfl("check", "--format", "json")
    assert "1 doubtful finding is not shown" in quiet.stderr
    assert len(json.loads(quiet.stdout)["findings"]) == 1
    loud = run_cfl("check", "--format", "json", "--doubtful")
    assert "not shown" not in loud.stderr
    line = ONE.count("\n", 0, ONE.index("open(locate(")) + 1
    first = json.loads(loud.stdout)["findings"][0]
    assert first["message"].endswith(f"be tested, or made harmless, at app.py:{line}")
    tree({"cfl.toml": "doubtful = true"})
    assert run_cfl("check", "--format", "json").stdout == loud.stdout


def test_one_that_is_silenced_or_accepted_is_not_counted(tree, run_cfl):
    tree({"app.py": ONE})
    run_cfl("check", "--doubtful", "--write-baseline", "accepted.json")
    accepted = run_cfl("check", "--baseline", "accepted.json")
    assert (accepted.returncode, accepted.stderr) == (0, "")
    tree({"app.py": ONE.replace("# doubtful", "# noqa: CFL104")})
    assert "doubtful" not in run_cfl("check").stderr


def test_a_path_through_many_guesses_is_doubtful(tree):
    program = """
import lib, os
from flask import request
def view():
    os.system(lib.a(lib.b(lib.c(request.args["a"]))))  # CFL102
    os.system(lib.a(lib.b(lib.c(lib.d(request.args["a"])))))
"""
    with pytest.warns(cfl.CflWarning, match="1 doubtful finding"):
        reported, marked = reported_and_marked(tree, program)
    assert reported == marked
    assert cfl.check(doubtful=True)[1].message.endswith("rests on several guesses")


def test_a_secret_in_a_shared_cache_is_doubtful_under_another_key(tree):
    program = """
import logging
CACHE = {}
def remember(key, value):
    CACHE[key] = value
def recall(key):
    return CACHE[key]
def sign_in(user, password):
    remember(user, password)
    own = {user: password}
    logging.info(own[user])  # CFL201
def fetch(url):
    logging.info(recall(url))
"""
    with pytest.warns(cfl.CflWarning, match="1 doubtful finding"):
        reported, marked = reported_and_marked(tree, program)
    assert reported == marked


def test_a_sink_is_doubtful_and_not_lost_when_the_budget_is_spent(tree, monkeypatch):
    program = """
import os
from flask import request
def pick(text, way):
    if way == 1:
        return text
    if way == 2:
        return text.strip()
    if way == 3:
        return text.strip().lower()
    return text.strip().lower().strip().title()
def view():
    os.system(pick(request.args["a"], 4))  # CFL102
"""
    reported, marked = reported_and_marked(tree, program)
    assert reported == marked
    monkeypatch.setattr(judging, "LEAST_BUDGET", 0)
    (finding,) = cfl.check(doubtful=True)
    assert finding.message.endswith("the paths that were tried")


def test_a_long_path_bears_fewer_guesses(tree):
    program = """
import lib, os
from flask import request
def same(text):
    return text
def view():
    text = same(same(same(same(request.args["a"]))))
    os.system(lib.a(text))  # CFL102
    os.system(lib.a(lib.b(text)))
"""
    with pytest.warns(cfl.CflWarning, match="1 doubtful finding"):
        reported, marked = reported_and_marked(tree, program)
    assert reported == marked


def test_a_long_chain_of_calls_is_doubtful(tree):
    links = "".join(f"def f{n + 1}():\n    f{n}()\n" for n in range(15))
    program = f"import time\nf0 = lambda: time.sleep(1)\n{links}"
    program += "async def serve():\n    f10()  # CFL301\n    f15()\n"
    with pytest.warns(cfl.CflWarning, match="1 doubtful finding"):
        reported, marked = reported_and_marked(tree, program)
    assert reported == marked
    assert cfl.check(doubtful=True)[1].message.endswith("the chain is long")


def test_a_wrong_kind_of_doubt_is_an_error(tree):
    rule = 'id = "CFL901"\nmessage = "m"\nfrom = ["call:a"]\nto = ["arg:b"]\ndoubtful-if = ["x"]'
    tree({"app.py": "", "cfl.toml": f"[[flow-rules]]\n{rule}"})
    with pytest.raises(cfl.CflError, match=r"cfl\.toml.*doubtful-if: 'x' is not one of listed"):
        cfl.check()
