"""Building units on a Dask cluster.

The client and every worker hold all results, which are small. Matrices are on the workers
only, in memory or on their disks: each stays with the worker that built it, and goes from there
to those that need it.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import ceil
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine.cluster import remote
from sage_pcanon.engine.cluster.news import News
from sage_pcanon.engine.cluster.placement import Holdings, cut, to_tasks
from sage_pcanon.engine.cluster.remote import Report, WorkerLost
from sage_pcanon.engine.cluster.workers import Worker, Workers
from sage_pcanon.engine.machine.quantities import shown_size
from sage_pcanon.engine.running.builder import Builder, WorkLost
from sage_pcanon.engine.running.run import PATIENCE, Run
from sage_pcanon.engine.solvers.interface import Mask, Solver, Units, joined, pieces

if TYPE_CHECKING:
    from distributed import Future

# A worker sends, and receives, about this much at a time: matrices in transit take memory twice.
BYTES_IN_TRANSIT = 2**25
# The part of a worker's free memory for matrices. Building may take as much again.
SHARE_FOR_MATRICES = 0.4
# Costs are guesses, so a level is cut finely and dealt as workers come free.
PIECES_FOR_A_WORKER = 4
# The groundwork of so many units, for each worker, is on its way at a time.
GROUNDWORK_IN_TRANSIT = 10_000
# Groundwork is written and read by one thread. More threads than this make it faster than that.
MOST_THREADS_TO_SHARE = 4
# A run ends when it has lost workers this often without finishing one more unit.
MOST_LOSSES = 10
# A run that is stopping waits so long for a worker to hand over matrices.
HANDOVER_SECONDS = 20.0


class ClusterBuilder(Builder):
    is_local = False

    def __init__(self, solver: Solver[object]) -> None:
        super().__init__(solver)
        self._workers = Workers(solver)
        self._holdings: Holdings[Worker] = Holdings()
        # The results that the workers' log lacks.
        self._news = News(solver)
        self._losses = 0
        # The first level whose groundwork has not been shared out.
        self._unlaid = 1
        self._moved: Counter[int] = Counter()
        self._reports: dict[str, tuple[str, Report]] = {}
        # The workers' statistics at this precision.
        self._statistics: dict[str, dict[str, int]] = {}

    def start(self, run: Run) -> None:
        self._workers.connect(run)
        self._workers.look(run)
        self._holdings.keep_only(self._workers.live)
        self._losses = 0

    def _log_results(self) -> None:
        """Pass on what has come from a checkpoint, or was built here."""
        for piece in pieces(self._news.take(), 2**14):
            self._workers.log.append(self.solver.dump_results(piece))

    def has_matrices(self, units: Units) -> Mask:
        return self.sizes(units) > 0

    def sizes(self, units: Units) -> NDArray[np.int64]:
        self._holdings.make_room(self.solver.count())
        return self._holdings.size[units]

    def memory(self) -> int:
        live = (self._reports.get(worker.name) for worker in self._workers.live)
        return sum(report.memory for _, report in filter(None, live))

    def restart(self, digits: int) -> None:
        before = self.solver.digits
        super().restart(digits)
        if self.solver.digits == before and self._holdings.size.any():
            # A replica drops its matrices when the precision changes, or else when it is closed.
            self._workers.live = []
        for worker in self._workers.live:
            worker.drop = []
        self._holdings = Holdings()
        if self.solver.digits:
            self._statistics.clear()

    def plan(self, targets: Units, run: Run) -> Units:
        self._log_results()
        return self.unbuilt(super().plan(targets, run))

    def width(self, run: Run) -> int:
        threads = sum(worker.threads for worker in self._workers.live) or 1
        return max(threads, self.solver.least_piece * len(self._workers.live))

    def _send(self, worker: Worker, step: Callable[..., object], *more: object) -> "Future":
        return self._workers.send(worker, self.solver.digits, step, *more)

    def _send_for(
        self, worker: Worker, step: Callable[..., object], units: Units, *more: object
    ) -> "Future":
        return self._send(worker, step, self.solver.dump_units(units), *more)

    def build_batch(self, units: Units, run: Run) -> Units:
        status = run.status
        self._workers.look(run)
        run.status = status
        if self._holdings.keep_only(self._workers.live):
            raise WorkLost
        told, level = self._workers.told, int(self.solver.levels(units[:1])[0])
        try:
            if self.solver.keeps_matrices:
                needed = joined(self._build_near_matrices(units, level, run))
            else:
                self._share_groundwork(level, run)
                needed = joined(self._deal(units, run))
        except WorkerLost:
            self._note_loss(run)
            raise WorkLost from None
        self._moved[level] += self._workers.told - told
        return needed

    def _note_loss(self, run: Run) -> None:
        self._holdings.keep_only(self._workers.live)
        self._losses += 1
        if self._losses >= MOST_LOSSES:
            run.stop("cluster", f"workers were lost {self._losses} times in a row")
        run.poll()

    def _receive(self, worker: Worker, report: Report, run: Run) -> Units:
        """Take in a worker's results, and return what it turned out to need."""
        units = self.solver.load_results(report.results)
        if new := self._news.mark(units):
            self._losses = 0
            self._workers.log.append(report.results)
        self._reports[worker.name] = worker.address, report
        self._statistics[worker.name] = report.statistics
        run.finished_elsewhere += max(new, int(np.count_nonzero(report.sizes)))
        run.elsewhere = f"{shown_size(self.memory())} on {len(self._workers.live)} workers"
        return self.solver.load_units(report.needed)

    def _share_groundwork(self, level: int, run: Run) -> None:
        """This only saves time: a worker that lacks a part makes it."""
        solver, live = self.solver, list(self._workers.live)
        first, self._unlaid = self._unlaid, max(self._unlaid, level)
        if not solver.least_groundwork or len(live) < 2 or first >= level:
            return
        if min(worker.threads for worker in live) > MOST_THREADS_TO_SHARE:
            return
        units = solver.finished()
        levels = solver.levels(units)
        for known in solver.by_level(units[(first <= levels) & (levels < level)]):
            if len(known) < solver.least_groundwork:
                continue
            count = len(live) * ceil(len(known) / len(live) / GROUNDWORK_IN_TRANSIT)
            shares = np.unique(solver.families(known, run), return_inverse=True)[1] % count
            for start in range(0, count, len(live)):
                parts = [known[shares == start + k] for k in range(len(live))]
                self._exchange(dict(zip(live, parts, strict=True)), level, run)

    def _exchange(self, parts: dict[Worker, Units], level: int, run: Run) -> None:
        dumps = {w: self._send_for(w, remote.lay, units) for w, units in parts.items()}
        tasks = {
            self._send(w, remote.take, *(dump for v, dump in dumps.items() if v is not w)): w
            for w in parts
        }
        for _, _, size in self._workers.results(tasks, run):
            self._moved[level] += size

    def _deal(self, units: Units, run: Run) -> Iterator[Units]:
        def give(worker: Worker) -> None:
            while waiting and worker in self._workers.live:
                if len(piece := self.unbuilt(waiting.pop())):
                    tasks[self._send_for(worker, remote.build, piece)] = worker
                    return

        costs = self.solver.costs(units)
        if len(kept := units[costs <= 0]):
            yield super().build_batch(kept, run)
            self._log_results()
        count = PIECES_FOR_A_WORKER * len(self._workers.live)
        families, sent = self.solver.families(units, run), costs > 0
        waiting = cut(units[sent], costs[sent], families[sent], count, self.solver.least_piece)
        tasks: dict[Future, Worker] = {}
        for worker in self._workers.live:
            give(worker)
        for _, worker, report in self._workers.results(tasks, run):
            yield self._receive(worker, report, run)
            give(worker)

    def _build_near_matrices(self, units: Units, level: int, run: Run) -> Iterator[Units]:
        holdings, live = self._holdings, self._workers.live
        holdings.make_room(self.solver.count())
        todo = to_tasks(self.solver, units, holdings.size, run)
        if not all(self.has_matrices(task.needs).all() for task in todo):
            raise WorkLost
        shares = holdings.share({worker: worker.threads for worker in live}, todo)
        # There is more than one round only if a worker cannot hold all that its share needs.
        while any(shares.values()):
            taken, wanted = {}, {}
            for worker in live:
                room, share = SHARE_FOR_MATRICES * worker.free_memory, shares.get(worker, [])
                taken[worker], drop, wanted[worker] = holdings.take(worker, room, share, level)
                worker.drop.append(self.solver.dump_units(drop))
            while any(map(len, wanted.values())):
                self._move_some(wanted, level, run)
            tasks = {self._send_for(w, remote.build, xs): w for w, xs in taken.items() if len(xs)}
            for _, worker, report in self._workers.results(tasks, run):
                yield self._receive(worker, report, run)
                sizes = np.array(report.sizes)
                holdings.own(worker, taken[worker][sizes > 0], sizes[sizes > 0])

    def _move_some(self, wanted: dict[Worker, Units], level: int, run: Run) -> None:
        """Dask carries matrices from worker to worker, as the value of one task for another."""
        holdings = self._holdings
        sent: Counter[Worker] = Counter()
        tasks, coming = {}, {}
        for worker, units in wanted.items():
            parcels, received = {}, 0
            for owner, part in holdings.by_owner(units).items():
                sizes = holdings.size[part]
                fits = sizes.cumsum() - sizes < BYTES_IN_TRANSIT - max(received, sent[owner])
                if size := int(sizes[fits].sum()):
                    parcels[owner] = part[fits]
                    received, sent[owner] = received + size, sent[owner] + size
            if parcels:
                dumps = [self._send_for(w, remote.dump, xs, False) for w, xs in parcels.items()]
                tasks[self._send(worker, remote.load, *dumps)] = worker
                coming[worker] = joined(parcels.values())
                wanted[worker] = units[~np.isin(units, coming[worker])]
                del dumps
        for _, worker, (size, _) in self._workers.results(tasks, run):
            holdings.copy(worker, coming[worker], level)
            self._moved[level] += size

    def writers(self, size: int, run: Run) -> int:
        return 1

    def dump(self, units: Units, run: Run) -> tuple[Units, list[bytes]]:
        def poll() -> None:
            if run.interrupted_for() > PATIENCE / 2:
                raise WorkerLost
            if run.reason and monotonic() > deadline:
                self._workers.live = [w for w in self._workers.live if w not in tasks.values()]
                raise WorkerLost

        owners = self._holdings.by_owner(units)
        parcels = {worker: xs for worker, xs in owners.items() if worker in self._workers.live}
        found, blocks = [], []
        deadline = monotonic() + HANDOVER_SECONDS
        with suppress(WorkerLost):
            tasks = {self._send_for(w, remote.dump, xs, True): w for w, xs in parcels.items()}
            for _, worker, parcel in self._workers.results(tasks, run, poll):
                found.append(parcels[worker])
                blocks += parcel
        return joined(found), blocks

    def load(self, units: Units, blocks: Sequence[bytes], run: Run) -> None:
        """Give a file's matrices to the worker whose memory is the least full."""
        self._log_results()
        holdings = self._holdings
        holdings.make_room(self.solver.count())
        while blocks:
            self._workers.look(run)
            worker = min(self._workers.live, key=lambda w: holdings.bytes_held(w) / w.free_memory)
            try:
                task = self._send(worker, remote.load, list(blocks))
                ((_, _, (_, sizes)),) = self._workers.results({task: worker}, run)
            except WorkerLost:
                self._note_loss(run)
            else:
                holdings.own(worker, units, sizes)
                return

    def statistics(self) -> dict[str, object]:
        found: dict[str, object] = {**self.solver.joint_statistics([*self._statistics.values()])}
        if self.solver.keeps_matrices:
            found["matrix_bytes"] = int(self._holdings.size.sum())
        found["bytes_moved"] = dict(self._moved)
        found["worker_memory"] = {at: report.peak_memory for at, report in self._reports.values()}
        return found
