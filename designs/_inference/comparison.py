"""Compare two stacks of arrays, where no exact law is known."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from designs._inference.latin_laws import relative_permutations
from designs._latin.cycles import cycle_lengths
from designs._model.arguments import IntArray

_ARRAYS_PER_FEATURE = 10
_SPREAD_PAIRS = 4


def hotelling(first: IntArray, second: IntArray) -> tuple[float, int]:
    """Return how far apart the stacks' mean features are, and the degrees of freedom.

    Under exchangeability the statistic tends to the chi-square law, however the features depend
    on one another.
    """
    arrays = np.concatenate([first, second])
    varying = [feature for feature in _features(arrays) if np.ptp(feature)]
    if not varying:
        return 0.0, 0
    table = np.array(varying[: len(arrays) // _ARRAYS_PER_FEATURE], dtype=np.float64).T
    table = (table - table.mean(axis=0)) / table.std(axis=0)
    side = np.repeat([1.0, 0.0], [len(first), len(second)])
    side -= side.mean()
    fit, _, rank, _ = np.linalg.lstsq(table, side, rcond=1e-8)
    explained = np.square(table @ fit).sum() / np.square(side).sum()
    return float((len(arrays) - 1) * explained), int(rank)


def _features(arrays: IntArray) -> list[NDArray[np.generic]]:
    """Numbers that describe each array, the most telling first."""
    structure, detail = [], []
    for lines in (arrays, arrays.transpose(0, 2, 1)):
        if lines.shape[1] > 1:
            pairs = [_pair_features(lines[:, a], lines[:, b]) for a, b in _pairs(lines.shape[1])]
            structure += list(np.sum(pairs, axis=0))
            detail += [*pairs[0], *pairs[-1]]
    corners = [arrays[:, row, column] for row in (0, -1) for column in (0, -1)]
    # A generator that reaches too few arrays may get the means right, but not the spread.
    spreads = [np.abs(feature - np.median(feature)) for feature in structure + corners]
    return [*structure, *corners, *spreads, *detail]


def _pairs(lines: int) -> Iterator[tuple[int, int]]:
    """The first two lines, the last two, and a few pairs of neighbours between."""
    for line in np.unique(np.linspace(0, lines - 2, _SPREAD_PAIRS).astype(int)).tolist():
        yield line, line + 1


def _pair_features(upper: IntArray, lower: IntArray) -> list[IntArray]:
    """Count two lines' agreements, their swappable 2 x 2 blocks and, if they permute, cycles."""
    size, length = upper.shape
    base = int(max(upper.max(), lower.max())) + 2
    offsets = np.arange(size)[:, None] * base**2
    arcs = np.sort((offsets + (upper + 1) * base + lower + 1).ravel())
    reverse = offsets + (lower + 1) * base + upper + 1
    partners = np.searchsorted(arcs, reverse, side="right") - np.searchsorted(arcs, reverse)
    features = [(upper == lower).sum(axis=1), (partners * (upper != lower)).sum(axis=1)]
    if (np.sort(upper) == np.arange(length)).all() and (np.sort(lower) == np.arange(length)).all():
        lengths = cycle_lengths(relative_permutations(upper, lower))
        return [*features, lengths.max(axis=1), np.rint((1 / lengths).sum(axis=1)).astype(int)]
    return [*features, np.zeros(size, dtype=int), np.zeros(size, dtype=int)]
