"""A worker's own disk, to which it leaves cold matrices when its memory is short."""

import shutil
import tempfile
import weakref
from contextlib import suppress
from itertools import count
from pathlib import Path

from sage_pcanon.engine.checkpoints.paging import Pager
from sage_pcanon.engine.running.builder import Builder
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Units, joined

# Smaller units are mostly tables, which stay in memory.
LEAST_BYTES = 2**16


class Scratch:
    """A file for each large unit. They last no longer than this object, and have no format."""

    def __init__(self, builder: Builder, inside: str) -> None:
        self._builder, self._inside = builder, inside
        self._pager = Pager(builder.solver)
        self._folder: Path | None = None
        self._files: dict[int, Path] = {}
        self._names = count()

    def forget(self, units: Units | None = None) -> None:
        """These, or else all, have been dropped."""
        for unit in list(self._files) if units is None else units.tolist():
            if path := self._files.pop(unit, None):
                self._pager.lent.discard(path)
                with suppress(OSError):
                    path.unlink()

    def make_room(self, run: Run, *, all_of_it: bool = False) -> bool:
        """As that of a checkpoint. If the disk is full, the matrices just stay."""
        if not (excess := run.max_memory if all_of_it else self._pager.excess(run)):
            return False
        units = self._builder.with_matrices()
        try:
            for unit in units[self._builder.sizes(units) >= LEAST_BYTES].tolist():
                if unit not in self._files:
                    run.poll()
                    with suppress(OSError):
                        self._write(unit)
        finally:
            freed = self._pager.spill(excess, run)
        return freed > 0

    def _write(self, unit: int) -> None:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="sage_pcanon-", dir=self._inside))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        path, units = self._folder / str(next(self._names)), joined([[unit]])
        try:
            size = path.write_bytes(self._builder.solver.dump_matrices(units))
        except OSError:
            path.unlink()
            raise
        self._files[unit] = path
        self._pager.offer(path, units, [size])
