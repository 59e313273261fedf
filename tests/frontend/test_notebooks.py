"""The code cells of Jupyter notebooks are read as one module, and reported by cell."""

import json
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cfl_analysis as cfl
from cfl_python import notebook
from cfl_python.ipython import to_python
from tests.frontend.notebooks import code, ipynb

PROSE = {"cell_type": "markdown", "source": "os.system(input())"}
SPLIT = (PROSE, "import os\nname = input()", "\nos.system(name)\n")
FLOW = [("n.ipynb:cell 2:2:8", "n.ipynb:cell 3:2:11")]


def flows(program):
    found = program.flows("call:input", "arg:os.system")
    return [(str(flow.source), str(flow.sink)) for flow in found]


def format_3():
    cells = [{"cell_type": "code", "input": text, "language": "python"} for text in SPLIT[1:]]
    sheets = [{"cells": [{"cell_type": "heading", "source": "A"}, cells[0]]}, {"cells": cells[1:]}]
    return json.dumps({"nbformat": 3, "metadata": {"name": ""}, "worksheets": sheets})


@pytest.mark.parametrize(
    "content",
    [
        ipynb(*SPLIT),
        ipynb(PROSE, *({"cell_type": "code", "source": text} for text in SPLIT[1:])),
        ipynb(PROSE, *(text.replace("\n", "\r\n") for text in SPLIT[1:])),
        ipynb(*SPLIT).encode("utf-8-sig"),
        ipynb(*SPLIT, "'\ud83d'", code("", outputs=[float("nan")])),
        ipynb(*SPLIT, code("", outputs=[{"data": {"image/png": "A" * (9 << 20)}}])),
        ipynb(*SPLIT, code("select 1 from t", metadata={"vscode": {"languageId": "sql"}})),
        ipynb(*SPLIT, kernelspec={"name": "any", "language": "Python3"}),
        format_3(),
    ],
    ids=["lists", "strings", "crlf", "bom", "odd json", "large output", "sql", "kernel", "v3"],
)
def test_cells_are_one_module(tree, content):
    program = cfl.analyze(tree({"n.ipynb": content}))
    assert (flows(program), program.skipped) == (FLOW, ())


@pytest.mark.parametrize(
    ("cell", "at"),
    [
        ("%matplotlib inline\n!ls 'a\n?os\nos.path??\nnp.*load*?\nos.system(x)", "6:11"),
        ("!pip install a \\\n  b (\nos.system(x)", "3:11"),
        ("pip install -q a\ncd ..\nos.system(x)", "3:11"),
        ("if x:\n    !ls\nelse:\n    %cd ..\nos.system(x)", "5:11"),
        ("a = !ls (\nb, c = %sx ls\nos.system(x)", "3:11"),
        ("%time os.system(x)", "1:17"),
        ("%timeit -n 1 -r1 -q os.system(x)", "1:31"),
        ("%time for y in x: os.system(y)", "1:29"),
        ("if x:\n  if x:\n    %time y = x\n    os.system(y)", "4:15"),
        ("y = %time str(x)\nos.system(y)", "2:11"),
        ("%%time\nos.system(x)", "2:11"),
        ("\n%%capture out --no-stderr\n!ls\nos.system(x)", "4:11"),
        ("%%timeit y = x\nos.system(y)", "2:11"),
        ("%%unheard_of -x\nos.system(x)", "2:11"),
        ("y = (x\n% 2\n!= 1 and x)\nos.system(y)  # why?", "4:11"),
        ("y = '''\n!ls\nwhat?\n''' + x\nos.system(y)", "5:11"),
        ("async def f(): return x\nos.system(await f())", "2:11"),
        ("async with a as b:\n    async for c in b:\n        os.system(x)", "3:19"),
        ("  if x:\n      os.system(x)\n  y = 1", "2:17"),
        (">>> if x:\n...     os.system(x)", "2:19"),
        ("é = '😀'; os.system(x);", "1:20"),
    ],
)
def test_ipython_syntax_moves_nothing(tree, cell, at):
    program = cfl.analyze(tree({"n.ipynb": ipynb("import os\nx = input()", cell)}))
    assert program.skipped == ()
    assert [sink for _, sink in flows(program)] == [f"n.ipynb:cell 2:{at}"]


@pytest.mark.parametrize(
    "cell",
    [
        "%%bash\nos.system(x)",
        "%%writefile a.py\nos.system(x)",
        "%%unheard_of\nselect * from t where a = 'b",
        "!os.system(x)",
        "x = !ls\nos.system(x)",
        "x = 'safe'\nos.system(x)",
    ],
)
def test_what_does_not_run_has_no_flow(tree, cell):
    cells = "import os\nx = input()\nos.system('ls')", cell
    program = cfl.analyze(tree({"n.ipynb": ipynb(*cells)}))
    assert (flows(program), program.skipped) == ([], ())


@pytest.mark.parametrize(
    "ending", ["raise ValueError", "while True:\n    step()", "try: a()\nfinally: raise B"]
)
def test_a_cell_that_never_finishes_does_not_hide_the_next(tree, ending):
    cells = PROSE, f"{SPLIT[1]}\n{ending}", SPLIT[2]
    assert flows(cfl.analyze(tree({"n.ipynb": ipynb(*cells)}))) == FLOW


