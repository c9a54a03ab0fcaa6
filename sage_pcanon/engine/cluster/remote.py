"""What runs on a Dask worker: a solver that stays there from one task to the next."""

import asyncio
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from sage_pcanon.engine.cluster.news import News
from sage_pcanon.engine.cluster.scratch import Scratch
from sage_pcanon.engine.machine import resources
from sage_pcanon.engine.running.budget import memory_limit
from sage_pcanon.engine.running.builder import Builder
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.running.settings import Settings
from sage_pcanon.engine.solvers.interface import Solver, Units, joined
from sage_pcanon.kernel._native import MatricesLost

if TYPE_CHECKING:
    from distributed import Scheduler, Worker

T = TypeVar("T")

# How often a worker asks whether the client of a replica is still there.
LEASE_SECONDS = 2.0
# Dask pauses a worker at 0.8 of its limit, and waits for memory that would never come back.
SHARE_OF_WORKER = 0.75

_replicas: dict[str, "Replica"] = {}


class WorkerLost(Exception):
    """The replica with this name is gone, or is not as the client believes."""


@dataclass
class Update:
    """Goes with each task, and brings the replica up to date first."""

    name: str
    # Tasks of a request that has been given up are not run.
    request: int
    digits: int
    # The client's log of results, from the entry ``start`` on.
    start: int = 0
    results: list[bytes] = field(default_factory=list)
    drop: list[bytes] = field(default_factory=list)


@dataclass
class Report:
    """What a task has built."""

    results: bytes
    # The units that the unfinished ones turned out to need.
    needed: bytes
    sizes: list[int]
    memory: int
    peak_memory: int
    statistics: dict[str, int] = field(default_factory=dict)


class Replica:
    def __init__(self, solver: Solver[object], folder: str) -> None:
        self.solver, self.settings = solver, solver.settings
        self.builder, self.news = Builder(solver), News(solver)
        self.scratch = Scratch(self.builder, folder)
        self.lock = threading.Lock()
        self.request = self.logged = self.peak_memory = 0
        self.runs: dict[Run, int] = {}

    def give_up(self, before: int) -> None:
        self.request = max(self.request, before)
        for run, request in list(self.runs.items()):
            if request < before:
                run.stop("interrupt")

    def catch_up(self, update: Update, run: Run) -> None:
        if update.start > self.logged:
            raise WorkerLost(update.name)
        for results in update.results[self.logged - update.start :]:
            run.poll()
            self.news.mark(self.solver.load_results(results))
            self.logged += 1
        if update.digits != self.solver.digits:
            self.builder.restart(update.digits)
            self.scratch.forget()
        for dump in update.drop:
            self.solver.drop_matrices(units := self.solver.load_units(dump))
            self.scratch.forget(units)

    def build(self, units: Units, run: Run) -> Units:
        """Return what the units turned out to need."""
        while len(units := self.builder.unbuilt(units)):
            try:
                return self.builder.build_batch(units, run)
            except MemoryError:
                if not self.builder.shed(run) or not self.scratch.make_room(run, all_of_it=True):
                    raise
        return units


def open_replica(
    name: str, client: str, kind: type[Solver[object]], job: object, settings: Settings
) -> int:
    """Start a replica, and return the memory that its limit leaves.

    Dask holds no data and no actor for it, either of which could keep the worker from retiring.
    """
    from distributed import get_worker

    worker = get_worker()
    share = int(SHARE_OF_WORKER * (worker.memory_manager.memory_limit or 0))
    settings = replace(
        settings,
        threads=settings.threads or worker.state.nthreads,
        max_memory=min(filter(None, [settings.max_memory, share]), default=None),
    )
    _replicas[name] = Replica(kind(job, settings), worker.local_directory)
    worker.loop.add_callback(_close_after_client, worker, name, client)
    resources.release_freed_memory()
    return max(memory_limit(settings.max_memory) - resources.resident_memory(), 1)


