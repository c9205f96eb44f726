"""A degree matrix in the shape that the searches want."""

from typing import NamedTuple

import numpy as np

from designs._model.arguments import IntArray
from designs._model.degrees import DegreeMatrix


class Margins(NamedTuple):
    """The colour counts of each row (n x k) and each column (m x k), with every cell coloured.

    Non-edges, if there are any, are colour 0, so that they sort first as -1 does. Adding
    `lowest` to a colour gives the array's entry.
    """

    rows: IntArray
    columns: IntArray
    lowest: int

    @classmethod
    def of(cls, degrees: DegreeMatrix) -> "Margins":
        """The margins of a matrix that meets the counting conditions."""
        filled, shift = degrees.filled, int(degrees.has_non_edges)
        rows = np.roll(filled.distinct_rows, shift, axis=0).T
        columns = np.roll(filled.distinct_columns, shift, axis=0).T
        return cls(
            np.broadcast_to(rows, (degrees.n, filled.k)),
            np.broadcast_to(columns, (degrees.m, filled.k)),
            -shift,
        )

    def transposed(self) -> "Margins":
        """The margins of the transposed arrays."""
        return Margins(self.columns, self.rows, self.lowest)


def latin_shape(degrees: DegreeMatrix) -> tuple[int, int] | None:
    """Return (r, n) if the matrix is that of the r x n Latin rectangles, squares included."""
    all_ones = (degrees.distinct_rows == 1).all() and (degrees.distinct_columns == 1).all()
    return (degrees.k, degrees.n) if all_ones and degrees.k <= degrees.n == degrees.m else None
