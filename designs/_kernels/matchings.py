"""Take perfect matchings out of small bipartite graphs, each given as n masks."""

import numpy as np
from numpy.typing import NDArray

from designs._kernels.bit_counts import count_bits
from designs._kernels.bits import Stream, random_below
from designs._kernels.jit import allocating_kernel, kernel

Graphs = NDArray[np.uint16]
Words = NDArray[np.int64]


@allocating_kernel
def without_each_matching(graphs: Graphs, pinned: bool) -> tuple[Graphs, Words]:
    """Return what each matching of each graph leaves, and how many each graph has.

    A graph's matchings come in lexicographic order. With `pinned`, only those through its first
    edge are taken.
    """
    size, n = graphs.shape
    masks, ways = np.zeros(n, np.int64), np.zeros(1 << n, np.int64)
    untried, edges = np.zeros(n, np.int64), np.zeros(n, np.int64)
    counts = np.zeros(size, np.int64)
    total = 0
    for g in range(size):
        counts[g] = _count_matchings(graphs[g], pinned, masks, ways)
        total += counts[g]
    rests = np.empty((total, n), np.uint16)
    written = 0
    for g in range(size):
        _count_matchings(graphs[g], pinned, masks, ways)
        i, used = 0, 0
        untried[0] = masks[0]
        while i >= 0:
            if not untried[i]:
                i -= 1
                used ^= edges[i]
                continue
            edges[i] = untried[i] & -untried[i]
            untried[i] ^= edges[i]
            if i == n - 1:
                for j in range(n):
                    rests[written, j] = graphs[g, j] ^ edges[j]
                written += 1
            elif ways[used | edges[i]]:
                used |= edges[i]
                i += 1
                untried[i] = masks[i] & ~used
    return rests, counts


@allocating_kernel
def without_random_matchings(graphs: Graphs, tries: int, stream: Stream) -> Graphs:
    """Return what `tries` independent, exactly uniform matchings of each graph leave."""
    size, n = graphs.shape
    masks, ways = np.zeros(n, np.int64), np.zeros(1 << n, np.int64)
    rests = np.empty((size * tries, n), np.uint16)
    for g in range(size):
        total = _count_matchings(graphs[g], np.bool_(False), masks, ways)
        for attempt in range(g * tries, (g + 1) * tries):
            index, used = random_below(stream, total), 0
            for i in range(n):
                free = masks[i] & ~used
                while index >= ways[used | free & -free]:
                    index -= ways[used | free & -free]
                    free &= free - 1
                used |= free & -free
                rests[attempt, i] = masks[i] ^ free & -free
    return rests


@kernel
def _count_matchings(graph: Graphs, pinned: bool | np.bool_, masks: Words, ways: Words) -> int:
    """Set ``ways[used]`` to the ways to finish once the first left vertices have taken `used`."""
    for i in range(len(masks)):
        masks[i] = graph[i]
    if pinned:
        masks[0] &= -masks[0]
    ways[-1] = 1
    total = 1
    for used in range(len(ways) - 2, -1, -1):
        free, total = masks[count_bits(used)] & ~used, 0
        while free:
            total += ways[used | free & -free]
            free &= free - 1
        ways[used] = total
    return total
