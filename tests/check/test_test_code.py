"""Tests are not analysed, unless the other code needs them or a rule looks at them."""

import warnings

import pytest

import cfl_analysis as cfl
from cfl_analysis.linters.session import findings_in

pytestmark = pytest.mark.filterwarnings("error::cfl_analysis.CflWarning")

HEAD = "import logging, os\nfrom flask import request\n"
FAULT = HEAD + "def {}():\n    os.system(request.args['a'])\n"
A_TEST = "def test_it():\n    assert 1\n"
HANDS_ON, DROPS = "def given(x):\n    return x\n", "def given(x):\n    return 'ls'\n"
OWN_RULE = """
[[flow-rules]]
id = "CFL901"
message = "a command"
from = ["read:flask.request.args"]
to = ["arg:os.system"]
"""


def found(**options):
    return [(finding.rule, finding.location.path) for finding in cfl.check(**options)]


def test_they_are_left_out_unless_they_are_asked_for(tree):
    names = ["shop/test_mode.py", "shop/views.py", "tests/helpers.py", "tests/test_views.py"]
    functions = ["view", "test_connection", "helper", "test_view"]
    tree({name: FAULT.format(each) for name, each in zip(names, functions, strict=True)})
    assert found() == [("CFL102", name) for name in names[:2]]
    tree({"cfl.toml": "check-tests = true"})
    assert found() == [("CFL102", name) for name in names]


@pytest.mark.parametrize("folder", ["_tests", "unit_tests", "testsuite", "shop/test"])
def test_folders_of_tests_have_several_names(tree, folder):
    files = {f"{folder}/test_a.py": A_TEST, f"{folder}/aid.py": FAULT.format("aid")}
    tree({**files, "ab_tests/tests.py": A_TEST, "ab_tests/views.py": FAULT.format("view")})
    assert found() == [("CFL102", "ab_tests/views.py")]


def test_a_project_may_lie_in_a_folder_of_that_name(tree):
    tree({"tests/shop/setup.py": "", "tests/shop/test_a.py": A_TEST})
    tree({"tests/shop/views.py": FAULT.format("view")})
    assert [each.location.path for each in cfl.check("tests/shop")] == ["tests/shop/views.py"]


def test_a_call_in_a_test_hides_no_flow(tree):
    job = """
class Job:
    def take(self):
        self.command = request.args["a"]
    def run(self):
        os.system(self.command)
"""
    test = "from jobs import Job\ndef test_run():\n    job = Job()\n    job.run()\n"
    tree({"jobs.py": HEAD + job, "test_jobs.py": test})
    assert found() == [("CFL102", "jobs.py")]


def test_a_stand_in_makes_no_flow(tree):
    view = "import store\ndef view():\n    os.system(store.find(request.args['a']))\n"
    test = "import store\ndef test_view():\n    store.find = lambda name: name\n"
    tree(
        {"app.py": HEAD + view, "store.py": "def find(name):\n    return 'ls'\n", "tests.py": test}
    )
    assert found() == []


def test_a_broken_fixture_is_no_finding(tree):
    tree({"app.py": "", "tests/test_a.py": A_TEST, "tests/data/broken.py": "def (:\n"})
    assert found() == []


@pytest.mark.parametrize(
    "imports",
    [
        "from shop.testing.aid import given",
        "from .testing.aid import given",
        "from .testing import given",
        "from . import testing\ngiven = testing.given",
        "import importlib\ngiven = importlib.import_module('shop.testing.aid').given",
    ],
)
def test_what_other_code_imports_is_analysed_and_its_edits_are_seen(tree, imports):
    view = f"{HEAD}{imports}\nos.system(given(request.args['a']))\n"
    tree({"shop/__init__.py": "", "shop/views.py": view, "shop/testing/test_a.py": A_TEST})
    tree({"shop/testing/__init__.py": "from .aid import given\n"})
    tree({"shop/testing/aid.py": "from .deeper import given\n"})
    for text, expected in ((DROPS, []), (HANDS_ON, [("CFL102", "shop/views.py")]), (DROPS, [])):
        tree({"shop/testing/deeper.py": text})
        assert found(cache=True) == expected


def test_unsaved_text_of_what_is_imported_is_seen(tree):
    view = f"{HEAD}from ab_test import given\nos.system(given(request.args['a']))\n"
    tree({"setup.py": "", "views.py": view, "ab_test.py": DROPS + A_TEST})
    assert findings_in("views.py") == []
    assert [each.rule for each in findings_in("ab_test.py", "def (:\n" + A_TEST)] == ["CFL001"]
    assert findings_in("ab_test.py") == []


def test_findings_in_what_a_string_names_are_counted(tree):
    tree({"urls.py": "include('testing.views')\n", "testing/tests.py": A_TEST})
    tree({"testing/__init__.py": "", "testing/views.py": FAULT.format("view")})
    with pytest.warns(cfl.CflWarning, match="1 finding in test code is not shown"):
        assert found() == []


def test_naming_only_tests_gets_a_warning(tree):
    tree({"setup.py": "", "tests/test_a.py": FAULT.format("test_a")})
    with pytest.warns(cfl.CflWarning, match="tests is test code; set `check-tests = true`"):
        assert cfl.check("tests") == []


def test_a_tree_of_nothing_but_tests_is_analysed(tree):
    tree({"test_a.py": FAULT.format("test_a")})
    with pytest.warns(cfl.CflWarning, match="1 finding in test code is not shown"):
        assert found() == []


def test_an_own_rule_looks_at_tests_unless_it_says_not_to(tree):
    tree({"app.py": FAULT.format("view"), "test_a.py": FAULT.format("test_a")})
    tree({"cfl.toml": OWN_RULE})
    with warnings.catch_warnings(action="ignore"):
        assert found() == [("CFL102", "app.py"), ("CFL901", "app.py"), ("CFL901", "test_a.py")]
    tree({"cfl.toml": OWN_RULE + "check-tests = false\n"})
    assert found() == [("CFL102", "app.py"), ("CFL901", "app.py")]


def test_editing_a_test_repeats_no_analysis(tree, run_cfl):
    tree({"app.py": FAULT.format("view"), "tests/test_a.py": A_TEST, "tests/conftest.py": ""})
    first = run_cfl("check", "--stats")
    assert "files of tests left out: 2" in first.stderr
    tree({"tests/test_a.py": A_TEST * 2})
    second = run_cfl("check", "--stats")
    assert "result: from the cache" in second.stderr
    assert second.stdout == first.stdout
