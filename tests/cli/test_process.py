"""What only a real process shows: pipes, signals, imports and a cluster."""

import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes and signals")


def start(line, *more):
    return subprocess.Popen(
        [sys.executable, "-m", "designs", *line.split(), *more],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=ROOT,
        # A shell's background jobs ignore Ctrl-C, and their children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@posix_only
@pytest.mark.parametrize("line", ["enumerate 9", "sample 5 --seed 1 -n 1000000000 --workers 2"])
def test_a_closed_pipe_ends_the_stream_quietly(line):
    with start(line) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.wait(timeout=120), process.stderr.read()) == (0, b"")


@posix_only
@pytest.mark.parametrize(("number", "said"), [("SIGINT", b"interrupted\n"), ("SIGTERM", b"")])
def test_an_interrupt_leaves_the_old_file(tmp_path, number, said):
    (path := tmp_path / "draws.txt").write_text("old")
    with start("sample 5 --seed 1 -n 1000000000 -o", path) as process:
        while process.poll() is None and sum(f.stat().st_size for f in tmp_path.iterdir()) < 100:
            time.sleep(0.01)
        process.send_signal(signal.Signals[number])
        assert process.communicate(timeout=120) == (b"", said)
    assert process.returncode == 128 + signal.Signals[number]
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_help_and_small_draws_load_no_heavy_library():
    script = (
        "import sys; from designs._cli.main import run; run(['--help']); run(['sample', '5']);"
        "heavy = 'numba scipy sympy networkx pysat matplotlib openpyxl distributed'.split();"
        "sys.exit(' '.join(name for name in heavy if name in sys.modules) or 0)"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=ROOT)
    assert result.returncode == 0, result.stderr


def test_a_cluster_gives_the_serial_result(cli):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        worker = next(iter(cluster.workers.values()))
        for line in ("sample 6 -n 20000 --seed 1", "count 7", "count 6 --estimate --seed 1"):
            done = worker.state.executed_count
            assert cli(line, "--scheduler", cluster.scheduler_address)[:2] == (0, cli(line).out)
            assert worker.state.executed_count > done


def test_a_scheduler_that_does_not_answer_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr("designs._cli.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        result = cli("count 3 --scheduler", f"127.0.0.1:{silent.getsockname()[1]}")
    assert result.code == 2
    assert result.err.startswith("error: cannot reach a Dask scheduler")
