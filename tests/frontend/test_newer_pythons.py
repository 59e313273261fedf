"""What newer Pythons have changed, in ways that can be tried on any."""

import libcst
import pytest

from tests.check.marked import reported_and_marked

PROGRAM = """lazy import os
lazy from flask import request
def view():
    rows = [[request.args["a"]]]
    os.system([*row for row in rows][0])  # CFL102
    os.system(" ".join(*row for row in rows))  # CFL102
    os.system({**each for each in [{"k": request.args["a"]}]}["k"])  # CFL102
    os.system([*row for row in [["a"]]][0])
    try:
        print(t"{rows}")
    except KeyError, OSError:
        os.system(request.args["a"])  # CFL102
"""


@pytest.mark.skipif(not hasattr(libcst, "LazyImport"), reason="this libcst is older than 3.15")
def test_the_syntax_of_3_14_and_3_15(tree):
    reported, marked = reported_and_marked(tree, PROGRAM)
    assert reported == marked


def test_keywords_that_only_older_pythons_take(tree):
    program = """import os
from flask import request
def view():
    os.system(os.path.basename(p=request.args["a"]))  # CFL102
    os.system(os.path.splitext(p=request.args["a"])[0])  # CFL102
"""
    reported, marked = reported_and_marked(tree, program)
    assert reported == marked
