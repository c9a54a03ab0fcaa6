"""Run the benchmarks. Each module of this folder with a function `run(bench)` is one."""

import argparse
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Bench, machine

HELPERS = "__main__", "harness", "replay"


def main():
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    known = [module.name for module in modules if module.name not in HELPERS]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(known)}")
    parser.add_argument("--quick", action="store_true", help="tiny jobs, to see that all runs")
    parser.add_argument("--repeat", type=int, default=1, help="take the best of this many runs")
    arguments = parser.parse_args()
    if unknown := sorted(set(arguments.names) - set(known)):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    if arguments.repeat < 1:
        parser.error("--repeat must be at least 1")
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), quick=arguments.quick, repeat=arguments.repeat)
        for name in arguments.names or known:
            module = import_module(f"benchmarks.{name}")
            print(f"\n{name}: {module.__doc__.strip().splitlines()[0]}", flush=True)
            module.run(bench)


main()
