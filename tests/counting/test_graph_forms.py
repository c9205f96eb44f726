"""The canonical form is exact: it merges all isomorphic graphs, and no others."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from designs._counting.graph_sweep import GraphSweep, canonical_forms, next_graphs
from designs._counting.graph_table import _classes
from designs._kernels.matchings import without_random_matchings
from designs._model.arguments import new_stream


def masks_of(matrices):
    return (matrices << np.arange(matrices.shape[-1])).sum(axis=-1).astype(np.uint16)


def matrix_of(masks):
    return masks[:, None].astype(int) >> np.arange(len(masks)) & 1


def relabelled(matrix, times, generator):
    rows, columns = generator.permuted(np.tile(np.arange(len(matrix)), (2, times, 1)), axis=2)
    return masks_of(matrix[rows[:, :, None], columns[:, None, :]])


def circulant(n, shifts):
    return sum(np.roll(np.eye(n, dtype=int), shift, axis=1) for shift in shifts)


@pytest.mark.parametrize(
    ("n", "expected"), [(6, [1, 4, 7, 4, 1]), (8, [1, 7, 51, 194, 51, 7, 1])]
)  # OEIS A133687
def test_the_number_of_classes_is_the_published_one(n, expected):
    generator, counts = np.random.default_rng(1), []
    for graphs in _classes(GraphSweep(n, n)):
        sides = [side for masks in graphs for side in (matrix_of(masks), matrix_of(masks).T)]
        copies = np.concatenate([relabelled(side, 10, generator) for side in sides])
        counts.append(len(np.unique(canonical_forms(copies), axis=0)))
    assert counts == expected


@pytest.mark.parametrize(
    "matrix",
    [
        circulant(7, [0, 1, 3]),
        circulant(10, [0, 2, 4, 6, 8]),
        circulant(10, [0, 1, 3, 7]),
        circulant(10, [0, 1, 5, 6]),
        circulant(9, [0, 3, 6]),
        np.kron(circulant(3, [0, 1]), circulant(3, [0, 1])),
    ],
)
def test_symmetric_graphs_have_one_form(matrix):
    forms = canonical_forms(relabelled(matrix, 30, np.random.default_rng(2)))
    assert (forms == forms[0]).all()
    assert (canonical_forms(forms) == canonical_forms(masks_of(matrix.T)[None])).all()


def test_matchings_are_listed_in_order_and_drawn_evenly():
    graph = masks_of(circulant(6, [0, 1, 3]))
    rows = [p for p in permutations(range(6)) if (graph >> np.array(p) & 1).all()]
    expected = [tuple(graph ^ 1 << np.array(row)) for row in rows]
    assert list(map(tuple, next_graphs(graph[None], pinned=False)[0])) == expected
    stream = new_stream(np.random.default_rng(3))
    seen = Counter(map(tuple, without_random_matchings(graph[None], 5000, stream)))
    assert set(seen) == set(expected)
    assert stats.chisquare(list(seen.values())).pvalue > 0.001
