"""A cleansing does not hold once a later step has taken it back."""

import base64
import random
import shlex
import sqlite3
import subprocess
import urllib.parse

import numpy as np
import pytest

import cfl_analysis as cfl
from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import LabelledGraph
from cfl_analysis.queries.gates import Gate, layered
from tests.check.attacked import ATTACKS, lines_reached
from tests.check.marked import assert_marked

ENCODED = [
    *ATTACKS,
    *(urllib.parse.quote(each, safe="").replace(".", "%2e") for each in ATTACKS),
    *(each.encode().hex() for each in ATTACKS),
    *(base64.urlsafe_b64encode(each.encode()).decode() for each in ATTACKS),
    "&#46;&#46;&#47;etc",
    "\uff0fetc",
]
DECODING = """
import base64, html, os, re, unicodedata
from urllib.parse import quote, unquote
from flask import abort, request

def view_decoded_after():
    name = os.path.basename(request.args["name"])
    open(name)
    open(unquote(name))  # CFL104
    open(html.unescape(name))  # CFL104
    open(unicodedata.normalize("NFKC", name))  # CFL104
    open(unicodedata.normalize("NFC", name))

def view_decoded_before():
    open(os.path.basename(unquote(request.args["name"])))

def view_cleansed_again():
    open(os.path.basename(unquote(os.path.basename(request.args["name"]))))

def view_tested():
    name = request.args["name"]
    if ".." in name or name.startswith("/"):
        abort(400)
    open(unquote(name))  # CFL104

def view_plain():
    name = request.args["name"]
    if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
        abort(400)
    open(unquote(name))
    os.system(unquote(name))
    os.system(bytes.fromhex(name).decode())  # CFL102

def view_round_trip():
    name = quote(request.args["name"], safe="")
    open(name)
    open(unquote(name))  # CFL104

def view_base64():
    name = base64.urlsafe_b64encode(request.args["name"].encode())
    os.system(name.decode())
    os.system(base64.urlsafe_b64decode(name).decode())  # CFL102

def readable(text):
    return unquote(text)

def view_through_a_helper():
    name = os.path.basename(request.args["name"])
    open(readable(name))  # CFL104
    open(readable("a%20b") + name)

def view_a_number():
    open(unquote(str(int(request.args["name"]))))

def view_one_of_some():
    name = request.args["name"]
    if name in ("61", "62"):
        open(bytes.fromhex(name).decode())

def view_blank():
    name = request.args["name"]
    if name:
        name = str(int(name))
    open(unquote(name))
"""


def test_decoding(tree):
    marked = assert_marked(tree, DECODING)
    assert lines_reached(DECODING, ENCODED) == marked


COMMANDS = [
    'f"echo {word}"',
    "f\"echo '{word}'\"",
    "f'echo \"{word}\"'",
    "'echo \"%s\"' % word",
    r'f"echo \"{word}\""',
    "'echo \"%s\" %s' % ('a', word)",
    "\"echo '{}'\".format(word)",
    "'echo \"a ' + word + '\"'",
    "'echo \"a\" ' + word + ' \"b\"'",
    "f'echo \"$(echo {word})\"'",
    "f'echo \\\\\"{word}\\\\\"'",
    'f"echo \\"it\'s\\" {word}"',
]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_quoted_word_between_quotes(tree, command):
    def runs(attack):
        script = eval(command, {"word": shlex.quote(attack)})
        return b"42" in subprocess.run(script, shell=True, capture_output=True).stdout

    is_unsafe = any(map(runs, ["$((6*7))", "a; echo $((6*7)) "]))
    program = f"""
import logging, os, shlex
from flask import request
word = shlex.quote(request.args["name"])
logging.info(f"running '{{word}}' now")
os.system({command}){"  # CFL102" * is_unsafe}
"""
    assert_marked(tree, program)


def test_a_text_that_doubles_many_times(tree):
    program = "import os, shlex\nfrom flask import request\ndef view():\n"
    program += "    word = shlex.quote(request.args['name'])\n" + "    word = word + word\n" * 60
    assert_marked(tree, program + "    os.system(word)\n")


QUERIES = [
    "f\"select a from t where b = '{text}'\"",
    'f"select a from t where b = {text}"',
    "f\"select a from t where b like '%{text}%'\"",
    "f'select a from t where b = \"{text}\"'",
    "\"select a from t where b = '%s' and a = %s\" % ('x', text)",
    "'select a from t where b = ' + \"'\" + text + \"'\"",
    "'select a from t where b = ' + ''.join([\"'\", text, \"'\"])",
]


@pytest.mark.parametrize("query", QUERIES)
def test_doubled_quotes_outside_their_quotes(tree, query):
    database = sqlite3.connect(":memory:")
    database.executescript("create table t (a, b); insert into t values (1, 'secret')")

    def leaks(attack):
        try:
            return database.execute(eval(query, {"text": attack.replace("'", "''")})).fetchall()
        except sqlite3.Error:
            return []

    is_unsafe = any(map(leaks, ["0 or 1", "x' or 1 --", 'x" or 1 --']))
    database.close()
    program = f"""
from flask import request
text = request.args["name"].replace("'", "''")
cursor.execute({query}){"  # CFL103" * is_unsafe}
"""
    assert_marked(tree, program)


