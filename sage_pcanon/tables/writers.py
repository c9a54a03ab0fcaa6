"""The formats that we write. Each gives its bytes piece by piece."""

import hashlib
import json
import re
from collections.abc import Iterator
from typing import Any

from sage_pcanon.tables import checks
from sage_pcanon.tables.draft import VERSION, Monomials
from sage_pcanon.tables.layout import Layout, by_element, by_monomial, spell
from sage_pcanon.tables.table import Subject, Table, magma_order

_CONVENTIONS = {
    "elements": "elements[w][x][d] is the coefficient of v^d b_x in ^p b_w",
    "words": "the first reduced word, as labels with spaces between; e is the identity",
    "normalisation": "delta_s^2 = (v^-1 - v) delta_s + 1 and b_s = delta_s + v",
    "cartan_matrix": "the entry (s, t) is <alpha_s^vee, alpha_t>, as in Sage",
    "cosets": "a module has the shortest element of each coset W_I w",
}


def check_format(subject: Subject, format: str) -> None:
    """Raise ``ValueError`` if no table of this subject can be written in this format."""
    for label in subject.nodes:
        is_name = isinstance(label, str) and re.fullmatch("[A-Za-z][A-Za-z0-9]{0,17}", label)
        is_number = isinstance(label, int) and abs(label) < 10**18
        if not is_number and (not is_name or str(label).lower() in ("e", "id")):
            raise ValueError(
                f"the node {label!r} cannot be written: "
                "use integers, or short names of letters and digits other than e and id"
            )
    if format == "lievis" and len(subject.nodes) > 9:
        raise ValueError("lievis has one digit for a node, so its rank is at most 9")
    if format == "lievis" and subject.kind == "spherical":
        raise ValueError("lievis has no spherical modules")


def encode(table: Table, format: str) -> Iterator[bytes]:
    check_format(table.subject, format)
    writers = {"text": _text, "csv": _csv, "json": _json, "lievis": _lievis, "latex": _latex}
    return writers[format](table)


def checksum(table: Table) -> str:
    """The SHA-256 of the table's CSV, which has one order and one spelling."""
    digest = hashlib.sha256()
    for piece in encode(table, "csv"):
        digest.update(piece)
    return digest.hexdigest()


def polynomial_text(monomials: Monomials, *, latex: bool = False) -> str:
    """As in ``v^-2 + 3 + 2*v^2``."""
    parts = []
    for degree, coefficient in monomials:
        power = "v" if degree == 1 else f"v^{{{degree}}}" if latex else f"v^{degree}"
        factor = "" if coefficient == 1 else f"{coefficient}" if latex else f"{coefficient}*"
        parts.append(factor + power if degree else str(coefficient))
    return " + ".join(parts) or "0"


def _factor(monomials: Monomials, *, latex: bool = False) -> str:
    text = polynomial_text(monomials, latex=latex)
    if text == "1":
        return ""
    return (text if text.isdigit() else f"({text})") + (" " if latex else "*")


def _names(subject: Subject) -> list[str]:
    return list(map(str, subject.nodes))


def _count(table: Table) -> int:
    return len(checks.elements(table.terms))


def _csv(table: Table) -> Iterator[bytes]:
    terms = table.terms
    words = spell(terms.words, _names(table.subject), " ", "e", end=",")
    # A cut must show. An element's own term is its last. Where the group does not say at which
    # length a table ends, the row of the identity marks the end.
    has_identity = len(terms) > 0 and not terms.words[terms.w[0]]
    moved = int(has_identity and _count(table) != table.subject.words.order())
    yield b"w,x,degree,coefficient\n"
    for rows in slice(moved, None), slice(moved):
        yield from by_monomial(checks.rows(terms, rows), words, "{},{}\n".format)


