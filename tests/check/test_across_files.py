"""Order, wording and reuse of results where cells, projects and accidents are involved."""

import cfl_analysis as cfl
from cfl_python import pool
from tests.frontend.notebooks import ipynb

FAULTY = "import os\nfrom flask import request\nos.system(request.args['x'])\n"


def test_flows_come_in_the_order_of_their_cells(tree):
    tree({"n.ipynb": ipynb(*["eval(input())"] * 12)})
    flows = cfl.analyze().flows("call:input", "arg:eval")
    assert [flow.sink.cell for flow in flows] == list(range(1, 13))


def test_a_message_names_the_cell_of_the_source(tree):
    tree({"n.ipynb": ipynb("", FAULTY)})
    assert "at n.ipynb:cell 2:3" in cfl.check()[0].message


def test_tests_import_the_package_of_their_own_project(tree):
    for name in ("one", "two"):
        tree(
            {
                f"{name}/pyproject.toml": "",
                f"{name}/src/app/__init__.py": "def run(x): eval(x)\n",
                f"{name}/tests/test_app.py": "import app\napp.run(input())\n",
            }
        )
    flows = cfl.analyze().flows("call:input", "arg:eval")
    assert [(f.source.path[:3], f.sink.path[:3]) for f in flows] == [("one", "one"), ("two", "two")]


def test_a_lack_of_memory_is_not_remembered(tree, monkeypatch):
    tree({"a.py": FAULTY})
    with monkeypatch.context() as patch:
        patch.setattr(pool, "_lower", lambda text: "the parser ran out of memory")
        assert [finding.rule for finding in cfl.check(cache=".c")] == ["CFL001"]
    assert [finding.rule for finding in cfl.check(cache=".c")] == ["CFL102"]
