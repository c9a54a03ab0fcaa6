"""What the engine asks of an algorithm. doc/contributing.rst shows how to add one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.running.settings import Settings

J_co = TypeVar("J_co", covariant=True)

Units = NDArray[np.int32]
Mask = NDArray[np.bool_]


def joined(parts: Iterable[ArrayLike]) -> Units:
    return np.concatenate([np.asarray(part, dtype=np.int32) for part in [(), *parts]])


def pieces(units: Units, size: int) -> list[Units]:
    return [units[at : at + size] for at in range(0, len(units), size)]


class Standing(NamedTuple):
    """Where a request was when it stopped."""

    finished: Units
    # What was planned and not built.
    left: Units
    # The highest level that was asked for.
    top: int
    # If whole levels were asked for, how many of them are finished.
    complete: int


class Solver(ABC, Generic[J_co]):
    """An algorithm for one job, cut into *units* of work that each have a small *result*.

    The job is a frozen dataclass whose fields JSON can hold, and whose ``str`` describes it. A
    worker makes its own solver as ``type(solver)(job, settings)``, which must be cheap.

    A solver numbers its units from 0 as it meets them, so two solvers of one job may number them
    differently. A result never changes. One thread at a time calls a solver. Whatever a call
    raises, what was finished stays, and the solver can go on.
    """

    # Its name in checkpoints and statistics.
    algorithm: ClassVar[str]
    # What the bar and the messages call units and levels.
    noun: ClassVar[str] = "units"
    level_noun: ClassVar[str] = "level"
    # The end of the message that refuses a request as too large.
    way_out: ClassVar[str] = "Ask for less"
    # The oldest format of checkpoints that knows this solver.
    checkpoint_format: ClassVar[int] = 2

    def __init__(self, job: J_co, settings: Settings) -> None:
        self.job, self.settings = job, settings

    # The units

    @abstractmethod
    def count(self) -> int:
        """How many units have numbers."""

    @abstractmethod
    def dump_units(self, units: Units) -> bytes:
        """Name units in a way that does not depend on their numbers."""

    @abstractmethod
    def load_units(self, data: bytes) -> Units:
        """The units of ``dump_units``, in the same order."""

    def in_order(self) -> Units:
        """All units that have numbers, by level."""
        units = np.arange(self.count(), dtype=np.int32)
        return units[np.argsort(self.levels(units), kind="stable")]

    # What they depend on

    @abstractmethod
    def levels(self, units: Units) -> NDArray[np.int32]:
        """The level of each unit. Those of one level are built side by side."""

    @abstractmethod
    def plan(self, targets: Units, run: Run) -> Units:
        """What is still to be built for these, as far as is known, with the levels rising."""

    @abstractmethod
    def build(self, units: Units, run: Run) -> Units | None:
        """Build some units of one level, after the lower levels of their plan.

        It may finish other units too. It may also leave some of these unfinished, and return
        the units that they turned out to need: the engine builds those, and plans again.
        Compiled loops take ``run.control``, and loops in Python call ``run.poll``.
        """

    # Their results

    @abstractmethod
    def known(self, units: Units) -> Mask:
        """Which of these have results."""

    @abstractmethod
    def dump_results(self, units: Units) -> bytes:
        """The results of known units, with their names."""

    @abstractmethod
    def load_results(self, data: bytes) -> Units:
        """Take in what ``dump_results`` gave, and say which units it held.

        Dumps come in any order, with gaps and repeats. ``ValueError`` if the data is unsound.
        """

    def finished(self) -> Units:
        """All units that have results, by level."""
        units = self.in_order()
        return units[self.known(units)]

    def by_level(self, units: Units) -> list[Units]:
        """Cut units that are sorted by level into those of each level."""
        starts = (np.flatnonzero(np.diff(self.levels(units))) + 1).tolist()
        return [units[a:b] for a, b in pairwise([0, *starts, len(units)]) if a < b]

    # Their size

    def least_memory(self, plan: Units) -> int:
        """A low estimate of the bytes that a plan takes. One that cannot fit is refused."""
        return 0

    def costs(self, units: Units) -> NDArray[np.float64]:
        """The work of each unit of one level, on any scale.

        Workers get the dearest first, as they come free. The client keeps those that cost 0.
        """
        return np.ones(len(units))

    def families(self, units: Units, run: Run) -> Units:
        """A number for each unit of one level. Those with one number are cheaper side by side."""
        return np.arange(len(units), dtype=np.int32)

    # The fewest units that are worth a task on a worker.
    least_piece: ClassVar[int] = 1

    @property
    def spreads(self) -> bool:
        """Whether this job has any work for a cluster."""
        return True

    def free_memory(self) -> None:
        """Drop what can be made again from the results, when memory is short."""

    # What the user is told

    def title(self) -> str:
        """The text before the bar."""
        return self.algorithm

    def how_far(self, standing: Standing) -> str:
        """How far a request came and had to go, as a sentence without its full stop."""
        text = f"{len(standing.finished):,} {self.noun} are finished"
        if len(standing.left):
            at = self.levels(standing.left[:1])[0]
            text += f", and at least {len(standing.left):,} more are needed"
            text += f", from {self.level_noun} {at} to {standing.top}"
        return text

    def statistics(self) -> dict[str, int]:
        return {}

    def joint_statistics(self, workers: Sequence[dict[str, int]]) -> dict[str, int]:
        """``statistics``, together with those of the workers' solvers."""
        return {name: n + sum(w[name] for w in workers) for name, n in self.statistics().items()}

    # Optional: *groundwork*, which ``build`` makes from the results of all lower levels unless it
    # is there. On a cluster, each worker makes that of some units and takes in the rest.

    # The fewest units of a level for which that pays; 0 if there is no groundwork.
    least_groundwork: ClassVar[int] = 0

    def dump_groundwork(self, units: Units, run: Run) -> bytes:
        """Make that of some known units of one level."""
        raise NotImplementedError

    def load_groundwork(self, data: bytes, run: Run) -> None:
        raise NotImplementedError

    # Optional: a precision. If ``build`` raises the kernel's ``PrecisionExhausted``, the engine
    # calls ``restart`` with more digits. Results hold at any precision.

    @property
    def digits(self) -> int:
        """0 if the engine has no precision to look after."""
        return 0

    def suggested_digits(self, level: int) -> int:
        """A precision that is likely to reach this level."""
        return self.digits

    def restart(self, digits: int) -> None:
        """Drop all matrices, and go on at this precision."""

    # Optional: *matrices*, the large state that a unit leaves for later ones, at one precision.
    # A checkpoint keeps them apart from the results, and on a cluster they stay on the workers.
    # ``plan`` then also lists the known units whose matrices are needed and absent.

    @property
    def keeps_matrices(self) -> bool:
        return False

    def needs(self, units: Units, run: Run) -> Units:
        """The units whose matrices ``build`` reads. This may look at results only."""
        return joined([])

    def costs_from_sizes(self, units: Units, sizes: NDArray[np.int64]) -> NDArray[np.float64]:
        """As ``costs``, given the bytes of the matrices of all units, by number."""
        return self.costs(units)

    def has_matrices(self, units: Units) -> Mask:
        return self.matrix_bytes(units) > 0

    def matrix_bytes(self, units: Units) -> NDArray[np.int64]:
        """At least 1 for each unit whose matrices are here, and else 0."""
        return np.zeros(len(units), dtype=np.int64)

    def dump_matrices(self, units: Units) -> bytes:
        raise NotImplementedError

    def load_matrices(self, data: bytes) -> Units:
        """Take in what ``dump_matrices`` gave for known units, and say which it held."""
        raise NotImplementedError

    def drop_matrices(self, units: Units) -> None:
        raise NotImplementedError

    def drop_spent(self, units: Units) -> None:
        """Free what nothing will read now that these are built. It will not be dumped."""

    def note_saved(self, unit: int, path: str, end: int) -> None:
        """The dump of this unit's matrices ends at this byte of this file."""

    def spill(self, size: int, run: Run) -> int:
        """Free about so many bytes of the saved matrices, the coldest first, and say how many.

        ``build`` then reads them from their files, or raises the kernel's ``MatricesLost``.
        """
        return 0
