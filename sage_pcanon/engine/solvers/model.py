"""The algorithm ``"model"``, with a precision and matrices. See doc/kernel/model.rst."""

import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine.coxeter.job import Job
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.running.settings import Settings
from sage_pcanon.engine.solvers.elements import ElementSolver
from sage_pcanon.engine.solvers.interface import Mask, Units
from sage_pcanon.kernel._native import Model


class ModelSolver(ElementSolver):
    algorithm = "model"
    # Which images need matrices shows only from the longer elements above them.
    look_ahead = 1.0
    kernel: Model

    def __init__(self, job: Job, settings: Settings) -> None:
        super().__init__(job, settings)
        digits = settings.digits or self.suggested_digits(0)
        self.kernel = Model(
            self.cosets,
            job.p,
            digits,
            vector_path=settings.vector_path or "",
            automorphisms=settings.deductions is None or "automorphisms" in settings.deductions,
            proof=settings.proof,
        )

    def statistics(self) -> dict[str, int]:
        units = self.in_order()
        return {
            "digits": self.digits,
            "lost_digits": self.kernel.lost_digits,
            "matrix_bytes": int(self.matrix_bytes(units[self.has_matrices(units)]).sum()),
            "bytes_on_disk": self.kernel.spilled_bytes,
            "bytes_read": self.kernel.bytes_read,
            "images": self.kernel.images,
        }

    def free_memory(self) -> None:
        self.kernel.drop_leaves()

    def joint_statistics(self, workers: Sequence[dict[str, int]]) -> dict[str, int]:
        lost = max((worker["lost_digits"] for worker in workers), default=0)
        disks = {name: sum(w[name] for w in workers) for name in ("bytes_on_disk", "bytes_read")}
        return self.statistics() | disks | {"lost_digits": lost}

    @property
    def digits(self) -> int:
        return self.kernel.digits if self.job.p else 0

    def suggested_digits(self, level: int) -> int:
        return Model.suggested_digits(self.job.p, level)

    def restart(self, digits: int) -> None:
        if self.job.p:
            self.kernel.restart(digits)

    @property
    def keeps_matrices(self) -> bool:
        return self.job.p != 0

    def needs(self, units: Units, run: Run) -> Units:
        return self.kernel.needs(units, run.control)

    def costs_from_sizes(self, units: Units, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
        """A step multiplies matrices that are about as large as those of the element's parents."""
        times, descents = self.cosets.times, self.cosets.descents
        return np.array(
            [sum((1.0 + sizes[times(x, s)]) ** 1.5 for s in descents(x)) for x in units.tolist()]
        )

    def has_matrices(self, units: Units) -> Mask:
        # Every model has the identity's from the start, so they are never saved or sent.
        return self.kernel.has_matrices(units) & (units != 0) & self.keeps_matrices

    def matrix_bytes(self, units: Units) -> NDArray[np.int64]:
        return self.kernel.matrix_bytes(units)

    def dump_matrices(self, units: Units) -> bytes:
        return self.kernel.dump_matrices(units)

    def load_matrices(self, data: bytes) -> Units:
        return self.kernel.load_matrices(data)

    def drop_matrices(self, units: Units) -> None:
        self.kernel.drop_matrices(units)

    def drop_spent(self, units: Units) -> None:
        self.kernel.drop_spent(units)

    def note_saved(self, unit: int, path: str, end: int) -> None:
        self.kernel.note_saved(unit, os.fsencode(path), end)

    def spill(self, size: int, run: Run) -> int:
        return self.kernel.spill(size, run.control)
