"""The p-canonical basis of one job, on demand and cached."""

import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from sage_pcanon.engine.checkpoints.folder import Folder
from sage_pcanon.engine.coxeter.estimate import check_element
from sage_pcanon.engine.coxeter.job import Job, SphericalJob, Word
from sage_pcanon.engine.coxeter.subgroups import has_infinite_bond, order
from sage_pcanon.engine.coxeter.terms import (
    Elements,
    Expansion,
    Terms,
    to_expansion,
)
from sage_pcanon.engine.coxeter.words import Words, checked_length
from sage_pcanon.engine.machine import resources
from sage_pcanon.engine.machine.quantities import shown_value
from sage_pcanon.engine.running.budget import Budget
from sage_pcanon.engine.running.driver import more_digits
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.running.runner import Runner
from sage_pcanon.engine.running.settings import Settings
from sage_pcanon.engine.solvers.elements import ElementSolver
from sage_pcanon.engine.solvers.forms import FormsSolver, SphericalSolver
from sage_pcanon.engine.solvers.interface import joined
from sage_pcanon.engine.solvers.model import ModelSolver
from sage_pcanon.kernel._native import Forms, Model

T = TypeVar("T")
_Runner = Runner[ElementSolver]

SOLVERS: dict[str, type[ElementSolver]] = {"model": ModelSolver, "forms": FormsSolver}
ALGORITHMS = ("auto", *SOLVERS)


def faster_algorithm(job: Job) -> str:
    """The algorithm that ``"auto"`` stands for."""
    fits = len(job.cartan) <= Forms.LARGEST_RANK
    if isinstance(job, SphericalJob):
        # The model pays for the whole group, but not for the many subexpressions of s t s t ...
        is_free = has_infinite_bond(job.cartan, range(len(job.cartan)))
        is_small = order(job.cartan, job.parabolic) <= 12
        return "forms" if fits and not (is_free and is_small and job.p) else "model"
    return "forms" if job.p and fits and Words(job.cartan).is_finite() else "model"


