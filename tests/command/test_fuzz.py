"""Each reader of users' input gives a result or a `CflError`. FUZZ_EXAMPLES makes a longer run."""

import json
import os
import warnings

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import cfl_analysis as cfl
from cfl_analysis.config import load_config
from cfl_analysis.rules.baseline import Entry, read_baseline
from cfl_analysis.rules.settings import read_settings
from cfl_analysis.solver.edge_list import parse_edge_list
from cfl_python.models import Models
from tests.frontend.notebooks import ipynb

fuzz = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "60")),
)


def text_of(pieces, most=8):
    """Mostly the format's own words, since random text seldom gets past the first check."""
    piece = st.sampled_from([*pieces, "\0", "\x1b", "é", "²", "9" * 5000, ""]) | st.text(max_size=1)
    return st.lists(piece, max_size=most).map("".join)


def values_of(keys, strings):
    return st.recursive(
        strings | st.booleans() | st.integers(-1, 2),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=4),
        max_leaves=6,
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.fixture(scope="module")
def program(folder):
    (folder / "m.py").write_text("import os\ndef f(a):\n    os.system(a['k'] + input())\n")
    (folder / "n.ipynb").write_text(ipynb("print(input())"))
    return cfl.analyze(folder)


STARTS = ["call:", "arg:", "param:", "return:", "read:", "handler:", "item:", "string:", ""]
WORDS = [*"*.:{},=()01 ", "os.system", "m.f", "a", " if ", " unless ", " of ", "type=", "cell 1"]
selectors = st.builds(
    str.__add__, st.sampled_from([*STARTS, "@m.py:", "@n.ipynb:"]), text_of([*WORDS, *STARTS], 6)
)


@fuzz
@given(selectors)
def test_selectors(program, folder, text):
    text = text.replace("@", f"{folder}/")
    with warnings.catch_warnings(action="ignore", category=cfl.CflWarning):
        try:
            assert isinstance(program.flows(text, "arg:os.system"), list)
        except cfl.CflError as error:
            assert f"bad selector '{text}'" in str(error)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{toml(key)} = {toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


strings = selectors | text_of([*"![]*/\\(),-", "CFL", "CFL1", "901", "f(x)", "return x", "z-a"], 4)
keys = st.sampled_from(
    [
        *("id", "message", "from", "to", "unless-through", "same-thread", "doubtful-if", "minor"),
        *("undone", "cleansers", "by", "CFL1"),
    ]
)
values = values_of(keys | strings, strings)
RULE = {"id": "CFL901", "message": "m", "from": ["call:a"], "to": ["arg:b"]}
rules = st.dictionaries(keys, values, max_size=1).map(lambda changed: [RULE | changed])
TOP = [
    "exclude",
    "models",
    "baseline",
    "doubtful",
    "extend",
    "ignore",
    "local-input",
    "per-file-ignores",
    "select",
]
tables = st.dictionaries(st.sampled_from(TOP), values, max_size=1) | st.dictionaries(
    st.sampled_from(["flow-rules", "call-rules"]), rules | values, max_size=1
)


@fuzz
@given(
    tables.map(lambda table: "\n".join(f"{k} = {toml(v)}" for k, v in table.items()).encode())
    | text_of([*'[]=."\n', "tool", "cfl", "select = "]).map(str.encode)
    | st.binary(max_size=8)
)
@example(b"select = " + b"9" * 5000)
def test_configuration(folder, data):
    file = folder / "given.toml"
    file.write_bytes(data)
    try:
        config = load_config(file, folder)
        Models(config.models, str(file))
        assert "CFL102" in read_settings(config).rules
    except cfl.CflError as error:
        assert "given.toml" in str(error)


fields = st.sampled_from([*Entry._fields, "version", "accepted"])
anything = values_of(fields, text_of("a/."))
entries = st.fixed_dictionaries(dict.fromkeys(Entry._fields, text_of("a/.", 3))) | anything
baselines = st.fixed_dictionaries(
    {"version": st.just(1), "accepted": st.lists(entries, max_size=2)}
)


@fuzz
@given((baselines | anything).map(lambda each: json.dumps(each).encode()) | st.binary(max_size=8))
def test_baselines(folder, data):
    file = folder / "baseline.json"
    file.write_bytes(data)
    try:
        assert all(isinstance(field, str) for entry in read_baseline(file) for field in entry)
    except cfl.CflError as error:
        assert "baseline.json" in str(error)


LINES = ["u v call 1\n", "v w return 1\n", "u v a\n", "u u src\n", "v u a^-1\n", "u v ", "flow"]
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])


@fuzz
@given(st.builds(str.encode, text_of([*LINES, *" \t\r\n#(\x1a\xa0"]), encodings) | st.binary())
def test_edge_lists(data):
    try:
        named = parse_edge_list(data, "the graph")
        assert len(set(named.nodes)) == len(named.nodes)
        assert all(node < len(named.nodes) for node in (*named.graph.tails, *named.graph.heads))
    except cfl.CflError as error:
        assert str(error).startswith("the graph")
