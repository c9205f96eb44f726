"""Arguments that pass through several folders get an answer or a DesignError, and nothing else."""

import io
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import designs
from designs import Factorization, InvalidDesignError, LatinSquareDesign, TooLargeError, null_test
from designs.networks import colour_network

SQUARE = [[0, 1], [1, 0]]
UNHASHABLE = (1, [2])


def corner(x):
    return x[0, 0]


def link():
    return colour_network([(1, 2)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: null_test(SQUARE, corner, fixed=[[0, [1]]]), "fixed must be"),
        (lambda: null_test(SQUARE, lambda x: 10**400), "too large for a float"),
        (lambda: link().null_test(corner, fixed=[(0, 1)]), "fixes the diagonal itself"),
        (lambda: colour_network([(1, 2, 10**400)]), "not a finite number"),
        (lambda: colour_network([(UNHASHABLE, 2)]), r"network\[0\]"),
        (lambda: Factorization(SQUARE, symbols=[UNHASHABLE, 3]), r"symbols\[0\].*hashable"),
        (lambda: Factorization.from_networkx(nx.Graph([(1, 2)]), rows=1), "rows must list"),
        (lambda: LatinSquareDesign(3).sample(1, dtype=("i4", -1)), "integer type"),
        (lambda: LatinSquareDesign(3).sample(1, dtype="i4,("), "integer type"),
        (lambda: LatinSquareDesign(Fraction(10**400, 3)), "whole number"),
        (lambda: LatinSquareDesign(2).rank(iter([[0, 0], [1, 1]])), "colour counts differ"),
    ],
)
def test_the_cause_is_named(call, message):
    with pytest.raises(InvalidDesignError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: designs.FrequencyDesign(4, 4, [2, 2]).chain().step(2**64),
        lambda: null_test([[0, 0, 1], [0, 1, 0]], corner, steps=2**64),
        lambda: link().sample(1, steps=2**70),
        lambda: link().sample(10**12),
    ],
)
def test_what_no_machine_could_hold_is_refused(call):
    with pytest.raises(TooLargeError):
        call()


def test_rows_that_can_be_read_only_once():
    expected = null_test(SQUARE, corner, size=19, rng=1).null_distribution
    for observed in iter(SQUARE), list(map(iter, SQUARE)):
        assert (null_test(observed, corner, size=19, rng=1).null_distribution == expected).all()
    design = LatinSquareDesign(2)
    once = designs.uniformity_test(design, [iter(SQUARE) for _ in range(20)])
    assert once == designs.uniformity_test(design, [SQUARE] * 20)


def test_reading_options_may_be_numpy_scalars():
    read = designs.read(io.StringIO("0 1 1\n1 0 2"), header=np.False_, counts=np.int64(3))
    assert read.tolist() == [[0, 1], [1, 0], [1, 0]]
