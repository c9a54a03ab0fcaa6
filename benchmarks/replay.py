"""Replay the trace of a run on one thread as if there were many cores, or many machines.

A trace is a tree. A task is a row of steps, each of them serial work or a loop of further tasks.
The replay deals tasks as the kernel's threads do, and units as the engine does on a cluster. It
knows nothing of caches, memory bandwidth or locks, so it is a best case for so many cores.
"""

import heapq
from collections import deque
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from sage_pcanon.engine.cluster.builder import MOST_THREADS_TO_SHARE, PIECES_FOR_A_WORKER
from sage_pcanon.engine.cluster.placement import Holdings, cut
from sage_pcanon.engine.cluster.placement import Task as Order

# The seconds that it takes to wake threads for a loop, and to wait for the last of them.
FORK = 20e-6


@dataclass(slots=True, eq=False)
class Task:
    steps: list = field(default_factory=list)  # seconds, or lists of tasks
    unit: int | None = None
    entries: int = 0  # if it makes a row of the W-graph
    # The earlier tasks of its loop that it waits for.
    after: tuple = ()


@dataclass(frozen=True)
class Layout:
    machines: int
    cores: int  # of each
    latency: float = 0.0  # the seconds from sending a task to having its answer
    bandwidth: float = float("inf")  # bytes a second, for each machine


class Freight(NamedTuple):
    """What it takes to send one item: bytes, and the seconds to write and to read them."""

    size: float
    writing: float
    reading: float


NO_FREIGHT = Freight(0, 0, 0)


@dataclass
class Recording:
    """A trace, and what a cluster would have to know and to move for each unit."""

    root: Task
    least_piece: int = 1
    least_groundwork: int = 0
    # By unit: what the engine expects it to cost, the matrices that it reads, and their sizes.
    costs: dict = field(default_factory=dict)
    orders: dict[int, Order] = field(default_factory=dict)
    matrix_bytes: np.ndarray | None = None
    # For a unit's result, for an entry of the W-graph, and for a byte of matrices.
    result: Freight = NO_FREIGHT
    entry: Freight = NO_FREIGHT
    matrices: Freight = NO_FREIGHT


def parse(kinds, values):
    task, outer, attempts = Task(), [], {}
    for kind, value in zip(kinds, values, strict=True):
        if kind == "s":
            task.steps.append(value * 1e-9)
        elif kind == "(":
            task.steps.append([])
            outer.append(task)
            task = Task()
        elif kind == ",":
            outer[-1].steps[-1].append(task)
            task = Task()
        elif kind == ")":
            task = outer.pop()
            if not outer:
                attempts.clear()
        elif kind == "u":
            task.unit = value
        elif kind == "r":
            task.entries = value
        else:
            if (earlier := attempts.get(value, task)) is not task:
                task.after += (earlier,)
            if kind == "a":
                attempts[value] = task
    return task


def work(task):
    return sum(sum(map(work, step)) if isinstance(step, list) else step for step in task.steps)


def span(task):
    """The time on countless cores."""
    return sum(loop_span(step) if isinstance(step, list) else step for step in task.steps)


def loop_span(loop):
    ends = {}
    for task in loop:
        ends[task] = max(map(ends.get, task.after), default=0) + span(task)
    return max(ends.values(), default=0) + FORK * (len(loop) > 1)


def loop_time(loop, cores):
    """A free thread takes the next task of the oldest loop. The last to end a loop goes on."""
    if cores == 1:
        return sum(map(work, loop))
    ready, running, serial = deque(), [], count()
    lacking, waiting = {}, {}

    def open_loop(tasks, owner):
        state = [len(tasks), owner]
        for task in tasks:
            if task.after:
                lacking[task] = len(task.after)
                for earlier in task.after:
                    waiting.setdefault(earlier, []).append(task)
            else:
                ready.append((task, 0, state))

    def advance(now, task, at, state):
        """Run a task up to its next loop of several tasks."""
        while at < len(task.steps):
            step = task.steps[at]
            if not isinstance(step, list):
                now += step
            elif step:
                now += FORK * (len(step) > 1)
                break
            at += 1
        heapq.heappush(running, (now, next(serial), task, at, state))

    now = 0.0
    open_loop(loop, None)
    while ready or running:
        while ready and len(running) < cores:
            advance(now, *ready.popleft())
        now, _, task, at, state = heapq.heappop(running)
        if at < len(task.steps):
            open_loop(task.steps[at], (task, at + 1, state))
            continue
        for later in waiting.pop(task, ()):
            lacking[later] -= 1
            if not lacking[later]:
                ready.append((later, 0, state))
        state[0] -= 1
        if not state[0] and state[1]:
            advance(now, *state[1])
    return now + FORK * (len(loop) > 1)


