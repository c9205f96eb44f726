"""A design's methods for random members."""

from __future__ import annotations

import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from designs._errors import SamplingWarning, TooLargeError
from designs._model.arguments import (
    MAX_SAMPLE_BYTES,
    IntArray,
    Seed,
    colour_dtype,
    generator_from,
    one_of,
    step_count,
    stream_from,
    whole_number,
)
from designs._objects.base import DesignBase
from designs._objects.chain import Chain
from designs._objects.member import Factorization
from designs._runtime.progress import progress_bar
from designs._runtime.tasks import checked_executor
from designs._sampling.diagnosis import Diagnosis, diagnose
from designs._sampling.draws import Drawer, Forms, drawer_for
from designs._sampling.plan import SamplingPlan, chain_setting, choose_plan

_METHODS = ("auto", "exact", "cube", "three-row")
_KERNELS = ("cube", "three-row", "two-row")


class SamplingMethods(DesignBase):
    """Draws, plans, chains and diagnoses."""

    __slots__ = ()

    def random(self, *, rng: Seed = None) -> Factorization:
        """Draw one uniform member: the one that ``sample(1, rng=rng)`` gives.

        Examples
        --------
        >>> from designs import LatinSquareDesign
        >>> LatinSquareDesign(12).random(rng=1).shape
        (12, 12)
        """
        plan, drawer = _single_drawer(self)
        _warn_of_doubts(plan, stacklevel=3)
        return self._member_of_form(drawer.draw(1, stream_from(rng))[0])

    def sample(
        self,
        size: int,
        *,
        rng: Seed = None,
        method: str = "auto",
        steps: int | None = None,
        start: object = None,
        dtype: DTypeLike = np.int64,
        workers: int = 1,
        executor: Executor | None = None,
        progress: bool = False,
    ) -> NDArray[Any]:
        """Draw independent uniform members, as an array of shape ``(size, n, m)``.

        Parameters
        ----------
        size : int
        rng : int or numpy.random.Generator, optional
            Anything `numpy.random.default_rng` takes. Within a release, one seed gives one
            result, whatever `workers`, `executor` and `progress` are.
        method : {"auto", "exact", "cube", "three-row"}
            ``"auto"`` is exact where that is cheap and the cube walk elsewhere.
        steps : int, optional
            The length of the chain behind each draw. By default, a measured budget.
        start : member or array, optional
            Where each chain begins. By default, a constructed member.
        dtype : integer type
        workers : int
            The number of threads.
        executor : concurrent.futures.Executor, optional
            Where to run instead, such as a Dask client's ``get_executor()``.
        progress : bool
            Whether to show a bar on standard error.

        Raises
        ------
        InfeasibleError
            If there is no member.
        TooLargeError
            If the result would pass 16 GiB, or exact draws are out of reach.

        Warns
        -----
        SamplingWarning
            If the chain is not proved to reach every member, or its pilot run did not settle.

        Examples
        --------
        >>> from designs import LatinRectangleDesign
        >>> LatinRectangleDesign(3, 20).sample(5, rng=1).shape
        (5, 3, 20)
        """
        size = whole_number(size, "size")
        chosen = colour_dtype(dtype, self.k, non_edges=self._has_non_edges)
        if size * self.shape[0] * self.shape[1] * chosen.itemsize > MAX_SAMPLE_BYTES:
            raise TooLargeError(
                f"{size:,} draws of {self} take more than {MAX_SAMPLE_BYTES >> 30} GiB; "
                "use sample_batches(), or a narrower dtype"
            )
        blocks = self._blocks(size, rng, method, steps, start, workers, executor, progress)
        out, done = np.empty((size, *self.shape), dtype=chosen), 0
        with closing(blocks):
            for block in blocks:
                out[done : done + len(block)] = block
                done += len(block)
        return out

    def sample_batches(
        self,
        size: int,
        *,
        rng: Seed = None,
        method: str = "auto",
        steps: int | None = None,
        start: object = None,
        dtype: DTypeLike = np.int64,
        workers: int = 1,
        executor: Executor | None = None,
        progress: bool = False,
    ) -> Iterator[NDArray[Any]]:
        """Yield the draws of `sample`, `size` in all, a few at a time and in constant memory.

        Examples
        --------
        >>> from designs import LatinSquareDesign
        >>> sum(len(batch) for batch in LatinSquareDesign(9).sample_batches(5000, rng=1))
        5000
        """
        size = whole_number(size, "size")
        chosen = colour_dtype(dtype, self.k, non_edges=self._has_non_edges)
        blocks = self._blocks(size, rng, method, steps, start, workers, executor, progress)
        return (block.astype(chosen, order="C") for block in blocks)

    def sampling_plan(
        self, size: int = 1, *, method: str = "auto", steps: int | None = None, start: object = None
    ) -> SamplingPlan:
        """Say what `sample` would do with these arguments. This may take a pilot run.

        Examples
        --------
        >>> from designs import LatinSquareDesign
        >>> LatinSquareDesign(7).sampling_plan().exact
        True
        >>> LatinSquareDesign(32).sampling_plan()
        SamplingPlan(method='cube', exact=False, steps=555, irreducible=True, settled=True)
        """
        size, method = whole_number(size, "size"), one_of(method, "method", _METHODS)
        return self._plan(size, method, steps, start)[0]

    def diagnose(
        self,
        *,
        rng: Seed = None,
        method: str = "cube",
        steps: int | None = None,
        start: object = None,
    ) -> Diagnosis:
        """Look for signs that a chain has not mixed, at the cost of about 300 draws.

        Parameters
        ----------
        rng, steps, start
            As in `sample`.
        method : {"cube", "three-row", "two-row"}
            The chain. The cube walk is the one that `sample` runs unless it draws exactly.

        Examples
        --------
        >>> from designs import LatinSquareDesign
        >>> LatinSquareDesign(16).diagnose(rng=1).ok
        True
        >>> LatinSquareDesign(16).diagnose(rng=1, steps=11).ok
        False
        """
        method = "cube" if method == "auto" else one_of(method, "method", _KERNELS)
        self._degrees.check_buildable()
        plan, form = self._plan(1, method, steps, start)
        setting = chain_setting(self._degrees, method, form)
        return diagnose(setting, method, plan.steps, generator_from(rng))

    def chain(self, kernel: str = "cube", *, start: object = None, rng: Seed = None) -> Chain:
        """Start a resumable Markov chain on the members.

        Parameters
        ----------
        kernel : {"cube", "three-row", "two-row"}
            The cube walk at its proper visits, the paper's chain, or its two-row moves alone,
            which do not reach every member.
        start, rng
            As in `sample`.

        Examples
        --------
        >>> from designs import LatinSquareDesign
        >>> chain = LatinSquareDesign(5).chain("two-row", rng=1)
        >>> len({chain.step(20) for _ in range(2000)})  # of 161,280
        120
        """
        kernel = one_of(kernel, "kernel", _KERNELS)
        return Chain(self, kernel, self._start_form(start), stream_from(rng))

    def _start_form(self, start: object) -> IntArray | None:
        """Check that the design has members, which a start shows at once."""
        if start is None:
            self._require_members()
            return None
        return self._form_of(self._checked_colours(start, "start"))

    def _plan(
        self, size: int, method: str, steps: int | None, start: object
    ) -> tuple[SamplingPlan, IntArray | None]:
        steps = None if steps is None else step_count(steps)
        form = self._start_form(start)
        return choose_plan(self._degrees, size, method, steps, form), form

    def _blocks(
        self,
        size: int,
        rng: Seed,
        method: str,
        steps: int | None,
        start: object,
        workers: int,
        executor: Executor | None,
        progress: bool,
    ) -> Generator[Forms, None, None]:
        """Check the arguments now, and return the draws lazily."""
        workers, executor = whole_number(workers, "workers", minimum=1), checked_executor(executor)
        stream = stream_from(rng)
        self._degrees.check_buildable()
        plan, form = self._plan(size, one_of(method, "method", _METHODS), steps, start)
        _warn_of_doubts(plan, stacklevel=4)
        forms = drawer_for(self._degrees, plan, form).blocks(size, stream, workers, executor)

        def arrays() -> Generator[Forms, None, None]:
            with closing(forms), progress_bar(progress, size, "draws") as advance:
                for block in forms:
                    advance(len(block))
                    yield self._arrays_of(block)

        return arrays()


@lru_cache(maxsize=8)
def _single_drawer(design: SamplingMethods) -> tuple[SamplingPlan, Drawer]:
    """Keep all that `random` needs, since it is often called in a loop."""
    design._degrees.check_buildable()
    plan = design.sampling_plan()
    return plan, drawer_for(design._degrees, plan, None)


def _warn_of_doubts(plan: SamplingPlan, stacklevel: int) -> None:
    if not plan.irreducible:
        message = (
            "the cube walk is not proved to reach every member of an irregular design, so draws "
            'are uniform only on what the start can reach; method="exact" has no such doubt'
        )
        warnings.warn(message, SamplingWarning, stacklevel=stacklevel)
    if not plan.settled:
        message = (
            f"a pilot run had not forgotten its start, so {plan.steps:,} steps may be too few; "
            "pass a larger steps= and check it with diagnose()"
        )
        warnings.warn(message, SamplingWarning, stacklevel=stacklevel)
