"""Trees as people keep them."""

import errno
import os
from pathlib import Path

import pytest

import cfl_analysis as cfl

SINK = "import os\ndef run(x):\n    os.system(x)\n"
SAFE = "def run(x): ...\n"
CALLER = "from app import tools\ntools.run(input())\n"


def read(*paths):
    graph = cfl.analyze(*paths).call_graph()
    return {place.path for _, place in graph.nodes(data="place") if place}


def sinks(*paths):
    return [flow.sink.path for flow in cfl.analyze(*paths).flows("call:input", "arg:os.system")]


@pytest.mark.parametrize(
    "path",
    [
        "any name/lib/a.py",
        "conda/lib/a.py",
        "node_modules/x/a.py",
        "build/lib/a.py",
        "dist/a.py",
        "x.egg-info/a.py",
        "made/a.py",
        "deep/a_pb2.py",
        "private/a.py",
        "._main.py",
    ],
)
def test_what_is_not_source_is_left_out_unless_named(tree, path):
    markers = {"any name/pyvenv.cfg": "", "conda/conda-meta/history": ""}
    ignores = {".gitignore": "\ufeff/made/\r\n*_pb2.py\r\n", ".git/info/exclude": "private\n"}
    tree({"main.py": "", path: "", **markers, **ignores})
    assert read() == {"main.py"}
    assert read(".", path) == {"main.py", path}
    if path.endswith("/a.py"):
        assert read(Path(path).parent) == {path}


def test_ignores_hold_from_a_subfolder(tree, monkeypatch):
    ignores = {".git/HEAD": "", ".gitignore": "gen_*\n", "app/.gitignore": "!gen_kept.py\n"}
    files = dict.fromkeys(["app/gen_a.py", "app/gen_kept.py", "app/old.py", "top.py"], "")
    monkeypatch.chdir(tree({**ignores, **files, "cfl.toml": "exclude = ['/app/old.py']"}) / "app")
    assert read() == {"gen_kept.py"}


def test_check_sees_the_whole_project_from_a_subfolder(tree, monkeypatch):
    files = {"app/__init__.py": "", "app/tools.py": SINK, "main.py": CALLER}
    monkeypatch.chdir(tree({**files, "cfl.toml": "local-input = true"}) / "app")
    [finding] = cfl.check()
    assert (finding.location.path, finding.steps[0].path) == ("tools.py", "../main.py")


def test_links(tree):
    root = tree({"app/tools.py": SINK, "main.py": CALLER})
    links = {"again.py": "main.py", "app/up": "..", "a": "b", "b": "a", ".#main.py": "me@host.1"}
    for name, target in {**links, "lost.py": "absent.py", "self.py": "self.py"}.items():
        (root / name).symlink_to(target)
    assert read() == {"app/tools.py", "main.py"}
    assert [each.path for each in cfl.analyze().skipped] == ["lost.py", "self.py"]


def test_unreadable_files_and_folders_are_findings(tree, monkeypatch):
    tree({"a.py": "", "secret.py": "", "secret/b.py": ""})

    # Permissions would not stop a test that runs as root.
    def refusing(real):
        def refuse(path=".", *arguments, **options):
            if Path(path).stem == "secret":
                raise PermissionError(errno.EACCES, "Permission denied")
            return real(path, *arguments, **options)

        return refuse

    monkeypatch.setattr(os, "scandir", refusing(os.scandir))
    monkeypatch.setattr(Path, "open", refusing(Path.open))
    assert [(f.location.path, f.message.partition(": ")[2]) for f in cfl.check()] == [
        ("secret", "cannot be listed: Permission denied"),
        ("secret.py", "cannot be read: Permission denied"),
    ]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"app/tools.py": SINK, "app/tools.pyi": SAFE}, "app/tools.py"),
        ({"app/tools.py": SAFE, "app/tools/__init__.py": SINK}, "app/tools/__init__.py"),
        ({"app/tools.py": SINK, "a-copy/app/tools.py": SAFE}, "app/tools.py"),
    ],
    ids=["stub", "package and module", "two of one name"],
)
def test_an_import_finds_what_python_would(tree, files, expected):
    tree({**files, "app/__init__.py": "", "main.py": CALLER})
    assert sinks() == [expected]


@pytest.mark.parametrize(
    ("beside", "start", "expected"),
    [
        (SINK, "", ["app/tools.py"]),
        (SINK, "import app\nif __name__ == '__main__': pass", ["app/tools.py"]),
        (SINK, "from . import other", []),
        (SINK, "import app.other", []),
        (f"import tools\n{SINK}", "", []),
    ],
    ids=["script", "script of the package", "relative", "absolute", "named after its import"],
)
def test_only_a_script_means_its_neighbour_by_a_bare_name(tree, beside, start, expected):
    caller = f"{start}\nimport tools\ntools.run(input())\n"
    tree({"app/__init__.py": "", "app/other.py": "", "app/tools.py": beside, "app/main.py": caller})
    tree({"start.py": "import app.main"})
    assert sinks() == expected


def test_a_variable_that_only_other_modules_assign(tree):
    tree(
        {
            "state.py": "runner: 'Runner'\ndef current(): return runner\n",
            "a.py": "import state\ndef use(): state.runner.get(input())\n"
            "def other(): state.current().pop(input())\nuse()\n",
            "z.py": "import os, state\nclass Runner:\n    def get(self, x): os.system(x)\n"
            "    def pop(self, x): os.system(x)\ndef start(): state.runner = Runner()\n",
        }
    )
    edges = cfl.analyze().call_graph().edges
    assert {("a.use", "z.Runner.get"), ("a.other", "z.Runner.pop")} <= {e[:2] for e in edges}
    assert not any(callee.startswith("state.runner") for _, callee, *_ in edges)
    assert sinks() == ["z.py", "z.py"]


def test_projects_in_one_repository_keep_apart(tree):
    for name, tools in {"one": SAFE, "two": SINK, "zero": SAFE}.items():
        files = {"setup.py": "", "app/__init__.py": "", "app/tools.py": tools, "main.py": CALLER}
        tree({f"{name}/{path}": text for path, text in files.items()})
    [flow] = cfl.analyze().flows("call:input", "arg:os.system")
    assert (flow.source.path, flow.sink.path) == ("two/main.py", "two/app/tools.py")


@pytest.mark.parametrize(
    ("files", "is_read"),
    [
        ({"app/__init__.py": ""}, True),
        ({"main.py": "import app.build.steps"}, True),
        ({"main.py": "from app.build import (\n    more,\n    steps,\n)"}, True),
        ({"app/views.py": "from .build.steps import run"}, True),
        ({"main.py": "load('app.build.steps')"}, True),
        ({"main.py": "from build import ProjectBuilder\nprint(build.steps)"}, False),
        ({"app/__init__.py": "", "app/setup.py": ""}, False),
    ],
)
def test_a_build_folder_is_source_in_a_package_or_if_imported(tree, files, is_read):
    tree({**files, "app/build/steps.py": ""})
    assert ("app/build/steps.py" in read()) == is_read


def test_an_exclusion_does_not_see_the_folders_around_the_tree(tree, monkeypatch):
    monkeypatch.chdir(tree({"old/a/a.py": "", "old/b/b.py": "", "old/b/old/c.py": ""}) / "old/a")
    assert len(cfl.analyze(".", "../b", exclude="old").call_graph()) == 2
