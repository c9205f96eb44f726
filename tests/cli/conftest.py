import io
import sys
from typing import NamedTuple

import pytest

from designs._cli.main import run


class Result(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run ``designs`` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(line, *more, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        code = run([*line.split(), *map(str, more)])
        return Result(code, *capsys.readouterr())

    return invoke