@pytest.mark.parametrize(
    ("before", "after", "reasons"),
    [
        ("%time a = 1\nprint 'old'", "", ["cell 1, line 2: Missing parentheses"]),
        ("a = (1,", "2)", ["cell 1, line 1: '(' was never", "cell 4, line 1: unmatched"]),
        ("a = '''", "'''", ["cell 1, line 1: unterminated", "cell 4, line 1: unterminated"]),
        ("", "\nreturn 1", ["cell 4, line 2: 'return' outside"]),
        ("", "a = 1\0", ["cell 4, line 1: "]),
    ],
)
def test_a_faulty_cell_is_named_and_the_others_are_analysed(tree, before, after, reasons):
    program = cfl.analyze(tree({"n.ipynb": ipynb(before, *SPLIT[1:], after)}))
    assert flows(program) == FLOW
    assert [s.reason[: len(r)] for s, r in zip(program.skipped, reasons, strict=True)] == reasons


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ('{\n"cells": [\n', "line 3: not valid JSON: Expecting value"),
        ('{\n<<<<<<< HEAD\n"cells": []}', "line 2: not valid JSON: it has the marks of a merge"),
        ('{\n"a": "é"}'.encode("cp1252"), "line 2: not valid utf-8"),
        ("[" * 300_000, "too deeply nested"),
        ("[]", "no list 'cells'"),
        ('{"cells": [1]}', "cell 1 has no 'cell_type'"),
        (ipynb("", {"cell_type": "code", "source": [1]}), "'source' of cell 2 is not text"),
        (ipynb("#" * 600, "#" * 600), "its code is larger than the limit"),
    ],
    ids=range(8),
)
def test_a_damaged_notebook_is_named_with_the_cause(tree, monkeypatch, content, reason):
    monkeypatch.setattr(notebook, "LARGEST_FILE", 1000)
    program = cfl.analyze(tree({"bad.ipynb": content, "n.ipynb": ipynb(*SPLIT)}))
    assert [(each.path, reason in each.reason) for each in program.skipped] == [("bad.ipynb", True)]
    assert flows(program) == FLOW


def test_other_languages_and_checkpoints_are_left_out(tree):
    tree(
        {
            "n.ipynb": ipynb(*SPLIT),
            "new.ipynb": "",
            "r.ipynb": ipynb("x <- function() {}", kernelspec={"language": "R"}),
            "j.ipynb": ipynb("using A", language_info={"name": "julia"}),
            ".ipynb_checkpoints/n-checkpoint.ipynb": ipynb(*SPLIT),
        }
    )
    program = cfl.analyze()
    assert (flows(program), program.skipped) == (FLOW, ())
    with pytest.raises(cfl.CflError, match=r"no Python files in r\.ipynb: it is a notebook in R"):
        cfl.analyze("r.ipynb")
    with pytest.raises(cfl.CflError, match=r"r\.ipynb: it is a notebook in R"):
        cfl.check("r.ipynb", cache=".c")
    for read in (cfl.analyze, partial(cfl.check, cache=".c")):
        with pytest.warns(cfl.CflWarning, match=r"j\.ipynb: .*a notebook in julia"):
            read("n.ipynb", "j.ipynb")


def test_a_notebook_shadows_no_module(tree):
    decoy = ipynb("def run(x): pass\ndef get(x): pass")
    root = tree(
        {
            "tools.py": "import os\ndef run(x): os.system(x)\n",
            "n.ipynb": ipynb("import tools, requests\ntools.run(input())\nrequests.get(1)"),
            **dict.fromkeys(["tools.ipynb", "requests.ipynb", "requests.v2.ipynb"], decoy),
        }
    )
    program = cfl.analyze(root)
    assert flows(program) == [("n.ipynb:cell 1:2:11", "tools.py:2:23")]
    graph = program.call_graph()
    assert graph.nodes["requests.get"]["kind"] == "outside"
    assert {"n", "tools_ipynb.run", "requests_v2.run"} <= set(graph)


def test_selectors_name_the_cell(tree):
    program = cfl.analyze(tree({"n.ipynb": ipynb(*SPLIT)}))
    [flow] = program.flows(*FLOW[0])
    assert (flow.source.cell, flow.source.line, flow.source.text) == (2, 2, "input()")
    assert [step.cell for step in flow.steps] == [2, 2, 3]
    assert {each.sink.cell for each in program.flows("call:input", "n.ipynb:cell3:2")} == {3}
    for text, cause in [("n.ipynb:2", "n.ipynb:cell N:LINE"), ("m.py:cell 1:2", "only a notebook")]:
        with pytest.raises(cfl.CflError, match=cause):
            program.flows(text)


def test_places_are_still_made_by_position():
    fields = ("a.py", 1, 2, 3, 4, "f", "x")
    assert (str(cfl.Place(*fields)), cfl.Step(*fields, "sink", 5).depth) == ("a.py:1:2", 5)
    assert cfl.Place("n", 9, *fields[2:], cell=2) < cfl.Place("n", 1, *fields[2:], cell=10)


PIECES = [*"%!?=\n\\ '\"(#x", "%%", "%time ", "%%time", "\n  ", "pip ", ">>> ", "'''", "-n"]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_cell_keeps_its_length(text):
    assert len(to_python(text + "\n").code) == len(text) + 1
