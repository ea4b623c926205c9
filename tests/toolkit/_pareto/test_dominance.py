import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wildtune._pareto._dominance import hypervolume, non_dominated, representatives

grids = st.sampled_from([2, 3]).flatmap(
    lambda size: st.lists(st.tuples(*[st.integers(0, 5)] * size), min_size=1, max_size=12)
)
quick = settings(max_examples=40, derandomize=True, deadline=None)


def covers(first, second):
    return all(a <= b for a, b in zip(first, second, strict=True))


@quick
@given(grids)
def test_the_front_is_each_point_that_no_other_covers(points):
    expected = {p for p in points if not any(q != p and covers(q, p) for q in points)}
    assert [points[row] for row in non_dominated(np.array(points, float))] == sorted(expected)


@quick
@given(grids)
def test_the_hypervolume_counts_the_covered_cells_of_a_grid(points):
    size = len(points[0])
    cells = sum(any(covers(p, cell) for p in points) for cell in itertools.product(range(4), repeat=size))
    assert hypervolume(np.array(points, float), np.full(size, 4.0)) == cells


def test_a_line_is_represented_by_its_ends_and_evenly_whatever_its_units():
    share = np.linspace(0, 1, 1001) ** 3
    chosen = share[representatives(np.column_stack([1e8 * share, 1 - share]), 9)]
    assert chosen == pytest.approx(np.linspace(0, 1, 9), abs=0.01)
