"""The intersection-form algorithm on whole finite groups at p = 2, beside the baseline."""

import csv
from itertools import islice

# The type, the least speed-up, the largest share of memory
JOBS = [("E6", 2, None), ("B6", 8, None), ("C6", 8, None), ("D7", 8, 1)]
QUICK_JOBS = [("B5", 8, 1)]


def run(bench):
    for name, faster, memory in QUICK_JOBS if bench.quick else JOBS:
        command = ("basis", name, "-p", 2, "--format", "csv", "--threads", 2)
        two, job = bench.pcanon(*command, repeat=3), f"{name}, two threads"
        baseline = bench.baseline("finite", name[0], name[1:], 2)
        if baseline and our_terms(two.output) != baseline_terms(baseline.output):
            raise RuntimeError(f"{name}: the baseline gives another table")
        bench.report(job, two, "baseline", baseline, faster=faster, memory=memory)


def digest(terms):
    """A sum, for any order. To keep the terms would raise the peak memory of later children."""
    return sum(hash(term) for term in terms if term[0] != term[1])


def our_terms(path):
    with path.open() as lines:
        rows = islice(csv.reader(lines), 1, None)
        return digest((w.replace(" ", ""), x.replace(" ", ""), *rest) for w, x, *rest in rows)


def baseline_terms(path):
    """Its words are ours: the first in lexicographic order."""
    with path.open() as lines:
        rows = (line.split(":") for line in lines)
        return digest((w, *term.split(",")) for w, rest in rows for term in rest.split())
