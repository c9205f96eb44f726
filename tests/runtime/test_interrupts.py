import _thread
import time
from concurrent.futures import CancelledError

import pytest

from designs._runtime.tasks import run_tasks, stop_if_abandoned


def test_an_interrupt_that_wakes_no_lock_still_ends_the_wait():
    endings = []

    def task():
        time.sleep(0.2)  # Until the main thread is waiting.
        _thread.interrupt_main()
        try:
            for _ in range(300):
                time.sleep(0.01)
                stop_if_abandoned()
        except CancelledError:
            endings.append("abandoned")

    with pytest.raises(KeyboardInterrupt):
        list(run_tasks(task, [()], workers=2))
    assert endings == ["abandoned"]
