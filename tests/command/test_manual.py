"""The commands, programs and configuration that the manual shows work as they are shown."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from cfl_analysis import CflError
from cfl_analysis.cli import cfl
from cfl_analysis.config import load_config
from cfl_analysis.rules.settings import read_settings
from cfl_python.models import Models

ROOT = Path(__file__).parents[2]
PAGES = {
    p.name: p.read_text("utf-8") for p in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
COMMAND = re.compile(r"^(?:\$ |.*&& \.venv/bin/)?(cfl .*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
PLACEHOLDER = re.compile(r"\b(?:PATH|GRAPH|SEL|NAME|FILE|DIR)\b")


def blocks(languages, holding):
    """The fenced blocks in these languages that match a pattern."""
    fence = re.compile(rf"^```(?:{languages})\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(match[1], id=f"{name}:{text.count(chr(10), 0, match.start()) + 1}")
        for name, text in PAGES.items()
        for match in fence.finditer(text)
        if re.search(holding, match[1]) and not PLACEHOLDER.search(match[1])
    ]


def commands(block):
    """Each command, with the output that is shown after it."""
    if block.startswith("$ "):
        return COMMAND.findall(block)
    return [(m[1], "") for line in block.splitlines() if (m := COMMAND.match(line + "\n"))]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """The samples, and stand-ins for the reader's own `src` and `shop`."""
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    for name in ("src/main.py", "shop/views.py", "docs/.keep"):
        (tmp_path / name).parent.mkdir()
        shutil.copy(ROOT / "samples/greeting.py", tmp_path / name)
    monkeypatch.chdir(tmp_path)


def run(line):
    output = ""
    for stage in line.split(" | "):
        arguments = shlex.split(stage, comments=True)[1:]
        if not shutil.which("dot") and re.search(r"\b(svg|png|pdf)\b", stage):
            pytest.skip("needs Graphviz")
        result = CliRunner().invoke(cfl, arguments, input=output, standalone_mode=False)
        missing = re.fullmatch("(?!samples/)(.*): no such file or folder", str(result.exception))
        if missing and isinstance(result.exception, CflError):
            pytest.skip(f"needs the reader's own {missing[1]}")
        assert result.exception is None, line
        assert result.return_value in ((0, 1) if arguments[0] == "check" else (None, 0)), line
        output = result.stdout
    return output


@pytest.mark.filterwarnings("error::cfl_analysis.CflWarning")
@pytest.mark.parametrize("block", blocks("sh|console", r"(?m)(^|^\$ |bin/)cfl "))
def test_commands(clone, block):
    assert commands(block)
    for line, shown in commands(block):
        output = run(line)
        assert output == shown or not shown, line


@pytest.mark.filterwarnings("error::cfl_analysis.CflWarning")
@pytest.mark.parametrize("block", blocks("python", "import cfl_analysis"))
def test_programs(clone, block):
    names = {}
    exec(block, names)
    for expression, shown in re.findall(r"(?m)^(\S[^=\n]*)  # (True|False|[\[({0-9].*)$", block):
        assert repr(eval(expression, names)) == shown


@pytest.mark.parametrize("block", blocks("toml", r"\[tool\.cfl"))
def test_configuration(tmp_path, block):
    (file := tmp_path / "pyproject.toml").write_text(block, "utf-8")
    config = load_config(file, tmp_path)
    Models(config.models, str(file))
    own = [rule["id"] for rule in tomllib.loads(block)["tool"]["cfl"].get("flow-rules", ())]
    assert {"CFL102", *own} <= read_settings(config).rules.keys()


def test_every_option_shown_with_a_command_exists():
    shown = re.findall(r"(?m)(?:`|^|^\$ )cfl (\w+)([^`|#\n]*)", "\n".join(PAGES.values()))
    assert len(shown) > 20
    for name, rest in shown:
        known = {each for option in cfl.commands[name].params for each in option.opts}
        assert set(re.findall(r"(?<![\w-])--[a-z-]+", rest)) <= known | {"--help"}, (name, rest)
