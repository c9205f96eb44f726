"""One Latin square."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

import numpy as np

from designs._errors import InvalidDesignError
from designs._model.arguments import IntArray
from designs._model.degrees import NON_EDGE
from designs._model.labels import Symbols
from designs._objects.member import Factorization


class LatinSquare(Factorization):
    """An n x n array in which each of n symbols appears once in each row and each column.

    Parameters
    ----------
    array : array_like
        Rows of labels.
    symbols : sequence, optional
        The label of each colour. By default, the labels that appear, sorted.

    Raises
    ------
    InvalidDesignError
        If the array is not a Latin square. The message names the cells at fault.

    Examples
    --------
    >>> from designs import LatinSquare
    >>> print(LatinSquare([[1, 2], [2, 1]]))
    1 2
    2 1
    """

    __slots__ = ()

    def __init__(self, array: object, *, symbols: Iterable[Hashable] | None = None) -> None:
        super().__init__(array, symbols=symbols)
        fault = _first_fault(self._array, self._symbols)
        if fault:
            raise InvalidDesignError(f"not a Latin square: {fault}")

    @property
    def order(self) -> int:
        """The number of rows, of columns and of symbols."""
        return len(self._array)


def _first_fault(colours: IntArray, symbols: Symbols) -> str | None:
    n, m = colours.shape
    if n != m:
        return f"it is {n} x {m}, not square"
    if colours.min() == NON_EDGE:
        r, c = np.argwhere(colours == NON_EDGE)[0]
        return f"array[{r}][{c}] is a hole; complete() fills holes"
    for kind, lines in (("row", colours), ("column", colours.T)):
        ordered = np.sort(lines)
        for line, position in np.argwhere(ordered[:, 1:] == ordered[:, :-1])[:1]:
            colour = ordered[line, position]
            places = np.flatnonzero(lines[line] == colour)[:2]
            cells = [(line, place) if kind == "row" else (place, line) for place in places]
            named = " and ".join(f"array[{r}][{c}]" for r, c in cells)
            return f"{kind} {line} repeats {symbols[colour]!r}, at {named}"
    if len(symbols) != n:
        return f"it has {len(symbols)} symbols, but order {n} needs {n}"
    return None
