"""Guards that only look like ones. Running the program shows which let an attack through."""

from tests.check.attacked import ATTACKS, lines_reached
from tests.check.marked import assert_marked

PROGRAM = r"""
import os, re
from flask import request

def is_safe_value(value):
    return value is not None and value != ""

def is_safe_path(path):
    return ".." not in path

def is_safe_name(name):
    return has_no_slash(name)

def has_no_slash(name):
    return all(each != "/" for each in name)

def safe_join(folder, name):
    return os.path.abspath(os.path.join(folder, name))

def my_secure_filename(name):
    return name.strip()

def own_secure_filename(name):
    return "".join(each for each in name if each not in "/;")

def view_named():
    name = request.args["name"]
    if is_safe_value(name):
        open(name)  # CFL104
    if is_safe_path(name):
        open(name)  # CFL104
    if is_safe_name(name):
        open(name)
    open(safe_join("/srv", name))  # CFL104
    open(my_secure_filename(name))  # CFL104
    os.system(my_secure_filename(name))  # CFL102
    open(own_secure_filename(name))

WORD = re.compile(r"^\w+$")
LINE = re.compile(r"^\w+$", re.IGNORECASE | re.MULTILINE)

def view_by_line():
    name = request.args["name"]
    if re.match(r"^\w+$", name, re.M):
        os.system(name)  # CFL102
    if LINE.match(name):
        os.system(name)  # CFL102
    if WORD.match(name):
        os.system(name)
    if re.fullmatch(r"\w+", name, re.M):
        os.system(name)
"""


def test_guards_of_the_programs_own(tree):
    marked = assert_marked(tree, PROGRAM)
    assert lines_reached(PROGRAM, [*ATTACKS, "a\n; x"]) == marked


def test_a_pattern_that_admits_a_quote(tree):
    program = """
import re
from flask import request
def view(cursor):
    name = request.args["name"]
    if re.fullmatch("[A-Za-z' -]+", name):
        cursor.execute(f"select * from people where name = '{name}'")  # CFL103
    if re.fullmatch("[A-Za-z -]+", name):
        cursor.execute(f"select * from people where name = '{name}'")
"""
    assert_marked(tree, program)
