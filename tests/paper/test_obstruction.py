from dataclasses import replace
from itertools import combinations
from math import prod

import networkx as nx
import pytest
from sympy import isprime
from sympy.combinatorics import Permutation

import designs
from designs import LatinSquare, paper, two_row_obstruction
from tests.oracles import grid


def parity(square):
    return prod(Permutation(row).signature() for row in square.array.tolist())


def cycle_counts(square):
    rows = map(Permutation, square.array.tolist())
    return {(~one * other).cycles for one, other in combinations(rows, 2)}


@pytest.mark.parametrize("n", [3, *range(5, 20), 32, 49, 101])
def test_certificates_hold_by_sympys_arithmetic(n):
    found = two_row_obstruction(n)
    assert found.verify()
    assert found.first.tolist() == [[(r + c) % n for c in range(n)] for r in range(n)]
    if isprime(n) and n >= 5:
        assert f"one {n}-cycle" in found.reason
        assert found.second.count_intercalates() > 0 == found.first.count_intercalates()
        assert n > 20 or cycle_counts(found.first) == {1} != cycle_counts(found.second)
    else:
        assert "parity" in found.reason
        assert parity(found.first) == -parity(found.second) == paper.row_parity(found.first)


def test_two_row_moves_keep_row_parity():
    graph = designs.move_graph(designs.LatinSquareDesign(3))
    assert all(parity(a) == parity(b) for a, b in graph.edges)
    found = two_row_obstruction(3)
    assert not nx.has_path(graph, found.first, found.second)
    for kernel, parities in ("two-row", 1), ("three-row", 2):
        chain, seen = designs.LatinSquareDesign(6).chain(kernel, rng=1), set()
        for _ in range(50):
            chain.step(50)
            seen.add(parity(chain.state))
        assert len(seen) == parities


@pytest.mark.parametrize("n", [3, 5, 6, 7, 9])
def test_tampering_is_seen(n):
    found = two_row_obstruction(n)
    not_latin = found.second.array.copy()
    not_latin[0, :2] = not_latin[0, 1::-1]
    relabelled = LatinSquare(found.first.tolist(), symbols=[1, 0, *range(2, n)])
    other_order = designs.LatinSquareDesign(n + 1).construct()
    for second in (found.first, found.first.array[::-1], relabelled, not_latin, other_order, None):
        assert not replace(found, second=second).verify()
    assert not replace(found, first=found.second.array[::-1]).verify()
    assert not replace(found, certificate="trust").verify()


def test_every_row_pair_is_checked():
    # Neighbouring rows of the cyclic square of order 9 form one cycle, but rows 0 and 3 do not.
    assert not replace(two_row_obstruction(9), certificate="row cycles").verify()
    # Here row 0 forms one cycle with every other row.
    square = grid("4306152/6412305/5140623/0651234/1235046/3024561/2563410")
    assert not replace(two_row_obstruction(7), first=square).verify()


@pytest.mark.parametrize("n", [1, 2, 4])
def test_orders_without_an_obstruction(n):
    with pytest.raises(designs.InfeasibleError, match=f"no obstruction exists at order {n}"):
        two_row_obstruction(n)


def test_limits():
    with pytest.raises(designs.TooLargeError):
        two_row_obstruction(10**30)
    with pytest.raises(designs.TooLargeError, match="use two_row_obstruction"):
        paper.two_row_story(65)


def test_story_of_order_five():
    story = paper.two_row_story(5, rng=1)
    assert "120 of the 161,280 squares" in " ".join(str(story).split())
    assert (story.path[0], story.path[-1]) == (story.obstruction.first, story.obstruction.second)
    assert "* marks a changed row" in str(story)


@pytest.mark.parametrize("n", [3, 5, 6, 11, 17])
def test_story_fits_one_screen(n):
    story = paper.two_row_story(n, rng=1)
    lines = str(story).splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert story.parities == {parity(story.obstruction.first)}
