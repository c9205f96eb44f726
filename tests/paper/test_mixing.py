import numpy as np
import pytest
import sympy

from designs import InvalidDesignError, LatinSquareDesign, paper


def test_two_states_against_the_closed_form():
    matrix = sympy.Matrix([[9, 1], [1, 9]]) / 10
    assert paper.spectral_gap(matrix) == pytest.approx(0.2)
    for t in (0, 1, 2, 7, 30):
        assert paper.distance_from_uniform(matrix, t) == pytest.approx(0.8**t / 2)
    assert paper.distance_from_uniform(matrix, 10**30) < 1e-15


def test_the_worst_start_is_the_default():
    matrix = np.array([[2, 1, 0], [1, 1, 1], [0, 1, 2]]) / 3
    assert paper.distance_from_uniform(matrix, 1) == pytest.approx(1 / 3)
    assert paper.distance_from_uniform(matrix, 1, start=1) == pytest.approx(0)


def test_gaps():
    design = LatinSquareDesign(3)
    matrix = design.transition_matrix("three-row")
    second = sorted(map(float, matrix.eigenvals(multiple=True)))[-2]
    assert paper.spectral_gap(matrix) == pytest.approx(1 - second)
    assert paper.spectral_gap(design.transition_matrix("two-row")) == 0
    assert paper.spectral_gap(np.roll(np.eye(3), 1, axis=0)) == 0
    assert paper.spectral_gap([[1]]) == 1


@pytest.mark.parametrize(
    "matrix", [[[0.5, 0.5]], [[2, -1], [0, 1]], [[0.9]], [[np.nan]], [], "a", LatinSquareDesign(2)]
)
def test_only_transition_matrices_are_taken(matrix):
    with pytest.raises(InvalidDesignError, match="matrix"):
        paper.spectral_gap(matrix)
