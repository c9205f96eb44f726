"""Carry a tally of states through the rows of a design, in tasks that can stop and resume."""

import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from typing import Protocol

from designs._counting.budget import Budget
from designs._counting.checkpoint import Checkpoint, Position
from designs._counting.tally import Tally, merged
from designs._runtime.progress import progress_bar
from designs._runtime.tasks import run_tasks

_SECONDS_BETWEEN_SAVES = 5.0
# Results wait until they are this many times the merged ones, so that merging is linear.
_BACKLOG = 4

Step = Callable[[Tally, Budget], Tally]


class Sweep(Protocol):
    """A count in stages: `factor` times the total weight after the last."""

    stages: int
    factor: int

    def start(self) -> Tally:
        """The states before the first stage."""

    def step(self, stage: int, budget: Budget) -> Step:
        """The function, which pickles, that takes any part of a tally through a stage."""

    def task_size(self, stage: int, states: int) -> int:
        """How many of a stage's states make one task."""

    def tidied(self, tally: Tally) -> Tally:
        """The result of a stage, made ready for the next."""


def run_sweep(
    sweep: Sweep,
    max_states: int,
    *,
    workers: int = 1,
    executor: Executor | None = None,
    checkpoint: Checkpoint | None = None,
    progress: bool = False,
) -> int:
    """Return the count. The tasks depend on the design alone, and their sums are exact."""
    position = (checkpoint and checkpoint.load()) or Position(0, 0, 0, sweep.start(), ())
    save = _Saver(checkpoint)
    save(position, now=True)
    try:
        while position.stage < sweep.stages and len(position.parents.states):
            stage, done, spent, parents, children = position
            budget, states = Budget(max_states, spent), len(parents.states)
            step, size = sweep.step(stage, budget), sweep.task_size(stage, states)
            parts = [slice(at, min(at + size, states)) for at in range(done, states, size)]
            tasks = [(step, parents.take(part), max_states, budget.spent) for part in parts]
            # One task gains nothing from a worker, and most stages of a small design are one.
            pool = {"workers": workers, "executor": executor} if len(tasks) > 1 else {}
            with (
                closing(run_tasks(_run_task, tasks, **pool)) as results,  # type: ignore[arg-type]
                progress_bar(progress, states, f"states, stage {stage + 1}/{sweep.stages}") as tick,
            ):
                tick(done)
                for part, (result, cost) in zip(parts, results, strict=True):
                    budget.spend(cost)
                    children = (*children, result)
                    if sum(len(c.states) for c in children) > _BACKLOG * len(children[0].states):
                        children = (merged(children),)
                    position = Position(stage, part.stop, budget.spent, parents, children)
                    save(position)
                    tick(part.stop - part.start)
            position = Position(stage + 1, 0, budget.spent, sweep.tidied(merged(children)), ())
    finally:
        save(position, now=True)
    return sweep.factor * position.parents.total()


def _run_task(step: Step, part: Tally, limit: int, spent: int) -> tuple[Tally, int]:
    budget = Budget(limit, spent)
    return step(part, budget), budget.spent - spent


class _Saver:
    """Saves often enough to lose little, and seldom enough to cost a fiftieth of the time."""

    def __init__(self, checkpoint: Checkpoint | None) -> None:
        self._checkpoint, self._due = checkpoint, 0.0

    def __call__(self, position: Position, *, now: bool = False) -> None:
        began = time.monotonic()
        if self._checkpoint and (now or began >= self._due):
            self._checkpoint.save(position)
            ended = time.monotonic()
            self._due = ended + max(_SECONDS_BETWEEN_SAVES, 50 * (ended - began))
