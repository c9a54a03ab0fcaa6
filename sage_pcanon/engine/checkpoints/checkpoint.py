"""Keeping a solver and its checkpoint in step.

Results and matrices never change once they are made, so files are only added. Each file stands
alone, and what it holds can be made again from earlier units: damage costs only its own file.
"""

import json
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain, compress, count
from time import monotonic

import numpy as np

from sage_pcanon.engine.checkpoints import segment
from sage_pcanon.engine.checkpoints.claim import Claim
from sage_pcanon.engine.checkpoints.folder import MATRICES, RESULTS, Folder
from sage_pcanon.engine.checkpoints.paging import Pager
from sage_pcanon.engine.checkpoints.segment import DamagedSegment, Header
from sage_pcanon.engine.running.builder import Builder
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Solver, Units, joined, pieces

# A save is due after this share of the run so far, within these bounds in seconds.
SHARE, LEAST_INTERVAL, MOST_INTERVAL = 0.05, 1.0, 60.0
# After Ctrl-C, matrices are saved for this long. Results always are.
GRACE = 0.3
RESULTS_IN_A_FILE = 2**14
LEAST_FILE_BYTES, MOST_FILE_BYTES = 2**22, 2**25

# The files of one kind that have been read or written, by number, with the units of each.
_Shelf = dict[int, tuple[Header, Units]]


def owner_of(solver: Solver[object]) -> segment.Owner:
    fields = json.loads(json.dumps(vars(solver.job)))
    return segment.Owner(fields, solver.algorithm, solver.checkpoint_format)


