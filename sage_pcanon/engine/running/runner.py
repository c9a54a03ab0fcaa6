"""A solver with all that the engine gives it: limits, progress, a checkpoint and a cluster."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Generic, TypeVar

from sage_pcanon.engine.checkpoints.checkpoint import Checkpoint
from sage_pcanon.engine.running.builder import Builder
from sage_pcanon.engine.running.driver import Driver, Tally
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Solver, Units

S = TypeVar("S", bound=Solver[object])
T = TypeVar("T")


def _builder_for(solver: Solver[object]) -> Builder:
    if solver.settings.client is None or not solver.spreads:
        return Builder(solver)
    # This brings in asyncio, which would add a sixth to the start of every command.
    from sage_pcanon.engine.cluster.builder import ClusterBuilder

    return ClusterBuilder(solver)


class Runner(Generic[S]):
    """Runs the requests for one solver, with its settings. Threads may share it, and take turns.

    Touch the solver only from a function that is passed to ``perform`` or ``look``. That runs in
    a thread of its own, and so must not use Sage.
    """

    def __init__(self, solver: S) -> None:
        self.solver, settings = solver, solver.settings
        self.checkpoint = Checkpoint(settings.checkpoint, solver) if settings.checkpoint else None
        self._builder = _builder_for(solver)
        self._tally = Tally()
        self._lock = threading.Lock()

    def new_run(self) -> Run:
        return Run(self.solver.settings, self.solver.title(), self.solver.noun)

    def perform(self, work: Callable[[Run], T], run: Run | None = None) -> T:
        """Return ``work(run)``, as one request within the limits; else ``LimitReached``."""
        return (run or self.new_run()).perform(work, self._lock)

    def reach(self, targets: Units, run: Run) -> None:
        """Make these units known. For the ``work`` of ``perform``, which may call it often."""
        self.reach_stages([targets], int(self.solver.levels(targets).max(initial=0)), run)

    def reach_stages(
        self, stages: Iterable[Units], top: int, run: Run, *, levels: bool = False
    ) -> None:
        """As ``reach``, for units that are listed only as the work comes to them.

        None has a level above ``top``. With ``levels``, the stages are whole levels from 0,
        and the caller sets ``run.total``.
        """
        Driver(self._builder, self.checkpoint, self._tally, run, top).reach(stages, levels=levels)

    def look(self, function: Callable[[Run], T]) -> T:
        """Read what is there, in the checkpoint too. This works after a limit was reached."""

        def work(run: Run) -> T:
            if self.checkpoint:
                self.checkpoint.load_results(run)
            return function(run)

        return Run.unlimited().perform(work, self._lock)

    def statistics(self) -> dict[str, object]:
        """What has been done, and how. The solver's own counts cover only what it has built."""

        def collect(run: Run) -> dict[str, object]:
            solver = self.solver
            found: dict[str, object] = {"algorithm": solver.algorithm}
            found[solver.noun] = len(solver.finished())
            found |= asdict(self._tally) | self._builder.statistics()
            if self.checkpoint:
                found["loaded"] = self.checkpoint.loaded
                found["checkpoint_seconds"] = self.checkpoint.seconds
            return found

        return self.look(collect)
