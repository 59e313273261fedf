import sysconfig
from pathlib import Path
from textwrap import dedent

import libcst as cst
import pytest
from libcst.metadata import PositionProvider

from cfl_python.ir.printer import format_module
from cfl_python.ir.sanity import violations
from cfl_python.limits import room
from cfl_python.lower import lower_text
from cfl_python.lower.spans import find_spans
from cfl_python.models import Models
from cfl_python.source import read_text

LIBRARY = Path(sysconfig.get_path("stdlib"))
FILES = [
    *sorted((Path(__file__).parents[1] / "programs").rglob("*.py")),
    *(LIBRARY / name for name in ("dataclasses.py", "contextlib.py", "asyncio/tasks.py")),
]
AWKWARD = """\
x = (  # a ( comment with x
    x,  # x ]
    (x) + ((x)), f"#{x:#x}{{x}}{x!r:{x}>{x}}" "#" '#',
)
if (x):  # if
    x = [x \\
        for x in (x) if not x is not x]
elif x not in x: x -= -x - +x
class A(): ()
y = lambda *x, **y: (yield), x[:, ..., 1:.5], {**x, x: x}, é.é
"""


@pytest.mark.parametrize("text", [AWKWARD, *map(read_text, FILES[:-3])], ids=range(len(FILES) - 2))
def test_spans_agree_with_libcst(text):
    wrapper = cst.MetadataWrapper(cst.parse_module(text), unsafe_skip_copy=True)
    spans = find_spans(wrapper.module, text)
    starts = [0]
    for line in text.split("\n"):
        starts.append(starts[-1] + len(line) + 1)
    checked = 0
    for node, where in wrapper.resolve(PositionProvider).items():
        # Here a tuple's and a generator's parentheses are part of them, as in Python's own tree.
        own_parentheses = isinstance(node, cst.Tuple | cst.GeneratorExp | cst.StarredElement)
        if isinstance(node, cst.BaseExpression) and id(node) in spans and not own_parentheses:
            start, end = (starts[at.line - 1] + at.column for at in (where.start, where.end))
            assert text[spans[id(node)] >> 32 : spans[id(node)] & 0xFFFFFFFF] == text[start:end]
            assert spans[id(node)] >> 32 == start
            checked += 1
    assert checked


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_invariants_hold(path):
    text = read_text(path)
    with room():
        assert list(violations(lower_text(text), len(text))) == []


def test_locals_are_in_ssa_form_and_dead_code_is_gone():
    code = "def f(a, b):\n    if a:\n        b = a.x\n    return b\n    print(b)\n"
    assert format_module(lower_text(code)).partition("function f:\n")[2] == dedent(
        """\
        b0:
          v0 = param a
          v1 = param b #1
          v2 = test v0
        b1 from b0:
          v3 = attr x v0
          v4 = copy b v3
        b2 from b0:
        b3 from b1 b2:
          v5 = phi b v4 v1
          v6 = return v5
        b4 from b3:
        """
    ).replace("\n", "\n  ").join(["  ", ""]).removesuffix("  ")


def test_every_built_in_model_compiles():
    models = Models()
    assert all(models.find(name) for name in models.names())
