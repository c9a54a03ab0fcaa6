"""Run the notebooks on a Sage kernel, and compare what they print with what they have stored.

    python tests/notebooks.py [--update] [NOTEBOOK ...]

Each runs in an empty folder. Text is compared exactly, unless the cell has the comment `# random`.
Of a picture, only its presence is. Widgets and standard error are neither stored nor compared, but
an exception inside a widget fails. So does one in a cell, unless that is tagged `raises-exception`.
"""

import argparse
import copy
import difflib
import os
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

ROOT = Path(__file__).resolve().parent.parent
WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "SageMath", "language": "sage", "name": "sagemath"},
    "language_info": {"name": "python"},
}


def is_lasting(output):
    return output.get("name") != "stderr" and WIDGET not in output.get("data", {})


def execute(stored):
    """A copy of the notebook with new outputs, and with nothing of this machine or this moment."""
    notebook = copy.deepcopy(stored)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as sockets:
        NotebookClient(
            notebook,
            config=Config(KernelManager={"transport": "ipc", "ip": f"{sockets}/kernel"}),
            kernel_name="sagemath",
            timeout=600,
            startup_timeout=300,
            record_timing=False,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
        ).execute()
    for state in notebook.metadata.get("widgets", {}).values():
        for widget in state["state"].values():
            for output in widget["state"].get("outputs", []):
                if output["output_type"] == "error":
                    raise RuntimeError(f"in a widget: {output['ename']}: {output['evalue']}")
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in code_cells(notebook):
        cell.outputs = list(filter(is_lasting, cell.outputs))
        for output in cell.outputs:
            if output.output_type == "error":
                output.traceback = [f"{output.ename}: {output.evalue}"]
        for place in (folder, str(ROOT), sys.prefix + os.sep):
            if place in shown(cell):
                raise RuntimeError(f"this cell shows a path of this machine:\n{cell.source}")
    return notebook


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def shown(cell):
    """What a reader sees below a cell, as text."""
    parts = []
    for output in filter(is_lasting, cell.outputs):
        if output.output_type == "stream":
            parts.append(output.text)
        elif output.output_type == "error":
            parts.append(f"{output.ename}: {output.evalue}\n")
        elif any(kind.startswith("image/") for kind in output.data):
            parts.append("(a picture)\n")
        else:
            parts += [output.data[kind] + "\n" for kind in sorted(output.data)]
    return "".join(parts)


def differences(stored, fresh):
    for old, new in zip(code_cells(stored), code_cells(fresh), strict=True):
        if "# random" not in old.source and shown(old) != shown(new):
            lines = difflib.unified_diff(
                shown(old).splitlines(), shown(new).splitlines(), "stored", "now", lineterm=""
            )
            yield "\n".join([old.source, *lines])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="*", type=Path, metavar="NOTEBOOK")
    parser.add_argument("--update", action="store_true", help="store the new outputs")
    arguments = parser.parse_args()
    paths = arguments.paths or sorted((ROOT / "notebooks").glob("*.ipynb"))
    os.environ["JUPYTER_PATH"] = str(ROOT / "notebooks" / ".jupyter")
    others = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    os.environ["PYTHONPATH"] = os.pathsep.join([str(ROOT), *others])
    failed = 0
    for path in paths:
        stored = nbformat.read(path, as_version=4)
        fresh = execute(stored)
        if arguments.update:
            nbformat.write(fresh, path)
        faults = [] if arguments.update else list(differences(stored, fresh))
        print(f"{path.name}: {'WRONG OUTPUT' if faults else 'ok'}", *faults, sep="\n\n", flush=True)
        failed += bool(faults)
    print(f"notebooks: {len(paths) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
