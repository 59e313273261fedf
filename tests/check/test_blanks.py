"""A value that is cleansed only if it is there is None or empty otherwise."""

import pytest

from tests.check.marked import assert_marked

HEAD = """
import logging, os, shlex
from flask import request
from werkzeug.utils import secure_filename
"""
CLEANSING = {
    "if it is true": "if name:\n        name = {}",
    "if it is not None": "if name is not None:\n        name = {}",
    "if it is neither": "if name != None and name != '':\n        name = {}",
    "after else": "if not name:\n        print('none')\n    else:\n        name = {}",
    "after either": "if name is None or name == '':\n        pass\n    else:\n        name = {}",
    "after elif": "if os.name:\n        return\n    elif name:\n        name = {}",
    "in a try": "if name:\n        try: name = {}\n        except ValueError: return",
    "if it has a length": "if len(name) > 0:\n        name = {}",
    "if it is more than spaces": "if name and name.strip() != '':\n        name = {}",
    "if it is read anew": "if name := request.form.get('name'):\n        name = {}",
    "with another variable": "if name:\n        count, name = 1, {}",
    "with a type": "if name:\n        name: str = {}",
    "by and": "name = name and {}",
    "in an expression": "name = {} if name else name",
    "in a reversed expression": "name = name if name is None else {}",
}
LEAKING = {
    "another variable is asked": "if os.name:\n        name = {}",
    "there is a second condition": "if name and os.name:\n        name = {}",
    "the blank one is cleansed": "if not name:\n        name = {}",
    "only None is cleansed": "if name is None:\n        name = {}",
    "an inner test may fail": "if name:\n        if os.name: name = {}",
    "the error is dropped": "if name:\n        try: name = {}\n        except ValueError: pass",
    "either is enough": "if not name or os.name:\n        pass\n    else:\n        name = {}",
    "it may be short": "if len(name) > 9:\n        name = {}",
    "other characters are stripped": "if name.strip('; '):\n        name = {}",
    "by or": "name = name or {}",
    "in an expression": "name = name if name else {}",
}


def view(step, cleanser, use):
    source = 'name = request.args.get("name")'
    return f"{HEAD}def view():\n    {source}\n    {step.format(cleanser)}\n    {use}\n"


@pytest.mark.parametrize("form", CLEANSING)
def test_the_blank_side_brings_nothing(tree, form):
    assert_marked(tree, view(CLEANSING[form], "secure_filename(name)", "open(name)"))


@pytest.mark.parametrize("form", CLEANSING)
def test_the_other_side_must_still_cleanse(tree, form):
    assert_marked(tree, view(CLEANSING[form], "name.strip()", "open(name)  # CFL104"))


@pytest.mark.parametrize("form", LEAKING)
def test_a_side_that_is_not_blank(tree, form):
    use = 'os.system(f"ls {name}")  # CFL102'
    assert_marked(tree, view(LEAKING[form], "shlex.quote(name)", use))


def test_what_is_put_in_an_empty_list_later(tree):
    program = """
def view(parts=None):
    if parts:
        parts = list(parts)
    parts.append(request.args["name"])
    open(parts[0])  # CFL104
def other():
    view([])
"""
    assert_marked(tree, HEAD + program)


def test_a_secret(tree):
    program = """
from hashlib import sha256
def hidden():
    token = os.environ.get("API_TOKEN")
    if token:
        token = sha256(token.encode())
    logging.info(token)
def missing():
    token = os.environ.get("API_TOKEN")
    if token is None or token == "":
        logging.info(token)  # doubtful
def shown():
    token = os.environ.get("API_TOKEN")
    if token:
        token = token.strip()
    logging.info(token)  # CFL201
"""
    assert_marked(tree, HEAD + program)
