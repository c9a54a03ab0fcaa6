"""The order of work in one request: plan, build by level, raise the precision, save."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from time import monotonic

import numpy as np

from sage_pcanon.engine.checkpoints.checkpoint import Checkpoint
from sage_pcanon.engine.machine.quantities import shown_duration, shown_size
from sage_pcanon.engine.running.builder import Builder, WorkLost
from sage_pcanon.engine.running.run import Run
from sage_pcanon.engine.solvers.interface import Standing, Units, joined
from sage_pcanon.kernel._native import MatricesLost, PrecisionExhausted

# How often one plan may be followed without finishing a unit.
MOST_TRIES = 100
# How often the checkpoint may fail to give its matrices back, without a unit being finished.
MOST_FAILED_READS = 3


@dataclass
class Tally:
    """What all the requests for a solver have done."""

    built: int = 0
    restarts: int = 0
    seconds: float = 0.0


def more_digits(digits: int) -> int:
    return digits + digits // 2 + 1


class Pace:
    """What the last levels cost, and so what the next may."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._costs: list[tuple[float, int]] = []

    def record(self, seconds: float, memory: int) -> None:
        self._costs = [*self._costs[-5:], (max(seconds, 1e-6), max(memory, 0))]

    def status(self, level: int) -> str:
        """The text for the bar while this level is built."""
        text = f"{self._noun} {level}"
        if not self._costs:
            return text
        # Costs zigzag from one level to the next, so sums of three are compared.
        late, early = self._costs[-3:], self._costs[-6:-3]
        seconds, memory = (sum(column) / len(late) for column in zip(*late, strict=True))
        growth = 3 * seconds / sum(cost for cost, _ in early) if len(early) == 3 else 1.0
        growth = min(growth, 27.0)
        seconds, memory = seconds * growth, memory * growth**0.5
        return f"{text} (next: ~{shown_duration(seconds)}, +{shown_size(int(memory))})"


