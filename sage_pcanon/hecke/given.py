"""Bases that are given by their expansions in the canonical one."""

from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from sage_pcanon.engine import Expansion, Terms, Word
from sage_pcanon.hecke.basis import Basis
from sage_pcanon.hecke.pickles import recipe
from sage_pcanon.hecke.vectors import (
    RING,
    Vector,
    by_length,
    combine,
    conjugate,
    solve,
    to_terms,
    to_vector,
)
from sage_pcanon.hecke.w_graph import WGraph
from sage_pcanon.realization import check_prime
from sage_pcanon.realization.cartan import Labels, shown

if TYPE_CHECKING:
    from sage_pcanon.hecke.space import Space


class GivenBasis(Basis):
    r"""
    A basis whose elements are given in the canonical basis, by the polynomials :meth:`m`.

    A subclass supplies ``_expansion``, and ``_held`` if it lacks some elements.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: pC = SoergelHeckeAlgebra("B2").p_canonical(2)
        sage: pC.m([2], [2,1,2]), pC.h([2], [2,1,2])
        (1, 1 + v^2)
    """

    def __init__(
        self, space: "Space", name: str, prefix: str, symbol: str, p: int | None, source: str
    ) -> None:
        self._p = p
        self._origin = source
        self._image = cache(lambda word: to_vector(self._expansion(word)))
        self._standard_image = lru_cache(maxsize=8)(
            lambda word: space._calculus.to_standard(self._image(word))
        )
        super().__init__(space, name, prefix, symbol)

    def _expansion(self, word: Word) -> Expansion:
        """A basis element in the canonical basis."""
        raise NotImplementedError

    def _held(self) -> list[Word] | None:
        """The elements that are there, by length; ``None`` if all are."""
        return None

    def _lacks(self, word: Word) -> ValueError:
        labels = shown(list(self._space._realization._labels(word)))
        return ValueError(f"the {self._basis_name} ({self._origin}) lacks the element {labels}")

    def _words_up_to(self, max_length: Any) -> list[Word]:
        held = self._held()
        bound = None if held is not None and max_length is None else self._space._bound(max_length)
        if held is None:
            return self._space._words_up_to(bound)
        return [word for word in held if bound is None or len(word) <= bound]

    def _terms(self, max_length: int | None = None) -> Terms:
        """The expansions up to a length, or all of them."""
        return to_terms({word: self._expansion(word) for word in self._words_up_to(max_length)})

    def _to_canonical(self, vector: Vector) -> Vector:
        return combine(vector, self._image)

    def _from_canonical(self, vector: Vector) -> Vector:
        return solve(vector, self._image)

    def p(self) -> int | None:
        r"""
        Return the prime; 0 for the canonical basis, and ``None`` if there is none.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("B2").p_canonical(2).p()
            2
        """
        return self._p

    def source(self) -> str:
        r"""
        Return where this basis comes from.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2~").p_canonical(2).source()
            "computed by the algorithm 'model'"
        """
        return self._origin

    def words(self, *, max_length: int | None = None) -> list[Labels]:
        r"""
        Return the elements that this basis holds, as reduced words, up to an optional length.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A1~").canonical().words(max_length=2)
            [(), (0,), (1,), (0, 1), (1, 0)]
        """
        return list(map(self._space._realization._labels, self._words_up_to(max_length)))

    def m(self, x: Any, w: Any) -> Any:
        r"""
        Return `{}^p m_{x,w}`, the coefficient of the canonical `b_x` in the element of `w`.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: pC = SoergelHeckeAlgebra("G2").p_canonical(2)
            sage: pC.m([1,2], [1,2,1,2]), pC.m([2,1], [1,2,1,2])
            (1, 0)
        """
        lower, upper = self._space._word(x), self._space._word(w)
        return self._image(upper).get(lower, RING.zero())

    def h(self, x: Any, w: Any) -> Any:
        r"""
        Return `{}^p h_{x,w}`, the coefficient of the standard `\delta_x` in the element of `w`.

        It is for the algebra and for spherical modules.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A3").canonical().h([2], [2,1,3,2])
            v + v^3
        """
        if self._space._kind == "antispherical":
            raise ValueError("the polynomials of an antispherical module are n(x, w)")
        return self._in_standard(x, w)

    def n(self, x: Any, w: Any) -> Any:
        r"""
        Return `{}^p n_{x,w}`, which is as :meth:`h` in an antispherical module.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: N = SoergelHeckeAlgebra("A1~").antispherical_module([1])
            sage: N.p_canonical(2).n([0], [0,1,0]), N.canonical().n([0], [0,1,0])
            (1, 0)
        """
        if self._space._kind != "antispherical":
            raise ValueError(
                "n(x, w) is for antispherical modules: the polynomials here are h(x, w)"
            )
        return self._in_standard(x, w)

    def _in_standard(self, x: Any, w: Any) -> Any:
        lower, upper = self._space._word(x), self._space._word(w)
        return self._standard_image(upper).get(lower, RING.zero())

    def changed(self, *, max_length: int | None = None) -> list[Labels]:
        r"""
        Return the reduced words of the elements that are not canonical, up to an optional length.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("B2").p_canonical(2).changed()
            [(2, 1, 2)]
        """
        terms = self._terms(max_length)
        odd = (terms.w != terms.x) | (terms.degree != 0) | (terms.coefficient != 1)
        labels = self._space._realization._labels
        return [labels(terms.words[w]) for w in np.unique(terms.w[odd]).tolist()]

    def differences(
        self, other: "GivenBasis", *, max_length: int | None = None
    ) -> dict[tuple[Labels, Labels], tuple[Any, Any]]:
        r"""
        Return the `(x, w)` at which :meth:`m` differs from that of ``other``, with both values.

        It compares the `w` that both bases hold, up to an optional length.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("B2")
            sage: H.p_canonical(2).differences(H.p_canonical(3))
            {((2,), (2, 1, 2)): (1, 0)}
        """
        if not isinstance(other, GivenBasis) or other._space is not self._space:
            raise ValueError(
                f"{shown(other)} is not a canonical, p-canonical, stored or user's basis "
                f"of the {self._space._name()}"
            )
        parts = [set(b._words_up_to(max_length)) for b in (self, other) if b._held() is not None]
        if parts:
            words = sorted(set.intersection(*parts), key=by_length, reverse=True)
            if not words:
                raise ValueError("the two bases hold no common element to compare")
            ours, theirs = ({word: b._expansion(word) for word in words} for b in (self, other))
        else:
            ours, theirs = (b._terms(max_length).expansions() for b in (self, other))
        labels, zero = self._space._realization._labels, RING.zero()
        found = {}
        for w in sorted((w for w in ours if ours[w] != theirs[w]), key=by_length):
            one, two = to_vector(ours[w]), to_vector(theirs[w])
            for x in sorted({*one, *two}, key=by_length):
                if one.get(x, zero) != two.get(x, zero):
                    found[labels(x), labels(w)] = one.get(x, zero), two.get(x, zero)
        return found


