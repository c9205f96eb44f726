"""Split a regular bipartite multigraph into perfect matchings.

A *block* is a degree x size table: ``block[i, u]`` is the right end of the i-th edge at left
vertex u. The kernels reorder each vertex's edges until every line of the block is a matching.
"""

import numpy as np
from numpy.typing import NDArray

from designs._kernels.bits import Stream, random_below
from designs._kernels.jit import allocating_kernel

Block = NDArray[np.int32]

_EDGES_IN_ONE_CALL = 1 << 16


@allocating_kernel
def split_block(block: Block, stream: Stream) -> int:
    """Cut a block into two regular ones at the line returned, or finish it and return 0."""
    if len(block) > 1 and block.size > _EDGES_IN_ONE_CALL:
        return _cut(block, stream)
    pending = [(0, len(block))]
    while pending:
        first, last = pending.pop()
        if last - first > 1:
            middle = first + _cut(block[first:last], stream)
            pending.append((first, middle))
            pending.append((middle, last))
    return 0


@allocating_kernel
def _cut(block: Block, stream: Stream) -> int:
    if len(block) % 2:
        _lift_matching(block, stream)
        return 1
    _halve(block)
    return len(block) // 2


@allocating_kernel
def _halve(block: Block) -> None:
    """Euler split: pair the edges at every vertex, and send each pair's two edges apart."""
    edges = block.reshape(-1)
    half = len(edges) // 2  # At its left vertex, an edge is paired with the one `half` away.
    right_mate = np.empty(len(edges), dtype=np.int32)
    unpaired = np.full(block.shape[1], -1, dtype=np.int32)
    # Pairing neighbours in memory keeps the cycles short and the walk along them in the cache.
    for pair in range(half):
        for edge in (pair, pair + half):
            other = unpaired[edges[edge]]
            if other < 0:
                unpaired[edges[edge]] = edge
            else:
                right_mate[edge], right_mate[other], unpaired[edges[edge]] = other, edge, -1
    settled = np.zeros(half, dtype=np.bool_)
    for start in range(half):
        upper = start
        while True:
            pair = upper if upper < half else upper - half
            if settled[pair]:
                break
            settled[pair] = True
            lower = 2 * pair + half - upper
            edges[pair], edges[pair + half] = edges[upper], edges[lower]
            upper = right_mate[lower]


@allocating_kernel
def _lift_matching(block: Block, stream: Stream) -> None:
    """Bring a perfect matching to line 0 by the random walks of Goel, Kapralov and Khanna."""
    degree, size = block.shape
    owner = np.full(size, -1, dtype=np.int32)
    last_exit = np.empty(size, dtype=np.int32)
    unmatched = np.arange(size)
    for remaining in range(size, 0, -1):
        pick = random_below(stream, remaining)
        start, unmatched[pick] = unmatched[pick], unmatched[remaining - 1]
        left = start
        while left >= 0:
            matched = int(left != start)  # A matched vertex leaves by one of its other edges.
            last_exit[left] = matched + random_below(stream, degree - matched)
            left = owner[block[last_exit[left], left]]
        # Following each vertex's last exit skips the walk's loops: an augmenting path is left.
        left = start
        while left >= 0:
            right = block[last_exit[left], left]
            block[last_exit[left], left], block[0, left] = block[0, left], right
            owner[right], left = left, owner[right]