def has_units(step):
    return isinstance(step, list) and bool(step) and step[0].unit is not None


def span_without_lengths(root, inputs):
    """The time on countless cores if each unit started as soon as its own inputs were ready.

    ``inputs`` has each element in turn, with those that it reads and those that it is an image of.
    """
    spans = {task.unit: span(task) for step in filter(has_units, root.steps) for task in step}
    ends = {}
    for unit, below, twins in inputs:
        own = max(spans.get(twin, 0) for twin in twins)
        ends[unit] = own + max((ends.get(x, 0) for x in below), default=0)
    rest = (loop_span(s) if isinstance(s, list) else s for s in root.steps if not has_units(s))
    return max(ends.values()) + sum(rest)


class Replay:
    """What is neither a unit nor a shared row is done by every machine, side by side."""

    def __init__(self, recording, layout):
        self.recording, self.layout = recording, layout
        self.seconds = self.moved = self._level = 0
        self._holdings = Holdings()
        for step in recording.root.steps:
            if not isinstance(step, list):
                self.seconds += step
            elif layout.latency and has_units(step):
                self.seconds += self._place(step) if recording.orders else self._deal(step)
                self.seconds += self._tell(len(step))
            elif self._is_shared(step):
                self.seconds += self._share(step)
            else:
                self.seconds += loop_time(step, layout.cores)

    def _tell(self, units):
        """Results go to the client, and from there to every worker."""
        (size, writing, reading), machines = self.recording.result, self.layout.machines
        sending = (machines + 1) * size / self.layout.bandwidth
        return units * (writing / machines + sending + 2 * reading)

    def _is_shared(self, loop):
        layout = self.layout
        # About two elements share a row.
        is_long = len(loop) > 1 and 2 * len(loop) >= self.recording.least_groundwork
        return (
            is_long
            and loop[0].entries
            and layout.machines > 1
            and (layout.cores <= MOST_THREADS_TO_SHARE)
        )

    def _share(self, loop):
        layout, (size, writing, reading) = self.layout, self.recording.entry
        making = max(
            loop_time(loop[k :: layout.machines], layout.cores) for k in range(layout.machines)
        )
        own = sum(task.entries for task in loop) / layout.machines
        foreign = own * (layout.machines - 1)
        self.moved += foreign * size * layout.machines
        moving = own * writing + foreign * (size / layout.bandwidth + reading)
        return making + moving + 2 * layout.latency

    def _deal(self, loop):
        layout, free = self.layout, [0.0] * self.layout.machines
        costs = np.array([self.recording.costs.get(task.unit) or work(task) for task in loop])
        numbers, parts = np.arange(len(loop), dtype=np.int32), PIECES_FOR_A_WORKER * layout.machines
        for piece in reversed(cut(numbers, costs, numbers, parts, self.recording.least_piece)):
            time = loop_time([loop[k] for k in sorted(piece)], layout.cores)
            heapq.heapreplace(free, free[0] + layout.latency + time)
        return max(free)

    def _place(self, loop):
        layout, holdings, sizes = self.layout, self._holdings, self.recording.matrix_bytes
        tasks, longest = {task.unit: task for task in loop}, 0.0
        self._level += 1
        holdings.make_room(len(sizes))
        threads = dict.fromkeys(range(layout.machines), layout.cores)
        orders = [self.recording.orders[unit] for unit in tasks]
        for machine, share in holdings.share(threads, orders).items():
            built, _, fetched = holdings.take(machine, float("inf"), share, self._level)
            holdings.copy(machine, fetched, self._level)
            holdings.own(machine, built, sizes[built])
            self.moved += (size := int(sizes[fetched].sum()))
            each = 1 / layout.bandwidth + sum(self.recording.matrices[1:])
            fetching = 2 * layout.latency + size * each if size else 0
            building = loop_time([tasks[unit] for unit in built.tolist()], layout.cores)
            longest = max(longest, fetching + layout.latency + building)
        return longest