def p_symbol(p: int | None, space: "Space") -> str:
    """The LaTeX of a canonical or p-canonical element, without its subscript."""
    letter = {"algebra": "b", "antispherical": "d", "spherical": "c"}[space._kind]
    return letter if p == 0 else f"{{}}^{{{'p' if p is None else p}}}{letter}"


class CanonicalBasis(GivenBasis):
    r"""
    The canonical basis: `b_w` is self-dual, and is `\delta_w` plus terms in `v \ZZ[v]`.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: C = SoergelHeckeAlgebra("A2").canonical(); C
        Hecke algebra of type A2 in the canonical basis
        sage: C[1,2] * C[1]
        C[1,2,1] + C[1]
    """

    def __init__(self, space: "Space") -> None:
        source = "computed by the recursion of Kazhdan and Lusztig"
        super().__init__(space, "canonical basis", "C", p_symbol(0, space), 0, source)

    def __reduce__(self) -> tuple[Any, ...]:
        return recipe(self._space, "canonical")

    def _expansion(self, word: Word) -> Expansion:
        return {word: {0: 1}}

    def _to_canonical(self, vector: Vector) -> Vector:
        return vector

    def _from_canonical(self, vector: Vector) -> Vector:
        return vector

    def _bar(self, vector: Vector) -> Vector:
        return conjugate(vector)

    def _new_w_graph(self, max_length: int | None) -> WGraph:
        return super()._new_w_graph(max_length)


