from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import designs
from designs import (
    FrequencyDesign,
    InvalidDesignError,
    LatinRectangleDesign,
    LatinSquareDesign,
    uniformity_test,
)
from designs._inference import latin_laws
from designs._latin import classes
from tests.inference import wrong_samplers


def test_the_full_test_is_pearsons():
    design = LatinSquareDesign(3)
    counts = [0, *range(2, 13)]
    draws = np.repeat(next(design.batches(12)), counts, axis=0)
    result = uniformity_test(design, draws)
    assert (result.method, result.draws) == ("chi-square", 77)
    assert result.pvalue == pytest.approx(stats.chisquare(counts).pvalue)


@pytest.mark.parametrize("n", [4, 5])
def test_the_intercalate_law_is_that_of_the_reduced_squares(n):
    pairs = list(combinations(range(n), 2))
    seen = Counter(
        sum(x[a][c] == x[b][d] and x[a][d] == x[b][c] for a, b in pairs for c, d in pairs)
        for x in map(list, LatinSquareDesign(n).enumerate(reduced=True))
    )
    law = {value: Fraction(times, seen.total()) for value, times in seen.items()}
    assert latin_laws.intercalate_law(n) == law


def test_the_cycle_law_from_graphs_is_that_from_classes(monkeypatch):
    from_classes = latin_laws.cycle_type_law(7)
    monkeypatch.setattr(classes, "MAX_ORDER", 6)
    assert latin_laws.cycle_type_law.__wrapped__(7) == from_classes
    assert sum(latin_laws.cycle_type_law(8).values()) == 1


def test_shuffled_cyclic_squares_reach_432_of_order_4():
    draws = wrong_samplers.shuffled_cyclic(4, 6000, 1)
    assert len(np.unique(draws, axis=0)) == 432


@pytest.mark.parametrize(
    ("sampler", "n", "size", "method"),
    [
        (wrong_samplers.shuffled_cyclic, 4, 3000, "chi-square"),
        (wrong_samplers.shuffled_cyclic, 8, 100, "invariants"),
        (wrong_samplers.shuffled_cyclic, 11, 100, "comparison"),
        (wrong_samplers.backtracking, 4, 3000, "chi-square"),
        (wrong_samplers.backtracking, 7, 1000, "invariants"),
        (wrong_samplers.backtracking, 10, 1000, "comparison"),
        (wrong_samplers.stopped_at_next_proper, 4, 3000, "chi-square"),
        (wrong_samplers.stopped_at_next_proper, 4, 500, "invariants"),
    ],
)
def test_wrong_samplers_are_rejected(sampler, n, size, method):
    result = uniformity_test(LatinSquareDesign(n), sampler(n, size, 1))
    assert result.method == method
    assert result.pvalue < 1e-6


@pytest.mark.parametrize(
    "design", [LatinSquareDesign(7), LatinSquareDesign(10), FrequencyDesign(6, 6, [3, 2])], ids=repr
)
def test_draws_with_sorted_rows_are_rejected(design):
    draws = design.sample(300, rng=1)
    draws = np.take_along_axis(draws, draws[:, :, :1].argsort(axis=1), axis=1)
    assert uniformity_test(design, draws).pvalue < 1e-6


@pytest.mark.parametrize(
    ("design", "size", "method"),
    [
        (FrequencyDesign(4, 4, [2]), 500, "chi-square"),
        (LatinSquareDesign(6), 400, "invariants"),
        (LatinSquareDesign(10), 100, "comparison"),
        (LatinRectangleDesign(3, 5), 100, "comparison"),
    ],
    ids=str,
)
def test_pvalues_of_right_samplers_are_uniform(design, size, method):
    results = [uniformity_test(design, design.sample(size, rng=i), rng=i) for i in range(120)]
    assert {result.method for result in results} == {method}
    assert stats.kstest([result.pvalue for result in results], "uniform").pvalue > 0.001


@pytest.mark.parametrize("method", ["cube", "three-row"])
@pytest.mark.parametrize(
    ("n", "size"),
    [
        *((n, 2000) for n in (5, 6, 7)),
        (8, 1000),
        *(pytest.param(n, 20_000, marks=pytest.mark.slow) for n in range(5, 10)),
    ],
)
def test_both_chains_follow_the_exact_laws(method, n, size):
    design = LatinSquareDesign(n)
    result = uniformity_test(design, design.sample(size, method=method, rng=n))
    assert result.method == "invariants"
    assert result.pvalue > 0.001


@pytest.mark.parametrize("method", ["cube", "three-row"])
def test_chains_cut_short_do_not(method):
    design = LatinSquareDesign(7)
    assert uniformity_test(design, design.sample(2000, method=method, steps=2, rng=1)).pvalue < 1e-6


def test_draws_may_be_members_lists_or_labels():
    design = LatinSquareDesign(5)
    draws = design.sample(50, rng=1)
    expected = uniformity_test(design, draws)
    assert uniformity_test(design, draws + 1) == expected
    assert uniformity_test(design, iter(draws.tolist())) == expected
    assert uniformity_test(design, np.array(list("ABCDE"))[draws]) == expected


@pytest.mark.parametrize("design", [LatinSquareDesign(5), LatinRectangleDesign(2, 4)], ids=repr)
def test_a_draw_that_is_no_member_is_named(design):
    draws = design.sample(50, rng=1)
    draws[31, 1] = draws[31, 0]
    with pytest.raises(InvalidDesignError, match=r"draws\[31\] is not a member"):
        uniformity_test(design, draws)


@pytest.mark.parametrize(
    ("design", "draws", "message"),
    [
        (3, [], "must be a Design"),
        (LatinSquareDesign(2), [], "at least 20"),
        (LatinSquareDesign(2), 7, "list of arrays"),
        (LatinSquareDesign(2), [[0, 1], [1, 0]], r"draws\[0\] is not an array"),
        (LatinSquareDesign(2), np.zeros((30, 3, 3), dtype=int), "it is 3 x 3"),
    ],
)
def test_bad_input(design, draws, message):
    with pytest.raises(InvalidDesignError, match=message):
        uniformity_test(design, draws)


def test_draws_must_share_their_labels():
    design = designs.LatinSquareDesign(4)
    draws = design.sample(100, rng=1)
    assert designs.uniformity_test(design, draws + 1) == designs.uniformity_test(design, draws)
    draws[7][draws[7] == 3] = 9
    with pytest.raises(designs.InvalidDesignError, match=r"draws\[7\] is not a member.*holds 9"):
        designs.uniformity_test(design, draws)
