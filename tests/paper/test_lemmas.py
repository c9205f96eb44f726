"""Definitions 4.1, 4.2, 5.1 and 5.2, and Lemmas 4.3 and 4.4."""

from collections import Counter
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from designs import InfeasibleError, InvalidDesignError, design_of, paper
from tests.oracles import grid, half_regular_arrays, same_counts


def colours(member):
    return np.array([[-1 if label is None else label for label in row] for row in member])


def shuffled_within_columns(array):
    for columns in product(*(sorted(set(permutations(column))) for column in array.T.tolist())):
        yield np.array(columns).T


def deficiencies_by_counting(array, content):
    """The deficient rows, or None if some row is further off."""
    found = {}
    for row, cells in enumerate(array.tolist()):
        surplus, missing = Counter(cells) - content, content - Counter(cells)
        if surplus.total() > 1:
            return None
        if surplus:
            found[row] = (*surplus, *missing)
    return found


@given(half_regular_arrays(max_columns=6).filter(lambda array: len(array) > 1))
def test_auxiliary_graph_is_balanced_and_its_circuits_keep_the_counts(array):
    graph = paper.auxiliary_graph(array, 1, 0)
    assert isinstance(graph, nx.MultiDiGraph)
    assert set(graph.edges) == {(array[1, v], array[0, v], v) for v in range(array.shape[1])}
    assert dict(graph.in_degree) == dict(graph.out_degree)
    for colour in graph:
        circuit = paper.random_trail(array, 1, 0, colour, colour, rng=1)
        swapped = colours(paper.swap(array, 1, 0, circuit))
        assert same_counts(swapped, array)
        assert np.count_nonzero(swapped != array) == 2 * len(circuit)


def test_random_trails_have_their_stated_probabilities():
    array, rng = grid("011122/102211"), np.random.default_rng(1)
    counts = Counter(tuple(paper.random_trail(array, 0, 1, 0, 0, rng=rng)) for _ in range(3000))
    chances = [paper.trail_probability(array, 0, 1, trail) for trail in counts]
    assert sum(chances) == 1
    observed = list(counts.values())
    assert stats.chisquare(observed, [3000 * float(chance) for chance in chances]).pvalue > 1e-3
    assert stats.chisquare(observed).pvalue < 1e-20


def test_find_trail_is_a_shortest_one():
    array = grid("01203/12330")
    assert paper.find_trail(array, 0, 1, 0, 3) == [3]
    assert paper.find_trail(array, 0, 1, 1, 1) == [1, 2, 4, 0]
    with pytest.raises(InfeasibleError, match="no trail from 1 to 0"):
        paper.find_trail(grid("0/1"), 0, 1, 1, 0)


@pytest.mark.parametrize("text", ["0123/1230/2301", "0012/0021/1200", "0.1/.01/10./01."])
def test_repair_lemmas_on_every_array_that_they_cover(text):
    member, met = grid(text), Counter()
    content, design = Counter(member[0].tolist()), design_of(member)
    for array in shuffled_within_columns(member):
        found = deficiencies_by_counting(array, content)
        if found is None:
            with pytest.raises(InvalidDesignError, match="more than one colour too many"):
                paper.deficiencies(array)
            continue
        assert paper.deficiencies(array) == found
        met[len(found)] += 1
        if len(found) == 2:
            repaired = colours(paper.repair_two_rows(array))
            assert repaired in design
            assert set(np.nonzero(repaired != array)[0]) == set(found)
        if len(found) == 3:
            repaired = colours(paper.repair_three_rows(array))
            assert len(deficiencies_by_counting(repaired, content)) == 2
            assert set(np.nonzero(repaired != array)[0]) == set(found) - {min(found)}
            assert (np.sort(repaired, axis=0) == np.sort(array, axis=0)).all()
    assert met[2] > 0 < met[3]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: paper.swap(x, 0, 0, []), "must differ"),
        (lambda x: paper.swap(x, 0, 3, []), "other_row must be from 0 to 2"),
        (lambda x: paper.swap(x, 0, 1, [1, 1]), "more than once"),
        (lambda x: paper.swap(x, 0, 1, [-1]), "negative"),
        (lambda x: paper.find_trail(x, 0, 1, "A", 0), "not one of the array's symbols"),
        (lambda x: paper.random_trail(x, 0, 1, 0, 1), "could be stuck at 0"),
        (lambda x: paper.trail_probability(x, 0, 1, [0, 2]), "does not lead away from 1"),
        (paper.repair_two_rows, "needs 2 deficient rows, but the array has 0"),
        (lambda x: paper.deficiencies(x[:2, :2]), "cannot share equally"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(InvalidDesignError, match=message):
        call(grid("012/120/201"))