def _is_connected(client: str, dask_scheduler: "Scheduler") -> bool:
    return client in dask_scheduler.clients


async def _close_after_client(worker: "Worker", name: str, client: str) -> None:
    """A client that dies must leave nothing behind."""
    question = {"function": pickle.dumps(_is_connected), "args": pickle.dumps((client,))}
    while name in _replicas:
        await asyncio.sleep(LEASE_SECONDS)
        with suppress(OSError):
            if (await worker.scheduler.run_function(**question)).get("result") is False:
                close(name)


def close(name: str) -> None:
    if replica := _replicas.pop(name, None):
        replica.give_up(2**62)
        del replica
        resources.release_freed_memory()


def _replica(name: str) -> Replica:
    # A worker that has been started again may have the address of the old one.
    if name not in _replicas:
        raise WorkerLost(name)
    return _replicas[name]


def give_up(names: list[str], before: int) -> None:
    for name in names:
        if replica := _replicas.get(name):
            replica.give_up(before)


def perform(update: Update, step: Callable[..., T], *arguments: object) -> T:
    """The one task: ``step(replica, run, name, *arguments)``, within the worker's limits."""

    def work(run: Run) -> T:
        run.poll()
        replica.catch_up(update, run)
        return step(replica, run, update.name, *arguments)

    replica = _replica(update.name)
    # Handing matrices over must work when the limit has been reached, to save them.
    run = Run.unlimited() if step is dump else Run(replica.settings)
    run.may_make_room = replica.solver.keeps_matrices
    replica.runs[run] = update.request
    try:
        replica.give_up(max(replica.request, update.request))
        return run.perform(work, replica.lock)
    except MatricesLost:
        raise WorkerLost(update.name) from None
    finally:
        del replica.runs[run]
        replica.peak_memory = max(replica.peak_memory, run.peak_memory, resources.resident_memory())


def _require(replica: Replica, name: str, units: Units) -> None:
    if not replica.solver.has_matrices(units).all():
        raise WorkerLost(name)


def build(replica: Replica, run: Run, name: str, names: bytes) -> Report:
    builder, solver = replica.builder, replica.solver
    units = solver.load_units(names)
    _require(replica, name, solver.needs(units, run))
    needed = replica.build(units, run)
    replica.scratch.make_room(run)
    news = replica.news.take()
    return Report(
        solver.dump_results(joined([units[solver.known(units)], news[~np.isin(news, units)]])),
        solver.dump_units(needed),
        builder.sizes(units).tolist(),
        resident := resources.resident_memory(),
        max(replica.peak_memory, run.peak_memory, resident),
        solver.statistics(),
    )


def dump(replica: Replica, run: Run, name: str, names: bytes, apart: bool) -> list[bytes]:
    """The matrices of some units, in a block each or in one."""
    _require(replica, name, units := replica.solver.load_units(names))
    if apart:
        return list(replica.builder.dump(units, run)[1])
    return [replica.solver.dump_matrices(units)]


def load(replica: Replica, run: Run, name: str, *parcels: list[bytes]) -> tuple[int, list[int]]:
    """Take in matrices. Return the bytes that came, and those that each unit now takes."""
    blocks, sizes = [block for parcel in parcels for block in parcel], []
    for block in blocks:
        run.poll()
        units = replica.solver.load_matrices(block)
        replica.scratch.forget(units)
        sizes += replica.builder.sizes(units).tolist()
    replica.scratch.make_room(run)
    return sum(map(len, blocks)), sizes


def lay(replica: Replica, run: Run, name: str, names: bytes) -> bytes:
    """Make the groundwork of some units."""
    return replica.solver.dump_groundwork(replica.solver.load_units(names), run)


def take(replica: Replica, run: Run, name: str, *dumps: bytes) -> int:
    """Take in the groundwork of others, and return its bytes."""
    for data in dumps:
        replica.solver.load_groundwork(data, run)
    return sum(map(len, dumps))
