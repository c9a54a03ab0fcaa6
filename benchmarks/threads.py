"""Two threads beside one.

The speed of a shared machine drifts from minute to minute, so the two take turns, and the round
with the middle ratio is reported.
"""

JOBS = [
    "A2~ --antispherical 1,2 -p 3 --max-length 70",
    "A2~ --antispherical 1,2 -p 5 --max-length 120",
    "B6 -p 2",
    "C6 -p 2",
    "D7 -p 2",
]
QUICK_JOBS = ["B5 -p 2"]
ROUNDS = 3
TARGET = 1.7


def run(bench):
    for job in QUICK_JOBS if bench.quick else JOBS:
        command = ("basis", *job.split(), "--format", "csv", "--threads")
        rounds = [[bench.pcanon(*command, threads) for threads in (1, 2)] for _ in range(ROUNDS)]
        rounds.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
        one, two = rounds[ROUNDS // 2]
        if one.output.read_bytes() != two.output.read_bytes():
            raise RuntimeError(f"{job}: the table depends on the threads")
        bench.report(job, two, "one thread", one, faster=TARGET)
        print("    all rounds:", *(f"{one.seconds / two.seconds:.2f}" for one, two in rounds))
