"""A run with a checkpoint that meets a mishap: ``mishap.py CASE FOLDER MISHAP NUMBER [MEMORY]``.

- ``kill``: SIGKILL at that step of the work, where the engine's calls and returns are steps
- ``kill-in-write``: the system ends the process when a file reaches that many bytes
- ``failing-write``: the write that passes that many bytes fails

With ``short-of-memory``, all saved matrices are left to the files. If nothing ends it,
it prints the number of its steps.
"""

import json
import os
import resource
import signal
import sys
import threading
from itertools import count

from sage_pcanon.engine import Computation, Job, LimitReached, Settings
from sage_pcanon.engine.checkpoints import checkpoint, paging


def main(case, folder, mishap, number, memory=None):
    algorithm, job, length = json.loads(case)
    steps, number, building = count(), int(number), False

    def step(frame, *_):
        nonlocal building
        # Reading the checkpoint changes nothing, and would use up the steps of a continued run.
        building = building or frame.f_code.co_name == "_build"
        ours = frame.f_globals.get("__name__", "").startswith("sage_pcanon")
        if building and ours and next(steps) == number:
            os.kill(os.getpid(), signal.SIGKILL)

    checkpoint.MOST_INTERVAL = 0
    if memory == "short-of-memory":
        paging.SHARE_TO_KEEP = paging.LEAST_SHARE = 0
    computation = Computation(Job(**job), algorithm, Settings(checkpoint=folder))
    sys.dont_write_bytecode = True
    if mishap == "kill":
        threading.setprofile(step)
    else:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (number, number))
        killing = mishap == "kill-in-write"
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if killing else signal.SIG_IGN)
    try:
        computation.compute(length)
    except LimitReached as limit:
        sys.exit(f"{limit.reason}: {limit}")
    print(next(steps))


if __name__ == "__main__":
    main(*sys.argv[1:])
