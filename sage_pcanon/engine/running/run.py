"""One request, run in a thread of its own while the caller's thread watches it.

Python raises KeyboardInterrupt in the main thread only, so it never lands between two steps of
the work, and the main thread is never inside the kernel when it is due. That holds under Sage's
signal handlers as well.
"""

import gc
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context
from itertools import cycle
from math import inf
from time import monotonic
from typing import TypeVar

from sage_pcanon.engine.machine import resources
from sage_pcanon.engine.machine.quantities import shown_size
from sage_pcanon.engine.running import signals
from sage_pcanon.engine.running.budget import Budget, memory_limit
from sage_pcanon.engine.running.limit import LimitReached
from sage_pcanon.engine.running.progress import Progress
from sage_pcanon.engine.running.settings import MOST_THREADS, Settings
from sage_pcanon.kernel._native import Control, Interrupted

T = TypeVar("T")

TICK = 0.1
# After Ctrl-C the caller waits this long. Work that is still winding up then does so unwatched.
PATIENCE = 0.7


@contextmanager
def _collecting_by_hand() -> Iterator[Callable[[], object]]:
    """Keep the garbage collector to the caller's thread, which calls what this yields each tick.

    Left alone, it also starts in the thread of the work, and frees Sage's garbage there. PARI's
    stack belongs to one thread, and that corrupts it.
    """
    if not gc.isenabled():
        yield lambda: None
        return
    generations = cycle([1] * 600 + [2])
    gc.disable()
    try:
        yield lambda: gc.collect(next(generations))
    finally:
        gc.enable()


class Run:
    """The limits, the progress and the signals of one request.

    The work passes ``control`` to the kernel and calls ``poll`` between its own steps. It may set
    ``outcome`` for the message of a limit, and ``status`` and ``elsewhere`` for the bar, which
    shows ``offset + finished`` of ``total``.
    """

    def __init__(self, settings: Settings, description: str = "", noun: str = "elements") -> None:
        self.settings, self.description, self._noun = settings, description, noun
        self._budget = Budget(settings.max_time, settings.max_memory)
        self.threads = settings.threads or min(resources.cores(), MOST_THREADS)
        self.max_memory = memory_limit(self._budget.max_memory)
        self.control = Control(self.threads, self.max_memory)
        self.started = monotonic()
        self.total: int | None = None
        self.offset = 0
        self.finished_elsewhere = 0
        self.peak_memory = 0
        # Work that can leave matrices to the disk gets a tick to do so, at its memory limit.
        self.may_make_room = False
        self.status = ""
        self.elsewhere = ""
        self.outcome = ""
        self.reason: str | None = None
        self._cause = ""
        self._interrupted = inf
        self._warnings: list[str] = []

    @classmethod
    def unlimited(cls) -> "Run":
        """A run on one thread that no budget binds, for what must work after that is spent."""
        return Context().run(cls, Settings(threads=1))

    @property
    def finished(self) -> int:
        return self.control.finished + self.finished_elsewhere

    def interrupted_for(self) -> float:
        """The seconds since Ctrl-C; negative if there was none."""
        return monotonic() - self._interrupted

    def stop(self, reason: str, cause: str = "") -> None:
        """End the work early: for a reason of ``LimitReached``, or for ``"interrupt"``."""
        if self.reason is None or reason == "interrupt":
            self.reason, self._cause = reason, cause
        self.control.stop()

    def poll(self) -> None:
        if self.reason is not None:
            raise Interrupted

    def reserve(self, size: int) -> None:
        """``MemoryError`` unless so many more bytes fit. The kernel checks only its own."""
        if not resources.fits(size, self.max_memory):
            raise MemoryError

    def warn(self, message: str) -> None:
        """Have the caller's thread give a warning: Jupyter and filters expect it there."""
        self._warnings.append(message)

    def perform(self, work: Callable[["Run"], T], lock: "threading.Lock | None" = None) -> T:
        """Return ``work(self)``, which runs while it holds ``lock``."""
        results: list[T] = []
        errors: list[BaseException] = []
        ended = threading.Event()

        def target() -> None:
            try:
                with self._holding(lock or threading.Lock()), self._budget.watched_by(self.poll):
                    results.append(work(self))
            except BaseException as error:
                errors.append(error)
            finally:
                ended.set()

        thread = threading.Thread(target=target, name="sage_pcanon")
        # A row of short requests must not outlast their budget, though none of them is watched.
        self._check_time()
        saves = self.settings.checkpoint is not None
        with signals.watching(self.stop, saves=saves), _collecting_by_hand() as collect:
            try:
                thread.start()
                self._watch(ended, collect)
                thread.join()
                if errors:
                    signals.allow_tidying()
            except BaseException:
                self._interrupted = monotonic()
                self.stop("interrupt")
                ended.wait(PATIENCE)
                raise
        if errors and isinstance(errors[0], MemoryError):
            self.stop_for_memory()
        elif errors and not (isinstance(errors[0], Interrupted) and self.reason):
            raise errors.pop()
        elif results and self.reason != "signal":
            return results[0]
        errors.clear()
        self._budget.outcome = self.outcome
        raise LimitReached(self._budget.message(self._cause), str(self.reason))

    def stop_for_memory(self) -> None:
        self.stop("memory", self._budget.memory_cause(self.max_memory))

    def _watch(self, ended: threading.Event, collect: Callable[[], object]) -> None:
        budget, ticks_over = self._budget, 0
        enabled = self.settings.progress if self.description else False
        with Progress(self.description, enabled=enabled, unit=self._noun) as progress:
            while not ended.wait(min(TICK, budget.max_time)):
                self._check_time()
                collect()
                # The kernel knows only the limit at the start, and other processes grow too.
                resident = resources.resident_memory()
                self.peak_memory = max(self.peak_memory, resident)
                limit = memory_limit(budget.max_memory)
                is_over = resident > limit and not resources.fits(0, limit)
                ticks_over = ticks_over + 1 if is_over else 0
                if ticks_over > self.may_make_room and self.reason is None:
                    self.max_memory = limit
                    self.stop_for_memory()
                self._show(progress, resident)
            self._show(progress, 0)

    def _check_time(self) -> None:
        if monotonic() >= self._budget.deadline:
            self.stop("time", self._budget.time_cause())

    def _show(self, progress: Progress, resident: int) -> None:
        while self._warnings:
            warnings.warn(self._warnings.pop(0), RuntimeWarning, stacklevel=5)
        if resident or self.settings.progress:
            memory = shown_size(resident or resources.resident_memory())
            progress.total = self.total
            status = ", ".join(filter(None, [self.status, memory, self.elsewhere]))
            progress.update(max(self.offset + self.finished, 0) - progress.done, status=status)

    @contextmanager
    def _holding(self, lock: "threading.Lock") -> Iterator[None]:
        while not lock.acquire(timeout=TICK):
            self.poll()
        try:
            yield
        finally:
            lock.release()