def test_the_folder_that_the_request_picks(tree):
    program = """
import tempfile
from flask import request
from werkzeug.utils import safe_join
open(safe_join("/srv", request.args["name"]))
folder = "/srv/" + request.args["folder"]
safe_join(folder, request.args["name"])  # CFL104
tempfile.NamedTemporaryFile(prefix=request.args["name"])  # CFL104
"""
    assert_marked(tree, program)


def test_what_is_read_from_a_buffer(tree):
    program = """
import csv, io, json, os, tarfile, zipfile
from flask import request, send_file

def archive():
    found = zipfile.ZipFile(io.BytesIO(request.data))
    found.extractall("/srv")
    for name in found.namelist():
        open(os.path.join("/srv", name), "wb")  # CFL104
    for member in found.infolist():
        open(os.path.join("/srv", member.filename), "wb")  # CFL104

def tar():
    found = tarfile.open(fileobj=io.BytesIO(request.data))
    found.extractall("/srv")  # CFL104
    found.extractall("/srv", filter="data")
    found.extract("data.json", "/srv")
    for member in found:
        found.extract(member, "/srv")  # CFL104
        found.extract(member, "/srv", filter="data")

def parsed():
    for row in csv.DictReader(io.StringIO(request.data.decode())):
        os.remove(row["path"])  # CFL104
    os.remove(json.load(io.BytesIO(request.data))["path"])  # CFL104
    send_file(io.BytesIO(request.data))
"""
    assert_marked(tree, program)


OWN = """
[[flow-rules]]
id = "CFL901"
message = "a card number is shown"
from = ["call:shop.card"]
to = ["arg:print"]
unless-through = ["call:vault.{seal,mask}"]
undone = [{ cleansers = ["call:vault.seal"], by = ["call:vault.unseal"] }]
"""


def test_a_rule_of_ones_own(tree, run_cfl):
    tree({"cfl.toml": OWN})
    program = """
import shop, vault
print(vault.seal(shop.card()))
print(vault.unseal(vault.seal(shop.card())))  # CFL901
print(vault.unseal(vault.mask(shop.card())))
print(vault.seal(vault.unseal(vault.seal(shop.card()))))
"""
    assert_marked(tree, program)
    assert "by: call:vault.unseal" in run_cfl("rules", "CFL901").stdout


def test_an_entry_of_ones_own_comes_first(tree):
    config = '[extend.CFL104]\nundone = [{ cleansers = ["call:os.path.basename"], by = [] }]'
    tree({"cfl.toml": config})
    program = """
import os, urllib.parse
from flask import request
open(urllib.parse.unquote(os.path.basename(request.args["name"])))
open(urllib.parse.unquote(request.args["name"]))  # CFL104
"""
    assert_marked(tree, program)


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ('[extend.CFL104]\nundone = "x"', "undone must be a list of tables"),
        ('[extend.CFL104]\nundone = ["x"]', "undone, entry 1 must be a table"),
        ("[extend.CFL104]\nundone = [{ by = [] }]", "entry 1: cleansers must be a list"),
        ("[extend.CFL104]\nundone = [{ cleanser = [] }]", "unknown key 'cleanser'"),
        ('[extend.CFL104]\nundone = [{ cleansers = [], by = ["cal:x"] }]', "undone, entry 1: "),
        ("[extend.CFL301]\nundone = [{ cleansers = [], by = [] }]", "CFL301 is not a flow rule"),
        ("[[extend.CFL201.undone]]\ncleansers = []\nby = []\n" * 9, "at most 8 entries"),
    ],
)
def test_bad_entries_are_named(tree, config, cause):
    tree({"cfl.toml": config, "app.py": ""})
    with pytest.raises(cfl.CflError, match=cause):
        cfl.check()


@pytest.mark.parametrize("seed", range(60))
def test_the_layers_agree_with_walking_every_path(seed):
    rng, size = random.Random(seed), 7
    edges = [(*rng.sample(range(size), 2), rng.choice([0, 0, 1, -1]), rng.randrange(2))]
    edges += [(*rng.sample(range(size), 2), rng.choice([0, 0, 1, -1]), 0) for _ in range(11)]
    gates = [Gate(*(frozenset(rng.sample(range(size), 2)) for _ in "so")) for _ in range(2)]
    seen = {(0, frozenset(), ())}
    pending = list(seen)
    for node, shut, stack in pending:
        for _, head, label, site in (each for each in edges if each[0] == node):
            if (label == -1 and stack[-1:] not in ((), (site,))) or len(stack) > 9:
                continue
            after = {n for n, g in enumerate(gates) if head in g.shutting}
            after |= {n for n in shut if head not in gates[n].opening}
            calls = (*stack, site) if label == 1 else stack[:-1] if label else stack
            if (state := (head, frozenset(after), calls)) not in seen:
                seen.add(state)
                pending.append(state)

    rows = np.array([*edges, *((node, size + node, 0, 0) for node in range(size))])
    graph = LabelledGraph(2 * size, rows[:, 0], rows[:, 1], rows[:, 2].astype(np.int8), rows[:, 3])
    gated, _ = layered(graph, size, rows[: len(edges), 1], gates)
    found = FeasiblePaths(gated).forward(np.array([0]))[-size:]
    assert set(np.flatnonzero(found)) == {node for node, shut, _ in seen if not shut}