def _remarks(subject: Subject, mark: str, explanation: str) -> bytes:
    lines = [f"The {subject}", explanation, f"format version: {VERSION}"]
    lines += [f"type: {subject.name}"] if subject.name else []
    lines += [f"Cartan matrix: {[list(row) for row in subject.cartan]}"]
    lines += [f"nodes: {' '.join(_names(subject))}"]
    lines += [f"module: {subject.kind}"]
    if subject.parabolic:
        lines += [f"parabolic: {' '.join(map(str, subject.labels(subject.parabolic)))}"]
    return "".join(f"{mark} {line}\n" for line in [*lines, f"p: {subject.p}"]).encode()


def _last_remarks(table: Table, mark: str) -> bytes:
    count, changed = _count(table), len(checks.changed(table.terms))
    return f"{mark} not canonical: {changed}\n{mark} elements: {count}\n".encode()


def _text(table: Table) -> Iterator[bytes]:
    words = spell(table.terms.words, _names(table.subject), ",", "")
    layout = Layout(b"pC[", b"] = ", lambda m: (_factor(m) + "C[", "]"), b" + ", b"\n")
    yield _remarks(table.subject, "#", "pC is this basis, and C the Kazhdan-Lusztig basis.")
    yield from by_element(table.terms, words, layout)
    yield _last_remarks(table, "#")


def _latex(table: Table) -> Iterator[bytes]:
    subject, names = table.subject, _names(table.subject)
    are_digits = all(len(name) == 1 and name.isdigit() for name in names)
    words = spell(table.terms.words, names, "" if are_digits else ",", "e")
    layout = Layout(
        b"$", b"$ & $", lambda m: (_factor(m, latex=True) + "b_{", "}"), b" + ", b"$ \\\\\n"
    )
    yield _remarks(subject, "%", r"It needs \usepackage{array,longtable}.")
    yield (
        "\\begin{longtable}{l>{\\raggedright\\arraybackslash}p{0.65\\linewidth}}\n"
        f"\\hline $w$ & ${{}}^{{{subject.p}}}b_w$ \\\\ \\hline \\endhead\n"
    ).encode()
    yield from by_element(table.terms, words, layout)
    yield b"\\end{longtable}\n" + _last_remarks(table, "%")


def _json(table: Table) -> Iterator[bytes]:
    subject = table.subject
    header = {
        "format": "sage_pcanon table",
        "version": VERSION,
        **subject.fields(),
        "conventions": _CONVENTIONS,
        "count": _count(table),
    }

    def term(monomials: Monomials) -> tuple[str, str]:
        return '"', '": {' + ", ".join(f'"{d}": {c}' for d, c in monomials) + "}"

    words = spell(table.terms.words, _names(subject), " ", "e")
    yield _json_start(header, "elements")
    yield from by_element(table.terms, words, Layout(b'    "', b'": {', term, b", ", b"}", b",\n"))
    yield b"\n  }\n}\n"


def _lievis(table: Table) -> Iterator[bytes]:
    subject = table.subject
    order = magma_order(subject.nodes)
    numbers = [order.index(s) + 1 for s in range(len(order))]
    header = {
        "cartan": [[subject.cartan[t][s] for t in order] for s in order],
        "char": subject.p,
        "sphSubset": sorted(numbers[s] for s in subject.parabolic),
        "count": _count(table),
        "sageNodes": subject.labels(tuple(order)),  # ours: it gives the labels back
    }

    def term(monomials: Monomials) -> tuple[str, str]:
        low, high, sparse = monomials[0][0], monomials[-1][0], dict(monomials)
        dense = [sparse.get(degree, 0) for degree in range(low, high + 1)]
        return '"', f'": {{"val": {low}, "coeffs": {dense}}}'

    words = spell(table.terms.words, list(map(str, numbers)), "", "")
    yield _json_start(header, "pcans")
    yield from by_element(table.terms, words, Layout(b'    "', b'": {', term, b", ", b"}", b",\n"))
    yield b"\n  }\n}\n"


def _json_start(header: dict[str, Any], body: str) -> bytes:
    lines = []
    for key, value in header.items():
        text = json.dumps(value, indent=2 if isinstance(value, dict) else None)
        lines.append(f'"{key}": {text},')
    return ("\n".join(["{", *lines, f'"{body}": {{']).replace("\n", "\n  ") + "\n").encode()
