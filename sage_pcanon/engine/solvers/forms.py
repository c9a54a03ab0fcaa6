"""The algorithm ``"forms"``, which needs only results. See doc/kernel/forms.rst."""

from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine.coxeter import estimate
from sage_pcanon.engine.coxeter.job import Job
from sage_pcanon.engine.coxeter.words import Words
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.running.settings import DEDUCTIONS, Settings
from sage_pcanon.engine.solvers.elements import ElementSolver
from sage_pcanon.engine.solvers.interface import Units
from sage_pcanon.engine.solvers.model import ModelSolver
from sage_pcanon.kernel._native import Forms


class FormsSolver(ElementSolver):
    algorithm = "forms"
    # Most elements cost next to nothing.
    least_piece = 64
    # The groundwork of an element is its row of the W-graph.
    least_groundwork = 1000
    fallback: ClassVar[type[ElementSolver] | None] = ModelSolver
    kernel: Forms

    def __init__(self, job: Job, settings: Settings) -> None:
        super().__init__(job, settings)
        deductions = DEDUCTIONS if settings.deductions is None else settings.deductions
        self.kernel = Forms(self.cosets, job.p, list(deductions))

    def build(self, units: Units, run: Run) -> None:
        try:
            super().build(units, run)
        except OverflowError as error:
            raise OverflowError(
                f"the algorithm 'forms' has reached a bound of its own ({error}): use the algorithm"
                f" 'model', which is slower and has none such, or ask for shorter elements"
            ) from None

    def check_table(self, words: Words, length: int, limit: int) -> int | None:
        return estimate.check_table(words, length, limit, w_graph=self.job.p != 0)

    def free_memory(self) -> None:
        self.kernel.drop_graph()

    def statistics(self) -> dict[str, int]:
        return self.kernel.statistics() | {"rows": sum(self.kernel.rows_made)}

    def costs(self, units: Units) -> NDArray[np.float64]:
        return (1 + self.kernel.terms_of_parents(units)).astype(np.float64)

    def families(self, units: Units, run: Run) -> Units:
        return self.kernel.first_of_orbits(units, run.control)

    def dump_groundwork(self, units: Units, run: Run) -> bytes:
        return self.kernel.dump_rows(units, run.control)

    def load_groundwork(self, data: bytes, run: Run) -> None:
        self.kernel.load_rows(data, run.control)


class SphericalSolver(FormsSolver):
    """The same on the cosets of a spherical module. See doc/kernel/cosets.rst."""

    checkpoint_format = 2
    # A coset's forms are far dearer than most elements.
    least_piece = 8
    fallback = None
