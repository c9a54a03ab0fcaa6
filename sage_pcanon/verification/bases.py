"""The examination of a `p`-canonical basis: computed, in a file, or still to be computed."""

import io
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import BinaryIO, NamedTuple, cast

from sage_pcanon.engine.coxeter.outline import Outline
from sage_pcanon.engine.coxeter.words import checked_length
from sage_pcanon.tables import checks, grid
from sage_pcanon.tables.comparing import up_to
from sage_pcanon.tables.computing import producer_of
from sage_pcanon.tables.reading import Reading, read
from sage_pcanon.tables.table import Given, Table, title
from sage_pcanon.tables.writers import checksum
from sage_pcanon.verification import theory
from sage_pcanon.verification.allowance import Allowance
from sage_pcanon.verification.recomputing import Recomputing, precision
from sage_pcanon.verification.records import check_records
from sage_pcanon.verification.report import Examination

CHECKS = ("properties", "recorded", "donkin", "model", "proof", "forms", "kazhdan-lusztig")


class Request(NamedTuple):
    """A basis that is to be computed first. Unlike a basis, it can be named without Sage."""

    outline: Outline
    p: int
    algorithm: str = "auto"
    checkpoint: str | None = None


def examine(
    subject: object, allowance: Allowance, *, max_length: object = None, **description: object
) -> Examination:
    length = None if max_length is None else checked_length(max_length)
    reading, origin = _obtain(subject, allowance, length, description)
    table = reading.table.having(up_to(reading.table.terms, length))
    if not len(table.terms):
        raise ValueError(f"it has no element up to length {length}")
    how = f"; the algorithm was {reading.algorithm}" if reading.algorithm else ""
    tallies, digest = checks.tallies(table.terms), checksum(table)
    again = Recomputing(reading._replace(table=table), allowance)
    # The quick ones come first, so that a limit of time leaves them in.
    functions = (
        lambda: theory.check_properties(table, allowance),
        lambda: check_records(table, tallies, digest),
        lambda: theory.check_donkin(table, allowance),
        again.by_model,
        again.by_proof,
        again.by_forms,
        lambda: theory.check_kazhdan_lusztig(table, allowance),
    )
    return Examination(
        f"The {title(table.outline, table.p)}: {checks.extent(table)}.",
        [f"It was {origin}{how}{precision(table.p, reading.digits)}."],
        dict(zip(CHECKS, functions, strict=True)),
        _counts(tallies),
        digest,
        again.conclusion,
    )


def _obtain(
    subject: object, allowance: Allowance, length: int | None, description: dict[str, object]
) -> tuple[Reading, str]:
    """The table, and where it comes from."""
    is_file = isinstance(subject, str | os.PathLike | io.IOBase)
    if unknown := set(description) - {*Given._fields, "partial"}:
        raise TypeError(f"verify() got an unexpected keyword argument {min(unknown)!r}")
    if description and not is_file:
        raise ValueError(f"{min(description)} is for a file: a basis says that of itself")
    if is_file:
        partial = bool(description.pop("partial", False))
        file = os.path.expanduser(subject) if isinstance(subject, str | os.PathLike) else subject
        reading = read(cast(BinaryIO, file), Given(**description), partial=partial)
        name = repr(file) if isinstance(file, str) else "the input"
        return reading, f"read from {name} ({reading.format})"
    if not isinstance(subject, Request):
        return _of_basis(subject, length)
    settings = replace(allowance.settings, checkpoint=subject.checkpoint)
    producer = producer_of(subject.outline, subject.p, subject.algorithm, settings)
    table = Table(subject.outline, subject.p, producer.table(length))
    return _computed(table, producer.statistics())


def _of_basis(basis: object, length: int | None) -> tuple[Reading, str]:
    from sage_pcanon.hecke import PCanonicalBasis
    from sage_pcanon.tables.basis import checked_basis

    given, outline, p = checked_basis(basis, "verified")
    if not isinstance(given, PCanonicalBasis):
        return Reading(Table(outline, p, given.table(length)), ""), given.source()
    if length is None and not outline.words.is_finite():
        if len(terms := given.finished().table()) <= 1:
            raise ValueError("the group is infinite, and nothing is computed yet: give max_length")
    else:
        terms = given.table(length)
    return _computed(Table(outline, p, terms), given.statistics())


def _computed(table: Table, statistics: Mapping[str, object]) -> tuple[Reading, str]:
    digits = cast(int, statistics.get("digits", 0))
    return Reading(table, "", str(statistics["algorithm"]), digits), "computed"


def _counts(tallies: dict[str, list[int]]) -> grid.Rows:
    rows = [(length, *row) for length, row in enumerate(zip(*tallies.values(), strict=True))]
    total: list[grid.Cell] = ["total", *(sum(column) for column in tallies.values())]
    return [("length", *tallies), *(row for row in rows if row[1]), total]
