"""A path must take the value from under the name that its runs stored it under."""

import pytest

from tests.check.marked import assert_marked

NAMES = [f"k{number}" for number in range(40)]
# With so many keys passed to them, the containers' methods are linked for any key.
CROWD = "".join(f"    box[{name!r}] = box.get({name!r}); box.put({name!r}, 1)\n" for name in NAMES)
BOXES = {
    "a subclass of dict": """
class Box(dict):
    def __setitem__(self, key, value):
        super().__setitem__(key, value)
    def put(self, key, value):
        self[key] = value
""",
    "a wrapper": """
class Box:
    def __init__(self):
        self.entries = {}
    def __setitem__(self, key, value):
        self.put(key, value)
    def put(self, key, value):
        self.entries[key] = value
    def __getitem__(self, key):
        return self.entries[key]
    def get(self, key):
        return self.entries.get(key)
""",
    "a wrapper that ignores case": """
class Box:
    def __init__(self):
        self.entries = {}
    def __setitem__(self, key, value):
        self.entries[key.lower()] = value
    def put(self, key, value):
        self[key] = value
    def __getitem__(self, key):
        return self.entries[str(key).lower()]
    def get(self, key):
        return self[key]
""",
}


@pytest.mark.parametrize("box", BOXES)
def test_a_container_of_the_trees_own_keeps_its_entries_apart(tree, box):
    program = f"""\
from flask import request
{BOXES[box]}
def fill(box, names):
{CROWD}
    for name in names:
        box[name] = box.get(name)
        box.put(name, box[name])

fill(Box(), input().split())

def by_subscript():
    box = Box()
    box["title"] = request.args["title"]
    open(box["folder"])
    open(box.get("folder"))
    open(box["title"])  # CFL104
    open(box.get("title"))  # CFL104

def by_method():
    box = Box()
    box.put("title", request.args["title"])
    open(box["folder"])
    open(box["title"])  # CFL104

def by_a_key_that_is_not_known(name):
    box = Box()
    box[name] = request.args["title"]
    open(box["folder"])  # CFL104
"""
    assert_marked(tree, program)


def test_a_key_that_is_spelt_anew_may_be_the_same(tree):
    program = f"""\
from flask import request
{BOXES["a wrapper that ignores case"]}
def view():
    box = Box()
    box["Title"] = request.args["title"]
    open(box["TITLE"])  # CFL104
"""
    assert_marked(tree, program)


def test_an_attribute_of_one_class_is_not_that_of_another(tree):
    program = """\
from flask import request

class Note:
    def __init__(self, name):
        self.name = name
    def show(self):
        print(self.name)

class Draft(Note):
    def show(self):
        open(self.name)  # CFL104

class File:
    def __init__(self):
        self.name = "a.txt"
    def show(self):
        open(self.name)

def show_all(things):
    for thing in things:
        thing.show()

def view(library):
    show_all([File(), Note(request.args["a"]), Draft(request.args["a"])])
    library.wrap(Note(request.args["a"]))
"""
    assert_marked(tree, program)


def test_an_entry_that_is_copied_beside_a_secret_is_none(tree):
    program = """\
import logging

def settings(config):
    return {name: config.get(name) for name in ["url", "password"]}

def start(config):
    chosen = settings(config)
    logging.info("at %s", chosen["url"])
    logging.info("with %s", chosen["password"])  # CFL201
    logging.info("all of %s", chosen)  # CFL201
"""
    assert_marked(tree, program)


def test_the_values_of_a_mapping_are_not_its_keys_though_it_may_be_from_outside(tree):
    program = """\
import library
from flask import request

def find(cursor, where):
    cursor.execute(" AND ".join(f"{key} = %s" for key in where.keys()))
    cursor.execute(" AND ".join(where.values()))  # CFL103

def view(cursor, is_saved):
    find(cursor, library.saved() if is_saved else {"name": request.args["name"]})
"""
    assert_marked(tree, program)


def test_an_entry_of_a_request_that_is_replaced_before_it_is_passed_on(tree):
    program = """\
import os
from flask import request

def read(data):
    open(data["name"])
    open(data["title"])  # CFL104
    open(data["folder"])  # CFL104

def view():
    data = request.json
    data["name"] = os.path.basename(data["name"])
    data["title"] = data["title"].strip()
    read(data)
"""
    assert_marked(tree, program)


def test_a_loop_over_items_keeps_each_value_with_its_key(tree):
    program = """\
from flask import request

def view():
    row = {"title": request.args["title"], "folder": "/srv"}
    earlier = ""
    for key, value in sorted(row.items(), reverse=True):
        if key == "folder":
            open(value)
            open(earlier)  # CFL104
        if key in ("folder", "file") or key.endswith("_path"):
            open(value)
        else:
            open(value)  # CFL104
        earlier = value
    tidy = {key: value.strip() for key, value in row.items()}
    open(tidy["folder"])
    open(tidy["title"])  # CFL104
    renamed = {key.upper(): value.strip() for key, value in row.items()}
    open(renamed["TITLE"])  # CFL104
"""
    assert_marked(tree, program)


def test_a_value_that_is_moved_to_another_key_or_class_gets_there(tree):
    program = f"""\
from flask import request
{BOXES["a wrapper that ignores case"]}
class Note:
    def __init__(self, name):
        self.name = name

class File:
    def show(self):
        open(self.name)  # CFL104

def by_key():
    box = Box()
    box["title"] = request.args["title"]
    box["folder"] = box["title"]
    open(box["folder"])  # CFL104

def by_class():
    things = [File(), Note(request.args["a"])]
    things[0].name = things[1].name
    for thing in things:
        thing.show()
"""
    assert_marked(tree, program)


def test_a_recursive_call_may_look_under_another_key(tree):
    program = f"""\
import os
from flask import request

def find(entries, key):
    found = entries.get(key)
    return found or find(entries, key[1:])

def crowd(entries):
{"".join(f"    find(entries, {name!r}){chr(10)}" for name in NAMES)}
def view():
    os.system(find({{"name": request.args["a"]}}, "_name"))  # CFL102
"""
    assert_marked(tree, program)
