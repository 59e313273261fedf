"""Awkward names and code go through the real `dot`, and must come out as they went in."""

import networkx as nx
import pytest

import cfl_analysis as cfl

AWKWARD = [
    *("node", "edge", "graph", "digraph", "subgraph", "strict", "a:b:n", "a -> b", "x--y"),
    *('"', 'a"b', '"]; n9 [label="x', "'", "\\", "end\\", "\\\\", '\\"', r"\N\G\E\T\H\L\n\l\r"),
    *("{a|b}", "}", "]", "]]>", "<", ">", "<b>x</b>", "<script>alert(1)</script>", "<!--"),
    *("&", "&amp;", "&lt;", "&#60;", "&nope;", "// c", "/* c", "# c", "%s"),
    *("данные", "变量", "متغير", "नाम", "é", "😀"),
]


def chain(names):
    graph = nx.MultiDiGraph()
    for name in names:
        graph.add_edge("start", name, label="call", site=name)
    return cfl.solve(graph, cost=1).draw()


@pytest.mark.parametrize("suffix", ["dot", "svg"])
def test_names_of_nodes_and_sites(tmp_path, shown, suffix):
    path = tmp_path / f"picture.{suffix}"
    chain(AWKWARD).save(path)
    texts, hints = shown(path.read_text(encoding="utf-8"))
    assert [name for name in AWKWARD if name not in texts] == []
    assert [name for name in AWKWARD if f"({name}" not in texts] == []
    assert [name for name in AWKWARD if name not in hints] == []


def test_what_cannot_be_shown_is_spelt_out(shown):
    texts, _ = shown(chain(["a\0b", "\x1b[2J", "\u202e", "\udcff", "", "&" * 20000])._repr_svg_())
    assert {r"a\x00b", r"\x1b[2J", r"\u202e", r"\udcff", "&" * 39 + "…"} <= set(texts)


@pytest.mark.parametrize("form", ["dot", "svg"])
def test_code_and_paths(tree, command, shown, form):
    code = r"""'<i>&lt;{"\N{DASH}\\'""".replace("DASH", "EM DASH")
    tree({"a&b {c}/граф.py": f"def node(edge):\n    return edge + {code}\nnode(input())\n"})
    for arguments in (("flows", "--from", "call:input", "--to", "return:*.node"), ("graph",)):
        texts, hints = shown(command(*arguments, "--format", form))
        assert any(code in text for text in texts)
        assert any(hint.startswith("a&b {c}/граф.py:2:") for hint in hints)
    assert {"node", "граф"} <= set(shown(command("calls", "--format", form))[0])
