"""Selectors, options and witnesses."""

import pickle
from textwrap import dedent

import pytest

import cfl_analysis as cfl

SHOP = {
    "shop/__init__.py": "from .cart import Cart\n",
    "shop/cart.py": dedent(
        """\
        import subprocess as sp
        from flask import request
        LIMIT = 3
        class Base:
            def add(self, item, note="a"):
                self.last = item
                return note
        class Cart(Base):
            def __init__(self, owner):
                self.owner = owner
        def view(model, cursor):
            name = request.args["name"]
            cart = Cart(name)
            cart.add(name, note=LIMIT)
            sp.run(cart.owner, cwd=name.upper())
            model.eval(name)
            cursor.execute(mask(name))
            yield name
        def mask(text):
            return text[:2]
        """
    ),
}
ARGS = "read:flask.request.args"


@pytest.fixture
def shop(tree):
    return cfl.analyze(tree(SHOP))


@pytest.mark.parametrize(
    ("sink", "expected"),
    [
        ("arg:subprocess.run", {"cart.owner", "name.upper()"}),
        ("arg:subprocess.run:0", {"cart.owner"}),
        ("arg:subprocess.*:cwd", {"name.upper()"}),
        ("arg:*.execute", {"mask(name)"}),
        ("arg:shop.Cart", {"name"}),
        ("arg:shop.cart.Cart:owner", {"name"}),
        ("arg:shop.Cart.add:item", {"name"}),
        ("arg:shop.cart.Base.add:1", set()),
        ("param:shop.Cart:owner", {"owner"}),
        ("param:shop.cart.Base.add:0", {"item"}),
        ("call:shop.cart.mask", {"mask(name)"}),
        ("return:shop.cart.mask", {"text[:2]"}),
        ("return:shop.cart.view", {"yield name"}),
        ("read:shop.cart.Cart.owner", {"cart.owner"}),
        ("read:*.owner", {"cart.owner"}),
        ("shop/cart.py:20", {"text[:2]"}),
        ("shop/cart.py:15:28", {"name.upper()"}),
        ("shop/cart.py:15:30", {"name.upper()"}),
    ],
)
def test_selectors(shop, sink, expected):
    assert {flow.sink.text for flow in shop.flows(ARGS, sink)} == expected


def test_a_read_of_a_module_variable(shop):
    (flow,) = shop.flows("read:shop.cart.LIMIT", "return:shop.Cart.add")
    assert (flow.source.line, flow.sink.line, flow.sink.function) == (14, 7, "shop.cart.Base.add")


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        ("arg:eval", "picks nothing"),
        ("arg:subproces.run", "Nearest: subprocess.run"),
        ("param:shop.cart.mask:txt", "the parameters are text"),
        ("shop/cart.py:99", "no value is computed there"),
    ],
)
def test_a_selector_that_picks_nothing_warns(shop, selector, message):
    with pytest.warns(cfl.CflWarning, match=message):
        assert shop.flows(ARGS, selector) == []


@pytest.mark.parametrize(
    "selector", ["", "input", "cal:f", "call:", "call:f:0", "arg:f:-1", "a.py:0", "none.py:1"]
)
def test_a_bad_selector_is_an_error(shop, selector):
    with pytest.raises(cfl.CflError, match="bad selector"):
        shop.flows(selector)


def test_unless_through(shop):
    assert shop.flows(ARGS, "arg:*.execute", unless_through="call:shop.cart.mask") == []
    assert len(shop.flows(ARGS, "arg:subprocess.run", unless_through="arg:shop.Cart")) == 1


def test_each_functions_facts(shop):
    assert {(f.source.function, f.source.text, f.sink.text) for f in shop.flows()} == {
        ("shop.cart.Base.add", "item", "self"),
        ("shop.cart.Base.add", "note", "note"),
        ("shop.cart.Cart.__init__", "owner", "self"),
        ("shop.cart.mask", "text", "text[:2]"),
    }


def test_a_witness_shows_calls_stores_and_loads(shop):
    (flow,) = shop.flows(ARGS, "arg:subprocess.run:0")
    assert [(step.kind, step.line, step.depth) for step in flow.steps if step.kind != "assign"] == [
        ("source", 12, 0),
        ("load", 12, 0),
        ("call", 13, 0),
        ("parameter", 9, 1),
        ("store", 10, 1),
        ("result", 13, 0),
        ("load", 15, 0),
        ("sink", 15, 0),
    ]


SAME = """\
def same(x): return x
def check(sink, source):
    x = source()
    sink(x)
    sink(same(x))
    sink({"a": [x]}["a"][0])
    sink([x])
    sink(x + [1])
    sink(x[0])
    sink(x[:])
    sink(list(x))
    sink(next(iter([x])))
"""


def test_same_value_keeps_what_is_the_very_object(tree):
    original, lines, scope = [[0]], [], {}
    exec(SAME, scope)
    scope["check"](lambda value: lines.append(value is original), lambda: original)
    found = cfl.analyze(tree({"m.py": SAME})).flows("call:*.source", "arg:*.sink", same_value=True)
    assert [flow.sink.line for flow in found] == [n for n, same in enumerate(lines, 4) if same]


def test_a_users_model_replaces_the_default(tree):
    code = "import lib\nbag = lib.Bag()\nbag.stash('k', input())\n"
    code += "print(bag.fetch('k'))\nprint(bag.fetch('j'))\nprint(lib.digest(input()))\n"
    models = """[models]
        "lib.Bag.stash(self, key, value)" = "self[key] = value"
        "lib.Bag.fetch(self, key)" = "return self[key]"
        "lib.digest(data)" = ""
    """
    root = tree({"m.py": code, "cfl.toml": models})
    assert [f.sink.line for f in cfl.analyze(root).flows("call:input", "arg:print")] == [4]


@pytest.mark.parametrize(
    ("model", "cause"),
    [('"f" = ""', "dotted name and its parameters"), ('"a.f(x)" = "return y"', "'y' is not")],
)
def test_a_bad_model_names_the_file_and_the_key(tree, model, cause):
    with pytest.raises(cfl.CflError, match=f"cfl.toml: models: .*{cause}"):
        cfl.analyze(tree({"m.py": "", "cfl.toml": f"[models]\n{model}"}))


@pytest.mark.parametrize("parameter", ["x=Depends(load)", "x: Annotated[str, Depends(load)]"])
def test_an_injected_dependency_reaches_its_parameter(tree, parameter):
    code = "import os\nfrom fastapi import Depends\ndef load(): return input()\n"
    program = cfl.analyze(tree({"m.py": f"{code}def view({parameter}): os.system(x)"}))
    assert len(program.flows("call:input", "arg:os.system")) == 1


def test_a_position_does_not_count_the_self_that_a_wrapper_passes(tmp_path):
    (tmp_path / "app.py").write_text(
        "def logged(f):\n"
        "    return lambda *args: f(*args)\n"
        "class Job:\n"
        "    @logged\n"
        "    def run(self, first, second): pass\n"
        "Job().run(input(), 'k')\n"
    )
    program = cfl.analyze(tmp_path)
    assert program.flows("call:input", "arg:app.Job.run:0")
    assert not program.flows("call:input", "arg:app.Job.run:1")


def test_a_flow_is_pickled_with_its_steps(tree):
    program = cfl.analyze(tree({"m.py": "import os\ntext = input()\nos.system(text)\n"}))
    (flow,) = program.flows("call:input", "arg:os.system")
    copied = pickle.loads(pickle.dumps(flow))
    assert (copied, copied.steps) == (flow, flow.steps)
