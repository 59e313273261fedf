"""Valid Python that libcst refuses is read all the same, with true lines and columns."""

import libcst as cst
import pytest

import cfl_analysis as cfl


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "code",
    [
        "(y): str = x",
        "a: int; ((y)): str = x",
        "if x: (y): str = x",
        "if x:\n  if x:\n    (y): str = x\n    a = 1",
        "(os.a): str = x\n(x[0]): int\ny = os.a",
        "(  # why\n  y\n): str = x",
        "(y): str = x\nmatch (x):\n  case (1): pass\nwhile lambda: (1, 2): pass",
        "\\\ny = x",
        "if x:\n  \\\n  y = x\n  a = 1",
        "if x:\n  \\\ny = x\n  \\\n\n  a = 1",
        "class A(metaclass=type, *[], **{}): a = x\ny = A.a",
        "class A(b=1,*c): pass\ny = x",
        "y = x if.05else.5",
        "y = x or.5.real",
        "\\\n(y): str = x",
        "async def f(): [a async  # b\n  for a in x]\ny = x",
        "y = x + (" + "'a'  # b\n" * 3500 + ")",
    ],
    ids=range(17),
)
def test_it_is_read_in_place(tree, code):
    text = f"import os\nx = input()\n{code}\nos.system(y)\n"
    compile(text, "m.py", "exec")
    with pytest.raises((cst.ParserSyntaxError, cst.CSTValidationError, AttributeError)):
        cst.parse_module(text)
    program = cfl.analyze(tree({"m.py": text}))
    assert program.skipped == ()
    [flow] = program.flows("call:input", "arg:os.system")
    assert (flow.sink.line, flow.sink.column) == (text.count("\n"), 11)
    lines = text.split("\n")
    for step in flow.steps:
        assert lines[step.line - 1][step.column - 1 :].startswith(step.text.partition("\n")[0])


def test_a_true_error_after_a_repaired_form_is_the_one_named(tree):
    [skipped] = cfl.analyze(tree({"m.py": "a = 1\n(x): int\n\n\n\nprint 'old'\n"})).skipped
    assert skipped.reason.startswith("line 6: Missing parentheses")
