"""An element of the algebra or of a module, written in one of its bases."""

from typing import Any

from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement

from sage_pcanon.hecke.iwahori import to_iwahori
from sage_pcanon.hecke.pickles import recipe
from sage_pcanon.hecke.vectors import RING, Vector, by_length, to_expansion
from sage_pcanon.realization.cartan import Labels


class HeckeElement(IndexedFreeModuleElement):
    r"""
    An element of a Hecke algebra or of one of its modules.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: H = SoergelHeckeAlgebra("B2")
        sage: T, C = H.standard(), H.canonical()
        sage: T(C[1] * C[2])
        T[1,2] + v*T[1] + v*T[2] + v^2
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return recipe(self.parent(), "_from_expansion", to_expansion(self._vector()))

    def _vector(self) -> Vector:
        return self.parent()._to_vector(self)

    def __getitem__(self, w: Any) -> Any:
        return self.coefficient(w)

    def coefficient(self, w: Any) -> Any:
        r"""
        Return the coefficient at ``w``, a reduced word or a group element.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("B2")
            sage: x = H.standard()(H.p_canonical(2)[2,1,2])
            sage: x.coefficient([2]), x[2,1]
            (1 + v^2, v)
        """
        space = self.parent().realization_of()
        key = space._realization._element(space._word(w))
        return self.monomial_coefficients(copy=False).get(key, RING.zero())

    def words(self) -> dict[Labels, Any]:
        r"""
        Return the coefficients, keyed by lexicographically first reduced words.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("B2")
            sage: H.canonical()(H.p_canonical(2)[2,1,2]).words()
            {(2,): 1, (2, 1, 2): 1}
        """
        vector, labels = self._vector(), self.parent().realization_of()._realization._labels
        return {labels(word): vector[word] for word in sorted(vector, key=by_length)}

    def bar(self) -> "HeckeElement":
        r"""
        Return the image under the bar involution.

        It takes `v` to `v^{-1}`, and `\delta_s` to `\delta_s^{-1}`.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("B2")
            sage: T = H.standard()
            sage: T[1].bar()
            T[1] - (v^-1-v)
            sage: x = T(H.p_canonical(2)[2,1,2])
            sage: x.bar() == x
            True
        """
        return self.parent()._from_vector(self.parent()._bar(self._vector()))


class AlgebraElement(HeckeElement):
    r"""
    An element of a Hecke algebra.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: T = SoergelHeckeAlgebra("A2").standard()
        sage: T[1]^2
        (v^-1-v)*T[1] + 1
        sage: T[1,2]^-1 * T[1,2]
        1
    """

    def __invert__(self) -> "AlgebraElement":
        basis = self.parent()
        algebra = basis.realization_of()
        vector = algebra.standard()._vector_in(basis, self._vector())
        if len(vector) != 1 or not next(iter(vector.values())).is_unit():
            raise ValueError("only units times standard basis elements can be inverted")
        ((word, unit),) = vector.items()
        inverse = algebra._calculus.bar({algebra._realization._normal_form(word[::-1]): RING.one()})
        return unit.inverse_of_unit() * basis(algebra.standard()._from_vector(inverse))

    def to_iwahori_hecke_algebra(self, target: Any = None) -> Any:
        r"""
        Return this element in Sage's ``IwahoriHeckeAlgebra(W, 1/v, -v)``.

        INPUT:

        - ``target`` -- (optional) such an algebra, or one of its bases

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("A2")
            sage: v = H.base_ring().gen()
            sage: K = IwahoriHeckeAlgebra("A2", 1/v, -v)
            sage: x = H.canonical()[1].to_iwahori_hecke_algebra(K); x
            T[1] + v
            sage: H.canonical()(x)
            C[1]
        """
        algebra = self.parent().realization_of()
        vector = algebra.standard()._vector_in(self.parent(), self._vector())
        target = algebra.iwahori_hecke_algebra() if target is None else target
        return to_iwahori(algebra._realization, vector, target)
