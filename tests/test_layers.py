"""Each layer imports only from those below it, and the lowest two do without Sage."""

import ast
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sage_pcanon

PACKAGE = Path(sage_pcanon.__file__).parent
# From the bottom up. Layers of one height do not import each other.
HEIGHTS = {
    "kernel": 0,
    "engine": 1,
    "realization": 2,
    "categories": 3,
    "hecke": 4,
    "tables": 5,
    "tilting": 5,
    "plot": 6,
    "cli": 7,
}
KERNEL_HEIGHTS = {
    "support": 0,
    "arithmetic": 1,
    "coxeter": 1,
    "forms": 2,
    "model": 2,
    "bindings": 3,
}


def imports(layer):
    """Yield (file, dotted name) for each import, also those in functions and for type checks."""
    for file in sorted((PACKAGE / layer).rglob("*.py")):
        package = ".".join(file.relative_to(PACKAGE.parent).parts[:-1])
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                yield from ((file.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((file.name, f"{module}.{alias.name}") for alias in node.names)


def layer_of(name):
    """The layer that an import of this package reaches. Its top level reaches all but `cli`."""
    parts = [*name.split("."), ""]
    if parts[0] != "sage_pcanon" or parts[1] == "__version__":
        return None
    return parts[1] if parts[1] in HEIGHTS else "plot"


def test_every_folder_is_a_layer():
    assert {file.parent.name for file in PACKAGE.glob("*/__init__.py")} == set(HEIGHTS)
    sources = (PACKAGE / "kernel").rglob("*.[ch]pp")
    assert {file.relative_to(PACKAGE).parts[1] for file in sources} == set(KERNEL_HEIGHTS)


@pytest.mark.parametrize("layer", HEIGHTS)
def test_a_layer_imports_only_from_below(layer):
    allowed = {None, layer, *(other for other in HEIGHTS if HEIGHTS[other] < HEIGHTS[layer])}
    assert [(file, name) for file, name in imports(layer) if layer_of(name) not in allowed] == []


@pytest.mark.parametrize("layer", HEIGHTS)
def test_sage_comes_from_its_defining_modules(layer):
    forbidden = r"sage\b" if layer in ("kernel", "engine") else r"sage\.all"
    assert [(file, name) for file, name in imports(layer) if re.match(forbidden, name)] == []


@pytest.mark.parametrize("folder", KERNEL_HEIGHTS)
def test_a_folder_of_the_kernel_includes_only_from_below(folder):
    allowed = {folder, *(f for f in KERNEL_HEIGHTS if KERNEL_HEIGHTS[f] < KERNEL_HEIGHTS[folder])}
    for file in (PACKAGE / "kernel" / folder).rglob("*.[ch]pp"):
        text = file.read_text()
        assert set(re.findall(r'#include "(\w+)/', text)) <= allowed, file.name
        assert folder == "bindings" or "#include <pybind11" not in text, file.name


def test_the_engine_runs_where_sage_is_absent():
    code = (
        "import sys; sys.modules['sage'] = None\n"
        "from sage_pcanon.engine import Computation, Job\n"
        "print(sorted(Computation(Job(((2, -1), (-2, 2)), (), 2)).expansion((1, 0, 1))))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=PACKAGE.parent, text=True)
    assert printed == "[(1,), (1, 0, 1)]\n"
