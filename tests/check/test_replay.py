"""Branches that a call's constants, or an earlier test, shut. Each program is run both ways."""

import shlex
from types import SimpleNamespace

import pytest

from tests.check.marked import assert_marked

# A helper that ends in the sink, a call that keeps the text from it, and one that does not.
HELPERS = {
    "a start": ("(text, mode='safe'):\n    if mode.startswith('raw'):", "", ", 'raw text'"),
    "a case": ("(text, verb='get'):\n    if verb.upper() == 'POST':", "", ", 'post'"),
    "an order": ("(text, level=0):\n    if level > 1:", ", 1", ", 2"),
    "an option": ("(text, **given):\n    if given.get('raw'):", ", other=1", ", raw=1"),
    "an option that is taken out": (
        "(text, **given):\n    if not given.pop('quote', True):",
        "",
        ", quote=False",
    ),
    "something added on the open way": (
        "(text, go=False, end=None):\n    if end is not None:\n        text += end\n    if go:",
        ", False, ''",
        ", True, ''",
    ),
    "a table of the module's": (
        "(text, kind='a'):\n    if kind in RAW:",
        "",
        ", 'raw'",
    ),
    "more arguments": ("(text, *more):\n    if more:", "", ", 1"),
}
# The same, with a part of the helper in place of the call's arguments.
BODIES = {
    "a flag that is tested twice": (
        "chosen = 'ls'\n    if flag:\n        chosen = text\n    text = chosen\n    if X:",
        "not flag",
        "flag",
    ),
    "a comparison that is made twice": (
        "if flag == 'n':\n        text = shlex.quote(text)\n    if flag X 'n':",
        "==",
        "!=",
    ),
    "a list that is filled in between": (
        "chosen = 'ls'\n    if not flag:\n        chosen = text\n    X\n"
        "    text = chosen\n    if flag:",
        "pass",
        "flag.append(1)",
    ),
    "an option that is set in between": (
        "return inner(text)\ndef inner(text, **given):\n    X\n    if given.get('raw'):",
        "pass",
        "given['raw'] = True",
    ),
}


def program_of(helper, arguments, is_reached):
    mark = "  # CFL102" * is_reached
    return (
        "import os, shlex\nfrom flask import request\n"
        f"def helper{helper}\n        os.system(text){mark}\n"
        "RAW = ('raw', 'bare')\n"
        f"def view(flag):\n    helper(request.args['text']{arguments})\n"
    )


def arrives(program):
    commands = []
    request = SimpleNamespace(args={"text": "; x"})
    names = {"os": SimpleNamespace(system=commands.append), "shlex": shlex, "request": request}
    exec(program.split("\n", 2)[2], names)
    for flag in ([], [1], "n"):
        if not (isinstance(flag, str) and "append" in program):
            names["view"](flag)
    return "; x" in commands


@pytest.mark.parametrize("name", [*HELPERS, *BODIES])
@pytest.mark.parametrize("is_reached", [False, True])
def test_it_is_reported_if_a_run_gets_there(tree, name, is_reached):
    helper, *choices = HELPERS.get(name) or BODIES[name]
    if name in HELPERS:
        program = program_of(helper, choices[is_reached], is_reached)
    else:
        helper = f"(text, flag):\n    {helper.replace('X', choices[is_reached])}"
        program = program_of(helper, ", flag", is_reached)
    assert arrives(program) == is_reached
    assert_marked(tree, program)