class Driver:
    """Makes units known, up to the level ``top``. It runs in the thread of ``run``."""

    def __init__(
        self, builder: Builder, checkpoint: Checkpoint | None, tally: Tally, run: Run, top: int
    ) -> None:
        self.builder, self.checkpoint, self.tally, self.run = builder, checkpoint, tally, run
        self.solver, self.top = builder.solver, top
        self._pace = Pace(self.solver.level_noun)
        self._begun = self._saved = False
        # The plans in hand: each further one is for what the one before turned out to need.
        self._plans: list[Units] = []
        self._failed_reads: Counter[int] = Counter()

    def reach(self, stages: Iterable[Units], *, levels: bool = False) -> None:
        """Make each stage known in turn. With ``levels``, they are whole levels from 0."""
        started, finished, passed, targets = monotonic(), self.run.finished, 0, joined([])
        try:
            with ExitStack() as stack:
                for targets in stages:
                    passed += len(targets)
                    if not self._has(targets):
                        if not self._begun:
                            self._begin(stack)
                        self._build(targets, passed if levels else None)
        except BaseException as error:
            if isinstance(error, MemoryError):
                self.run.stop_for_memory()
            if self.run.reason not in (None, "interrupt"):
                self.run.outcome = self._outcome(self._whole_levels(targets) if levels else 0)
            if self.run.reason == "memory":
                # Else the process would stay at its limit, and be of no more use.
                self.builder.free_memory()
            raise
        finally:
            self.tally.built += self.run.finished - finished
            self.tally.seconds += monotonic() - started
        self.run.status = "collecting the results"
        self.run.outcome = f"All that was asked for is finished. {self._advice()}"

    def _whole_levels(self, stage: Units) -> int:
        """How many levels are finished, if all are that come before this stage."""
        levels = self.solver.levels(stage)
        return int(levels[~self.solver.known(stage)].min(initial=levels.max(initial=-1) + 1))

    def _has(self, targets: Units) -> bool:
        if self.checkpoint and not self._begun and not self.solver.known(targets).all():
            self.checkpoint.load_results(self.run)
        return bool(self.solver.known(targets).all())

    def _begin(self, stack: ExitStack) -> None:
        solver, builder, checkpoint, run = self.solver, self.builder, self.checkpoint, self.run
        builder.start(run)
        if checkpoint:
            stack.enter_context(checkpoint.writing(run))
            run.may_make_room = builder.is_local and solver.keeps_matrices
        self._begun = True
        if solver.digits:
            saved = checkpoint.digits if checkpoint else 0
            if saved > solver.digits or not len(builder.with_matrices()):
                builder.restart(saved or run.settings.digits or solver.suggested_digits(self.top))
        if checkpoint:
            stack.callback(self._save_at_end, checkpoint)
            checkpoint.load_matrices(builder, run)
            checkpoint.save_now(builder, run)

    def _build(self, targets: Units, passed: int | None) -> None:
        run, wanted, afresh = self.run, [targets], True
        tried: Counter[tuple[int, int]] = Counter()
        while wanted:
            plan = self.builder.plan(wanted[-1], run)
            self._plans[len(wanted) - 1 :] = [plan]
            if not len(plan):
                wanted.pop()
                continue
            self._check_size(plan)
            if afresh:
                run.offset = (passed or len(plan)) - len(plan) - run.finished
            if passed is None:
                run.total = run.offset + run.finished + len(self._left())
            try:
                needed, afresh = self._follow(plan), False
            except PrecisionExhausted:
                self._raise_precision()
                afresh = True
            except WorkLost:
                if self.checkpoint:
                    self.checkpoint.load_matrices(self.builder, run)
                afresh = True
            except MatricesLost as fault:
                self._read_again(fault)
                afresh = True
            except MemoryError:
                if not self._make_all_room():
                    raise
                afresh = True
            else:
                if needed is not None:
                    wanted.append(needed)
                    tried[state := (hash(plan.tobytes()), run.finished)] += 1
                    if tried[state] > MOST_TRIES:
                        raise RuntimeError(f"the solver {self.solver.algorithm!r} goes in circles")

    def _make_all_room(self) -> bool:
        if not (self.checkpoint and self.builder.shed(self.run)):
            return False
        return self.checkpoint.make_room(self.builder, self.run, all_of_it=True)

    def _read_again(self, fault: MatricesLost) -> None:
        assert self.checkpoint
        message = f"cannot read matrices back from the checkpoint ({fault})"
        self._failed_reads[self.run.finished] += 1
        if self._failed_reads[self.run.finished] > MOST_FAILED_READS:
            self.run.stop("disk", message)
        self.run.poll()
        self.run.warn(f"{message}: going on from the sound files")
        self.checkpoint.read_again(self.builder, self.run)

    def _left(self) -> Units:
        """What is planned and not built."""
        plan = self._plans[0] if len(self._plans) == 1 else np.unique(joined(self._plans))
        return self.builder.unbuilt(plan)

    def _check_size(self, plan: Units) -> None:
        solver, limit = self.solver, self.run.max_memory
        # A cluster has more memory than this process.
        if (size := solver.least_memory(plan)) > limit and self.run.settings.client is None:
            raise ValueError(
                f"this cannot fit in memory: its {len(plan):,} {solver.noun} need more than"
                f" {shown_size(size)}, and there are {shown_size(limit)}. {solver.way_out}"
            )

    def _follow(self, plan: Units) -> Units | None:
        """Build level by level. If one stays unfinished, return what it turned out to need."""
        for units in self.solver.by_level(plan):
            self.run.status = self._pace.status(int(self.solver.levels(units[:1])[0]))
            started, resident, needed = monotonic(), self.builder.memory(), []
            for more in self.builder.build(units, self.run):
                needed.append(more)
                self.run.poll()
                if self.checkpoint:
                    self.checkpoint.save_if_due(self.builder, self.run)
                    self.checkpoint.make_room(self.builder, self.run)
            self._pace.record(monotonic() - started, self.builder.memory() - resident)
            if len(self.builder.unbuilt(units)):
                return np.unique(joined(needed))
        return None

    def _raise_precision(self) -> None:
        if not self.solver.digits:
            raise PrecisionExhausted
        least = 0 if self.run.settings.digits else self.solver.suggested_digits(self.top)
        self.builder.restart(max(more_digits(self.solver.digits), least))
        self.tally.restarts += 1
        self._pace = Pace(self.solver.level_noun)
        if self.checkpoint:
            self.checkpoint.save_now(self.builder, self.run)
            self.checkpoint.load_matrices(self.builder, self.run)

    def _save_at_end(self, checkpoint: Checkpoint) -> None:
        self.run.status = "saving"
        try:
            checkpoint.save(self.builder, self.run)
            self._saved = True
        except OSError as error:
            if self.run.reason != "disk":
                self.run.warn(checkpoint.describe(error))

    def _outcome(self, complete: int) -> str:
        left = self._left()
        left = left[np.argsort(self.solver.levels(left), kind="stable")]
        standing = Standing(self.solver.finished(), left, self.top, complete)
        return f"{self.solver.how_far(standing)}. {self._advice()}"

    def _advice(self) -> str:
        how = {"memory": " with more memory", "disk": " once it can be written"}
        again = f"give the same command again{how.get(self.run.reason or '', '')}"
        if self.checkpoint is None:
            return f"Nothing is saved: to be able to continue, add a checkpoint and {again}."
        if self._saved or not self._begun:
            return f"They are saved in {self.checkpoint.folder}: to continue, {again}."
        return f"To continue from the last save in {self.checkpoint.folder}, {again}."
