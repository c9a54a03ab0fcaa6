"""Which worker holds which matrices, and so which should build what."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Solver, Units, joined, pieces

W = TypeVar("W", bound=Hashable)

# A worker may get this much more than its share of a level, if that saves moving matrices.
SLACK = 1.05
# A copy is dropped when so many levels have not needed it. Needs come back after a gap.
KEPT_FOR = 3

_ABSENT, _OWNED = -1, np.iinfo(np.int32).max


class Task(NamedTuple):
    unit: int
    cost: float
    needs: Units


def to_tasks(
    solver: Solver[object], units: Units, sizes: NDArray[np.int64], run: Run
) -> list[Task]:
    costs = solver.costs_from_sizes(units, sizes).tolist()
    return [
        Task(int(unit[0]), cost, solver.needs(unit, run))
        for unit, cost in zip(pieces(units, 1), costs, strict=True)
    ]


def to_pieces(units: Units, costs: NDArray[np.float64], count: int) -> list[Units]:
    """About ``count`` pieces of equal cost, the dearest last."""
    order = np.argsort(costs, kind="stable")
    units, before = units[order], np.concatenate([[0], costs[order].cumsum()])
    found, end = [], len(units)
    while end:
        start = int(np.searchsorted(before, before[end] - before[-1] / count, "right")) - 1
        start = max(min(start, end - 1), 0)
        found.append(units[start:end])
        end = start
    return found[::-1]


def to_stripes(
    units: Units, costs: NDArray[np.float64], families: Units, count: int
) -> list[Units]:
    """Deal whole families to ``count`` pieces in turn, from the dearest. Its piece comes last."""
    numbers = np.unique(families, return_inverse=True)[1]
    least = np.full(numbers.max(initial=-1) + 1, np.inf)
    np.minimum.at(least, numbers, costs)
    stripes = np.argsort(np.argsort(-least, kind="stable"))[numbers] % count
    return [piece for k in reversed(range(count)) if len(piece := units[stripes == k])]


def cut(
    units: Units, costs: NDArray[np.float64], families: Units, count: int, least: int
) -> list[Units]:
    """About ``count`` pieces of at least ``least`` units, the dearest last."""
    if least == 1:
        return to_pieces(units, costs, count)
    # A few of these units take most of the time, and must not all be in the first piece.
    return to_stripes(units, costs, families, max(min(count, len(units) // least), 1))


class Holdings(Generic[W]):
    """Each unit has one owner, who keeps it. Others hold copies while they need them."""

    def __init__(self) -> None:
        # The bytes of each unit; 0 if no worker has it.
        self.size = np.zeros(0, dtype=np.int64)
        # For each worker and unit: absent, owned, or the level that last needed the copy.
        self._state: dict[W, NDArray[np.int32]] = {}

    def make_room(self, count: int) -> None:
        """Allow for the units numbered below ``count``."""
        if (more := count - len(self.size)) > 0:
            self.size = np.pad(self.size, (0, more))
            for worker, state in self._state.items():
                self._state[worker] = np.pad(state, (0, more), constant_values=_ABSENT)

    def _of(self, worker: W) -> NDArray[np.int32]:
        if worker not in self._state:
            self._state[worker] = np.full(len(self.size), _ABSENT, dtype=np.int32)
        return self._state[worker]

    def own(self, worker: W, units: Units, sizes: ArrayLike) -> None:
        self.size[units], self._of(worker)[units] = sizes, _OWNED

    def copy(self, worker: W, units: Units, level: int) -> None:
        self._of(worker)[units] = level

    def bytes_held(self, worker: W) -> int:
        return int(self.size[self._of(worker) != _ABSENT].sum())

    def by_owner(self, units: Units) -> dict[W, Units]:
        owned = ((w, units[state[units] == _OWNED]) for w, state in self._state.items())
        return {worker: part for worker, part in owned if len(part)}

    def keep_only(self, live: Sequence[W]) -> bool:
        """Forget the other workers. Return whether some matrices went with them."""
        gone = [self._state.pop(worker) for worker in self._state.keys() - set(live)]
        lost = False
        for x in joined(np.flatnonzero(state == _OWNED) for state in gone).tolist():
            if heirs := [state for state in self._state.values() if state[x] != _ABSENT]:
                heirs[x % len(heirs)][x] = _OWNED
            else:
                self.size[x], lost = 0, True
        return lost

    def share(self, threads: Mapping[W, int], tasks: Sequence[Task]) -> dict[W, list[Task]]:
        """Give each task, the dearest first, to a worker with time left that lacks the least."""
        workers, speeds = list(threads), np.array(list(threads.values()))
        fair = SLACK * sum(task.cost for task in tasks) / speeds.sum()
        loads = np.zeros(len(workers))
        absent = np.array([self._of(worker) == _ABSENT for worker in workers])
        shares: dict[W, list[Task]] = {}
        for task in sorted(tasks, key=lambda task: -task.cost):
            after = loads + task.cost / speeds
            lacking = absent[:, task.needs] @ self.size[task.needs]
            best = np.lexsort((after, lacking, after > max(fair, after.min())))[0]
            loads[best] = after[best]
            absent[best, task.needs] = False
            shares.setdefault(workers[best], []).append(task)
        return shares

    def take(
        self, worker: W, room: float, share: list[Task], level: int
    ) -> tuple[Units, Units, Units]:
        """
        Take from a share as many tasks as fit in ``room`` bytes with their needs, and at least
        one. Return their units, the copies to drop, and then those to fetch.
        """
        state, taken = self._of(worker), list[int]()
        kept = state == _OWNED
        # What it owns beyond half its room is left to its disk.
        room -= min(self.size[kept].sum(), room / 2)
        for task in list(share):
            more = self.size[task.needs[~kept[task.needs]]].sum()
            if not taken or more <= max(room, 0):
                kept[task.needs], room = True, room - more
                taken.append(task.unit)
        chosen = set(taken)
        share[:] = [task for task in share if task.unit not in chosen]
        spare = np.flatnonzero(~kept & (state != _ABSENT))
        spare = spare[np.argsort(-state[spare], kind="stable")]
        drop = spare[(state[spare] <= level - KEPT_FOR) | (self.size[spare].cumsum() > room)]
        state[drop] = _ABSENT
        state[kept & (state != _ABSENT) & (state != _OWNED)] = level
        return joined([taken]), joined([drop]), joined([np.flatnonzero(kept & (state == _ABSENT))])