class Computation:
    r"""
    The polynomials `{}^p m_{x,w}` of a job. Each request computes only what it needs and lacks.

    After Ctrl-C or ``LimitReached``, what was finished stays, and the next request goes on from
    there. Threads may share a computation; their requests take turns.

    EXAMPLES::

        sage: from sage_pcanon.engine import Computation, Job
        sage: computation = Computation(Job([[2, -1], [-2, 2]], [], 2))
        sage: computation.expansion((1, 0, 1))
        {(1,): {0: 1}, (1, 0, 1): {0: 1}}
        sage: len(computation.finished().expansions()), len(computation.table().expansions())
        (6, 8)
    """

    def __init__(self, job: Job, algorithm: str = "auto", settings: Settings | None = None) -> None:
        if algorithm not in ALGORITHMS:
            raise ValueError(
                f"unknown algorithm {shown_value(algorithm)}: they are {', '.join(ALGORITHMS)}"
            )
        self.job, self.settings = job, settings or Settings()
        self.words = Words(job.cartan, job.parabolic)
        self._is_free = algorithm == "auto"
        if self._is_free:
            header = Folder(folder).first_header() if (folder := self.settings.checkpoint) else None
            saved = header.algorithm if header else ""
            algorithm = saved if saved in SOLVERS else faster_algorithm(job)
        solver = SOLVERS[algorithm]
        if isinstance(job, SphericalJob):
            if algorithm != SphericalSolver.algorithm:
                raise ValueError(f"the algorithm {algorithm!r} does not work on cosets")
            solver = SphericalSolver
        self._runner = Runner(solver(job, self.settings))
        self._switching = threading.Lock()

    @property
    def algorithm(self) -> str:
        return self._runner.solver.algorithm

    def _ask(self, request: Callable[[_Runner], T]) -> T:
        """If the choice was left to us, another solver takes over from one that overflows."""
        runner = self._runner
        with Budget(self.settings.max_time):
            try:
                return request(runner)
            except OverflowError:
                if not self._is_free or (fallback := runner.solver.fallback) is None:
                    raise
            with self._switching:
                if self._runner is runner:
                    self.hand_over()
                    self._runner = Runner(fallback(self.job, self.settings))
            return request(self._runner)

    def hand_over(self) -> None:
        """Leave the checkpoint's folder to another solver. Its files move to a folder inside."""
        if checkpoint := self._runner.checkpoint:
            self._runner.perform(checkpoint.hand_over)

    def expansion(self, word: Iterable[int]) -> Expansion:
        """The `p`-canonical element of a reduced word, in the canonical basis."""
        letters = self.words.checked(word)
        return self._ask(lambda runner: self._expansion(runner, letters))

    def _expansion(self, runner: _Runner, letters: Word) -> Expansion:
        def stages() -> Iterator[Elements]:
            yield joined([[solver.cosets.element(letters, run.control)]])

        def work(run: Run) -> Expansion:
            runner.reach_stages(stages(), len(letters), run)
            return to_expansion(solver.cosets, solver.kernel.terms(*stages()))

        solver, run = runner.solver, runner.new_run()
        check_element(self.words, letters, run.max_memory)
        return runner.perform(work, run)

    def compute(self, max_length: int | None = None) -> None:
        """Finish all elements up to a length. ``ValueError`` at once if they cannot fit."""
        self._ask(lambda runner: self._after_table(runner, lambda *_: None, max_length))

    def table(self, max_length: int | None = None) -> Terms:
        """As ``compute``, and return them."""
        return self._ask(lambda runner: self._after_table(runner, runner.solver.terms, max_length))

    def _after_table(
        self, runner: _Runner, then: Callable[[Elements, Run], T], max_length: int | None
    ) -> T:
        def levels(run: Run) -> Iterator[Elements]:
            return (runner.solver.cosets.of_length(k, run.control) for k in range(length + 1))

        def stages(run: Run) -> Iterator[Elements]:
            stage, before, size = [], 0, 0
            for k, level in enumerate(levels(run)):
                stage.append(level)
                size += len(level)
                if k == length or size >= runner.solver.look_ahead * before:
                    yield joined(stage)
                    stage, before, size = [], before + size, 0

        def work(run: Run) -> T:
            runner.reach_stages(stages(run), length, run, levels=True)
            if not resources.fits(0, run.max_memory // 2):
                # The table has yet to be collected and written.
                runner.solver.free_memory()
            return then(joined(levels(run)), run)

        length, run = self.words.bound(max_length), runner.new_run()
        run.total = runner.solver.check_table(self.words, length, run.max_memory)
        return runner.perform(work, run)

    def finished(self) -> Terms:
        """All that is finished so far."""
        runner = self._runner
        return runner.look(lambda run: runner.solver.terms(runner.solver.finished(), run))

    def statistics(self) -> dict[str, object]:
        """What has been done, and how. The deductions count only what this object has built."""
        return self._runner.statistics()

    def confirm(self, max_length: int | None = None) -> dict[str, int]:
        """
        Compute again, by the model at a higher precision, and raise ``ArithmeticError`` on any
        difference. This covers the table up to ``max_length``, or else all that is finished.
        Return how many ``elements`` agree, and at how many ``digits``.
        """

        def work(run: Run) -> dict[str, int]:
            known = runner.solver.finished()
            if max_length is not None:
                known = known[runner.solver.levels(known) <= checked_length(max_length)]
            return _confirm(runner, known, run)

        with Budget(self.settings.max_time):
            if max_length is None:
                self._runner.look(lambda run: None)
            else:
                self.compute(max_length)
            runner = self._runner
            return runner.perform(work, Run(replace(self.settings, checkpoint=None), "confirming"))


def _confirm(runner: _Runner, elements: Elements, run: Run) -> dict[str, int]:
    solver = runner.solver
    length = int(solver.levels(elements).max(initial=0))
    used = max(solver.digits, runner.checkpoint.digits if runner.checkpoint else 0)
    digits = max(more_digits(used), Model.suggested_digits(solver.job.p, length))
    run.settings = replace(run.settings, digits=digits)
    model = ModelSolver(solver.job, run.settings)
    theirs = model.load_units(solver.dump_units(elements))
    Runner(model).reach(theirs, run)
    for mine, other in zip(solver.by_level(elements), model.by_level(theirs), strict=True):
        if (first := solver.terms(mine, run)) != (again := model.terms(other, run)):
            ours, others = first.expansions(), again.expansions()
            w = next(w for w in ours if ours[w] != others[w])
            raise ArithmeticError(
                f"the element {list(w)} (nodes counted from 0) is not confirmed: the model at"
                f" {model.digits} digits gives {others[w]}, not {ours[w]}"
            )
    return {"elements": len(elements), "digits": model.digits}
