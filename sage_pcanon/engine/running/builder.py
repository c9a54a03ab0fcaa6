"""Building a solver's units in this process. The cluster's builder has the same face."""

from collections.abc import Iterable, Iterator, Sequence
from time import monotonic

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine.machine import resources
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Mask, Solver, Units, joined, pieces

# With a checkpoint, a level is cut into batches of about this many seconds, to save in between.
BATCH_SECONDS = 30.0


class WorkLost(Exception):
    """Work has gone with a worker, and the plan no longer holds."""


class Builder:
    # Whether the matrices are in this process, which can read them from the checkpoint.
    is_local = True

    def __init__(self, solver: Solver[object]) -> None:
        self.solver = solver
        self._batch = 1

    def has_matrices(self, units: Units) -> Mask:
        return self.solver.has_matrices(units)

    def with_matrices(self) -> Units:
        """The units that have matrices, in order."""
        if not self.solver.keeps_matrices:
            return joined([])
        units = self.solver.in_order()
        return units[self.has_matrices(units)]

    def unbuilt(self, units: Units) -> Units:
        """Those that lack their result, or the matrices that go with it."""
        built = self.has_matrices if self.solver.keeps_matrices else self.solver.known
        return units[~built(units)]

    def memory(self) -> int:
        """The resident bytes of the processes that build."""
        return resources.resident_memory()

    def start(self, run: Run) -> None:
        """Get ready to build for one request."""

    def plan(self, targets: Units, run: Run) -> Units:
        return self.solver.plan(targets, run)

    def build(self, units: Units, run: Run) -> Iterator[Units]:
        """Build units of one level in batches, and yield what each turned out to need."""
        while len(units):
            size = max(self._batch, self.width(run)) if run.settings.checkpoint else len(units)
            batch, units, started = self.unbuilt(units[:size]), units[size:], monotonic()
            if len(batch):
                needed = self.build_batch(batch, run)
                fitting = len(batch) * BATCH_SECONDS / max(monotonic() - started, 1e-6)
                self._batch = int(min(fitting, max(4 * len(batch), self._batch)))
                if not run.settings.checkpoint:
                    self.solver.drop_spent(batch)
                yield needed

    def width(self, run: Run) -> int:
        """The fewest units that keep all threads busy."""
        return run.threads

    def build_batch(self, units: Units, run: Run) -> Units:
        counted = run.finished
        needed = self.solver.build(units, run)
        # A compiled solver counts as it goes; for any other, the bar moves here.
        built = len(units) - len(self.unbuilt(units))
        run.finished_elsewhere += max(built - (run.finished - counted), 0)
        return joined([] if needed is None else [needed])

    def restart(self, digits: int) -> None:
        """Drop all matrices, and go on at this precision."""
        self.solver.restart(digits)
        resources.release_freed_memory()

    def free_memory(self) -> None:
        """Drop all that can be made again from the results."""
        self.solver.free_memory()
        self.restart(self.solver.digits)

    def shed(self, run: Run) -> bool:
        """After ``MemoryError``, drop the caches if matrices may yet go to the disk, and say so."""
        run.poll()
        if run.may_make_room:
            self.solver.free_memory()
            resources.release_freed_memory()
        return run.may_make_room

    def sizes(self, units: Units) -> NDArray[np.int64]:
        return self.solver.matrix_bytes(units)

    def writers(self, size: int, run: Run) -> int:
        """How many threads may dump matrices of this size at once. Each takes a few copies."""
        if not resources.fits(3 * size, run.max_memory):
            self.solver.free_memory()
        return max(1, min(run.threads, (run.max_memory - self.memory()) // (4 * size + 1)))

    def dump(self, units: Units, run: Run) -> tuple[Units, Iterable[bytes]]:
        """Those of the units whose matrices are at hand, and the matrices of each."""
        return units, map(self.solver.dump_matrices, pieces(units, 1))

    def load(self, units: Units, blocks: Sequence[bytes], run: Run) -> None:
        for block in blocks:
            self.solver.load_matrices(block)

    def statistics(self) -> dict[str, object]:
        return dict(self.solver.statistics())
