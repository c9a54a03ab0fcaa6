"""A solver that the engine has never heard of gets limits, progress and checkpoints."""

import shutil
from math import comb

import numpy as np
import pytest

from sage_pcanon.engine import Computation, LimitReached, Runner, Settings, read_checkpoint
from sage_pcanon.engine.cluster.placement import cut
from tests.engine.pascal import Pascal, Triangle, binomial
from tests.engine.toys import Blind, Eager

JOB = Triangle(1009)


def runner_of(kind=Pascal, job=JOB, **settings):
    return Runner(kind(job, Settings(**settings)))


@pytest.mark.parametrize("kind", [Pascal, Blind, Eager])
def test_a_checkpoint_is_continued(kind, folder):
    first = runner_of(kind, checkpoint=folder)
    assert binomial(first, 12, 5) == comb(12, 5) % 1009
    saved = first.statistics()["entries"]
    second = runner_of(kind, checkpoint=folder)
    assert binomial(second, 16, 7) == comb(16, 7) % 1009
    found = second.statistics()
    assert found["loaded"] == saved >= 6 * 8 - 1
    assert found["algorithm"] == "pascal"
    assert 0 < found["built"] <= found["entries"] - found["loaded"]


def test_the_second_format_is_opened_and_extended(folder, samples):
    """The sample is what ``binomial(10, 4)`` wrote. It must never be made again."""
    shutil.copytree(samples / "checkpoints-2" / "pascal", folder)
    runner = runner_of(checkpoint=folder)
    assert binomial(runner, 11, 4) == 330
    assert (runner.statistics()["loaded"], runner.statistics()["built"]) == (5 * 7 - 1, 5)


def test_a_limit_and_the_bar_speak_the_solver_s_words(folder, capsys):
    class Stuck(Pascal):
        def build(self, units, run):
            while self.levels(units)[0] == 3:
                run.poll()
            super().build(units, run)

    with pytest.raises(LimitReached) as caught:
        binomial(runner_of(Stuck, checkpoint=folder, max_time=0.5, progress=True), 4, 2)
    said = "5 entries are finished, and at least 3 more are needed, from row 3 to 4. They are saved"
    assert said in str(caught.value)
    assert "5/8 entries" in capsys.readouterr().err
    assert binomial(runner_of(checkpoint=folder), 4, 2) == 6


def test_a_plan_that_cannot_fit_is_refused():
    class Vast(Pascal):
        def least_memory(self, plan):
            return len(plan) << 50

    with pytest.raises(ValueError, match="its 8 entries need more than 8 PiB.*Ask for less"):
        binomial(runner_of(Vast), 4, 2)


def test_a_solver_that_finishes_nothing_does_not_hang():
    class Idle(Pascal):
        def build(self, units, run):
            return units

    with pytest.raises(RuntimeError, match="goes in circles"):
        binomial(runner_of(Idle), 4, 2)


def test_solvers_refuse_each_other_s_folders(model, folder, tmp_path):
    binomial(runner_of(checkpoint=folder), 4, 2)
    with pytest.raises(ValueError, match=r"another job \(Triangle\(modulus=1009\)\)"):
        runner_of(job=Triangle(7), checkpoint=folder)
    for open_it in (
        lambda: Computation(model.job, settings=Settings(checkpoint=folder)),
        lambda: read_checkpoint(folder),
    ):
        with pytest.raises(ValueError, match="the algorithm 'pascal', with modulus = 1009"):
            open_it()
    model.computation(checkpoint=tmp_path / "other").compute(2)
    with pytest.raises(ValueError, match=r"another job \(the algorithm 'model'"):
        runner_of(checkpoint=tmp_path / "other")


def test_dear_units_go_alone_and_first():
    costs = np.array([1, 90, 1, 1, 100, 1.0])
    found = cut(np.arange(6), costs, np.arange(6), 8, 1)
    assert [piece.tolist() for piece in found] == [[0, 2, 3, 5], [1], [4]]


def test_small_units_are_dealt_in_turn_and_with_their_families():
    costs, families = np.array([1, 90, 1, 95, 100, 100.0]), np.array([7, 3, 7, 5, 9, 9])
    found = cut(np.arange(6), costs, families, 8, 3)
    assert [piece.tolist() for piece in found] == [[0, 2, 3], [1, 4, 5]]
