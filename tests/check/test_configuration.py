"""Users' rules, and all the ways of silencing a finding."""

import json

import pytest

import cfl_analysis as cfl

HEAD = "import os\nfrom flask import request\nx = request.args['x']\n"
FLOW_RULE = '[[flow-rules]]\nid = "CFL901"\nmessage = "m"\n'


def found(*paths, **options):
    return [(f.location.path, f.location.line, f.rule) for f in cfl.check(*paths, **options)]


def test_users_flow_and_call_rules(tree):
    tree(
        {
            "pyproject.toml": """
[[tool.cfl.flow-rules]]
id = "CFL901"
message = "a card number reaches the log"
from = ["read:*.card_number"]
to = ["arg:logging.*"]
unless-through = ["call:shop.cards.mask"]
[[tool.cfl.call-rules]]
id = "CFL902"
message = "views must reach the database through services"
from = ["shop.views.*"]
to = ["shop.db.*"]
unless-through = ["shop.services.*"]
""",
            "shop/__init__.py": "",
            "shop/cards.py": "def mask(n):\n    return n[-4:]\n",
            "shop/db.py": "def load():\n    return 1\n",
            "shop/services.py": "from shop import db\ndef get():\n    return db.load()\n",
            "shop/shortcut.py": "from shop import db\ndef get():\n    return db.load()\n",
            "shop/views.py": "import logging\nfrom shop import cards, services, shortcut\n"
            "def pay(order):\n    logging.info(order.card_number)\n"
            "    logging.info(cards.mask(order.card_number))\n"
            "    services.get()\n    shortcut.get()\n",
        }
    )
    flow, call = cfl.check()
    assert (flow.rule, flow.location.line) == ("CFL901", 4)
    assert (call.rule, call.location.line) == ("CFL902", 7)
    assert [step.path for step in call.steps] == ["shop/views.py", "shop/shortcut.py"]


def test_extending_builtin_rules_and_local_input(tree):
    code = "import os, lib\nos.system(lib.read())\nlib.sh(input())\nos.system(lib.clean(input()))\n"
    tree({"a.py": code})
    assert found() == []
    tree(
        {
            "cfl.toml": 'local-input = true\n[extend.CFL1]\nfrom = ["call:lib.read"]\n'
            '[extend.CFL102]\nto = ["arg:lib.sh"]\nunless-through = ["call:lib.clean"]\n'
        }
    )
    assert found() == [("a.py", 2, "CFL102"), ("a.py", 3, "CFL102")]


def test_a_selector_that_picks_nothing_is_warned_of(tree):
    tree({"a.py": HEAD + "os.system(x)\n"})
    tree({"cfl.toml": FLOW_RULE + 'from = ["read:flask.request.args"]\nto = ["arg:os.sytem"]\n'})
    with pytest.warns(cfl.CflWarning, match=r"CFL901: 'arg:os.sytem' picks nothing.*os\.system"):
        assert found(select="CFL9") == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ignor = []", "unknown key 'ignor'. Nearest: ignore"),
        ('ignore = "CFL102"', "ignore must be a list of strings"),
        ('select = ["CFL120"]', "select: unknown rule 'CFL120'. Nearest: CFL"),
        ('local-input = "yes"', "local-input must be true or false"),
        ("baseline = 3", "baseline must be the path"),
        ('per-file-ignores = {"a.py" = ["X"]}', "unknown rule 'X'"),
        ("[flow-rules]", "must be a list of tables"),
        (FLOW_RULE + "form = []", "unknown key 'form'. Nearest: from"),
        (FLOW_RULE + 'from = ["call:a"]', "CFL901: 'to' is missing"),
        (FLOW_RULE + 'from = ["cal:a"]', "from: bad selector 'cal:a'"),
        (FLOW_RULE + 'from = ["call:{a,b"]', "braces"),
        (FLOW_RULE + 'from = ["read:a if b"]', "take a condition"),
        (FLOW_RULE + 'from = ["handler:a if typ=int"]', "not 'typ'"),
        (FLOW_RULE.replace("901", "102"), "that id is taken"),
        (FLOW_RULE.replace("CFL901", "mine"), "id must be CFL and three digits"),
        ("[extend.CFL102]\nsinks = []", "extend.CFL102: unknown key 'sinks'"),
    ],
)
def test_bad_configuration(tree, text, words):
    tree({"a.py": "", "cfl.toml": text})
    with pytest.raises(cfl.CflError) as raised:
        cfl.check()
    assert "cfl.toml" in str(raised.value)
    assert words in str(raised.value)


