"""Lemmas 4.5 and 4.6 and Theorem 4.7."""

from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given

import designs
from designs import Factorization, InvalidDesignError, LatinSquare, connect, paper
from tests.oracles import brute_force, brute_force_rectangles, grid, half_regular_arrays


def rows_changed(a, b):
    return sum(one != other for one, other in zip(a, b, strict=True))


def check_path(path, a, b, design):
    assert (path[0], path[-1]) == (Factorization(a), Factorization(b))
    assert all(member in design for member in path)
    assert all(1 <= rows_changed(*move) <= 3 for move in pairwise(path))
    assert len(path) <= 1 + np.size(a)


def two_draws(design):
    return (design.sample(1, method="three-row", steps=20_000, rng=seed)[0] for seed in (1, 2))


@pytest.mark.parametrize("text", ["012/120/201", "0012/0021/1200", "0.1/.01/10./01.", "0"])
def test_every_pair_is_joined(text):
    design = designs.design_of(grid(text))
    for a, b in product(brute_force(design.row_degrees, design.column_degrees), repeat=2):
        check_path(connect(a, b), a, b, design)


@given(half_regular_arrays(max_rows=8, max_columns=8, max_colours=7))
def test_any_member_is_joined_to_the_constructed_one(array):
    a = Factorization(array)
    b = a.design.construct("exceed").with_symbols(a.symbols)
    check_path(connect(a, b), a, b, a.design)


def test_random_squares_of_order_30():
    design = designs.LatinSquareDesign(30)
    a, b = two_draws(design)
    path = connect(a, b)
    check_path(path, a, b, design)
    assert all(type(member) is LatinSquare for member in path)
    assert list(paper.iter_connect(a, b)) == path


@pytest.mark.parametrize(("deficient", "rows", "most"), [(True, 2, 3), (False, 3, 0)])
def test_one_row_is_aligned(deficient, rows, most):
    a, b = two_draws(designs.FrequencyDesign(12, 12, [3, 2, 2, 1, 1, 1, 1, 1]))
    for row in range(12):
        steps = paper.align_row(a, b, row, deficient=deficient)
        assert steps[0] == Factorization(a)
        assert steps[-1][row] == b[row].tolist()
        assert not paper.deficiencies(steps[-1])
        assert max(rows_changed(*move) for move in pairwise(steps)) == rows
        assert max(len(paper.deficiencies(step)) for step in steps) == most


def test_rectangles_move_three_of_their_own_rows():
    design = designs.LatinRectangleDesign(6, 9)
    a, b = design.random(rng=1), design.random(rng=2)
    path = connect(a, b)
    check_path(path, a, b, design)
    assert {member.design for member in path} == {design}
    assert connect(a.array, b.array) == connect(a.tolist(), b) == path
    for a, b in pairwise(brute_force_rectangles(2, 4)[::7]):
        check_path(connect(a, b), a, b, designs.LatinRectangleDesign(2, 4))


def test_labels_are_kept_however_they_are_numbered():
    a = LatinSquare([list("xyz"), list("yzx"), list("zxy")])
    b = LatinSquare([list("yxz"), list("zyx"), list("xzy")], symbols="zxy")
    path = connect(a, b)
    check_path(path, a, b, a.design)
    assert {member.symbols for member in path} == {a.symbols}
    unused = Factorization([[2, 0], [0, 2]], symbols=[0, 1, 2])
    assert connect([[0, 2], [2, 0]], unused)[-1] == connect(unused, unused)[0] == unused


def test_arguments_are_left_alone():
    a, b = grid("012/120/201"), grid("102/210/021")
    connect(a, b)
    paper.align_row(a, b, 0)
    assert (a == grid("012/120/201")).all()
    assert (b == grid("102/210/021")).all()


@pytest.mark.parametrize("function", [connect, paper.iter_connect])
@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        ("01/10", "012/120/201", "different designs: a is 2 x 2 and b is 3 x 3"),
        ("01/10", "12/21", "different designs: only a holds 0"),
        ("01/10", "01/01", "different designs: .* differ in column 0"),
        ("00/11", "11/00", "different designs: .* differ in row 0"),
        ("001/110/111", "100/011/111", "connect their transposes"),
    ],
)
def test_refusals(function, a, b, message):
    with pytest.raises(InvalidDesignError, match=message):
        function(grid(a), grid(b))


def test_a_long_path_is_lazy_or_refused():
    a = designs.LatinSquareDesign(200).construct().array
    with pytest.raises(designs.TooLargeError, match="iter_connect"):
        connect(a, a[:, ::-1])
    steps = paper.iter_connect(a, a[:, ::-1])
    assert rows_changed(next(steps), next(steps)) <= 3
    assert len(connect(a, a[[1, 0, *range(2, 200)]])) == 2