class Checkpoint:
    """``ValueError`` if the folder belongs to another job, or has a newer format."""

    def __init__(self, path: str, solver: Solver[object]) -> None:
        self.folder, self.solver = Folder(path), solver
        self._owner = owner_of(solver)
        self.seconds = 0.0
        self.loaded = 0
        # The highest precision in the folder; 0 if there is none.
        self.digits = 0
        self._shelves: dict[str, _Shelf] = {RESULTS: {}, MATRICES: {}}
        self._warned: set[str] = set()
        self._due = 0.0
        self._claim: Claim | None = None
        self._pager = Pager(solver)
        self._survey()

    def _unread(self, kind: str) -> list[int]:
        shelf, numbers = self._shelves[kind], self.folder.numbers(kind)
        for number in shelf.keys() - set(numbers):
            del shelf[number]
        # A folder that has been emptied and filled again has other files under the same names.
        if shelf and self.folder.header(kind, max(shelf)) != shelf[max(shelf)][0]:
            shelf.clear()
        return [number for number in numbers if number not in shelf]

    def _survey(self) -> None:
        for kind in self._shelves:
            for number in self._unread(kind):
                if header := self.folder.header(kind, number):
                    self._check(header)

    def _described(self, header: Header) -> str:
        """A job of our kind describes itself, and any other is shown by its fields."""
        if header.job.keys() == self._owner.job.keys():
            with suppress(ValueError, TypeError):
                return str(type(self.solver.job)(**header.job))
        return header.described()

    def _check(self, header: Header) -> None:
        if header.job != self._owner.job:
            raise ValueError(
                f"the checkpoint {self.folder} belongs to another job ({self._described(header)}):"
                f" use another folder"
            )
        if header.algorithm != self.solver.algorithm:
            raise ValueError(
                f"the checkpoint {self.folder} belongs to another job, that of the algorithm"
                f" {header.algorithm!r}: use that algorithm, or another folder"
            )
        self.digits = max(self.digits, header.digits)

    def _read(self, kind: str, number: int, run: Run) -> tuple[Header, list[bytes]]:
        run.poll()
        run.status = "reading the checkpoint"
        header, blocks = segment.read(self.folder.file(kind, number))
        self._check(header)
        return header, blocks

    def _report(self, run: Run, kind: str, number: int, fault: DamagedSegment) -> None:
        self._shelves[kind].pop(number, None)
        message = f"the checkpoint file {self.folder.file(kind, number)} is damaged ({fault})"
        if message not in self._warned:
            self._warned.add(message)
            run.warn(f"{message}: going on from the sound files")

    def load_results(self, run: Run) -> list[int]:
        """Take in the results that are new, and return the damaged files. This needs no lock."""
        damaged = []
        for number in self._unread(RESULTS):
            try:
                header, blocks = self._read(RESULTS, number, run)
                with _as_damage():
                    units = joined(map(self.solver.load_results, blocks))
            except DamagedSegment as fault:
                self._report(run, RESULTS, number, fault)
                damaged.append(number)
            else:
                self._shelves[RESULTS][number] = header, units
                self.loaded += len(units)
        return damaged

    @contextmanager
    def writing(self, run: Run) -> Iterator[None]:
        """Hold the lock, with the sound results loaded and the others out of the way."""

        def waiting() -> None:
            run.status = "waiting to see whether another run has the checkpoint"
            run.poll()

        with ExitStack() as stack:
            with self._stopping_on_failure(run):
                self._claim = stack.enter_context(self.folder.locked(waiting))
            self._survey()
            damaged = self.load_results(run)
            with self._stopping_on_failure(run):
                self.folder.remove_partial_files()
                for number in damaged:
                    self.folder.set_aside(RESULTS, number)
            yield

    def hand_over(self, run: Run) -> None:
        """Leave the folder to another solver, and keep the files in one of this solver's name."""
        with self.writing(run), self._stopping_on_failure(run):
            self.folder.hand_over(self.solver.algorithm)

    def load_matrices(self, builder: Builder, run: Run) -> None:
        """Take in the matrices that the builder lacks, and delete those at another precision."""
        shelf, unread = self._shelves[MATRICES], self._unread(MATRICES)
        if not len(builder.with_matrices()):
            self._pager.forget()
        if self._pager.withdraw({self.folder.file(MATRICES, number) for number in shelf}):
            builder.restart(self.solver.digits)
            self._pager.forget()
        held = np.zeros(self.solver.count(), dtype=bool)
        held[builder.with_matrices()] = True
        lost = [number for number, (_, units) in shelf.items() if not held[units].all()]
        for number in sorted(unread + lost):
            with self._stopping_on_failure(run):
                try:
                    self._load_file(number, builder, run)
                except DamagedSegment as fault:
                    self._report(run, MATRICES, number, fault)
                    self.folder.set_aside(MATRICES, number)
            if run.may_make_room and (excess := self._pager.excess(run)):
                self._pager.spill(excess, run)

    def _load_file(self, number: int, builder: Builder, run: Run) -> None:
        path = self.folder.file(MATRICES, number)
        if segment.read_header(path).digits != self.solver.digits:
            path.unlink()
            self._shelves[MATRICES].pop(number, None)
            return
        header, blocks = self._read(MATRICES, number, run)
        with _as_damage():
            units = self.solver.load_units(blocks[0])
            wanted = self.solver.known(units) & ~np.isin(units, builder.with_matrices())
            builder.load(units[wanted], list(compress(blocks[1:], wanted)), run)
            if len(units) != len(blocks) - 1:
                raise ValueError("its list of matrices is wrong")
        self._shelves[MATRICES][number] = header, units
        self._pager.offer(path, units, segment.block_ends(path, list(map(len, blocks[1:]))))

    def make_room(self, builder: Builder, run: Run, *, all_of_it: bool = False) -> bool:
        """If memory is short, leave cold matrices to the files. Return whether any went."""
        if not run.may_make_room:
            return False
        if not (excess := run.max_memory if all_of_it else self._pager.excess(run)):
            return False
        if (freed := self._pager.spill(excess, run)) >= excess:
            return freed > 0
        unsaved = int(builder.sizes(self._unsaved(builder)).sum())
        if unsaved > (0 if all_of_it else self._pager.least(run)):
            self.save_now(builder, run)
            freed += self._pager.spill(excess - freed, run)
        return freed > 0

    def read_again(self, builder: Builder, run: Run) -> None:
        """A file has failed the solver. Drop all matrices, and take those of the sound files."""
        builder.restart(self.solver.digits)
        self._shelves[MATRICES].clear()
        self.load_matrices(builder, run)

    def save_if_due(self, builder: Builder, run: Run) -> None:
        if monotonic() >= self._due:
            self.save_now(builder, run)

    def save_now(self, builder: Builder, run: Run) -> None:
        """Save, or stop the run: work that cannot be saved could be lost."""
        with self._stopping_on_failure(run):
            self.save(builder, run)

    def save(self, builder: Builder, run: Run) -> None:
        """Add what is new. ``OSError`` if a write fails; the folder is sound even then."""
        started = monotonic()
        try:
            self._save_results()
            self._save_matrices(builder, run)
        finally:
            now = monotonic()
            self.seconds += now - started
            self._due = now + min(max(SHARE * (now - run.started), LEAST_INTERVAL), MOST_INTERVAL)

    def _free_numbers(self, kind: str) -> Iterator[int]:
        return count(max(self.folder.numbers(kind), default=0) + 1)

    def _write(self, kind: str, number: int, units: Units, blocks: Iterable[bytes]) -> None:
        assert self._claim
        self._claim.renew()
        # Waiting for the disk would slow the run. If the power fails, the checksums tell.
        path, sync = self.folder.file(kind, number), kind == RESULTS
        header = segment.write(path, self._owner, self.solver.digits, blocks, sync=sync)
        self._shelves[kind][number] = header, units
        self.digits = max(self.digits, header.digits)

    def _save_results(self) -> None:
        shelf, numbers = self._shelves[RESULTS], self._free_numbers(RESULTS)
        new = _without(self.solver.finished(), (units for _, units in shelf.values()))
        for piece in pieces(new, RESULTS_IN_A_FILE):
            blocks = [self.solver.dump_results(piece)]
            self._write(RESULTS, next(numbers), piece, blocks)
        # An empty file claims a new folder, or records a new precision.
        if not shelf or self.digits < self.solver.digits:
            self._write(RESULTS, next(numbers), joined([]), [])
        segment.sync_folder(self.folder.path)

    def _unsaved(self, builder: Builder) -> Units:
        files = self._shelves[MATRICES].values()
        saved = (units for header, units in files if header.digits == self.solver.digits)
        return _without(builder.with_matrices(), saved)

    def _save_matrices(self, builder: Builder, run: Run) -> None:
        def write(number: int, group: slice) -> None:
            if run.interrupted_for() < GRACE:
                units, blocks = builder.dump(new[group], run)
                if len(units):
                    index, lengths = self.solver.dump_units(units), list[int]()
                    self._write(MATRICES, number, units, chain([index], _measured(blocks, lengths)))
                    path = self.folder.file(MATRICES, number)
                    self._pager.offer(path, units, segment.block_ends(path, lengths))

        if len(new := self._unsaved(builder)):
            sizes = builder.sizes(new).tolist()
            writers = builder.writers(max(sizes), run)
            each = min(max(sum(sizes) // (2 * writers), LEAST_FILE_BYTES), MOST_FILE_BYTES)
            with ThreadPoolExecutor(writers) as pool:
                list(pool.map(write, self._free_numbers(MATRICES), _groups(sizes, each)))

    def describe(self, error: OSError) -> str:
        return f"cannot write the checkpoint {self.folder}: {error.strerror or error}"

    @contextmanager
    def _stopping_on_failure(self, run: Run) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            run.stop("disk", self.describe(error))
        run.poll()


@contextmanager
def _as_damage() -> Iterator[None]:
    """A solver checks what it loads, and refuses it with ``ValueError``."""
    try:
        yield
    except (ValueError, IndexError) as error:
        raise DamagedSegment(error) from None


def _measured(blocks: Iterable[bytes], lengths: list[int]) -> Iterator[bytes]:
    for block in blocks:
        lengths.append(len(block))
        yield block


def _without(units: Units, saved: Iterable[Units]) -> Units:
    return units[~np.isin(units, joined(saved))]


def _groups(sizes: list[int], each: int) -> Iterator[slice]:
    start = total = 0
    for end, size in enumerate(sizes, 1):
        total += size
        if total >= each or end == len(sizes):
            yield slice(start, end)
            start, total = end, 0
