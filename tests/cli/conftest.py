import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import sage_pcanon
from sage_pcanon.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: Result(main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def start(tmp_path):
    """Start a command line as a process of its own, in an empty folder."""
    paths = [str(Path(sage_pcanon.__file__).parent.parent), *sys.path]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    started = []

    def launch(line, *, python=("-m", "sage_pcanon"), **keywords):
        keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **keywords}
        command = [sys.executable, *python, *shlex.split(line)]
        started.append(
            subprocess.Popen(command, cwd=tmp_path, env=environment, text=True, **keywords)
        )
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.kill()
