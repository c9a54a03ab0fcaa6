"""Build the kernel. All else about the package is in pyproject.toml."""

import os
import shlex
from pathlib import Path

from pybind11 import get_include
from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import setup

KERNEL = Path("sage_pcanon/kernel")
# These come last, so that unlike CXXFLAGS they can override the flags below and Python's own.
EXTRA_FLAGS = shlex.split(os.environ.get("SAGE_PCANON_CXXFLAGS", ""))

ParallelCompile("SAGE_PCANON_BUILD_JOBS", max=8).install()

# No -march=native: the kernel picks its vector instructions at run time, so wheels are portable.
kernel = Pybind11Extension(
    "sage_pcanon.kernel._native",
    sources=sorted(map(os.fspath, KERNEL.rglob("*.cpp"))),
    depends=sorted(map(os.fspath, KERNEL.rglob("*.hpp"))),
    include_dirs=[os.fspath(KERNEL)],
    cxx_std=17,
    # Python's -fwrapv would slow the loops, and hide signed overflow from the sanitizer. With
    # -isystem, warnings are about our code and not about pybind11's.
    extra_compile_args=["-O3", "-fno-wrapv", "-pthread", "-isystem", get_include(), *EXTRA_FLAGS],
    extra_link_args=["-pthread", *EXTRA_FLAGS],
)

setup(ext_modules=[kernel])
