"""Comparing tables on their arrays."""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine import Terms, Word
from sage_pcanon.tables import checks
from sage_pcanon.tables.draft import Monomials


class Difference(NamedTuple):
    w: Word
    x: Word
    first: Monomials
    second: Monomials


class Comparison(NamedTuple):
    common: list[Word]  # the elements that both tables hold, shortest first
    differences: list[Difference]


def up_to(terms: Terms, max_length: int | None) -> Terms:
    if max_length is None:
        return terms
    count = bisect_right(terms.words, max_length, key=len)
    end = np.searchsorted(terms.w, np.int32(count))
    return Terms(terms.words[:count], *(column[:end] for column in terms._columns()))


def compare(first: Terms, second: Terms) -> Comparison:
    words = first.words
    if words != second.words:
        words = sorted({*first.words, *second.words}, key=lambda word: (len(word), word))
        first, second = _renumbered(first, words), _renumbered(second, words)
    common = np.intersect1d(checks.elements(first), checks.elements(second))
    first, second = _only(first, common), _only(second, common)
    differences = []
    if first != second:
        rows = np.concatenate([np.stack(terms._columns(), axis=1) for terms in (first, second)])
        rows = rows[np.lexsort(rows.T)]
        same = (rows[1:] == rows[:-1]).all(axis=1)
        odd = np.unique(rows[~(np.append(same, False) | np.append(False, same)), 0])
        ones, twos = _only(first, odd).expansions(), _only(second, odd).expansions()
        for w, one in ones.items():
            for x in sorted({*one, *twos[w]}, key=lambda word: (len(word), word)):
                a, b = (tuple(expansion.get(x, {}).items()) for expansion in (one, twos[w]))
                if a != b:
                    differences.append(Difference(w, x, a, b))
    return Comparison([words[w] for w in common.tolist()], differences)


def _renumbered(terms: Terms, words: list[Word]) -> Terms:
    place = {word: i for i, word in enumerate(words)}
    number = np.array([place[word] for word in terms.words], np.int32)
    return Terms(words, number[terms.w], number[terms.x], terms.degree, terms.coefficient)


def _only(terms: Terms, elements: NDArray[Any]) -> Terms:
    kept = np.isin(terms.w, elements)
    return terms if kept.all() else Terms(terms.words, *(c[kept] for c in terms._columns()))