def test_select_ignore_and_file_patterns(tree):
    code = HEAD + "os.system(x)\neval(x)\n"
    config = 'ignore = ["CFL101"]\n[per-file-ignores]\n"tests/" = ["CFL102"]\n'
    tree({"a.py": code, "tests/b.py": code, "cfl.toml": config})
    assert found() == [("a.py", 4, "CFL102")]
    assert found(select="CFL101") == [("a.py", 5, "CFL101"), ("tests/b.py", 5, "CFL101")]
    assert found(ignore="CFL1,CFL2") == []


@pytest.mark.parametrize(
    ("ending", "silent"),
    [
        ("  # noqa", True),
        ("  # noqa: E501, CFL102", True),
        ("  # NOQA:CFL1", True),
        ("  # type: ignore  # cfl: ignore[CFL101, CFL102] checked by the proxy", True),
        ("  # cfl: ignore", True),
        ("  # noqa: E501", False),
        ("  # cfl: ignore[CFL101]", False),
        ("; y = '# noqa'", False),
    ],
)
def test_comments(tree, ending, silent):
    tree({"a.py": f"{HEAD}os.system(x){ending}\n"})
    assert found() == ([] if silent else [("a.py", 4, "CFL102")])


def test_some_files_of_a_project(tree):
    tree(
        {
            "cfl.toml": 'exclude = ["old/"]',
            "app/web.py": HEAD + "eval(x)\n",
            "app/run.py": "import os\nfrom app.web import x\nos.system(x)\n",
            "old/a.py": HEAD + "eval(x)\n",
        }
    )
    assert found("app/run.py") == [("app/run.py", 3, "CFL102")]
    assert found("old/a.py") == [("old/a.py", 4, "CFL101")]
    assert len(found()) == 2


def test_baseline_survives_moved_lines_and_reports_a_new_twin(tree, run_cfl):
    root = tree({"a.py": HEAD + "os.system(x)  # old\n", "b.py": HEAD + "eval(x)\n"})
    assert run_cfl("check", "--write-baseline", "base.json").returncode == 0
    assert run_cfl("check", "b.py", "--write-baseline", "base.json").returncode == 0
    document = json.loads((root / "base.json").read_text())
    assert (document["version"], len(document["accepted"])) == (1, 2)
    tree({"a.py": "\n\n" + HEAD + "os.system(x)  # reworded\n"})
    assert found(baseline="base.json") == []
    tree({"a.py": HEAD + "os.system(x)\nos.system(x)  # old\n", "cfl.toml": 'baseline="base.json"'})
    assert found() == [("a.py", 4, "CFL102")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not valid JSON"),
        (b"\xff\xff", "not valid JSON"),
        (b"[]", "no version"),
        (b'{"version": 2}', "has version 2"),
        (b'{"version": 1}', "no list"),
        (b'{"version": 1, "accepted": [3]}', "entry 1"),
    ],
)
def test_bad_baseline(tree, content, words):
    tree({"a.py": "", "base.json": content})
    with pytest.raises(cfl.CflError, match=f"base.json.*{words}.*--write-baseline"):
        cfl.check(baseline="base.json")


def test_unless_from_takes_sources_and_starts_away(tree):
    program = """
import os, time
from flask import request
async def start():
    time.sleep(1)
async def view():
    time.sleep(1)
def plain_view():
    os.system(request.headers["a"])
    os.system(request.args["a"])
"""
    config = """
extend.CFL1.unless-from = ["read:flask.request.headers"]
extend.CFL301.unless-from = ["app.start"]
"""
    tree({"app.py": program, "cfl.toml": config})
    assert [(each.rule, each.location.line) for each in cfl.check()] == [
        ("CFL301", 7),
        ("CFL102", 10),
    ]
