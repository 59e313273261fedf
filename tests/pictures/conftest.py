import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from cfl_analysis.cli.calls import calls
from cfl_analysis.cli.flows import flows
from cfl_analysis.cli.graph import graph
from cfl_analysis.cli.solve import solve


@pytest.fixture
def graphviz():
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")


@pytest.fixture
def command():
    """Runs a command in this process, and gives what it printed. Errors are raised."""
    known = {each.name: each for each in (calls, flows, graph, solve)}

    def run(name, *arguments):
        result = CliRunner().invoke(
            known[name], list(map(str, arguments)), catch_exceptions=False, standalone_mode=False
        )
        return result.stdout

    return run


@pytest.fixture
def shown(graphviz):
    """The texts and the tooltips that a viewer shows for DOT or for SVG."""

    def read(source):
        if source.startswith("digraph"):
            done = subprocess.run(["dot", "-Tsvg"], input=source.encode(), capture_output=True)
            assert (done.returncode, done.stderr) == (0, b"")
            source = done.stdout
        elements = list(ElementTree.fromstring(source).iter())
        assert not [each for each in elements if each.tag.endswith(("script", "image"))]
        texts = [each.text or "" for each in elements if each.tag.endswith("}text")]
        hints = [each.get("{http://www.w3.org/1999/xlink}title") or "" for each in elements]
        return [[text.replace("\xa0", " ").strip() for text in part] for part in (texts, hints)]

    return read
