"""Estimate a count by sequential importance sampling."""

import math
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from designs._counting.margins import Margins
from designs._errors import TooLargeError, UndecidedError
from designs._model.arguments import new_stream
from designs._model.degrees import DegreeMatrix
from designs._runtime.progress import progress_bar
from designs._runtime.tasks import run_tasks, stop_if_abandoned

# Work is in multiplications, of which a core does about a billion a second.
_DEFAULT_WORK = 4 * 10**9
_WORK_PER_TASK = 5 * 10**7
_MAX_WORK_PER_SAMPLE = 10**10
_WORK_PER_CELL = 40
_MIN_SAMPLES, _MAX_SAMPLES = 64, 20_000
_MAX_TRIES = 32
_SOUND_EFFECTIVE_SAMPLES = 20
_SOUND_EFFECTIVE_SHARE = 0.02


@dataclass(frozen=True)
class CountEstimate:
    """A measured estimate of a design's size. ``10**log10`` is unbiased for the count.

    Attributes
    ----------
    log10 : float
        The logarithm of the estimate: ``-inf`` for a design that is proved to be empty.
    log10_error : float
        Its standard error, from the spread of the weights.
    samples : int
        How many weighted arrays were drawn.
    effective_samples : float
        How many equally weighted ones they are worth.

    Examples
    --------
    >>> from designs import LatinSquareDesign
    >>> estimate = LatinSquareDesign(5).estimate_count(rng=1)
    >>> round(estimate.log10, 2), estimate.collapsed
    (5.21, False)
    """

    log10: float
    log10_error: float
    samples: int
    effective_samples: float

    @property
    def collapsed(self) -> bool:
        """Whether so few samples carry the weight that the standard error cannot be trusted."""
        sound = max(_SOUND_EFFECTIVE_SAMPLES, _SOUND_EFFECTIVE_SHARE * self.samples)
        return self.samples > 0 and self.effective_samples < sound

    def __str__(self) -> str:
        if self.log10 == -math.inf:
            return "exactly 0"
        exponent = math.floor(self.log10)
        digits, carry = f"{10 ** (self.log10 - exponent):.3e}".split("e")
        error = 100 * math.log(10) * self.log10_error
        return f"about {digits}e{exponent + int(carry)} (standard error {error:.2f}%)"


NO_MEMBERS = CountEstimate(-math.inf, 0.0, 0, 0.0)


def estimate(
    degrees: DegreeMatrix,
    generator: np.random.Generator,
    *,
    samples: int | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    progress: bool = False,
) -> CountEstimate:
    """Estimate the count of a matrix that meets the counting conditions."""
    # Equal rows lead to no dead ends, and short rows are quick.
    if (degrees.has_equal_columns, degrees.m) > (degrees.is_half_regular, degrees.n):
        degrees = degrees.transposed()
    n, m, k = degrees.n, degrees.m, degrees.k + degrees.has_non_edges
    tries = min(max(2, m // 3), _MAX_TRIES)
    work = n * m * tries * (m * k + _WORK_PER_CELL)
    if work > _MAX_WORK_PER_SAMPLE:
        raise TooLargeError(
            f"one sample of this design takes {work:.1e} operations, past the limit of "
            f"{_MAX_WORK_PER_SAMPLE:.0e} (Latin order 130); use a smaller design"
        )
    if samples is None:
        samples = min(max(_DEFAULT_WORK // work, _MIN_SAMPLES), _MAX_SAMPLES)
    size = max(1, _WORK_PER_TASK // work)
    entropy = new_stream(generator).tolist()
    tasks = (
        (degrees, tries, min(size, samples - start), [*entropy, start])
        for start in range(0, samples, size)
    )
    log_sum = log_sum_of_squares = -math.inf
    with (
        closing(run_tasks(log_weights, tasks, workers=workers, executor=executor)) as results,
        progress_bar(progress, samples, "samples") as tick,
    ):
        for logs in results:
            log_sum = float(np.logaddexp.reduce(logs, initial=log_sum))
            log_sum_of_squares = float(np.logaddexp.reduce(2 * logs, initial=log_sum_of_squares))
            tick(len(logs))
    if log_sum == -math.inf:
        raise UndecidedError(
            f"all {samples:,} samples ran into dead ends, so there is no estimate; "
            "raise samples=, or use count()"
        )
    effective = math.exp(2 * log_sum - log_sum_of_squares)
    relative_error = math.sqrt(max(0.0, samples / effective - 1) / (samples - 1))
    log10 = (log_sum - math.log(samples)) / math.log(10)
    return CountEstimate(log10, relative_error / math.log(10), samples, effective)


def log_weights(
    degrees: DegreeMatrix, tries: int, samples: int, seed: list[int]
) -> NDArray[np.float64]:
    """Return the logarithms of independent weights whose expectation is the count."""
    from designs._kernels.importance import add_row

    margins, stream = Margins.of(degrees), new_stream(np.random.default_rng(seed))
    needs = np.empty((samples, *margins.columns.shape))
    needs[:] = margins.columns
    logs = np.zeros(samples)
    for content in margins.rows:
        stop_if_abandoned()
        add_row(needs, content.astype(np.float64), tries, stream, logs)
    return logs
