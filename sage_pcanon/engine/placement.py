"""Which worker holds which matrices, and so which should build what."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

W = TypeVar("W", bound=Hashable)

# A worker may get this much more than its share of a length, if that saves moving matrices.
SLACK = 1.05
# A copy is dropped when so many lengths have not needed it. Needs come back with the descents.
KEPT_FOR = 3


class Holdings(Generic[W]):
    """Each element has one owner, who keeps it. Others hold copies while they need them."""

    def __init__(self) -> None:
        self.size: dict[int, int] = {}
        self.owner: dict[int, W] = {}
        # For each worker, the length that last needed each element that it holds.
        self._held: dict[W, dict[int, int]] = {}

    def held(self, worker: W) -> dict[int, int]:
        return self._held.setdefault(worker, {})

    def own(self, worker: W, elements: Iterable[int], sizes: Iterable[int], length: int) -> None:
        for x, size in zip(elements, sizes, strict=True):
            self.size[x], self.owner[x], self.held(worker)[x] = size, worker, length

    def bytes_of(self, elements: Iterable[int]) -> int:
        return sum(map(self.size.__getitem__, elements))

    def keep_only(self, live: Sequence[W]) -> bool:
        """Forget the other workers. Return whether some matrices went with them."""
        gone = self._held.keys() - set(live)
        self._held = {worker: self.held(worker) for worker in live}
        count = len(self.owner)
        for x in [x for x, owner in self.owner.items() if owner in gone] if gone else []:
            heirs = [worker for worker in live if x in self._held[worker]]
            if heirs:
                self.owner[x] = heirs[x % len(heirs)]
            else:
                del self.owner[x]
        return len(self.owner) < count

    def share(
        self, threads: dict[W, int], costs: dict[int, float], needs: dict[int, set[int]]
    ) -> dict[W, list[int]]:
        """Give each element, the dearest first, to a worker with time left that lacks the least."""
        fair = SLACK * sum(costs.values()) / sum(threads.values())
        loads = dict.fromkeys(threads, 0.0)
        present = {worker: set(self.held(worker)) for worker in threads}
        shares: dict[W, list[int]] = {}
        for x in sorted(costs, key=costs.__getitem__, reverse=True):
            after = {worker: loads[worker] + costs[x] / threads[worker] for worker in threads}
            most = max(fair, min(after.values()))
            worker = min(
                (worker for worker in threads if after[worker] <= most),
                key=lambda worker: (self.bytes_of(needs[x] - present[worker]), after[worker]),
            )
            loads[worker] = after[worker]
            present[worker] |= needs[x]
            shares.setdefault(worker, []).append(x)
        return shares

    def require(self, worker: W, needed: set[int], length: int) -> tuple[list[int], list[int]]:
        """What a worker must fetch for these needs, and what it is to drop first."""
        held = self.held(worker)
        held.update(dict.fromkeys(needed & held.keys(), length))
        stale = [
            x for x, last in held.items() if last <= length - KEPT_FOR and self.owner[x] != worker
        ]
        for x in stale:
            del held[x]
        return sorted(needed - held.keys()), stale
