"""A run that is short of memory leaves matrices to its checkpoint, and loses nothing by it."""

import json
import random
import shutil
import signal
from dataclasses import replace
from pathlib import Path

import pytest

from sage_pcanon.engine import read_checkpoint
from sage_pcanon.engine.checkpoints import paging
from sage_pcanon.engine.solvers.model import ModelSolver

MISHAP = Path(__file__).with_name("mishap.py")
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]


@pytest.fixture
def wide(model):
    """Long enough to have large matrices."""
    return replace(model, length=34)


@pytest.fixture
def short_of_memory(monkeypatch):
    monkeypatch.setattr(paging, "SHARE_TO_KEEP", 0)
    monkeypatch.setattr(paging, "LEAST_SHARE", 0)


def test_matrices_go_to_the_checkpoint_only_when_memory_is_short(wide, folder, request):
    roomy = wide.computation(checkpoint=folder)
    roomy.compute(30)
    assert roomy.statistics()["bytes_on_disk"] == 0
    request.getfixturevalue("short_of_memory")
    for computation, length in (roomy, 32), (wide.computation(checkpoint=folder), 34):
        assert computation.table(length) == wide.table(length)
        found = computation.statistics()
        assert found["bytes_on_disk"] > 0 and found["bytes_read"] > 0


def test_the_precision_rises_while_matrices_are_on_the_disk(wide, folder, short_of_memory):
    computation = wide.computation(checkpoint=folder, digits=36)
    assert computation.table(wide.length) == wide.table()
    assert computation.statistics()["restarts"] > 0


def test_a_step_that_does_not_fit_is_tried_with_all_on_the_disk(wide, folder, monkeypatch):
    def build(solver, units, run):
        if solver.levels(units)[0] == 33 and not solver.kernel.spilled_bytes:
            raise MemoryError
        original(solver, units, run)

    expected, original = wide.table(), ModelSolver.build
    monkeypatch.setattr(ModelSolver, "build", build)
    computation = wide.computation(checkpoint=folder)
    assert computation.table(wide.length) == expected
    assert computation.statistics()["bytes_on_disk"] > 0


def test_a_real_limit_below_the_matrices(folder, python):
    """Without the checkpoint, the same limit ends the run."""
    job = "basis", "A2~", "-p", 2, "--antispherical", "1,2", "--max-length", 58, "--threads", 2
    options = "--max-memory", "210M", "--format", "csv"

    def run(*more):
        child = python("-m", "sage_pcanon", *job, *more)
        return *child.communicate(), child.returncode

    assert run(*options)[2] == 75
    table, report, status = run(*options, "--checkpoint", folder, "--statistics")
    assert status == 0 and "bytes on disk: 0\n" not in report
    assert table == run("--format", "csv")[0]


def test_files_that_are_damaged_during_a_run_cost_only_time(
    wide, folder, short_of_memory, monkeypatch
):
    def build(solver, units, run):
        if solver.levels(units)[0] == 33 and not damaged:
            damaged.append(max(folder.glob("matrices-*"), key=lambda path: path.stat().st_size))
            damaged[0].write_bytes(damaged[0].read_bytes()[:2000])
        original(solver, units, run)

    expected, original, damaged = wide.table(), ModelSolver.build, []
    monkeypatch.setattr(ModelSolver, "build", build)
    with pytest.warns(RuntimeWarning) as caught:
        assert wide.computation(checkpoint=folder).table(wide.length) == expected
    first = str(caught[0].message)
    assert f"cannot read matrices back from the checkpoint ({damaged[0]}: it is cut short" in first


def test_a_folder_that_is_deleted_between_requests_costs_only_time(wide, folder, short_of_memory):
    computation = wide.computation(checkpoint=folder)
    computation.compute(32)
    shutil.rmtree(folder)
    assert computation.table(wide.length) == wide.table()
    assert read_checkpoint(folder)[1] == wide.table()


@pytest.mark.parametrize("seed", SEEDS)
def test_kills_and_a_full_disk_lose_nothing(wide, folder, tmp_path, python, seed):
    def run(mishap, number, where=folder):
        described = json.dumps([wide.algorithm, vars(wide.job), wide.length])
        child = python(MISHAP, described, where, mishap, number, "short-of-memory")
        out, err = child.communicate()
        now = wide.assert_part(read_checkpoint(where)[1])
        assert where != folder or now >= finished
        finished.update(now if where == folder else ())
        return child.returncode, out, err

    chance, finished = random.Random(seed), set()
    steps = int(run("kill", -1, tmp_path / "undisturbed")[1])
    # The large matrices are those of the last third.
    assert run("kill", chance.randrange(steps * 6 // 10, steps * 7 // 10))[0] == -signal.SIGKILL
    for _ in range(2):
        assert run("kill", chance.randrange(steps // 20, steps // 10))[0] == -signal.SIGKILL
    status, _, message = run("failing-write", chance.randrange(10_000, 50_000))
    assert status == 1 and message.startswith(f"disk: cannot write the checkpoint {folder}")
    assert run("kill", -1)[0] == 0
    assert read_checkpoint(folder) == (wide.job, wide.table())
