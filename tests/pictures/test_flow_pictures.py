import pydot
import pytest

import cfl_analysis as cfl

NESTED = """\
import os
def inner(x):
    return x
def outer(y):
    return inner(y)
def main():
    a = outer(input())
    b = inner(a)
    c = inner("fixed")
    os.system(b)
    os.system(c)
"""


def drawn(tree, source, sources="call:input", sinks="arg:os.system"):
    tree({"m.py": source})
    program = cfl.analyze("m.py")
    return program.draw_flows(program.flows(sources, sinks))


def marks_of(graph):
    return sorted(mark for *_, text in graph.edges(data="text") for mark in text.split())


def test_a_call_and_its_return_share_a_number(tree):
    graph = drawn(tree, NESTED).to_networkx()
    line = {node: place.line for node, place in graph.nodes(data="place")}
    marked = {text: (line[u], line[v]) for u, v, text in graph.edges(data="text") if text}
    assert marked == {
        "(1": (7, 4),
        "(2": (5, 2),
        ")2": (3, 5),
        ")1": (5, 7),
        "(3": (8, 2),
        ")3": (3, 8),
    }


def test_boxes_show_code_and_are_grouped_by_function(tree):
    graph = drawn(tree, NESTED).to_networkx()
    boxes = {(box["groups"], box["kind"], box["text"]) for _, box in graph.nodes(data=True)}
    assert boxes >= {
        (("m.main",), "source", "a = outer(input())"),
        (("m.inner",), "plain", "return x"),
        (("m.main",), "sink", "os.system(b)"),
    }
    assert not [text for *_, text in boxes if "fixed" in text]


def test_steps_name_the_call_that_they_enter_and_leave(tree):
    tree({"m.py": NESTED})
    (flow,) = cfl.analyze("m.py").flows("call:input", "arg:os.system")
    assert [(step.kind, step.site.text) for step in flow.steps if step.site] == [
        ("call", "outer(input())"),
        ("call", "inner(y)"),
        ("result", "inner(y)"),
        ("result", "outer(input())"),
        ("call", "inner(a)"),
        ("result", "inner(a)"),
    ]


def test_a_value_that_begins_in_a_callee_has_an_unmatched_return(tree):
    source = "import os\ndef ask():\n    return input()\ndef main():\n    os.system(ask())\n"
    assert marks_of(drawn(tree, source).to_networkx()) == [")1"]


def test_library_calls_have_no_marks_but_a_callback_has(tree):
    source = "import os\ndef f(x):\n    return x\ndef main():\n    os.system({})\n"
    plain = drawn(tree, source.format("sorted([input()]).pop()")).to_networkx()
    assert (len(plain), marks_of(plain)) == (2, [])
    called = drawn(tree, source.format("list(map(f, [input()]))")).to_networkx()
    assert marks_of(called) == ["(1", ")1"]


def test_shared_state_is_set_apart(tree):
    source = "import os\ndef keep():\n    global k\n    k = input()\ndef use():\n    os.system(k)\n"
    assert "global" in {kind for *_, kind in drawn(tree, source).to_networkx().edges(data="kind")}


def test_a_long_line_is_cut_around_the_value(tree):
    source = f"import os\nos.system({'1, ' * 200}input(){', 2' * 200})\n"
    ((_, box),) = drawn(tree, source).to_networkx().nodes(data=True)
    assert box["kind"] == "both"
    assert "input()" in box["text"] and len(box["text"]) <= 64


def test_svg_has_places_as_tooltips_and_a_legend(tree, command, shown):
    tree({"m.py": NESTED})
    question = ("--from", "call:input", "--to", "arg:os.system")
    texts, hints = shown(command("flows", *question, "--format", "svg"))
    assert {"m.py:7:15", "m.py:10:15"} <= set(hints)
    assert {"(3", ")3", "m.inner", "source: the value starts here"} <= set(texts)
    assert "passes through shared state" not in texts
    assert [texts, hints] == shown(command("flows", *question, "--format", "dot"))


def test_pydot_holds_the_frames_and_edges(tree):
    picture = drawn(tree, NESTED)
    graph = picture.to_pydot()
    assert isinstance(graph, pydot.Dot)
    assert len(graph.get_subgraphs()) == 3
    assert len(graph.get_edges()) == picture.to_networkx().number_of_edges()


def test_no_flows_is_still_a_picture(tree, shown):
    picture = drawn(tree, "import os\ninput()\nos.system('ls')\n")
    assert shown(picture._repr_svg_())[0] == ["No flows."]


def test_selectors_are_not_flows(tree):
    tree({"m.py": NESTED})
    with pytest.raises(cfl.CflError, match="what flows"):
        cfl.analyze("m.py").draw_flows("call:input")


def test_flows_of_another_program_are_refused(tree):
    tree({"m.py": NESTED, "other.py": "x = 1\n"})
    with pytest.raises(cfl.CflError, match="not in this program"):
        cfl.analyze("other.py").draw_flows(cfl.analyze("m.py").flows())
