"""Decide and build a realization by the method that suits the degree matrix."""

from designs._existence.conditions import Violation, counting_violations
from designs._existence.equitable import equitable_realization
from designs._model.arguments import IntArray
from designs._model.degrees import DegreeMatrix


def violations(degrees: DegreeMatrix) -> list[Violation]:
    """List the reasons why no realization exists: none if one does."""
    return counting_violations(degrees)


def realize(degrees: DegreeMatrix) -> IntArray:
    """Build one realization of a matrix that has no violations."""
    degrees.check_buildable()
    if degrees.is_half_regular:
        return equitable_realization(degrees)
    return equitable_realization(degrees.transposed()).T.copy()
