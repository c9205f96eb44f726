"""Reverse triangles, which the cube walk cannot do when a network's diagonal is fixed."""

import numpy as np
from numpy.typing import NDArray

from designs._kernels.bits import Stream, random_below
from designs._kernels.jit import kernel


@kernel
def reverse_triangles(
    grid: NDArray[np.int32],
    fixed: NDArray[np.bool_],
    nodes: NDArray[np.int64],
    tries: int,
    stream: Stream,
) -> None:
    """Draw three nodes, and if their triangle has one colour each way round, exchange the two.

    A node is a fixed cell: its row holds the links that leave it, its column those that arrive.
    """
    for _ in range(tries):
        i = random_below(stream, len(nodes))
        j = random_below(stream, len(nodes))
        k = random_below(stream, len(nodes))
        r1, r2, r3 = nodes[i, 0], nodes[j, 0], nodes[k, 0]
        c1, c2, c3 = nodes[i, 1], nodes[j, 1], nodes[k, 1]
        # Nodes that share a line put a fixed cell on the triangle, so they are passed over too.
        forward, backward = ((r1, c2), (r2, c3), (r3, c1)), ((r2, c1), (r3, c2), (r1, c3))
        one, other = grid[r1, c2], grid[r2, c1]
        for side in range(3):
            there, back = forward[side], backward[side]
            if grid[there] != one or grid[back] != other or fixed[there] or fixed[back]:
                break
        else:
            for side in range(3):
                grid[forward[side]], grid[backward[side]] = other, one
