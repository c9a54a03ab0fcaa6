"""The cost of checkpoints, and of a memory limit below the size of the matrices.

Each measurement is a process of its own, which runs a function of this file and prints JSON.
"""

import json
import shutil
import sys
from pathlib import Path

from benchmarks.harness import MIB


def type_b(rank):
    cartan = [[{0: 2, 1: -1}.get(abs(s - t), 0) for t in range(rank)] for s in range(rank)]
    cartan[-1][-2] = -2
    return cartan


def affine(length):
    job = {"cartan": [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]], "parabolic": [1, 2], "p": 3}
    return {"name": "A2~, I = {1, 2}, p = 3", "algorithm": "model", "job": job, "length": length}


def finite(rank):
    job = {"cartan": type_b(rank), "parabolic": [], "p": 2}
    return {"name": f"B{rank}, p = 2", "algorithm": "forms", "job": job, "length": rank**2}


def run(bench):
    def measure(function, case, **options):
        request = json.dumps([function.__name__, case, options])
        found = bench.command(sys.executable, "-m", __name__, request, repeat=1)
        return json.loads(found.output.read_text()) | {"memory": found.memory}

    for case in affine(130), finite(6 if bench.quick else 7):
        folder = bench.folder / "checkpoint"
        found = measure(with_checkpoint, case, folder=str(folder), seconds=1 if bench.quick else 60)
        shutil.rmtree(folder)
        share = found["checkpoint_seconds"] / (found["seconds"] - found["checkpoint_seconds"])
        target = "" if bench.quick else f" (target 10%: {'met' if share <= 0.1 else 'MISSED'})"
        print(
            f"  {case['name']}, one thread: {found['elements']} elements in"
            f" {found['seconds']:.1f} s; saving {found['bytes'] / MIB:.1f} MiB"
            f" added {share:.1%}{target}",
            flush=True,
        )
    under_a_limit(bench, *((60, "200M") if bench.quick else (150, "480M")))


def under_a_limit(bench, length, limit):
    job = "basis", "A2~", "-p", 5, "--antispherical", "1,2", "--max-length", length, "--threads", 2
    command = sys.executable, "-m", "sage_pcanon", *job, "--format", "csv"
    free = bench.command(*command)
    folder = bench.folder / "checkpoint"
    bound = bench.command(*command, "--max-memory", limit, "--checkpoint", folder, repeat=1)
    shutil.rmtree(folder)
    if bound.output.read_bytes() != free.output.read_bytes():
        raise RuntimeError("the table depends on the memory")
    name = f"A2~, p = 5, to length {length}, under {limit} with a checkpoint"
    bench.report(name, bound, "no limit and no checkpoint", free)


def computation_of(case, **settings):
    from sage_pcanon.engine import Computation, Job, Settings

    return Computation(Job(**case["job"]), case["algorithm"], Settings(**settings))


def with_checkpoint(case, folder, seconds):
    """The run stands still while it saves, so the time of the saves is what they add."""
    from sage_pcanon.engine import LimitReached

    computation = computation_of(
        case, threads=1, checkpoint=folder, max_time=seconds, max_memory="8G"
    )
    try:
        computation.compute(case["length"])
    except LimitReached as limit:
        if limit.reason not in ("time", "memory"):
            raise
    size = sum(path.stat().st_size for path in Path(folder).iterdir())
    return computation.statistics() | {"bytes": size}


if __name__ == "__main__":
    name, case, options = json.loads(sys.argv[1])
    print(json.dumps(globals()[name](case, **options)))
