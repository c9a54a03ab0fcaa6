"""What the two solvers share whose units are the elements of a Coxeter group, by length."""

from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine.coxeter import estimate
from sage_pcanon.engine.coxeter.job import Job, SphericalJob
from sage_pcanon.engine.coxeter.terms import AT_A_TIME, Terms, to_terms
from sage_pcanon.engine.coxeter.words import Words
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.running.settings import Settings
from sage_pcanon.engine.solvers.interface import Mask, Solver, Standing, Units, joined, pieces
from sage_pcanon.kernel import _native

# What it takes to sort a monomial into a table, and to hold a word besides its letters.
BYTES_FOR_A_ROW, BYTES_FOR_A_WORD = 48, 64


class ElementSolver(Solver[Job]):
    """The result of ``w`` is its polynomials ``^p m_{x,w}``."""

    noun, level_noun = "elements", "length"
    checkpoint_format = 1
    # The solver that goes on where this one overflows.
    fallback: ClassVar["type[ElementSolver] | None"] = None
    # A table is planned in stages. Each has at least this many elements for each one before it.
    look_ahead: ClassVar[float] = 0.0
    kernel: _native.Solver

    def __init__(self, job: Job, settings: Settings) -> None:
        super().__init__(job, settings)
        self.cosets = _native.Cosets(job.cartan, job.parabolic, isinstance(job, SphericalJob))

    def count(self) -> int:
        return len(self.cosets)

    def dump_units(self, units: Units) -> bytes:
        return self.cosets.dump(units)

    def load_units(self, data: bytes) -> Units:
        return self.cosets.load(data)

    def in_order(self) -> Units:
        return self.cosets.in_order()

    def levels(self, units: Units) -> NDArray[np.int32]:
        return self.cosets.lengths(units)

    def plan(self, targets: Units, run: Run) -> Units:
        return self.kernel.plan(targets, run.control)

    def build(self, units: Units, run: Run) -> None:
        self.kernel.build(units, run.control)

    def known(self, units: Units) -> Mask:
        return self.kernel.known(units)

    def dump_results(self, units: Units) -> bytes:
        return self.kernel.dump_results(units)

    def load_results(self, data: bytes) -> Units:
        return self.kernel.load_results(data)

    def terms(self, elements: Units, run: Run) -> Terms:
        """The table of some known elements."""
        parts = [self.kernel.terms(joined([]))]
        for piece in pieces(elements, AT_A_TIME):
            run.poll()
            parts.append(self.kernel.terms(piece))
        letters = int(self.levels(elements).sum())
        rows = sum(len(part[0]) for part in parts)
        run.reserve(BYTES_FOR_A_ROW * rows + BYTES_FOR_A_WORD * len(elements) + 8 * letters)
        w, x, degree, coefficient = map(np.concatenate, zip(*parts, strict=True))
        parts.clear()
        return to_terms(self.cosets, (w, x, degree, coefficient), poll=run.poll)

    @property
    def spreads(self) -> bool:
        # Characteristic 0 has nothing to compute.
        return self.job.p != 0

    def check_table(self, words: Words, length: int, limit: int) -> int | None:
        """Refuse a table that cannot fit, before its elements are listed; or count them."""
        return estimate.check_table(words, length, limit)

    def title(self) -> str:
        return f"p = {self.job.p}"

    def how_far(self, standing: Standing) -> str:
        text = f"{len(standing.finished):,} elements are finished"
        if standing.complete:
            text += f", among them all up to length {standing.complete - 1}"
        elif len(standing.finished):
            text += f", the longest of length {self.cosets.length(standing.finished[-1])}"
        return f"{text}; the request goes to length {standing.top}"
