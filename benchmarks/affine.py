"""The costalk model in A2~, I = {1, 2}, beside the baseline, and the rate of its matrix product."""

import csv
import json
import os
import random
import sys
import time
from collections import Counter
from functools import cache
from math import log
from pathlib import Path

# The baseline takes the Cartan matrix, and 0 for each node of I.
BASELINE_GROUP = ("2 -1 -1 -1 2 -1 -1 -1 2", "1 0 0")
# p, the length, the least speed-up, the largest share of memory
JOBS = [(3, 60, 2, 1), (3, 70, 8, 0.5), (5, 120, 8, 0.5)]
QUICK_JOBS = [(3, 30, 2, 1)]
GROWTH = {3: (50, 60, 70, 80), 5: (80, 100, 120, 140)}
QUICK_GROWTH = {3: (30, 40)}
PEAK_FLAGS = {
    "avx512": ["-DLANES=8", "-mavx512f"],
    "avx2": ["-DLANES=4", "-mavx2", "-mfma"],
    "portable": ["-DLANES=2"],
}


def run(bench):
    @cache
    def ours(p, length):
        job = ["A2~", "--antispherical", "1,2", "-p", p, "--max-length", length]
        # These take seconds, so that one run is too noisy for a ratio.
        repeat = 3 if any(target[:2] == (p, length) for target in JOBS) else None
        return bench.pcanon("basis", *job, "--threads", 2, "--format", "csv", repeat=repeat)

    for p, length, faster, memory in QUICK_JOBS if bench.quick else JOBS:
        name, two = f"p = {p} to length {length}, two threads", ours(p, length)
        baseline = bench.baseline("costalk", *BASELINE_GROUP, p, length)
        if baseline and our_terms(two.output) != baseline_terms(baseline.output):
            raise RuntimeError(f"{name}: the baseline gives another table")
        bench.report(name, two, "baseline", baseline, faster=faster, memory=memory)

    for p, lengths in (QUICK_GROWTH if bench.quick else GROWTH).items():
        for length in lengths:
            bench.report(f"growth at p = {p}, length {length}", ours(p, length))
        short, long = (ours(p, length) for length in lengths[-2:])
        scale = log(lengths[-1] / lengths[-2])
        slower = log(long.seconds / short.seconds) / scale
        larger = log(long.memory / short.memory) / scale
        print(f"  at the end, time grows as length^{slower:.1f} and memory as length^{larger:.1f}")

    size = 64 if bench.quick else 384
    rates = bench.command(sys.executable, "-m", __name__, size, repeat=1)
    for path, by_limbs in json.loads(rates.output.read_text()).items():
        peak = peak_rate(bench, path)
        shares = (f"{n} limbs {rate / 1e9:.1f} ({rate / peak:.0%})" for n, rate in by_limbs.items())
        print(
            f"  dense product of size {size}, {path}, multiply-adds a nanosecond:"
            f" peak {peak / 1e9:.1f}; {', '.join(shares)}"
        )


# The programs spell elements differently, so their terms are compared by the lengths of w and x.
def our_terms(path):
    with path.open() as file:
        return Counter(
            (len(row["w"].split()), len(row["x"].split()), row["degree"], row["coefficient"])
            for row in csv.DictReader(file)
            if row["x"] != row["w"]
        )


def baseline_terms(path):
    found = Counter()
    with path.open() as file:
        for line in file:
            w, _, terms = line.partition(":")
            for x, degree, coefficient in (term.split(",") for term in terms.split()):
                found[len(w), len(x), degree, coefficient] += x != w
    return +found


def peak_rate(bench, path):
    program, source = bench.folder / f"peak-{path}", Path(__file__).with_name("peak.cpp")
    flags = ["-O3", "-std=c++17", "-ffp-contract=fast", *PEAK_FLAGS[path]]
    bench.command(os.environ.get("CXX", "g++"), *flags, source, "-o", program, repeat=1)
    return float(bench.command(program, repeat=1).output.read_text())


def product_rates(size):
    """Multiply-adds of limbs a second on one core, by vector path and number of limbs."""
    from sage_pcanon.kernel._native import Residues, vector_paths

    rng, rates = random.Random(0), {path: {} for path in vector_paths()}
    for digits in 42, 84:
        rows = [[rng.randrange(3**digits) for _ in range(size)] for _ in range(size)]
        for path in rates:
            a, times = Residues(rows, 3, digits, path), []
            for _ in range(5):
                start = time.perf_counter()
                a @ a
                times.append(time.perf_counter() - start)
            rates[path][a.limbs] = size**3 * a.limbs * (a.limbs + 1) / 2 / min(times)
    return rates


if __name__ == "__main__":
    print(json.dumps(product_rates(int(sys.argv[1]))))
