"""Every small half-regular design with three rows, up to renaming columns and colours."""

from itertools import combinations_with_replacement, permutations

import numpy as np
from sympy.utilities.iterables import partitions

from designs import HalfRegularDesign


def three_row_designs(m):
    for parts in partitions(m):
        content = sorted(part for part, times in parts.items() for _ in range(times))
        k = len(content)
        cells = [colour for colour, count in enumerate(content) for _ in range(3 * count)]
        renamings = [p for p in permutations(range(k)) if [content[c] for c in p] == content]
        seen = set()
        for columns in _splits(cells, ()):
            if columns not in seen:
                seen |= {
                    tuple(sorted(tuple(sorted(p[c] for c in column)) for column in columns))
                    for p in renamings
                }
                table = np.array([np.bincount(column, minlength=k) for column in columns])
                yield HalfRegularDesign(3, content, table.T)


def _splits(cells, least):
    """Every way to cut sorted colours into a sorted tuple of triples."""
    if not cells:
        yield ()
        return
    for pair in combinations_with_replacement(sorted(set(cells)), 2):
        column, rest = (cells[0], *pair), list(cells)
        if column >= least and all(column.count(c) <= cells.count(c) for c in column):
            for colour in column:
                rest.remove(colour)
            yield from ((column, *others) for others in _splits(rest, column))
