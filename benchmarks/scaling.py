"""Many cores, by replaying a trace; and that replay beside real threads and workers.

Each measurement is a process of its own, which runs a function of this file and prints JSON.
"""

import json
import sys
import time
from functools import partial
from importlib.util import find_spec

from benchmarks.harness import MIB
from benchmarks.long_runs import finite

# The seconds from sending a task through Dask to having its answer, and the bytes a second.
NETWORK = 0.02, 1e9
# Machines, and the cores of each.
THREADS = [(1, 2), (1, 16), (1, 128), (1, 1024)]
CLUSTERS = [(2, 8), (4, 32), (8, 128)]


def affine(length):
    job = {"cartan": [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]], "parabolic": [1, 2], "p": 5}
    return {"name": f"A2~, p = 5, to {length}", "algorithm": "model", "job": job, "length": length}


def symmetric(n, p):
    return {"name": f"S{n}, p = {p}", "algorithm": "fock", "n": n, "p": p}


def run(bench):
    def measure(function, case, *more):
        request = json.dumps([function.__name__, case, *more])
        found = bench.command(sys.executable, "-m", __name__, request, repeat=1)
        return json.loads(found.output.read_text())

    # Each job, with the numbers of workers that the replay is compared with.
    jobs = [(finite(4), [1, 2]), (affine(30), [2]), (symmetric(12, 2), [2])]
    if not bench.quick:
        jobs = [(finite(6), [1, 2]), (affine(130), [1, 2]), (finite(7), [2])]
        jobs += [(symmetric(31, 3), [2]), (affine(200), []), (symmetric(53, 7), [])]
    for case, counts in jobs:
        report(case["name"], replayed := measure(replay, case))
        if counts and find_spec("distributed"):
            compare(
                replayed,
                measure(on_threads, case),
                {n: measure(on_workers, case, n) for n in counts},
            )


def report(name, found):
    whole = found["work"]
    print(f"  {name}: {whole:.1f} s on one core, of which {found['serial'] / whole:.1%} is serial")
    for title, layouts in ("threads", THREADS), ("machines", CLUSTERS):
        gains = (f"{m} x {c}: {whole / found['seconds'][f'{m} {c}']:.1f}" for m, c in layouts)
        print(f"    times one core, on {title}: {', '.join(gains)}")
    print(f"    on countless cores: {whole / found['span']:.1f}")
    if found["free"]:
        print(f"    if no unit waited for its length: {whole / found['free']:.1f}")
    print(f"    moved among 4 x 32: {found['moved'] / MIB:.0f} MiB", flush=True)


def compare(replayed, threads, workers):
    seconds = replayed["seconds"]
    print(f"    two threads: {threads['seconds']:.1f} s, in replay {seconds['1 2']:.1f} s")
    for count, found in workers.items():
        if found["digest"] != threads["digest"]:
            raise RuntimeError("the cluster's table differs from that of one process")
        peaks = " and ".join(f"{size / MIB:.0f}" for size in found["worker_memory"].values())
        print(
            f"    {count} one-thread workers: {found['seconds']:.1f} s, in replay"
            f" {seconds[f'{count} workers']:.1f} s; {peaks} MiB"
            f" | {threads['seconds'] / found['seconds']:.2f} times as fast as two threads",
            flush=True,
        )


def computation_of(case, **settings):
    """The computation, and the function that finishes its results."""
    from sage_pcanon.engine import Computation, Job, Settings
    from sage_pcanon.engine.partitions.computation import FockComputation
    from sage_pcanon.engine.partitions.job import FockJob

    if case["algorithm"] == "fock":
        computation = FockComputation(FockJob(case["p"], case["p"]), Settings(**settings))
        return computation, partial(computation.matrix, case["n"], "P in G")
    computation = Computation(Job(**case["job"]), case["algorithm"], Settings(**settings))
    return computation, partial(computation.compute, case["length"])


def tabulate(case, **settings):
    from zlib import crc32

    computation, compute = computation_of(case, **settings)
    matrix, found = compute(), computation.statistics()
    if case["algorithm"] == "fock":
        columns = matrix.starts, matrix.positions, matrix.degrees, matrix.coefficients
    else:
        terms = computation.table(case["length"])
        columns = terms.w, terms.x, terms.degree, terms.coefficient
    return found | {"digest": [crc32(column) for column in columns]}


def on_threads(case):
    return tabulate(case, threads=2)


def on_workers(case, count):
    from distributed import Client, LocalCluster

    quiet = {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        LocalCluster(n_workers=count, threads_per_worker=1, host="127.0.0.1", **quiet) as cluster,
        Client(cluster) as client,
    ):
        return tabulate(case, client=client)


