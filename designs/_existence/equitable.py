"""Build a half-regular array by equitable edge colouring.

Join column c to colour s by F[s][c] parallel edges, and split colour s into d[s] copies of
degree n. The multigraph is n-regular and bipartite, so it is a union of n perfect matchings,
and each matching is one row.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from designs._model.arguments import IntArray
from designs._model.degrees import DegreeMatrix

_VERTICES_IN_A_SLICE = 1 << 16


def equitable_realization(degrees: DegreeMatrix) -> IntArray:
    """Build a realization of a feasible half-regular matrix."""
    filled, n, m = degrees.filled, degrees.n, degrees.m
    colour_of_copy = np.repeat(np.arange(filled.k), filled.row_content)
    if filled.has_equal_columns and n % m == 0:
        shifts = np.lib.stride_tricks.sliding_window_view(np.tile(colour_of_copy, 2), m)
        return degrees.unfill(shifts[np.arange(n) % m] if n > m else shifts[:m])
    return degrees.unfill(colour_of_copy[perfect_matchings(_columns_of_copies(filled))])


def scrambled_realization(filled: DegreeMatrix, stream: NDArray[np.uint64]) -> NDArray[np.int32]:
    """Peel off one random row after another.

    The result is not uniform. But its rows are mostly typical ones, and it owes nothing to any
    other array, which makes it a good second start for a chain.
    """
    from designs._kernels.edge_colouring import peel_matchings

    edges = _columns_of_copies(filled).T.copy()
    rows = max(1, _VERTICES_IN_A_SLICE // filled.m)
    for first in range(0, filled.n, rows):
        peel_matchings(edges[first:], rows, stream)
    colour_of_copy = np.repeat(np.arange(filled.k, dtype=np.int32), filled.row_content)
    return colour_of_copy[_left_partners(edges)]


def perfect_matchings(neighbours: NDArray[np.integer[Any]]) -> IntArray:
    """Split a regular bipartite multigraph into perfect matchings.

    ``neighbours[u]`` lists the right ends of the edges at left vertex u. Row i of the result
    gives, for each right vertex, its partner in matching i.
    """
    from designs._kernels.edge_colouring import split_block

    edges = neighbours.T.astype(np.int32, order="C", copy=True)
    # A fixed stream: the matching search is a random walk, but its result must not vary.
    stream = np.random.SFC64(0).state["state"]["state"]
    blocks = [edges]
    while blocks:
        block = blocks.pop()
        cut = split_block(block, stream)
        blocks += [block[:cut], block[cut:]] if cut else []
    return _left_partners(edges)


def _columns_of_copies(filled: DegreeMatrix) -> NDArray[np.int32]:
    """List, for each of the m copies of a colour, the columns at the ends of its n edges."""
    columns = np.tile(np.arange(filled.m, dtype=np.int32), filled.k)
    return np.repeat(columns, filled.columns.ravel()).reshape(filled.m, filled.n)


def _left_partners(matchings: NDArray[np.int32]) -> IntArray:
    count, size = matchings.shape
    partners = np.empty((count, size), dtype=np.int64)
    partners[np.arange(count)[:, None], matchings] = np.arange(size)
    return partners
