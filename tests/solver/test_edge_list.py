import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfl_analysis.errors import CflError
from cfl_analysis.solver.edge_list import parse_edge_list, read_edge_list
from tests.engine.graphs import edges_of, examples

TEXT = "é f call s1\nf g flow\ng h a⁻¹ s1\n"
EDGES = [("é", "f", 1, "s1"), ("f", "g", 0, None), ("g", "h", -1, "s1")]


def parse(text):
    return parse_edge_list(text if isinstance(text, bytes) else text.encode(), "g.txt")


def edges(text):
    named = parse(text)
    return [
        (named.nodes[u], named.nodes[v], label, named.sites[site] if label else None)
        for u, v, label, site in edges_of(named.graph)
    ]


@pytest.mark.parametrize(
    "data",
    [
        TEXT,
        TEXT.rstrip(),
        TEXT + "\x1a",
        *(TEXT.replace("\n", end) for end in ("\r\n", "\r", "\n\n \t\n", " # why\n", "\n\ufeff")),
        *(TEXT.replace(" ", gap) for gap in ("\t", "  \t ", "\N{NO-BREAK SPACE}")),
        TEXT.replace("call", "CALL").replace("flow", "Flow").replace("a⁻¹", "A^\N{MINUS SIGN}1"),
        TEXT.replace("flow", "flow unused"),
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")),
        *(TEXT.encode(name) for name in ("utf-16-le", "utf-16-be")),
        codecs.BOM_UTF16_BE + TEXT.replace("\n", "\r\n").encode("utf-16-be"),
    ],
)
def test_the_way_a_file_was_saved_makes_no_difference(data):
    assert edges(data) == EDGES


@pytest.mark.parametrize(
    ("labels", "cost"),
    [("call call_i ( +1 1", 1), ("return ret_i ) -1 a^-1 a⁻¹", -1), ("flow 0", 0)],
)
def test_labels(labels, cost):
    for label in labels.split():
        assert edges(f"u v {label}") == [("u", "v", cost, None)]


@pytest.mark.parametrize(("other", "cost"), [("a^-1", 1), ("a⁻¹", 1), ("call_i", 0), ("ret_i", 0)])
def test_the_label_a_takes_its_meaning_from_the_others(other, cost):
    assert edges(f"u v a\nv w {other}")[0][2] == cost


def test_src_adds_a_node_and_no_edge():
    assert list(parse("7 7 src\n1 2 flow").nodes) == ["1", "2", "7"]
    assert edges("7 7 src\n1 2 flow") == [("1", "2", 0, None)]


@pytest.mark.parametrize("long", ["", "a-long-name"])
def test_numbers_sort_by_value_and_before_names(long):
    names = ["2", "9", "10", "007", "B", "a", *long.split(), "aa", "b"]
    text = "".join(f"{name} {name} src\n" for name in reversed(names))
    assert list(parse(text).nodes) == names


NAMES = st.text("0123456789", min_size=1, max_size=9) | st.text(
    "ab1é\x1b😀", min_size=1, max_size=9
)


@examples(150)
@given(st.lists(st.tuples(NAMES, NAMES, st.sampled_from([1, -1]), NAMES | st.none())))
def test_what_is_written_is_read(written):
    text = "\n".join(f"{u} {v} {cost} {site or ''}" for u, v, cost, site in written)
    assert edges(text) == written


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("# title\n\nu v\n", r"g\.txt, line 3: 'u v' has 2 fields; write 'u v LABEL'"),
        ("u v flow\r\nu,v,flow\r\n", "line 2: 'u,v,flow' has 1 field;"),
        ("u v call 1 2", "line 1: .* has 5 fields"),
        ("u v flow\nu v zzz\nu v b", "line 2: unknown label 'zzz'; write call"),
        ("u v flow\nu v a", "line 2: the label 'a' is ambiguous.*neither; write call"),
        ("u v a\nu v a^-1\nu v ret_i 1", "line 1: the label 'a' is ambiguous.*both"),
        ("u v src", "line 1: 'src' marks one node"),
        (b"u v flow\ncaf\xe9 v flow", "line 2: byte 0xe9 is not valid UTF-8; save"),
        ("u v flow\n".encode("utf-16") + b"x", "line 2: .* not valid UTF-16"),
        (b"u v flow\n" * 9 + b"\0", "line 10: a null byte"),
    ],
)
def test_bad_input_is_named_by_line(data, message):
    with pytest.raises(CflError, match=message):
        parse(data)


def test_a_file_that_cannot_be_read(tmp_path):
    for path in (tmp_path, tmp_path / "missing.txt"):
        with pytest.raises(CflError, match=f"cannot read .*{path.name}"):
            read_edge_list(path)
