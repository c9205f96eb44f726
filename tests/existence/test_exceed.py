"""Theorem 3.2, by the algorithm in its proof."""

from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given

import designs
from designs import paper
from tests.oracles import brute_force, grid, half_regular_arrays


@given(half_regular_arrays(max_rows=7, max_columns=7, max_colours=6))
def test_exceed_number_falls_strictly_while_each_factor_keeps_its_degrees(array):
    design = designs.design_of(array)
    steps = list(paper.exceed_steps(design))
    for factors in steps:
        assert (factors.sum(axis=2)[: design.k] == design.row_degrees).all()
        assert (factors.sum(axis=1)[: design.k] == design.column_degrees).all()
    numbers = [np.maximum(factors.sum(axis=0) - 1, 0).sum() for factors in steps]
    assert numbers == paper.exceed_numbers(design) == list(map(paper.exceed_number, steps))
    assert all(before > after for before, after in pairwise(numbers))
    assert numbers[-1] == 0
    assert paper.exceed_number(list(steps[0])) == paper.exceed_number(steps[0] * 1) == numbers[0]
    assert all((a != b).any(axis=(0, 2)).sum() == 2 for a, b in pairwise(steps))
    assert design.construct("exceed") in design


@pytest.mark.parametrize(
    "design",
    [
        designs.LatinSquareDesign(25),
        designs.LatinRectangleDesign(3, 7),
        designs.HalfRegularDesign(2, [0, 2], [[0, 0, 0], [2, 1, 1]]),
        designs.design_of(grid("001/110/111")),
        designs.design_of(np.random.default_rng(1).random((100, 100)).argsort() % 20),
    ],
    ids=str,
)
def test_construction_gives_a_member(design):
    assert design.construct("exceed") in design


@pytest.mark.parametrize("content", [(1, 1), (2, 1), (1, 0), (2, 2)], ids=str)
def test_the_conditions_hold_exactly_when_there_is_a_member(content):
    for counts in product(range(3), repeat=6):
        design = designs.HalfRegularDesign(2, content, np.reshape(counts, (2, 3)))
        assert design.exists() == bool(brute_force(design.row_degrees, design.column_degrees))
        assert not design.exists() or design.construct("exceed") in design


def test_refusals():
    with pytest.raises(designs.InfeasibleError):
        paper.exceed_steps(designs.FrequencyDesign(4, 3, [2, 1]))
    with pytest.raises(designs.InvalidDesignError, match="same colours"):
        designs.design_of(grid("00/01")).construct("exceed")
    with pytest.raises(designs.TooLargeError, match="use construct"):
        designs.LatinSquareDesign(501).construct("exceed")
    with pytest.raises(designs.InvalidDesignError, match="must be a Design"):
        paper.exceed_numbers(3)
    with pytest.raises(designs.InvalidDesignError, match="same shape"):
        paper.exceed_number([[[1]], [[1, 0]]])
