"""The check against ``results.json``: the counts and checksums of this package's longest runs."""

import json
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from sage_pcanon.fock.matrices import Decomposition
from sage_pcanon.fock.selection import Selection
from sage_pcanon.tables import checks
from sage_pcanon.tables.comparing import up_to
from sage_pcanon.tables.table import Table
from sage_pcanon.tables.writers import checksum
from sage_pcanon.verification.report import Finding

_NOUNS = {"changed": "elements that are not canonical", "terms": "lower terms"}


class Record(NamedTuple):
    cartan_type: str
    antispherical: list[int]
    p: int
    max_length: int
    elements: int
    sha256: str
    counted: str  # "changed" or "terms"
    by_length: list[int]  # from length 0


def _results() -> str:
    return files(__package__).joinpath("results.json").read_text()


@cache
def records() -> list[Record]:
    return [Record(**entry) for entry in json.loads(_results())["tables"]]


@cache
def matrix_records() -> dict[Selection, str]:
    """The checksums of graded decomposition matrices."""
    entries = json.loads(_results())["matrices"]
    return {
        Selection.checked(entry["n"], entry["p"], entry["e"]): entry["sha256"] for entry in entries
    }


def check_matrix_record(matrix: Decomposition, digest: str) -> Finding:
    if not matrix.graded or (recorded := matrix_records().get(matrix.selection)) is None:
        return Finding("skipped", "does not apply: no earlier run of this matrix is on record")
    count = len(matrix.terms.columns)
    if digest != recorded:
        return Finding("failed", f"FAILED: the checksum on record is {recorded}", count)
    return Finding("passed", "the checksum is that of an earlier run", count)


def check_records(table: Table, tallies: dict[str, list[int]], digest: str) -> Finding:
    """``tallies`` and ``digest`` are those of the whole table."""
    outline = table.outline
    key = outline.type_name, outline.labels(outline.parabolic), table.p
    runs = sorted((run for run in records() if run[:3] == key), key=lambda run: run.max_length)
    if not runs or outline.kind == "spherical":
        return Finding("skipped", "does not apply: no earlier run of this basis is on record")
    whole = checks.whole_to(table)
    record = next((run for run in runs if run.max_length >= whole), runs[-1])
    top = min(whole, record.max_length)
    if top < 1:
        return Finding("skipped", "checked nothing: the record is of whole lengths")
    found = tallies[record.counted][: top + 1]
    faults = [
        f"length {length} has {ours} {_NOUNS[record.counted]}, and {theirs} on record"
        for length, (ours, theirs) in enumerate(zip(found, record.by_length, strict=False))
        if ours != theirs
    ]
    what = f"the counts up to length {top}"
    if top == record.max_length:
        what = f"the checksum and {what}"
        if len(tallies["elements"]) > top + 1:
            digest = checksum(table.having(up_to(table.terms, top)))
        if digest != record.sha256:
            faults.append(f"the checksum up to length {top} is {record.sha256} on record")
    covered = sum(tallies["elements"][: top + 1])
    if faults:
        return Finding("failed", f"FAILED: {what} are not those on record", covered, tuple(faults))
    return Finding("passed", f"{what} are those of an earlier run", covered)
