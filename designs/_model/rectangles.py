"""Latin rectangles as half-regular designs.

The *form* of an r x n rectangle is an n x n array with a row for each of the rectangle's
columns and a column for each symbol. Its entry is the rectangle row in which the two meet, or a
non-edge.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from designs._model.arguments import IntArray
from designs._model.degrees import NON_EDGE, DegreeMatrix, check_side, line_counts


def rectangle_degrees(r: int, n: int) -> DegreeMatrix:
    """The degree matrix of the forms of the r x n Latin rectangles."""
    check_side(r)
    ones = np.ones((r, 1), dtype=np.int64)
    return DegreeMatrix(n, n, ones, ones)


def is_latin_rectangle(array: NDArray[np.integer[Any]]) -> bool:
    """Whether each row is a permutation of ``range(n)`` and no column repeats a colour."""
    r, n = array.shape
    if r > n or array.min() < 0 or array.max() >= n:
        return False
    return bool((line_counts(array, n) == 1).all() and np.diff(np.sort(array.T)).all())


def forms_of_rectangles(rectangles: NDArray[np.integer[Any]]) -> IntArray:
    """Turn a stack of Latin rectangles into a stack of forms."""
    size, r, n = rectangles.shape
    forms = np.full((size, n, n), NON_EDGE, dtype=np.int64)
    forms[np.arange(size)[:, None, None], np.arange(n), rectangles] = np.arange(r)[:, None]
    return forms


def rectangles_of_forms(forms: NDArray[np.integer[Any]], r: int) -> IntArray:
    """Turn a stack of forms into a stack of r x n Latin rectangles."""
    size, n, _ = forms.shape
    draw, column, symbol = np.nonzero(forms != NON_EDGE)
    rectangles = np.empty((size, r, n), dtype=np.int64)
    rectangles[draw, forms[draw, column, symbol], column] = symbol
    return rectangles
