"""A pilot run that lengthens the budget where the formula is too short.

The formula gives every cell time to change. It cannot see a bottleneck of whole rows, as when
two odd rows can only vanish by meeting each other. The pilot has a seed of its own, so the
budget depends on the design and the start alone, and no draw is ever stopped on what it shows.
"""

import numpy as np
from numpy.typing import NDArray

from designs._existence.equitable import scrambled_realization
from designs._model.arguments import IntArray, new_stream
from designs._model.degrees import DegreeMatrix
from designs._sampling.monitors import Monitor
from designs._sampling.walkers import Walker, sampling_walker

_MOST_DOUBLINGS = 8
_LOOKS = 8
_AGREEMENTS_AFTER_A_FAILURE = 6
_MARGIN = 4


def needs_pilot(degrees: DegreeMatrix) -> bool:
    """Whether some line has under half its share of a colour, as in each slow design known."""
    cells = degrees.rows.sum(axis=1, keepdims=True) // 2
    return bool(
        (degrees.distinct_columns * degrees.m < cells).any()
        or (degrees.distinct_rows * degrees.n < cells).any()
    )


def piloted_steps(
    degrees: DegreeMatrix, method: str, start: NDArray[np.int32], formula: int
) -> tuple[int, bool]:
    """Return a budget of at least `formula` steps, and whether the pilot settled."""
    stream = new_stream(np.random.default_rng(0))
    fresh, veteran = (sampling_walker(degrees, method, stream) for _ in range(2))
    monitor = Monitor(degrees, start)
    if degrees.is_half_regular:
        veteran.load(scrambled_realization(degrees, stream))
    else:  # There is no random construction, so a head start must do.
        veteran.load(start)
        veteran.step(formula // 2)

    def agree(horizon: int) -> bool:
        """Whether a new chain from the start overlaps the veteran in every statistic."""
        fresh.load(start)
        new, old = (_second_half(walker, monitor, horizon) for walker in (fresh, veteran))
        return bool(((new.min(0) <= old.max(0)) & (old.min(0) <= new.max(0))).all())

    horizon = -(-formula // _MARGIN)
    if agree(horizon):
        return formula, True
    for doublings in range(_MOST_DOUBLINGS + 1):
        if all(agree(horizon << doublings) for _ in range(_AGREEMENTS_AFTER_A_FAILURE)):
            return formula << doublings, True
    return formula << _MOST_DOUBLINGS, False


def _second_half(walker: Walker, monitor: Monitor, horizon: int) -> IntArray:
    walker.step(horizon // 2)
    looks = []
    for _ in range(_LOOKS):
        walker.step(max(1, horizon // (2 * _LOOKS)))
        looks.append(list(monitor(walker.grid).values()))
    return np.array(looks)
