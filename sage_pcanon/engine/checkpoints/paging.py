"""Leaving matrices to the checkpoint's files when memory is short."""

from pathlib import Path

from sage_pcanon.engine.machine import resources
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Solver, Units

# Above this share of the limit, cold matrices go. The rest is for the work in hand.
SHARE_TO_KEEP = 0.55
# Less than this share of the limit is not worth a look at all the matrices, or a file of its own.
LEAST_SHARE = 1 / 32


class Pager:
    """Tells a solver where its matrices are saved, once it has a use for that."""

    def __init__(self, solver: Solver[object]) -> None:
        self._solver = solver
        self._untold: dict[Path, tuple[Units, list[int]]] = {}
        # The files that the solver may read.
        self.lent: set[Path] = set()

    def offer(self, path: Path, units: Units, ends: list[int]) -> None:
        self._untold[path] = units, ends

    def forget(self) -> None:
        """The solver has dropped all its matrices."""
        self._untold.clear()
        self.lent.clear()

    def withdraw(self, kept: set[Path]) -> bool:
        """Only these files are still there. Return whether the solver counts on another."""
        self._untold = {path: place for path, place in self._untold.items() if path in kept}
        return not self.lent <= kept

    @staticmethod
    def least(run: Run) -> int:
        return int(LEAST_SHARE * run.max_memory)

    @staticmethod
    def excess(run: Run) -> int:
        """How many bytes should leave the memory."""
        if resources.fits(0, int((SHARE_TO_KEEP + LEAST_SHARE) * run.max_memory)):
            return 0
        return resources.resident_memory() - int(SHARE_TO_KEEP * run.max_memory)

    def spill(self, size: int, run: Run) -> int:
        """Free about so many bytes of saved matrices, and say how many."""
        for path in list(self._untold):
            self.lent.add(path)
            units, ends = self._untold.pop(path)
            for unit, end in zip(units.tolist(), ends, strict=True):
                self._solver.note_saved(unit, str(path), end)
        if freed := self._solver.spill(size, run):
            resources.release_freed_memory()
        return freed
