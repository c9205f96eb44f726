"""Run independent tasks here, on threads or on any executor, with the same results in order."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from designs._errors import InvalidDesignError

Result = TypeVar("Result")

_TASKS_AHEAD_PER_WORKER = 4
_SECONDS_BETWEEN_WAKINGS = 0.1
_thread = threading.local()


def run_tasks(
    function: Callable[..., Result],
    tasks: Iterable[tuple[Any, ...]],
    *,
    workers: int = 1,
    executor: Executor | None = None,
) -> Generator[Result, None, None]:
    """Yield ``function(*task)`` for each task, in order, with few results held at once.

    With an executor, `function` and the tasks must pickle, and `workers` only says how many
    workers to keep busy where that is more than this machine has cores.
    """
    if executor is not None:
        yield from _submitted(executor, function, tasks, max(workers, os.cpu_count() or 1))
    elif workers == 1:
        yield from (function(*task) for task in tasks)
    else:
        abandoned = threading.Event()
        with ThreadPoolExecutor(
            workers, initializer=lambda: setattr(_thread, "abandoned", abandoned)
        ) as pool:
            try:
                yield from _submitted(pool, function, tasks, workers)
            finally:
                abandoned.set()


def stop_if_abandoned() -> None:
    """End a long task on one of our threads once nobody waits for it, as after Ctrl-C."""
    abandoned = getattr(_thread, "abandoned", None)
    if abandoned is not None and abandoned.is_set():
        raise CancelledError


def checked_executor(executor: object) -> Executor | None:
    """Return `executor` if it is None or a `concurrent.futures.Executor`."""
    if executor is None or isinstance(executor, Executor):
        return executor
    hint = "; for Dask, pass client.get_executor()" if hasattr(executor, "get_executor") else ""
    raise InvalidDesignError(
        f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}{hint}"
    )


def _submitted(
    executor: Executor,
    function: Callable[..., Result],
    tasks: Iterable[tuple[Any, ...]],
    workers: int,
) -> Generator[Result, None, None]:
    waiting: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            waiting.append(executor.submit(function, *task))
            if len(waiting) >= _TASKS_AHEAD_PER_WORKER * workers:
                yield _awaited(waiting.popleft())
        while waiting:
            yield _awaited(waiting.popleft())
    finally:
        for future in waiting:
            future.cancel()


def _awaited(future: Future[Result]) -> Result:
    """Wait in short spells: an interrupt does not always wake a thread that waits on a lock."""
    while not future.done():
        wait([future], timeout=_SECONDS_BETWEEN_WAKINGS)
    return future.result()
