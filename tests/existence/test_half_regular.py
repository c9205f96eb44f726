from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import designs
from designs import FrequencyDesign, HalfRegularDesign, LatinRectangleDesign
from tests.families import banded, shuffled_rows
from tests.oracles import brute_force, half_regular_arrays, same_counts


@given(half_regular_arrays(max_rows=12, max_columns=12, max_colours=6))
def test_rearranged_equal_rows_exist_and_are_built(array):
    member = designs.Factorization(array)
    assert isinstance(member.design, HalfRegularDesign)
    assert member.design.exists()
    assert same_counts(member.design.construct().array, member.array)
    assert same_counts(designs.design_of(array.T).construct().array, member.array.T)


@pytest.mark.parametrize("n", [1, 2])
def test_existence_agrees_with_brute_force_on_every_tiny_matrix(n):
    answers = []
    for content, columns in product(product(range(3), repeat=2), product(range(4), repeat=4)):
        design = HalfRegularDesign(n, content, np.reshape(columns, (2, 2)))
        answers.append(design.exists())
        assert answers[-1] == bool(brute_force(design.row_degrees, design.column_degrees))
    assert 0 < sum(answers) < len(answers)


@given(half_regular_arrays(max_rows=3), st.data())
def test_existence_agrees_with_brute_force_when_one_count_moves(array, data):
    design = designs.design_of(np.column_stack([array, np.zeros(len(array), dtype=int)]))
    columns = design.column_degrees.copy()
    s, c = data.draw(st.sampled_from(np.argwhere(columns).tolist()))
    columns[s, c] -= 1
    columns[s, data.draw(st.integers(0, design.m - 1))] += 1
    moved = HalfRegularDesign(design.n, design.row_content, columns)
    assert moved.exists() == bool(brute_force(moved.row_degrees, columns))


@pytest.mark.parametrize(
    "array", [shuffled_rows(301, np.arange(500) % 50), shuffled_rows(1, range(9)), banded(999, 90)]
)
def test_large_designs_are_built_the_same_each_time(array):
    design = designs.design_of(array)
    assert same_counts(design.construct().array, array)
    assert design.construct() == designs.design_of(array[::-1]).construct()


def test_each_failed_condition_is_a_sentence_with_its_numbers():
    design = HalfRegularDesign(2, [2, 1], [[3, 1], [1, 0]])
    assert [(v.condition, str(v)) for v in design.violations()] == [
        ("colour total", "Colour 1 has 2 cells by the rows' counts but 1 by the columns'."),
        ("row length", "Each row must hold 3 colours but has only 2 cells."),
        ("column length", "Column 0 must hold 4 colours but has only 2 cells."),
    ]
    with pytest.raises(designs.InfeasibleError, match="Each row must hold 3"):
        design.construct()


def test_frequency_designs_and_rectangles():
    assert FrequencyDesign(4, 6, [3, 3]).construct() in FrequencyDesign(4, 6, [3, 3])
    assert not FrequencyDesign(2, 3, [1]).exists()
    assert not LatinRectangleDesign(4, 3).exists()
    rectangle = LatinRectangleDesign(3, 7).construct().array
    assert (np.sort(rectangle) == np.arange(7)).all()
    assert all(len(set(column)) == 3 for column in rectangle.T)
    assert designs.LatinSquareDesign(10**6).exists()
