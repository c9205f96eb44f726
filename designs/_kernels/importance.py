"""One row of sequential importance sampling.

The row aims at the law in which a column takes a colour in proportion to its need of it. Cells
are drawn from left to right, guided by a Sinkhorn scaling of the columns still to come. Several
rows are tried and one is kept in proportion to its weight; the mean weight of the tries then
stands for it, which keeps the estimate unbiased and survives dead ends.
"""

import math

import numpy as np
from numpy.typing import NDArray

from designs._kernels.bits import Stream, random_unit
from designs._kernels.jit import allocating_kernel, kernel

Floats = NDArray[np.float64]
Words = NDArray[np.int64]

_WARM_UP_SWEEPS = 8
# Any scaling gives an unbiased estimate. This keeps it finite where no exact scaling exists.
_TINY = 1e-9


@allocating_kernel
def add_row(needs: Floats, content: Floats, tries: int, stream: Stream, logs: Floats) -> None:
    """Take a row out of each sample's `needs` (m x k), and add its log weight to `logs`."""
    samples, m, k = needs.shape
    work = np.zeros((4, k))
    first_scales, scales, left, supply = work[0], work[1], work[2], work[3]
    row, kept = np.zeros(m, np.int64), np.zeros(m, np.int64)
    for sample in range(samples):
        if logs[sample] == -math.inf:
            continue
        need = needs[sample]
        for s in range(k):
            first_scales[s] = content[s] > 0
        for _ in range(_WARM_UP_SWEEPS):
            _supply(need, np.int64(0), first_scales, supply)
            for s in range(k):
                first_scales[s] *= content[s] / (supply[s] + _TINY)
        log_total = -math.inf
        for _ in range(tries):
            for s in range(k):
                scales[s], left[s] = first_scales[s], content[s]
            log_weight = _try_row(need, scales, left, supply, stream, row)
            if log_weight > -math.inf:
                high, low = max(log_total, log_weight), min(log_total, log_weight)
                log_total = high + math.log1p(math.exp(low - high))
                if random_unit(stream) < math.exp(log_weight - log_total):
                    for c in range(m):
                        kept[c] = row[c]
        logs[sample] += log_total - math.log(tries)
        if log_total > -math.inf:
            for c in range(m):
                logs[sample] -= math.log(need[c, kept[c]])
                need[c, kept[c]] -= 1


@kernel
def _try_row(
    need: Floats, scales: Floats, left: Floats, odds: Floats, stream: Stream, row: Words
) -> float:
    """Draw a row, and return the log of its product of needs over its probability."""
    m, k = need.shape
    log_weight = 0.0
    for c in range(m):
        _supply(need, c + 1, scales, odds)
        here, total, largest = _TINY * _TINY, 0.0, _TINY * _TINY
        for s in range(k):
            here += need[c, s] * scales[s]
        for s in range(k):
            share, later = need[c, s] * scales[s] / here, odds[s] + _TINY
            odds[s] = share * left[s] / later
            total += odds[s]
            scales[s] *= left[s] / (later + share)
            largest = max(largest, scales[s])
        if not total > 0:
            return -math.inf
        point, colour = random_unit(stream) * total, 0
        for s in range(k):
            if odds[s] > 0 and point >= 0:
                colour = s
            point -= odds[s]
        log_weight += math.log(need[c, colour] * total / odds[colour])
        row[c] = colour
        scales[colour] *= (left[colour] - 1) / left[colour]
        left[colour] -= 1
        for s in range(k):
            scales[s] = max(scales[s] / largest, _TINY) if left[s] > 0 else 0.0
    return log_weight


@kernel
def _supply(need: Floats, first: int | np.int64, scales: Floats, supply: Floats) -> None:
    """Sum the chances that the columns from `first` on take each colour."""
    m, k = need.shape
    for s in range(k):
        supply[s] = 0.0
    for c in range(first, m):
        total = _TINY * _TINY
        for s in range(k):
            total += need[c, s] * scales[s]
        inverse = 1 / total
        for s in range(k):
            supply[s] += need[c, s] * inverse
    for s in range(k):
        supply[s] *= scales[s]
