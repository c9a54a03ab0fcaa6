import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from sage_pcanon.engine import Computation, Job, Settings
from sage_pcanon.engine.bases.computation import SOLVERS
from sage_pcanon.engine.checkpoints import checkpoint

AFFINE_A2 = [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]


def type_c(rank):
    cartan = [[{0: 2, 1: -1}.get(abs(s - t), 0) for t in range(rank)] for s in range(rank)]
    cartan[-2][-1] = -2
    return cartan


@dataclass(frozen=True)
class Case:
    """A job for one algorithm, with the length of the table that the tests ask for."""

    algorithm: str
    job: Job
    length: int

    def computation(self, **settings):
        return Computation(self.job, self.algorithm, Settings(**settings))

    def building_all(self, **settings):
        """A computation with a step for each element, so that the steps can be counted."""
        return self.computation(deductions=() if self.algorithm == "model" else None, **settings)

    def owner(self):
        return checkpoint.owner_of(SOLVERS[self.algorithm](self.job, Settings()))

    @cache  # noqa: B019 (the cases live as long as the session)
    def table(self, length=None):
        """What a plain run gives. The kernel's tests compare those with the published tables."""
        return self.computation().table(self.length if length is None else length)

    def assert_part(self, terms):
        """Return the finished elements, each of which must be right."""
        found = terms.expansions()
        expected = self.table(max(map(len, found))).expansions()
        assert found == {w: expected[w] for w in found}
        return set(found)


SMALL = {
    "model": Case("model", Job(AFFINE_A2, [1, 2], 2), 18),
    "forms": Case("forms", Job(type_c(4), [], 2), 16),
}
# These take far longer than any test waits.
LARGE = {
    "model": Case("model", Job(AFFINE_A2, [1, 2], 2), 200),
    "forms": Case("forms", Job(type_c(7), [], 2), 49),
}


@pytest.fixture(params=["model", "forms"])
def algorithm(request):
    return request.param


@pytest.fixture
def case(algorithm):
    return SMALL[algorithm]


@pytest.fixture
def large(algorithm):
    return LARGE[algorithm]


@pytest.fixture
def model():
    return SMALL["model"]


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "checkpoint"


@pytest.fixture
def eager_saves(monkeypatch):
    """Save after every batch."""
    monkeypatch.setattr(checkpoint, "MOST_INTERVAL", 0)


@pytest.fixture
def once_saved(folder, eager_saves):
    """Call an action from another thread, as soon as a run has saved some lengths in ``folder``."""
    over, threads = threading.Event(), []

    def watch(action):
        while not (folder / "results-000006.pcanon").exists():
            if over.wait(0.005):
                return
        action()

    def start(action):
        threads.append(threading.Thread(target=watch, args=[action]))
        threads[-1].start()

    yield start
    over.set()
    for thread in threads:
        thread.join()


@pytest.fixture
def python():
    """Start Python on this package, with its output piped. What is left running is killed."""
    children = []

    def start(*arguments):
        paths = [str(Path(checkpoint.__file__).parents[3]), os.environ.get("PYTHONPATH")]
        variables = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "OMP_NUM_THREADS": "1"}
        child = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        children.append(child)
        return child

    yield start
    for child in children:
        with child:
            child.kill()
