"""The p-canonical basis, computed on demand."""

from typing import TYPE_CHECKING

from sage_pcanon.engine import Expansion, Routes, Settings, Terms, Word, tabulated
from sage_pcanon.hecke.given import GivenBasis, p_symbol
from sage_pcanon.hecke.stored import StoredBasis
from sage_pcanon.hecke.vectors import Vector, conjugate, look_up
from sage_pcanon.realization.internal import internal
from sage_pcanon.realization.lifetimes import Work
from sage_pcanon.realization.pickles import Reduction, call
from sage_pcanon.realization.scalars import Laurent, laurent

if TYPE_CHECKING:
    from sage_pcanon.hecke.space import Space


class PCanonicalBasis(GivenBasis):
    r"""
    The `p`-canonical basis; see :meth:`~sage_pcanon.hecke.space.Space.p_canonical`.

    Its pickles hold the prime, the algorithm and the deductions, but no result, and none of the
    options that belong to one machine.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: H = SoergelHeckeAlgebra("G2")
        sage: two, three = H.p_canonical(2), H.p_canonical(3); two
        Hecke algebra of type G2 in the 2-canonical basis
        sage: two(three[1,2,1])
        pC[1,2,1] + pC[1]

    REFERENCES: [JW2017]_; [GJW2022]_ for the algorithms
    """

    def __init__(self, space: "Space", p: int, algorithm: str, settings: Settings) -> None:
        self._algorithm = algorithm
        self._producer = space.calculus.producer(p, algorithm, settings)
        self._work = Work()
        # The last table that was asked for: to look an element up costs far less than a request.
        self._table = tabulated({})
        origin = f"computed by the algorithm {self._producer.algorithm!r}"
        if settings.checkpoint:
            origin += f", with the checkpoint {settings.checkpoint}"
        super().__init__(
            space,
            f"{p}-canonical basis",
            "pC",
            p_symbol(p, space),
            p,
            origin,
            settings=settings,
            symmetric=True,
        )

    def __reduce__(self) -> Reduction:
        deductions = self.settings.deductions
        return call(self.space, "p_canonical", self.p(), self._algorithm, deductions=deductions)

    @internal
    def expansion(self, word: Word) -> Expansion:
        if found := look_up(self._table, word):
            return found
        with self._work.request():
            return self._producer.expansion(word)

    @internal
    def polynomial(self, x: Word, w: Word) -> Laurent:
        if isinstance(self._producer, Routes):
            with self._work.request():
                if (found := self._producer.polynomial(x, w)) is not None:
                    return laurent(found)
        return super().polynomial(x, w)

    @internal
    def table(self, max_length: int | None = None) -> Terms:
        with self._work.request():
            self._table = self._producer.table(self.space.indexing.bound(max_length))
        return self._table

    @internal
    def vector_bar(self, vector: Vector) -> Vector:
        return conjugate(vector)

    def compute(self, *, max_length: int | None = None) -> None:
        r"""
        Compute all elements now, or all up to a length. This is how to start a long run.

        INPUT:

        - ``max_length`` -- the greatest length; needed if there are infinitely many elements

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2~").p_canonical(3).compute(max_length=6)
            sage: SoergelHeckeAlgebra("A2~").p_canonical(3).compute()
            Traceback (most recent call last):
            ...
            ValueError: the Hecke algebra of type A2~ has infinite rank: give max_length
        """
        with self._work.request():
            self._producer.compute(self.space.indexing.bound(max_length))

    def finished(self) -> StoredBasis:
        r"""
        Return what is finished so far, as a basis that computes nothing more.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: pC = SoergelHeckeAlgebra("A1~").antispherical_module([1]).p_canonical(5)
            sage: pC.compute(max_length=2)
            sage: pC.finished().words()
            [(), (0,), (0, 1)]
        """
        return StoredBasis(self.space, self._producer.finished(), self.p(), self.source())

    def confirm(self, *, max_length: int | None = None) -> dict[str, int]:
        r"""
        Compute again, by the model at a second precision; raise ``ArithmeticError`` if it differs.

        This covers all elements up to ``max_length``, or else all that are finished. The result
        says how many elements agree, and at how many `p`-adic digits.

        INPUT:

        - ``max_length`` -- (optional) the greatest length

        OUTPUT: a dictionary with the keys ``"elements"`` and ``"digits"``

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: pC = SoergelHeckeAlgebra("A2~").antispherical_module([1,2]).p_canonical(3)
            sage: pC.confirm(max_length=8)["elements"]
            25
        """
        if max_length is not None:
            max_length = self.space.indexing.words.bound(self.space.indexing.bound(max_length))
        return self._producer.confirm(max_length)

    def statistics(self) -> dict[str, object]:
        r"""
        Return what has been done so far: the algorithm, the number of elements, and more.

        For ``"forms"``, this says how many coefficients each deduction has settled. For
        ``"model"``, ``images`` counts the elements that a symmetry gave, some of which are also
        ``built``. With a checkpoint, ``loaded`` counts those that were read and not computed.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: pC = SoergelHeckeAlgebra("B3").p_canonical(2, "model")
            sage: pC.compute()
            sage: pC.statistics()["elements"]
            48
        """
        return self._producer.statistics()
