"""The client's side of Dask: which workers there are, sending them tasks, and waiting."""

import queue
import threading
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from time import monotonic, sleep
from typing import Any
from uuid import uuid4

from sage_pcanon.engine import remote, segment
from sage_pcanon.engine.job import Job, Word
from sage_pcanon.engine.remote import WorkerLost
from sage_pcanon.engine.run import TICK, LimitReached, Run
from sage_pcanon.engine.settings import Settings

CONNECT_SECONDS = 10
# How often the scheduler is asked for workers that have joined.
LOOK_SECONDS = 1.0


@dataclass(eq=False)
class Worker:
    """A replica on a Dask worker, as far as the client knows it."""

    name: str
    address: str
    threads: int
    lease: Any
    logged: int = 0
    drop: list[Word] = field(default_factory=list)


def _patiently(call: Callable[[], Any], poll: Callable[[], None]) -> Any:
    """Make a call that may block for good, such as to a scheduler that is gone."""
    outcomes: queue.SimpleQueue[tuple[Any, BaseException | None]] = queue.SimpleQueue()

    def target() -> None:
        try:
            outcomes.put((call(), None))
        except BaseException as error:
            outcomes.put((None, error))

    threading.Thread(target=target, daemon=True).start()
    value, error = _next(outcomes, poll)
    if error is not None:
        raise error
    return value


def _next(source: "queue.SimpleQueue[Any]", poll: Callable[[], None]) -> Any:
    while True:
        poll()
        with suppress(queue.Empty):
            return source.get(timeout=TICK)


class Workers:
    """A replica of one solver on each worker of a cluster. ``log`` holds the results they need."""

    def __init__(self, job: Job, algorithm: str, settings: Settings) -> None:
        if find_spec("distributed") is None:
            raise ImportError(
                "a cluster needs Dask: install the package with its extra,"
                " as in pip install '.[cluster]'"
            )
        if getattr(settings.client, "asynchronous", False):
            raise ValueError("client must not be an asynchronous Dask Client")
        self._client = settings.client
        self._recipe = (
            job,
            algorithm,
            Settings(
                threads=settings.threads,
                max_memory=settings.max_memory,
                vector_path=settings.vector_path,
                deductions=settings.deductions,
            ),
        )
        self.live: list[Worker] = []
        self.log: list[bytes] = []
        self._request = 0
        self._looked = 0.0

    def connect(self, run: Run) -> None:
        self._looked = 0.0
        if isinstance(address := self._client, str):
            run.status = "connecting"
            try:
                self._client = _patiently(lambda: _connect(address), run.poll)
            except (OSError, ValueError) as error:
                raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None
            weakref.finalize(self, self._client.close)
        elif self._client.status == "closed":
            raise ValueError("the Dask client has been closed")

    def _ask(self, call: Callable[[], Any], run: Run) -> Any:
        try:
            return _patiently(call, run.poll)
        except (OSError, RuntimeError, AttributeError, CancelledError) as error:
            run.stop("cluster", f"the scheduler was lost ({error})")
            run.poll()

    def look(self, run: Run) -> None:
        """Take on the workers that have joined, and wait until there is one."""
        while not self.live or monotonic() > self._looked + LOOK_SECONDS:
            present = self._ask(self._client.nthreads, run)
            self.live = [worker for worker in self.live if worker.address in present]
            for address in sorted(set(present) - {worker.address for worker in self.live}):
                self._open(address, present[address], run)
            self._looked = monotonic()
            if not self.live:
                run.status = "waiting for workers"
                sleep(TICK)

    def _open(self, address: str, threads: int, run: Run) -> None:
        name = uuid4().hex
        arguments = (remote.Lease, name, segment.VERSION, *self._recipe)
        lease = self._ask(lambda: self._submit(address, *arguments, actor=True), run)
        try:
            _patiently(lease.result, run.poll)
        except Exception as error:
            run.poll()
            if address in self._ask(self._client.nthreads, run):
                raise ValueError(f"the worker {address} cannot run this job: {error}") from error
        else:
            self.live.append(Worker(name, address, self._recipe[2].threads or threads, lease))

    def _submit(self, address: str, *call: Any, **options: Any) -> Any:
        import dask

        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TiB"}):
            return self._client.submit(
                *call, workers=[address], allow_other_workers=True, pure=False, **options
            )

    def send(self, worker: Worker, digits: int, step: Callable[..., Any], *arguments: Any) -> Any:
        """Return the future of one step of ``remote``. An argument may be such a future."""
        start, drop, worker.drop = worker.logged, worker.drop, []
        update = remote.Update(
            worker.name, worker.address, self._request, digits, start, self.log[start:], drop
        )
        try:
            return self._submit(worker.address, remote.perform, update, step, *arguments)
        except Exception:
            if self._client.status == "running":
                raise
            self.live.clear()
            raise WorkerLost(worker.name) from None

    def results(
        self, tasks: dict[Any, Worker], run: Run, poll: Callable[[], None] | None = None
    ) -> Iterator[tuple[Any, Worker, Any]]:
        """
        Yield the future, the worker and the value of each task as it ends; more may be added to
        ``tasks`` meanwhile. If a worker is lost, the other tasks end first.
        """
        from distributed import KilledWorker

        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        logged: dict[Any, int] = {}
        lost: set[str] = set()
        try:
            while tasks:
                for future in tasks.keys() - logged.keys():
                    logged[future] = len(self.log)
                    future.add_done_callback(ended.put)
                future = _next(ended, poll or run.poll)
                worker, reached = tasks[future], logged.pop(future)
                try:
                    value = _patiently(future.result, poll or run.poll)
                except (WorkerLost, KilledWorker, CancelledError, OSError) as error:
                    lost.add(error.args[0] if isinstance(error, WorkerLost) else worker.name)
                    self.live = [other for other in self.live if other.name not in lost]
                    del tasks[future]
                    continue
                except LimitReached as limit:
                    run.stop("memory", f"on the worker {worker.address}, {str(limit).rstrip('.')}")
                    run.poll()
                del tasks[future]
                worker.logged = max(worker.logged, reached)
                yield future, worker, value
        finally:
            if tasks:
                self._give_up()
        if lost:
            self._looked = 0.0
            raise WorkerLost(*lost)

    def _give_up(self) -> None:
        """Stop the tasks that are running, without waiting for any worker."""

        def tell(names: list[str], request: int) -> None:
            with suppress(Exception):
                client.run(remote.give_up, names, request, on_error="ignore")

        self._request += 1
        client, arguments = self._client, ([worker.name for worker in self.live], self._request)
        threading.Thread(target=tell, args=arguments, daemon=True).start()


def _connect(address: str) -> Any:
    from distributed import Client

    return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