class StoredBasis(GivenBasis):
    r"""
    A part of a `p`-canonical basis that is held as a table. Nothing is computed for it.

    INPUT:

    - ``space`` -- the algebra or a module
    - ``terms`` -- the engine's ``Terms``, with the polynomials `{}^p m_{x,w}`
    - ``p`` -- the prime, or ``None``
    - ``source`` -- where the table comes from, as in ``"read from b2.json"``

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: H = SoergelHeckeAlgebra("A1~")
        sage: pC = H.p_canonical(2, threads=1)
        sage: pC.compute(max_length=3)
        sage: part = pC.finished(); part
        Hecke algebra of type A1~ in the stored 2-canonical basis
        sage: H.canonical()(part[0,1,0])
        C[0,1,0] + C[0]
        sage: H.canonical()(part[0,1,0,1])
        Traceback (most recent call last):
        ...
        ValueError: the stored 2-canonical basis (...) lacks the element [0, 1, 0, 1]
    """

    @staticmethod
    def __classcall__(cls: Any, space: "Space", terms: Any, p: Any, source: str) -> Any:
        table = _frozen(terms) if isinstance(terms, Terms) else terms
        p = None if p is None else check_prime(p)
        basis = super().__classcall__(cls, space, table, p, str(source))  # type: ignore[misc]
        # Sage gives each parent a class of its own, which a pickle cannot name.
        basis._class = cls
        return basis

    def __init__(self, space: "Space", terms: Any, p: int | None, source: str) -> None:
        words, *columns = self._frozen_table = terms
        self._table = Terms(list(words), *map(np.frombuffer, columns, _COLUMN_TYPES))
        self._place = {word: i for i, word in enumerate(words)}
        self._check_table(space, source)
        name = "stored basis" if p is None else f"stored {p}-canonical basis"
        super().__init__(space, name, "pC", p_symbol(p, space), p, source)

    def _check_table(self, space: "Space", source: str) -> None:
        table = self._table
        lengths = np.array([len(word) for word in table.words], dtype=np.int64)
        leading = (table.w == table.x) & (table.degree == 0) & (table.coefficient == 1)
        wrong = table.w[~leading & (lengths[table.x] >= lengths[table.w])]
        for w in (*wrong[:1], *np.setdiff1d(table.w, table.w[leading])[:1]):
            labels = list(space._realization._labels(table.words[w]))
            raise ValueError(
                f"in the table {source}, the element {labels} "
                "is not its canonical element plus shorter ones"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._space, self._frozen_table, self._p, self._origin
        return recipe(self._class, "_restored", *data)

    @classmethod
    def _restored(cls, *arguments: Any) -> "StoredBasis":
        return cls(*arguments)

    def _held(self) -> list[Word]:
        return [self._table.words[w] for w in np.unique(self._table.w).tolist()]

    def _expansion(self, word: Word) -> Expansion:
        w = np.int32(self._place.get(word, -1))
        rows = slice(*(self._table.w.searchsorted(w, side) for side in ("left", "right")))
        if rows.start < rows.stop:
            return _rows(self._table, rows).expansions()[word]
        if word:
            raise self._lacks(word)
        return {(): {0: 1}}

    def _terms(self, max_length: int | None = None) -> Terms:
        bound = None if max_length is None else self._space._bound(max_length)
        if bound is None:
            return self._table
        words = [word for word in self._table.words if len(word) <= bound]
        return _rows(self._table, slice(self._table.w.searchsorted(len(words))), words)


_COLUMN_TYPES = ("<i4", "<i4", "<i4", "<i8")


def _rows(terms: Terms, rows: Any, words: list[Word] | None = None) -> Terms:
    columns = (column[rows] for column in terms._columns())
    return Terms(terms.words if words is None else words, *columns)


def _frozen(terms: Terms) -> tuple[Any, ...]:
    """The table as words and bytes, which can be hashed and pickled."""
    order = np.lexsort((terms.degree, terms.x, terms.w))
    columns = _rows(terms, order[terms.coefficient[order] != 0])._columns()
    packed = (c.astype(kind).tobytes() for c, kind in zip(columns, _COLUMN_TYPES, strict=True))
    return (tuple(terms.words), *packed)
