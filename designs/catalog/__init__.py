"""The front door: families of designs, constructions, tables and demonstrations by name.

Examples
--------
>>> from designs import catalog
>>> catalog.get("latin_squares", n=4) == catalog.latin_squares(4)
True
"""

from designs.catalog._demonstrations import two_row_obstruction
from designs.catalog._families import (
    binary_matrices,
    frequency_squares,
    half_regular,
    latin_rectangles,
    latin_squares,
    rankings,
)
from designs.catalog._registry import describe, get, names

__all__ = [
    "binary_matrices",
    "describe",
    "frequency_squares",
    "get",
    "half_regular",
    "latin_rectangles",
    "latin_squares",
    "names",
    "rankings",
    "two_row_obstruction",
]
