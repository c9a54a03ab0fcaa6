"""Start Sage's Jupyter kernel, also where only some of the passagemath wheels are installed.

The kernel takes its global names from ``sage.all_cmdline``, which those wheels lack.
"""

import runpy
import sys
from importlib import import_module
from importlib.util import find_spec

if find_spec("sage.all_cmdline") is None:
    names = import_module("sage.all__sagemath_combinat")
    for part in ("groups", "plot", "repl"):
        more = vars(import_module(f"sage.all__sagemath_{part}"))
        vars(names).update({name: more[name] for name in more.keys() - vars(names).keys()})
    sys.modules["sage.all_cmdline"] = sys.modules["sage"].all_cmdline = names

runpy.run_module("sage.repl.ipython_kernel", run_name="__main__")
