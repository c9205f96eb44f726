"""Build a half-regular array by equitable edge colouring.

Join column c to colour s by F[s][c] parallel edges, and split colour s into d[s] copies of
degree n. The multigraph is n-regular and bipartite, so it is a union of n perfect matchings,
and each matching is one row.
"""

import numpy as np

from designs._model.arguments import IntArray
from designs._model.degrees import DegreeMatrix


def equitable_realization(degrees: DegreeMatrix) -> IntArray:
    """Build a realization of a feasible half-regular matrix."""
    filled, n, m = degrees.filled, degrees.n, degrees.m
    colour_of_copy = np.repeat(np.arange(filled.k), filled.row_content)
    if filled.has_equal_columns and n % m == 0:
        shifts = np.lib.stride_tricks.sliding_window_view(np.tile(colour_of_copy, 2), m)
        return degrees.unfill(shifts[np.arange(n) % m] if n > m else shifts[:m])
    column_of_edge = np.repeat(
        np.tile(np.arange(m, dtype=np.int32), filled.k), filled.columns.ravel()
    )
    return degrees.unfill(colour_of_copy[perfect_matchings(column_of_edge.reshape(m, n))])


def perfect_matchings(neighbours: np.ndarray[tuple[int, ...], np.dtype[np.int32]]) -> IntArray:
    """Split a regular bipartite multigraph into perfect matchings.

    ``neighbours[u]`` lists the right ends of the edges at left vertex u. Row i of the result
    gives, for each right vertex, its partner in matching i.
    """
    from designs._kernels.edge_colouring import split_block

    size, degree = neighbours.shape
    edges = neighbours.T.astype(np.int32, order="C", copy=True)
    # A fixed stream: the matching search is a random walk, but its result must not vary.
    stream = np.random.SFC64(0).state["state"]["state"]
    blocks = [edges]
    while blocks:
        block = blocks.pop()
        cut = split_block(block, stream)
        blocks += [block[:cut], block[cut:]] if cut else []
    partners = np.empty((degree, size), dtype=np.int64)
    partners[np.arange(degree)[:, None], edges] = np.arange(size)
    return partners
