"""How many steps a chain is given, by formula. These are measured, not proved.

docs/evidence.md has the measurements.
"""

import math

import numpy as np
from numpy.typing import NDArray

from designs._model.degrees import DegreeMatrix

_FEWEST_VISITS = 30
_FEWEST_THREE_ROW_STEPS = 500


def formula_steps(degrees: DegreeMatrix, method: str, *, any_start: bool) -> int:
    """Return the steps for a filled matrix, from its constructed member or from any."""
    if method == "cube":
        return max(_FEWEST_VISITS, math.ceil(_cube_visits(degrees, any_start)))
    return max(_FEWEST_THREE_ROW_STEPS, math.ceil(_three_row_steps(degrees, any_start)))


def _cube_visits(degrees: DegreeMatrix, any_start: bool) -> float:
    n = degrees.n
    if degrees.is_latin:
        # A visit is about n moves, but only one in a square as rich in intercalates as XOR's.
        return 5 * n * math.log(n) + (n * n / 7 if any_start else 0)
    sides = [degrees] if degrees.is_half_regular else [degrees, degrees.transposed()]
    return 2 * math.log(n * degrees.m) / min(map(_slowest_cube_rate, sides))


def _three_row_steps(degrees: DegreeMatrix, any_start: bool) -> float:
    n = degrees.n
    if degrees.is_latin:
        return (30 * n + (n * n if any_start else 0)) * math.log(n)
    return 4 * math.log(n * degrees.m) / _slowest_three_row_rate(degrees)


def _slowest_cube_rate(degrees: DegreeMatrix) -> float:
    """The least chance that the first move of a visit changes a given cell."""
    content = degrees.distinct_rows.mean(axis=1)
    openings = float(np.square(degrees.n * content).sum())
    return _slowest_exchange(degrees, content) / openings


def _slowest_three_row_rate(degrees: DegreeMatrix) -> float:
    """About the least chance that the first arc of a step changes a given cell."""
    content = np.maximum(degrees.row_content, 1)
    return _slowest_exchange(degrees, 1 / content) / (degrees.n**2 * degrees.k)


def _slowest_exchange(degrees: DegreeMatrix, weight: NDArray[np.floating]) -> float:
    """Minimize the sum over s != t of ``F[s][c] * (weight[s] + weight[t])``.

    Only colours t that fill at most half of column c count: the others are what is left over.
    With no such pair there is one member, and nothing to wait for.
    """
    columns, n = degrees.distinct_columns, degrees.n
    rates = weight @ columns + (n - 2 * columns) * weight[:, None]
    return float(rates[(columns > 0) & (2 * columns <= n)].min(initial=math.inf))
