"""Building elements on a Dask cluster.

The client and every worker hold all results, which are small. The model's matrices are on the
workers only: each stays with the worker that built it, and goes from there to those that need it.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine import remote
from sage_pcanon.engine.builder import Builder, MatricesLost
from sage_pcanon.engine.job import Job
from sage_pcanon.engine.placement import Holdings
from sage_pcanon.engine.remote import Report, WorkerLost
from sage_pcanon.engine.run import PATIENCE, Run
from sage_pcanon.engine.settings import Settings
from sage_pcanon.engine.terms import Elements, pieces
from sage_pcanon.engine.workers import Worker, Workers

# A worker sends, and receives, about this much at a time: matrices in transit take memory twice.
BYTES_IN_TRANSIT = 2**25
# Nothing tells what a form will cost, so a length is cut finely and dealt as workers come free.
PIECES_FOR_A_WORKER, LEAST_PIECE = 4, 64
# A run ends when it has lost workers this often without finishing one more element.
MOST_LOSSES = 10
# A run that is stopping waits so long for a worker to hand over matrices.
HANDOVER_SECONDS = 20.0


class ClusterBuilder(Builder):
    def __init__(self, job: Job, algorithm: str, settings: Settings) -> None:
        super().__init__(job, algorithm, settings)
        self._workers = Workers(job, algorithm, settings)
        self._holdings: Holdings[Worker] = Holdings()
        self._logged = np.zeros(1, dtype=np.int32)
        self._losses = 0
        self._lost_digits = 0
        self._moved: Counter[int] = Counter()
        self._reports: dict[str, tuple[str, Report]] = {}

    def start(self, run: Run) -> None:
        self._workers.connect(run)
        self._workers.look(run)
        self._holdings.keep_only(self._workers.live)
        self._losses = 0

    def _log_results(self) -> None:
        """Pass on what has come from a checkpoint."""
        known = self.known()
        for piece in pieces(known[~np.isin(known, self._logged)], 2**14):
            self._workers.log.append(self.solver.dump_results(piece))
        self._logged = known

    def with_matrices(self) -> Elements:
        mask = np.zeros(len(self.solver.cosets), dtype=bool)
        mask[list(self._holdings.owner)] = True
        return self._shortest_first(mask)

    def sizes(self, elements: Elements) -> NDArray[np.int64]:
        return np.array([self._holdings.size[x] for x in elements.tolist()], dtype=np.int64)

    def restart(self, digits: int) -> None:
        if not self.digits:
            return
        before = self.digits
        super().restart(digits)
        if self.digits == before and self._holdings.owner:
            # A replica drops its matrices when the precision changes, or else with its lease.
            self._workers.live = []
        for worker in self._workers.live:
            worker.drop = []
        self._holdings, self._lost_digits = Holdings(), 0

    def plan(self, targets: Elements, run: Run) -> Elements:
        plan = super().plan(targets, run)
        self._log_results()
        return plan[~np.isin(plan, self.with_matrices())]

    def _width(self, run: Run) -> int:
        return sum(worker.threads for worker in self._workers.live) or 1

    def _send(self, worker: Worker, *call: Any) -> Any:
        return self._workers.send(worker, self.digits, *call)

    def _build_batch(self, elements: Elements, run: Run) -> None:
        status = run.status
        self._workers.look(run)
        run.status = status
        if self._holdings.keep_only(self._workers.live):
            raise MatricesLost
        try:
            if self.model:
                self._build_near_matrices(elements, run)
            else:
                self._deal(elements, run)
        except WorkerLost:
            self._note_loss(run)
            raise MatricesLost from None

    def _note_loss(self, run: Run) -> None:
        self._holdings.keep_only(self._workers.live)
        self._losses += 1
        if self._losses >= MOST_LOSSES:
            run.stop("cluster", f"workers were lost {self._losses} times in a row")
            run.poll()

    def _receive(self, worker: Worker, report: Report, elements: Elements, run: Run) -> None:
        if not self.solver.known(elements).all():
            self._losses = 0
            self._workers.log.append(report.results)
            self._logged = np.concatenate([self._logged, elements])
        self.solver.load_results(report.results)
        self._reports[worker.name] = worker.address, report
        run.finished_elsewhere += len(elements)

    def _deal(self, elements: Elements, run: Run) -> None:
        def give(worker: Worker) -> None:
            if waiting and worker in self._workers.live:
                piece = waiting.pop()
                future = self._send(worker, remote.build, self.solver.cosets.words(piece))
                tasks[future], given[future] = worker, piece

        count = PIECES_FOR_A_WORKER * len(self._workers.live)
        waiting = pieces(elements, max(LEAST_PIECE, -(-len(elements) // count)))
        tasks: dict[Any, Worker] = {}
        given: dict[Any, Elements] = {}
        for worker in self._workers.live:
            give(worker)
        for future, worker, report in self._workers.results(tasks, run):
            self._receive(worker, report, given.pop(future), run)
            give(worker)

    def _build_near_matrices(self, elements: Elements, run: Run) -> None:
        assert self.model
        cosets, holdings = self.solver.cosets, self._holdings
        length = cosets.length(elements[0])
        needs = {x: set(self.model.needs([x], run.control).tolist()) for x in elements.tolist()}
        if not set().union(*needs.values()) <= holdings.owner.keys():
            raise MatricesLost
        # A step multiplies matrices that are about as large as those of the parents.
        costs = {
            x: sum(holdings.size.get(cosets.times(x, s), 1) ** 1.5 for s in cosets.descents(x))
            for x in needs
        }
        shares = holdings.share({w: w.threads for w in self._workers.live}, costs, needs)
        wanted = {}
        for worker in self._workers.live:
            needed = set().union(*(needs[x] for x in shares.get(worker, [])))
            wanted[worker], stale = holdings.require(worker, needed, length)
            worker.drop += cosets.words(stale)
        while any(wanted.values()):
            self._move_some(wanted, length, run)
        tasks = {self._send(w, remote.build, cosets.words(share)): w for w, share in shares.items()}
        for _, worker, report in self._workers.results(tasks, run):
            self._receive(worker, report, np.array(shares[worker], dtype=np.int32), run)
            holdings.own(worker, shares[worker], report.sizes, length)
            self._lost_digits = max(self._lost_digits, report.statistics["lost_digits"])

    def _move_some(self, wanted: dict[Worker, list[int]], length: int, run: Run) -> None:
        """Dask carries matrices from worker to worker, as the value of one task for another."""
        holdings, words = self._holdings, self.solver.cosets.words
        sent: Counter[Worker] = Counter()
        tasks, coming = {}, {}
        for worker, elements in wanted.items():
            parcels: dict[Worker, list[int]] = {}
            received, wanted[worker] = 0, []
            for x in elements:
                owner = holdings.owner[x]
                if max(received, sent[owner]) < BYTES_IN_TRANSIT:
                    parcels.setdefault(owner, []).append(x)
                    received += holdings.size[x]
                    sent[owner] += holdings.size[x]
                else:
                    wanted[worker].append(x)
            if parcels:
                dumps = [self._send(w, remote.dump, words(xs), False) for w, xs in parcels.items()]
                tasks[self._send(worker, remote.load, *dumps)] = worker
                coming[worker] = [x for parcel in parcels.values() for x in parcel]
                del dumps
        for _, worker, size in self._workers.results(tasks, run):
            holdings.held(worker).update(dict.fromkeys(coming[worker], length))
            self._moved[length] += size

    def dump(self, elements: Elements, run: Run) -> tuple[Elements, list[bytes]]:
        def poll() -> None:
            if run.interrupted_for() > PATIENCE / 2 or (run.reason and monotonic() > deadline):
                self._workers.live = [w for w in self._workers.live if w not in tasks.values()]
                raise WorkerLost

        parcels: dict[Worker, list[int]] = {}
        for x in elements.tolist():
            if (owner := self._holdings.owner.get(x)) in self._workers.live:
                parcels.setdefault(owner, []).append(x)
        found, blocks, words = [], [], self.solver.cosets.words
        deadline = monotonic() + HANDOVER_SECONDS
        with suppress(WorkerLost):
            tasks = {self._send(w, remote.dump, words(xs), True): w for w, xs in parcels.items()}
            for _, worker, parcel in self._workers.results(tasks, run, poll):
                found += parcels[worker]
                blocks += parcel
        return np.array(found, dtype=np.int32), blocks

    def load(self, elements: Elements, blocks: Sequence[bytes], run: Run) -> None:
        """Give a file's matrices to the worker that owns the least for its threads."""
        self._log_results()
        holdings = self._holdings
        while blocks:
            self._workers.look(run)
            worker = min(
                self._workers.live, key=lambda w: holdings.bytes_of(holdings.held(w)) / w.threads
            )
            try:
                task = self._send(worker, remote.load, list(blocks))
                list(self._workers.results({task: worker}, run))
            except WorkerLost:
                self._note_loss(run)
            else:
                holdings.own(worker, elements.tolist(), map(len, blocks), 0)
                return

    def statistics(self) -> dict[str, Any]:
        found = super().statistics()
        if self.model:
            found["lost_digits"] = self._lost_digits
            found["bytes_moved"] = dict(self._moved)
        else:
            for _, report in self._reports.values():
                found = {name: found[name] + report.statistics[name] for name in found}
        found["worker_memory"] = {at: report.peak_memory for at, report in self._reports.values()}
        return found
