import numpy as np
import pytest

from cfl_analysis.engine.agmy import Edges, PackedCoding, PlaneCoding, coding_for
from cfl_analysis.engine.doubling import flat_exact_paths, init_adjacency_matrices, zero_paths
from cfl_analysis.engine.graph import CLOSE, OPEN
from cfl_analysis.engine.race import finish
from tests.engine.graphs import build, path, two_cycles


def general(graph, *, dyck=True):
    return finish(zero_paths(init_adjacency_matrices(graph), dyck=dyck))


def is_flat(word, *, dyck=True):
    coding = coding_for(len(word) + 1, dyck=dyck)
    return finish(flat_exact_paths(init_adjacency_matrices(path(word)), coding))[0, -1]


def nested(depth, copies):
    return "()" if depth == 0 else f"({nested(depth - 1, copies) * copies})"


def test_one_round_finds_rows_of_pyramids_and_valleys():
    assert is_flat("(((())))()(())")
    assert is_flat("(()))))(((", dyck=False)
    assert not is_flat("(()))))(((")


@pytest.mark.parametrize("depth", range(7))
def test_the_worst_dyck_case_takes_a_round_for_each_level(depth):
    found = general(path(nested(depth, 2)))
    assert found.pairs[0, -1]
    assert found.rounds == depth + 2


@pytest.mark.parametrize("depth", range(5))
def test_the_worst_semi_dyck_case_is_flat_once_its_valleys_cancel(depth):
    found = general(path(nested(depth, 4)), dyck=False)
    assert found.pairs[0, -1]
    assert found.rounds == min(depth + 2, 3)


@pytest.mark.parametrize(("p", "q"), [(3, 4), (16, 17), (128, 129)])
def test_coprime_cycles_take_two_rounds(p, q):
    assert general(two_cycles(p, q)).rounds == 2


def test_the_mark_removes_only_the_joins_that_close_first():
    valley = [(0, 1, CLOSE, 0), (1, 3, OPEN, 0)]
    peak = [(0, 2, OPEN, 0), (2, 3, CLOSE, 0)]
    coding = PackedCoding(4, dyck=True)
    for edges, joined in ((valley, False), (valley + peak, True)):
        assert (
            coding.square_and_halve(init_adjacency_matrices(build(4, edges))).zero[0, 3] == joined
        )


def test_a_higher_digit_does_not_hide_or_fake_a_lower_one():
    coding = PackedCoding(4, dyck=False)
    plus_two, plus_one = coding.base**4, coding.base**3
    products = np.array([plus_two + plus_one, plus_two])
    assert coding.digit(products, 1, -2).tolist() == [1, 0]


def crowded(size):
    """Edges whose square has its top digit nearly full, while its lowest digits are 0 or 1."""
    half = np.arange(size // 2)
    minus = np.zeros((size, size), bool)
    minus[half, np.roll(half, 1)] = True
    plus = np.random.default_rng(0).random((size, size)) < 0.97
    return Edges(minus, np.eye(size, dtype=bool), plus)


def square_in_integers(edges, dyck):
    minus, zero, plus = (plane.astype(np.int32) for plane in edges)
    joins = zero @ zero + plus @ minus + (0 if dyck else minus @ plus)
    return np.array([minus @ minus, joins, plus @ plus]) > 0


@pytest.mark.parametrize(("dyck", "last_packed"), [(True, 31), (False, 516)])
def test_the_coding_is_exact_on_both_sides_of_its_boundary(dyck, last_packed):
    for size, kind in ((last_packed, PackedCoding), (last_packed + 1, PlaneCoding)):
        coding = coding_for(size, dyck=dyck)
        assert isinstance(coding, kind)
        edges = crowded(size)
        assert np.array_equal(coding.square_and_halve(edges), square_in_integers(edges, dyck))


@pytest.mark.parametrize(("dyck", "size"), [(True, 50), (False, 700)])
def test_one_float_loses_digits_beyond_the_boundary(dyck, size):
    edges = crowded(size)
    exact = PlaneCoding(dyck).square_and_halve(edges)
    assert not np.array_equal(PackedCoding(size, dyck).square_and_halve(edges), exact)
