"""What is named is analysed with its project and reported on, or else a message says why not."""

import pytest

import cfl_analysis as cfl
from cfl_analysis.linters.session import findings_in

pytestmark = pytest.mark.filterwarnings("error::cfl_analysis.CflWarning")

FAULTY = "import os\nfrom flask import request\nos.system(request.args['x'])\n"
SPLIT = {
    "app.py": "from flask import request\nfrom utils import sh\nsh.run(request.args['x'])\n",
    "utils/sh.py": "import os\ndef run(x):\n    os.system(x)\n",
}


def found(*paths):
    return [finding.location.path for finding in cfl.check(*paths)]


def test_a_link_stands_for_its_target(tree):
    root = tree({".git/HEAD": "", "shared/v.py": FAULTY, "app/__init__.py": "", "b.py": FAULTY})
    (root / "app/v.py").symlink_to("../shared/v.py")
    (root / "other").symlink_to("shared")
    for path in ("app/v.py", "app", "other", "other/v.py"):
        assert found(path) == ["shared/v.py"]
    assert [finding.rule for finding in findings_in("app/v.py")] == ["CFL102"]


@pytest.mark.parametrize(
    "leaving",
    [
        {"cfl.toml": 'exclude = ["gen", "*_pb2.py"]'},
        {"cfl.toml": 'exclude = ["gen/**", "*_pb2.py"]'},
        {".gitignore": "gen/*\n*_pb2.py\n"},
        {".gitignore": "gen/*.py\n*_pb2.py\n"},
        {".gitignore": "*_pb2.py\n", "gen/.gitignore": "*\n!.gitignore\n"},
    ],
)
def test_a_named_folder_is_not_left_out(tree, leaving):
    tree({"setup.py": "", "gen/x.py": FAULTY, "gen/x_pb2.py": FAULTY, **leaving})
    assert found() == []
    assert found(".", "gen") == found("gen", ".") == ["gen/x.py"]
    with pytest.warns(cfl.CflWarning, match="gen is analysed alone"):
        assert found("gen") == ["gen/x.py"]


def test_ignoring_all_but_a_few_still_holds(tree):
    ignores = {".git/HEAD": "", ".gitignore": "/*\n!/src\nold.py\n"}
    tree({**ignores, **dict.fromkeys(["a.py", "src/b.py", "src/old.py"], FAULTY)})
    assert found() == found("src") == ["src/b.py"]


def test_a_folder_is_analysed_with_its_project_unless_it_is_one(tree, monkeypatch):
    root = tree({**SPLIT, ".git/HEAD": "", "other.py": FAULTY})
    monkeypatch.chdir("utils")
    assert found() == ["sh.py"]
    (root / "utils/cfl.toml").touch()
    assert found() == []


def test_a_named_folder_without_code_is_not_passed_in_silence(tree):
    tree({"cfl.toml": "", "a.py": FAULTY, "docs/index.md": ""})
    with pytest.raises(cfl.CflError, match="no Python files in docs"):
        found("docs")
    with pytest.warns(cfl.CflWarning, match="no Python files in docs"):
        assert found("a.py", "docs") == ["a.py"]


def test_a_path_with_another_configuration_is_warned_of(tree):
    tree({"p1/cfl.toml": 'ignore = ["CFL102"]', "p1/a.py": FAULTY, "p1/b/c.py": ""})
    tree({".git/HEAD": "", "p2/a.py": FAULTY})
    with pytest.warns(cfl.CflWarning, match=r"p2 has no configuration, but p1.cfl\.toml is used"):
        assert found("p1", "p2") == []
    with pytest.warns(cfl.CflWarning, match="p1 has its own configuration"):
        assert len(found("p2", "p1")) == 2
    assert found("p1", "p1/b") == cfl.check("p1", "p2", config="p1/cfl.toml") == []


def test_a_configuration_further_down_is_warned_of(tree):
    tree({".git/HEAD": "", "p1/cfl.toml": 'ignore = ["CFL102"]', "p1/a.py": FAULTY})
    tree({"p2/cfl.toml": "", "p2/a.py": "", "p3/pyproject.toml": "[project]", "p3/a.py": ""})
    with pytest.warns(cfl.CflWarning, match=r"p1.cfl\.toml is not used") as caught:
        assert len(found()) == 1
    assert len(caught) == 1
    assert found("p1") == found("p2") == cfl.check(config="p1/cfl.toml") == []
