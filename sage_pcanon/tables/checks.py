"""What theory guarantees of every `p`-canonical basis, and what shows that a table is whole."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine import Terms, Words, growth
from sage_pcanon.tables.table import Table


class Fault(NamedTuple):
    row: int
    cause: str


def lengths(terms: Terms) -> NDArray[np.int32]:
    """The length of each word."""
    return np.fromiter(map(len, terms.words), np.int32, len(terms.words))


def elements(terms: Terms) -> NDArray[np.int32]:
    """The numbers of the words that have an expansion."""
    return terms.w[np.flatnonzero(np.diff(terms.w, prepend=-1))]


def changed(terms: Terms) -> NDArray[np.int32]:
    """The numbers of the elements that differ from the canonical basis."""
    w = terms.w[terms.w != terms.x]
    return w[np.flatnonzero(np.diff(w, prepend=-1))]


def counts_by_length(terms: Terms) -> list[int]:
    return np.bincount(lengths(terms)[elements(terms)]).tolist()


def first_fault(table: Table) -> Fault | None:
    """A row, of sorted ones, that is repeated or that no `p`-canonical basis can have."""
    terms, spelled = table.terms, table.subject.spelled
    w, x, degree, coefficient = terms.w, terms.x, terms.degree, terms.coefficient
    length = lengths(terms)
    gap = length[w] - length[x]
    diagonal = w == x
    same_w = np.diff(w, append=-1) == 0
    same_pair = same_w & (np.diff(x, append=-1) == 0)
    ends = np.flatnonzero(~same_pair)
    sizes = np.diff(ends, prepend=-1)
    # The row that is as far from the end of its polynomial as this one is from its start.
    mirror = np.repeat(2 * ends - sizes + 1, sizes) - np.arange(len(w))
    rules = (
        (np.roll(same_pair & (np.diff(degree, append=0) == 0), 1), "{term} is there twice"),
        (coefficient <= 0, "{term} is negative"),
        (diagonal & ((degree != 0) | (coefficient != 1)), "{term} is not 1"),
        (~diagonal & (gap <= 0), "{term} cannot be there, since {x} is not shorter than {w}"),
        (~same_w & ~diagonal, "the element {w} lacks its own term: the table is cut or damaged"),
        (
            (np.abs(degree) > gap) | ((gap + degree) % 2 != 0),
            "{term} cannot have the degree {degree}",
        ),
        (
            (degree[mirror] != -degree) | (coefficient[mirror] != coefficient),
            "{term} is not the same in v and in v^-1: the table is cut or damaged",
        ),
    )
    for broken, cause in rules:
        if broken.any():
            row = int(np.argmax(broken))
            top, low = spelled(terms.words[w[row]]), spelled(terms.words[x[row]])
            term = f"the coefficient of {low} in the element {top}"
            return Fault(row, cause.format(term=term, w=top, x=low, degree=degree[row]))
    return None


def whole_to(table: Table) -> int:
    """The greatest length, of those in the table, up to which no element is lacking; or -1."""
    found = counts_by_length(table.terms)
    expected = growth.counts(table.subject.cartan, table.subject.parabolic, len(found) - 1)
    pairs = enumerate(zip(found, expected, strict=False))
    return next((length for length, (a, b) in pairs if a != b), len(found)) - 1


def extent(table: Table) -> str:
    """As in ``all 48 elements``, or ``all 16 elements up to length 3``."""
    found = counts_by_length(table.terms)
    count, top = sum(found), len(found) - 1
    if count <= 1:
        return f"1 element, of length {top}" if count else "no elements"
    if count == Words(table.subject.cartan, table.subject.parabolic).order():
        return f"all {count} elements"
    if whole_to(table) == top:
        return f"all {count} elements up to length {top}"
    return f"{count} of the elements up to length {top}"
