"""Counting, listing, ranking and a brute force that shares no code with them all agree."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from designs import (
    DegreeDesign,
    FrequencyDesign,
    HalfRegularDesign,
    InfeasibleError,
    LatinRectangleDesign,
)
from designs._model.degrees import DegreeMatrix
from tests.oracles import any_arrays, brute_force, brute_force_rectangles, half_regular_arrays


def check_against(design, arrays):
    expected = sorted(array.tolist() for array in arrays)
    assert design.count() == len(expected)
    assert [member.array.tolist() for member in design.enumerate()] == expected
    shards = [x.array.tolist() for i in range(3) for x in design.enumerate(shard=(i, 3))]
    assert sorted(shards) == expected
    for i in range(0, len(expected), 1 + len(expected) // 8):
        assert design.unrank(i).array.tolist() == expected[i]
        assert design.rank(expected[i]) == i


@given(any_arrays() | half_regular_arrays())
def test_designs_of_random_arrays(array):
    degrees = DegreeMatrix.of(array, 4)
    design = DegreeDesign(degrees.rows, degrees.columns)
    check_against(design, brute_force(degrees.rows, degrees.columns))


@given(any_arrays(), st.randoms(use_true_random=False))
def test_rows_of_one_array_with_the_columns_of_another(array, chance):
    cells = array.ravel().tolist()
    chance.shuffle(cells)
    rows = DegreeMatrix.of(array, 3).rows
    columns = DegreeMatrix.of(np.reshape(cells, array.shape), 3).columns
    check_against(DegreeDesign(rows, columns), brute_force(rows, columns))


@pytest.mark.parametrize(("r", "n"), [(1, 1), (1, 3), (2, 2), (2, 4), (3, 4), (2, 5), (1, 6)])
def test_rectangles(r, n):
    check_against(LatinRectangleDesign(r, n), brute_force_rectangles(r, n))


def test_the_form_of_a_rectangle_is_a_design_of_its_own():
    ones = np.ones((2, 4), dtype=int)
    check_against(HalfRegularDesign(4, [1, 1], ones), brute_force(ones, ones))


@pytest.mark.parametrize(
    "design",
    [
        LatinRectangleDesign(3, 2),
        FrequencyDesign(4, 3, [2, 1]),
        HalfRegularDesign(2, [1, 1], [[2, 0], [1, 1]]),
        DegreeDesign([[2, 0]], [[2, 0]]),
    ],
    ids=repr,
)
def test_infeasible_designs_are_empty(design):
    assert design.count() == 0
    assert list(design.enumerate()) == list(design.batches(5)) == []
    assert design.estimate_count().log10 == -np.inf
    with pytest.raises(InfeasibleError):
        design.unrank(0)