def freight(write, read, items):
    from benchmarks.replay import Freight

    started = time.process_time()
    data = write()
    written = time.process_time()
    read(data)
    costs = len(data), written - started, time.process_time() - written
    return Freight(*(cost / max(items or len(data), 1) for cost in costs))


def freight_of_rows(run):
    """From a length in the middle of B6."""
    from sage_pcanon.engine import Job, Settings
    from sage_pcanon.engine.solvers.forms import FormsSolver
    from sage_pcanon.kernel import _native

    first, second = (FormsSolver(Job(**finite(6)["job"]), Settings()) for _ in range(2))
    for length in range(1, 17):
        for solver in second, first:
            solver.build(level := solver.cosets.of_length(length, run.control), run)
    _native.start_trace()
    first.dump_groundwork(level, run)
    entries = sum(value for kind, value in zip(*_native.finish_trace(), strict=True) if kind == "r")
    write, read = partial(first.dump_groundwork, level, run), second.load_groundwork
    return freight(write, partial(read, run=run), entries)


def record(case):
    """The recording, and the inputs of its units if those are elements."""
    import numpy as np

    from benchmarks.replay import Recording, has_units, parse
    from sage_pcanon.engine import Run, Settings
    from sage_pcanon.engine.cluster.placement import to_tasks
    from sage_pcanon.kernel import _native

    computation, compute = computation_of(case, threads=1)
    _native.start_trace()
    compute()
    root = parse(*_native.finish_trace())
    solver, run = computation._runner.solver, Run(Settings(threads=1))
    recording = Recording(root, solver.least_piece, solver.least_groundwork)
    if case["algorithm"] == "fock":
        return recording, None
    loops = filter(has_units, root.steps)
    units = np.array([task.unit for loop in loops for task in loop], dtype=np.int32)
    other = type(solver)(solver.job, Settings(digits=solver.digits or None))
    write = partial(solver.dump_results, solver.finished())
    recording.result = freight(write, other.load_results, len(units))
    if not solver.keeps_matrices:
        recording.costs = dict(zip(units.tolist(), solver.costs(units), strict=True))
        recording.entry = freight_of_rows(run)
        return recording, covers(solver, run)
    sizes = recording.matrix_bytes = solver.matrix_bytes(np.arange(solver.count()))
    recording.orders = {order.unit: order for order in to_tasks(solver, units, sizes, run)}
    recording.matrices = freight_of_matrices(solver, other, run)
    return recording, ((w, order.needs.tolist(), [w]) for w, order in recording.orders.items())


def covers(solver, run):
    """Each element, with those just below it in the Bruhat order, and with its orbit."""
    cosets, below = solver.cosets, {0: []}
    for level in solver.by_level(solver.finished())[1:]:
        shorter, below, orbits = below, {}, {}
        firsts = solver.families(level, run).tolist()
        for w, first in zip(level.tolist(), firsts, strict=True):
            orbits.setdefault(first, []).append(w)
        for w, first in zip(level.tolist(), firsts, strict=True):
            u = cosets.times(w, s := cosets.descents(w)[0])
            below[w] = [u, *(zs for z in shorter[u] if (zs := cosets.times(z, s)) > z)]
            yield w, below[w], orbits[first]


def freight_of_matrices(solver, other, run):
    """The recorded run has dropped what was spent, so a few short lengths are built again."""
    top = min(int(solver.levels(solver.finished()).max()), 90)
    for length in range(1, top + 1):
        other.build(level := other.cosets.of_length(length, run.control), run)
    return freight(partial(other.dump_matrices, level), other.load_matrices, None)


def replay(case):
    import gc

    from benchmarks.replay import Layout, Replay, span, span_without_lengths, work

    gc.disable()  # A trace has millions of objects, and no cycle.
    recording, inputs = record(case)
    root = recording.root
    layouts = {f"{m} {c}": Layout(m, c) for m, c in THREADS}
    layouts |= {f"{m} {c}": Layout(m, c, *NETWORK) for m, c in CLUSTERS}
    layouts |= {f"{m} workers": Layout(m, 1, *NETWORK) for m in (1, 2)}
    replays = {name: Replay(recording, layout) for name, layout in layouts.items()}
    return {
        "work": work(root),
        "serial": sum(step for step in root.steps if not isinstance(step, list)),
        "span": span(root),
        "free": inputs and span_without_lengths(root, inputs),
        "seconds": {name: done.seconds for name, done in replays.items()},
        "moved": replays["4 32"].moved,
    }


if __name__ == "__main__":
    name, *arguments = json.loads(sys.argv[1])
    print(json.dumps(globals()[name](*arguments)))
