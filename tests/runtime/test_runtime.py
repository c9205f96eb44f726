import subprocess
import sys
from itertools import count, islice

import pytest

from designs._runtime.atomic import replacing
from designs._runtime.tasks import run_tasks


def test_tasks_come_back_in_order_and_are_taken_lazily():
    tasks = ((i, 2) for i in count())
    assert list(islice(run_tasks(pow, tasks, workers=3), 50)) == [i * i for i in range(50)]
    assert next(tasks)[0] < 100


def test_a_tasks_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(run_tasks(divmod, [(1, 1), (1, 0)], workers=2))


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("kept.txt", "old")]


def test_a_write_follows_links_and_keeps_permissions(tmp_path):
    path, link = tmp_path / "private.txt", tmp_path / "link.txt"
    path.touch(mode=0o600)
    link.symlink_to(path)
    with replacing(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )


def test_importing_and_small_exact_draws_load_nothing_heavy():
    code = (
        "import sys, designs; designs.catalog.names(); designs.random_latin_square(7);"
        "designs.FrequencyDesign(4, 4, [2, 2]).sample(10);"
        "print(*{'numba', 'scipy', 'sympy', 'networkx', 'matplotlib', 'pysat'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
