"""Subsquares: k rows and k columns that meet in only k symbols."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from designs._latin.cycles import cycle_lengths, row_pairs
from designs._model.arguments import IntArray

Subsquare: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]


def subsquares(square: IntArray, largest: int) -> Iterator[Subsquare]:
    """Yield the rows and columns of each subsquare of order 2 to `largest`.

    Every one is reached from a row cycle by adding a row at a time, with all that it forces.
    """
    n = len(square)
    column_of, row_of = square.argsort(axis=1), square.argsort(axis=0)

    def closure(rows: tuple[int, ...], column: int) -> Subsquare | None:
        r, c = np.array(rows), np.array([column])
        while max(len(r), len(c)) <= largest:
            symbols = np.unique(square[r[:, None], c])
            if len(symbols) == len(r) == len(c):
                return tuple(r.tolist()), tuple(c.tolist())
            c = np.unique(column_of[r[:, None], symbols])
            r = np.unique(row_of[symbols[:, None], c])
        return None

    seen: set[Subsquare] = set()
    for upper, lower, permutations in row_pairs(square):
        # A short cycle is tried from each column that is less than the next, so at least once.
        seeds = (cycle_lengths(permutations) <= largest) & (permutations > np.arange(n))
        for pair, column in np.argwhere(seeds):
            pending = [closure((upper[pair], lower[pair]), column)]
            while pending:
                found = pending.pop()
                if found is None or found in seen:
                    continue
                seen.add(found)
                yield found
                rows, columns = found
                if 2 * len(rows) <= largest:  # A proper subsquare has at most half the order.
                    others = sorted(set(range(n)) - set(rows))
                    pending += [closure((*rows, row), columns[0]) for row in others]
