"""What all bases share: indexing, printing, coercions, products and cells."""

import operator
from typing import TYPE_CHECKING, Any

from sage.categories.action import Action
from sage.categories.homset import Hom
from sage.categories.modules import Modules
from sage.categories.morphism import SetMorphism
from sage.combinat.free_module import CombinatorialFreeModule
from sage.misc.latex import latex
from sage.structure.element import parent

from sage_pcanon.engine import Expansion, Word
from sage_pcanon.hecke.cells import Cells
from sage_pcanon.hecke.element import AlgebraElement, HeckeElement
from sage_pcanon.hecke.iwahori import from_iwahori, is_iwahori_basis
from sage_pcanon.hecke.pickles import recipe
from sage_pcanon.hecke.vectors import ONE, RING, Vector, add_term, to_vector
from sage_pcanon.hecke.w_graph import WGraph, check_range, multiplied_out

if TYPE_CHECKING:
    from sage_pcanon.hecke.space import Space


class Basis(CombinatorialFreeModule):
    r"""
    A basis of a Hecke algebra or of one of its modules.

    It is indexed by reduced words or by group elements, and coerces into every other basis. A
    subclass supplies ``_to_canonical`` and ``_from_canonical``, on vectors of words.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: H = SoergelHeckeAlgebra("A2")
        sage: C = H.canonical()
        sage: C[2,1,2], C[H.group().long_element()], C[Permutation([3,2,1])]
        (C[1,2,1], C[1,2,1], C[1,2,1])
        sage: C[1,1]
        Traceback (most recent call last):
        ...
        ValueError: the word [1, 1] is not reduced
    """

    def __init__(self, space: "Space", name: str, prefix: str, symbol: str) -> None:
        self._space = space
        self._basis_name = name
        self._symbol = symbol
        self._w_graphs: dict[int | None, WGraph] = {}
        self._cells: dict[tuple[str, int | None], Cells] = {}
        self.Element = AlgebraElement if space._kind == "algebra" else HeckeElement
        CombinatorialFreeModule.__init__(
            self,
            RING,
            space._indices(),
            category=space._bases_category(),
            prefix=prefix,
            sorting_key=self._printing_order,
        )
        space._announce(self)

    def _to_canonical(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def _from_canonical(self, vector: Vector) -> Vector:
        raise NotImplementedError

    def _vector_in(self, other: "Basis", vector: Vector) -> Vector:
        """Rewrite in this basis a vector that is written in ``other``."""
        return vector if other is self else self._from_canonical(other._to_canonical(vector))

    def _to_vector(self, element: Any) -> Vector:
        word = self._space._word
        return {word(w): f for w, f in element.monomial_coefficients(copy=False).items()}

    def _from_vector(self, vector: Vector) -> Any:
        keys = self._space._realization._group_elements(vector)
        return self.element_class(self, dict(zip(keys, vector.values(), strict=True)))

    def _from_dict(self, d: Any, coerce: bool = False, remove_zeros: bool = True) -> Any:
        # Sage's constructors end here, and would keep words or foreign elements as keys.
        vector: Vector = {}
        for w, f in d.items():
            add_term(vector, self._space._word(w), RING(f))
        return self._from_vector(vector)

    def _from_expansion(self, expansion: Expansion) -> Any:
        return self._from_vector(to_vector(expansion))

    def _bar(self, vector: Vector) -> Vector:
        canonical = self._space.canonical()
        return self._from_canonical(canonical._bar(self._to_canonical(vector)))

    def _times(self, vector: Vector, factor: Any) -> Vector:
        """Multiply a vector by an element of the algebra."""
        product = self._space._calculus.canonical_product(
            self._to_canonical(vector),
            factor.parent()._to_canonical(factor._vector()),
            self._space.algebra()._calculus,
        )
        return self._from_canonical(product)

    def __getitem__(self, w: Any) -> Any:
        return self._from_vector({self._space._word(w): ONE})

    def _monomial(self, w: Any) -> Any:
        return self[w]

    def _sum_of_monomials(self, indices: Any) -> Any:
        return self.sum(self[w] for w in indices)

    def term(self, index: Any, coeff: Any = None) -> Any:
        r"""
        Return ``coeff`` times the basis element of a reduced word or a group element.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2").canonical().term([2,1], 3)
            3*C[2,1]
        """
        return self[index] if coeff is None else RING(coeff) * self[index]

    def _element_constructor_(self, x: Any) -> Any:
        source, space = parent(x), self._space
        if is_iwahori_basis(source):
            algebra = space.algebra()
            return self(algebra.standard()._from_vector(from_iwahori(space._realization, x)))
        if isinstance(source, Basis):
            if source._space is not space.algebra():
                raise ValueError(f"the {source._space._name()} does not map to the {space._name()}")
            return self._from_vector(self._times({(): ONE}, x))
        if RING.has_coerce_map_from(source):
            if x and space._kind != "algebra":
                raise ValueError(f"the scalar {x} is not in the {space._name()}")
            return self._from_vector({(): RING(x)} if x else {})
        return self[x]

    def _coerce_map_from_(self, source: Any) -> Any:
        if not isinstance(source, Basis):
            return super()._coerce_map_from_(source)
        if source._space is not self._space:
            return None
        return SetMorphism(Hom(source, self, Modules(RING)), self._rewritten)

    def _rewritten(self, x: Any) -> Any:
        return self._from_vector(self._vector_in(x.parent(), x._vector()))

    def _get_action_(self, other: Any, op: Any, self_on_left: bool) -> Any:
        algebra = self._space.algebra()
        if op is operator.mul and self_on_left and self._space is not algebra:
            if isinstance(other, Basis) and other._space is algebra:
                return _RightAction(other, self, False, operator.mul)
        return None

    def _an_element_(self) -> Any:
        words = self._space._words
        first = words.of_length(1)[:1]
        return self._from_vector({(): RING.gen(), **dict.fromkeys(first, 2 * ONE)})

    def _repr_(self) -> str:
        return f"{self._space} in the {self._basis_name}"

    def _printing_order(self, w: Any) -> tuple[int, Word]:
        word = self._space._word(w)
        return -len(word), word

    def _repr_term(self, w: Any) -> str:
        labels = self._space._realization._labels(self._space._word(w))
        if not labels and self._space._kind == "algebra":
            return "1"
        return f"{self.prefix()}[{','.join(map(repr, labels))}]"

    def _latex_term(self, w: Any) -> str:
        realization = self._space._realization
        labels = realization._labels(self._space._word(w))
        if not labels and self._space._kind == "algebra":
            return "1"
        comma = "," if any(len(str(label)) > 1 for label in realization.index_set()) else ""
        return f"{self._symbol}_{{{comma.join(str(latex(label)) for label in labels) or 'e'}}}"

    def _w_graph(self, max_length: int | None) -> WGraph:
        if max_length not in self._w_graphs:
            self._w_graphs[max_length] = self._new_w_graph(max_length)
        return self._w_graphs[max_length]

    def _new_w_graph(self, max_length: int | None) -> WGraph:
        return multiplied_out(self, max_length)

    def w_graph(self, side: str = "right", *, max_length: int | None = None) -> Any:
        r"""
        Return the `W`-graph of this basis, as a ``DiGraph`` on reduced words.

        There is an edge from `w` to `x \neq w` with the label `(s, f)` if `f \neq 0` is the
        coefficient at `x` of the basis element of `w` times `b_s`. The object of a vertex (see
        ``get_vertex``) is the tuple of the `s` that act on it by `v + v^{-1}`.

        INPUT:

        - ``side`` -- ``"right"`` or ``"left"``: where `b_s` stands
        - ``max_length`` -- keep the elements up to this length; needed if there are infinitely many

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: G = SoergelHeckeAlgebra("B2").p_canonical(2).w_graph(); G
            Right W-graph of the 2-canonical basis: Multi-digraph on 8 vertices
            sage: sorted(G.outgoing_edges((2,1,2)))
            [((2, 1, 2), (1, 2, 1, 2), (1, 1)), ((2, 1, 2), (2, 1), (1, 2))]
            sage: G.get_vertex((2,1,2))
            (2,)
        """
        max_length = check_range(self._space, side, ("left", "right"), max_length)
        name = f"{side.capitalize()} W-graph of the {self._basis_name}"
        if max_length is not None:
            name += f", truncated at length {max_length}"
        return self._w_graph(max_length).digraph(side, self._space._realization, name)

    def cells(self, side: str, *, max_length: int | None = None) -> Cells:
        r"""
        Return the cells of this basis.

        INPUT:

        - ``side`` -- ``"left"``, ``"right"`` or ``"two-sided"``; a module has right cells only
        - ``max_length`` -- keep the elements up to this length; needed if there are infinitely
          many. The cells are then *truncated*: several may be parts of one true cell.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: pC = SoergelHeckeAlgebra("B2").p_canonical(2)
            sage: sorted(len(c) for c in pC.cells("two-sided"))
            [1, 1, 1, 5]
            sage: SoergelHeckeAlgebra("A1~").canonical().cells("left", max_length=10)
            3 left cells of the canonical basis, truncated at length 10
        """
        key = side, check_range(self._space, side, ("left", "right", "two-sided"), max_length)
        if key not in self._cells:
            self._cells[key] = Cells(self, *key)
        return self._cells[key]


class _RightAction(Action):
    """The algebra acts on a module, each in any basis."""

    def _act_(self, factor: Any, x: Any) -> Any:
        return x.parent()._from_vector(x.parent()._times(x._vector(), factor))


class StandardBasis(Basis):
    r"""
    The standard basis `\delta_w`, with `\delta_s^2 = (v^{-1} - v) \delta_s + 1`.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: T = SoergelHeckeAlgebra("A2").standard(); T
        Hecke algebra of type A2 in the standard basis
        sage: T[1,2] * T[2]
        (v^-1-v)*T[1,2] + T[1]
    """

    def __init__(self, space: "Space") -> None:
        super().__init__(space, "standard basis", "T", r"\delta")

    def __reduce__(self) -> tuple[Any, ...]:
        return recipe(self._space, "standard")

    def _to_canonical(self, vector: Vector) -> Vector:
        return self._space._calculus.to_canonical(vector)

    def _from_canonical(self, vector: Vector) -> Vector:
        return self._space._calculus.to_standard(vector)

    def _bar(self, vector: Vector) -> Vector:
        return self._space._calculus.bar(vector)

    def _times(self, vector: Vector, factor: Any) -> Vector:
        standard = self._space.algebra().standard()
        return self._space._calculus.standard_product(
            vector, standard._vector_in(factor.parent(), factor._vector())
        )
