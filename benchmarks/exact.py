"""The algorithm "exact": the paper's model in Python, on Sage's rational matrices."""

# The arguments of the command, and the most seconds that it may take.
JOBS = [
    ("C3 -p 2", 300),
    ("A2~ -p 3 --antispherical 1,2 --max-length 20", 300),
    ("D4 -p 2", None),
    ("B4 -p 2", None),
]
QUICK_JOBS = [("B2 -p 2", None), ("A2~ -p 3 --antispherical 1,2 --max-length 8", None)]


def run(bench):
    for job, limit in QUICK_JOBS if bench.quick else JOBS:
        command = ("basis", *job.split(), "--format", "csv", "--algorithm")
        exact, kernel = bench.pcanon(*command, "exact"), bench.pcanon(*command, "model")
        if exact.output.read_text() != kernel.output.read_text():
            raise RuntimeError(f'on {job}, the algorithms "exact" and "model" disagree')
        if limit:
            job += f" (target {limit} s: {'met' if exact.seconds <= limit else 'MISSED'})"
        bench.report(job, exact)
