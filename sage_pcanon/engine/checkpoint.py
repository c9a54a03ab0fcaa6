"""Keeping a solver and its checkpoint in step.

Results and matrices never change once they are made, so files are only added. Results depend on
those before them, and are read in order up to the first damage. Matrices can be made again from
those of shorter elements, so a damaged file of them costs only its own.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import compress
from time import monotonic

import numpy as np

from sage_pcanon.engine import segment
from sage_pcanon.engine.builder import Builder
from sage_pcanon.engine.folder import MATRICES, RESULTS, Folder
from sage_pcanon.engine.job import Job
from sage_pcanon.engine.run import Run
from sage_pcanon.engine.segment import Damaged, Header
from sage_pcanon.engine.terms import Elements, pieces

# A save is due after this share of the run so far, within these bounds in seconds.
SHARE, LEAST_INTERVAL, MOST_INTERVAL = 0.05, 0.25, 60.0
# After Ctrl-C, matrices are saved for this long. Results always are.
GRACE = 0.3
RESULTS_IN_A_FILE = 2**14
BYTES_IN_A_FILE = 2**25

_NONE = np.zeros(0, dtype=np.int32)


class Checkpoint:
    """``ValueError`` if the folder belongs to another job, or has a newer format."""

    def __init__(self, path: str, job: Job, algorithm: str | None) -> None:
        self.folder, self.job, self.algorithm = Folder(path), job, algorithm
        self.seconds = 0.0
        self.loaded = 0
        # The precision of the run that wrote last; 0 if there is none.
        self.digits = 0
        self._warned: set[str] = set()
        self._due = 0.0
        self._forget()
        for header in self.folder.headers():
            self._check(header)

    def _forget(self) -> None:
        self._results, self._matrices = [_NONE], [_NONE]
        self._count = 0
        self._last: Header | None = None
        self._matrix_files: set[int] = set()

    def _check(self, header: Header) -> None:
        if header.job != self.job:
            raise ValueError(
                f"the checkpoint {self.folder} belongs to another job ({header.job}):"
                f" use another folder"
            )
        self.algorithm = self.algorithm or header.algorithm
        if header.algorithm != self.algorithm:
            raise ValueError(
                f"the checkpoint {self.folder} belongs to another job, that of the algorithm"
                f" {header.algorithm!r}: use that algorithm, or another folder"
            )

    def _report(self, run: Run, kind: str, number: int, fault: Exception) -> None:
        then = "going on from the file before it" if kind == RESULTS else "computing its part again"
        message = f"the checkpoint file {self.folder.file(kind, number)} is damaged ({fault})"
        if message not in self._warned:
            self._warned.add(message)
            run.warn(f"{message}: {then}")

    def _is_as_left(self) -> bool:
        with suppress(Damaged):
            return segment.read_header(self.folder.file(RESULTS, self._count)) == self._last
        return self._count == 0

    def load_results(self, builder: Builder, run: Run) -> None:
        """Take in the results that are new. This writes nothing, and needs no lock."""
        if not self._is_as_left():
            self._forget()
        for number in range(self._count + 1, max(self.folder.numbers(RESULTS), default=0) + 1):
            run.poll()
            run.status = "reading the checkpoint"
            try:
                header, blocks = segment.read(self.folder.file(RESULTS, number))
                self._check(header)
                with _as_damage():
                    self._results += [builder.solver.load_results(block) for block in blocks]
            except Damaged as fault:
                self._report(run, RESULTS, number, fault)
                return
            self.loaded += sum(map(len, self._results[len(self._results) - len(blocks) :]))
            self._count, self._last, self.digits = number, header, header.digits

    @contextmanager
    def writing(self, builder: Builder, run: Run) -> Iterator[None]:
        """Hold the lock, with all that is sound loaded and all that is not out of the way."""
        with self.folder.locked(run.warn):
            self.load_results(builder, run)
            if self._count == 0:
                for header in self.folder.headers():
                    self._check(header)
            with self._stopping_on_failure(run):
                self.folder.remove_partial_files()
                # The last first, so that a kill here leaves no later file to follow a new one.
                for number in reversed(self.folder.numbers(RESULTS)):
                    if number > self._count:
                        self.folder.set_aside(RESULTS, number)
            run.poll()
            yield

    def load_matrices(self, builder: Builder, run: Run) -> None:
        """Take in the matrices at the builder's precision, and delete those at any other."""
        numbers = self.folder.numbers(MATRICES)
        if not self._matrix_files <= set(numbers):
            self.forget_matrices()
        for number in numbers:
            if number in self._matrix_files:
                continue
            run.poll()
            run.status = "reading the checkpoint"
            path = self.folder.file(MATRICES, number)
            with self._stopping_on_failure(run):
                try:
                    self._check(header := segment.read_header(path))
                    if header.digits != builder.digits:
                        path.unlink()
                        continue
                    self._load_file(builder, run, segment.read(path)[1])
                    self._matrix_files.add(number)
                except Damaged as fault:
                    self._report(run, MATRICES, number, fault)
                    self.folder.set_aside(MATRICES, number)
        run.poll()

    def _load_file(self, builder: Builder, run: Run, blocks: list[bytes]) -> None:
        with _as_damage():
            words, cosets = json.loads(blocks[0]), builder.solver.cosets
            elements = np.array([cosets.element(w, run.control) for w in words], dtype=np.int32)
            known = builder.solver.known(elements)
            wanted = known & ~np.isin(elements, builder.with_matrices())
            builder.load(elements[wanted], list(compress(blocks[1:], wanted)), run)
        self._matrices.append(elements[known])

    def forget_matrices(self) -> None:
        """The builder has dropped them, so that they must be read again."""
        self._matrices, self._matrix_files = [_NONE], set()

    def save_if_due(self, builder: Builder, run: Run) -> None:
        if monotonic() >= self._due:
            self.save_now(builder, run)

    def save_now(self, builder: Builder, run: Run) -> None:
        """Save, or stop the run: work that cannot be saved could be lost."""
        with self._stopping_on_failure(run):
            self.save(builder, run)
        run.poll()

    def save(self, builder: Builder, run: Run) -> None:
        """Add what is new. ``OSError`` if a write fails; the folder is sound even then."""
        started = monotonic()
        try:
            self._save_results(builder)
            self._save_matrices(builder, run)
            segment.sync_folder(self.folder.path)
        finally:
            now = monotonic()
            self.seconds += now - started
            self._due = now + min(max(SHARE * (now - run.started), LEAST_INTERVAL), MOST_INTERVAL)

    def _write(self, kind: str, number: int, builder: Builder, blocks: list[bytes]) -> Header:
        path = self.folder.file(kind, number)
        return segment.write(path, self.job, builder.algorithm, builder.digits, blocks)

    def _save_results(self, builder: Builder) -> None:
        new = _without(builder.known(), self._results)
        # An empty file claims a new folder, or records a new precision.
        changed = self._count == 0 or self.digits != builder.digits
        for piece in pieces(new, RESULTS_IN_A_FILE) or [_NONE] * changed:
            blocks = [builder.solver.dump_results(piece)] if len(piece) else []
            self._last = self._write(RESULTS, self._count + 1, builder, blocks)
            self._count, self.digits = self._count + 1, builder.digits
            self._results.append(piece)

    def _save_matrices(self, builder: Builder, run: Run) -> None:
        new = _without(builder.with_matrices(), self._matrices)
        number = max(self.folder.numbers(MATRICES), default=0) if len(new) else 0
        for group in _groups(builder.sizes(new).tolist()):
            if run.interrupted_for() > GRACE:
                return
            elements, blocks = builder.dump(new[group], run)
            if len(elements):
                words = json.dumps(builder.solver.cosets.words(elements), separators=(",", ":"))
                self._write(MATRICES, number := number + 1, builder, [words.encode(), *blocks])
                self._matrix_files.add(number)
                self._matrices.append(elements)

    def describe(self, error: OSError) -> str:
        return f"cannot write the checkpoint {self.folder}: {error.strerror or error}"

    @contextmanager
    def _stopping_on_failure(self, run: Run) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            run.stop("disk", self.describe(error))


@contextmanager
def _as_damage() -> Iterator[None]:
    """The kernel checks what it loads, and refuses it with ``ValueError``."""
    try:
        yield
    except (ValueError, TypeError, IndexError) as error:
        raise Damaged(error) from None


def _without(elements: Elements, saved: list[Elements]) -> Elements:
    saved[:] = [np.concatenate(saved)]
    return elements[~np.isin(elements, saved[0])]


def _groups(sizes: list[int]) -> Iterator[slice]:
    start = total = 0
    for end, size in enumerate(sizes, 1):
        total += size
        if total >= BYTES_IN_A_FILE or end == len(sizes):
            yield slice(start, end)
            start, total = end, 0
