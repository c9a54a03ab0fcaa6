"""A Cartan matrix with labelled nodes, its group, and the way between words and group elements."""

from collections.abc import Collection, Iterable
from typing import Any

from sage.categories.coxeter_groups import CoxeterGroups
from sage.combinat.permutation import Permutation
from sage.combinat.root_system.cartan_matrix import CartanMatrix
from sage.combinat.root_system.coxeter_matrix import CoxeterMatrix
from sage.combinat.root_system.dynkin_diagram import DynkinDiagram_class
from sage.combinat.root_system.root_system import RootSystem
from sage.combinat.root_system.weyl_group import WeylGroup
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from sage_pcanon.engine import Word, Words
from sage_pcanon.realization.cartan import (
    Cartan,
    Labels,
    is_integer,
    is_scalar,
    is_unordered,
    named_type,
    read_cartan,
    shown,
)


def check_prime(p: Any) -> int:
    r"""
    Return ``p`` as a Python integer, if it is a prime or 0.

    EXAMPLES::

        sage: from sage_pcanon.realization import check_prime
        sage: check_prime(7)
        7
        sage: check_prime(4)
        Traceback (most recent call last):
        ...
        ValueError: p must be a prime or 0, not 4
    """
    if is_integer(p) and p >= 2**31:
        raise ValueError("p must be a prime below 2^31, or 0")
    if not is_integer(p) or not (p == 0 or ZZ(p).is_prime()):
        raise ValueError(f"p must be a prime or 0, not {shown(p)}")
    return int(p)


class Realization(UniqueRepresentation, SageObject):
    r"""
    The adjoint realisation of a generalised Cartan matrix with labelled nodes.

    The matrix is Sage's: `a_{st} = \langle \alpha_s^\vee, \alpha_t \rangle`. Nodes carry Sage's
    labels, so those of a bare matrix are `0, \ldots, n - 1`.

    INPUT:

    - ``data`` -- a Cartan type or matrix (also as text), a Dynkin diagram, a root system, a Weyl
      group, or a simply laced Coxeter group

    EXAMPLES::

        sage: from sage_pcanon.realization import Realization
        sage: Realization("b3")
        Realization of type B3
        sage: Realization("A~2") is Realization(["A", 2, 1])
        True
        sage: Realization("[[2,-3],[-2,2]]")
        Realization of the Cartan matrix [[2, -3], [-2, 2]]
        sage: Realization("H3")
        Traceback (most recent call last):
        ...
        ValueError: the type ['H', 3] is not crystallographic
    """

    @staticmethod
    def __classcall_private__(cls: type, data: Any) -> "Realization":
        return data if isinstance(data, Realization) else _realization(*read_cartan(data))

    def __init__(self, data: Any) -> None:
        cartan, labels = data
        self._cartan: Cartan = cartan
        self._nodes: Labels = labels
        self._position = {label: i for i, label in enumerate(labels)}
        self._all_words = Words(cartan)
        self._elements: dict[Word, Any] = {}
        self._words: dict[Any, Word] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _realization, (self._cartan, self._nodes)

    def _repr_(self) -> str:
        return f"Realization of {self._description()}"

    def _description(self) -> str:
        """As in ``type A2~``, or ``the Cartan matrix [[2, -3], [-2, 2]]``."""
        if (name := self._name()) is not None:
            return f"type {name}"
        text = f"the Cartan matrix {[list(row) for row in self._cartan]}"
        if self._nodes != tuple(range(len(self._nodes))):
            text += f" on the nodes {list(self._nodes)}"
        return text

    @cached_method
    def _named_type(self) -> Any:
        return named_type(self._cartan, self._nodes)

    def _name(self) -> str | None:
        """Text such as ``A2~`` that gives this realisation back, if there is any."""
        if (cartan_type := self._named_type()) is None:
            return None
        factors = cartan_type.component_types() if cartan_type.is_reducible() else [cartan_type]
        return "x".join(factor._repr_(compact=True) for factor in factors)

    @cached_method
    def cartan_matrix(self) -> Any:
        r"""
        Return the Cartan matrix.

        EXAMPLES::

            sage: from sage_pcanon.realization import Realization
            sage: Realization("B2").cartan_matrix()
            [ 2 -1]
            [-2  2]
        """
        return CartanMatrix(matrix(ZZ, self._cartan), index_set=self._nodes)

    def cartan_type(self) -> Any:
        r"""
        Return the Cartan type, or the Cartan matrix if no named type has it and these labels.

        EXAMPLES::

            sage: from sage_pcanon.realization import Realization
            sage: Realization("a2~").cartan_type()
            ['A', 2, 1]
        """
        cartan_type = self._named_type()
        return self.cartan_matrix() if cartan_type is None else cartan_type

    def index_set(self) -> Labels:
        r"""
        Return the labels of the nodes.

        EXAMPLES::

            sage: from sage_pcanon.realization import Realization
            sage: Realization("G2~").index_set()
            (0, 1, 2)
        """
        return self._nodes

    @cached_method
    def group(self) -> Any:
        r"""
        Return the Weyl group.

        EXAMPLES::

            sage: from sage_pcanon.realization import Realization
            sage: Realization("B2").group().long_element()
            s2*s1*s2*s1
        """
        if (cartan_type := self._named_type()) is not None:
            return WeylGroup(cartan_type, prefix="s")
        diagram = _Diagram(self._cartan, self._nodes)
        # Sage prints words only for integer labels.
        prefix = "s" if all(map(is_integer, self._nodes)) else None
        return WeylGroup(RootSystem(diagram).root_lattice(), prefix=prefix)

    def is_finite(self) -> bool:
        r"""
        Return whether the Weyl group is finite.

        EXAMPLES::

            sage: from sage_pcanon.realization import Realization
            sage: Realization("E8").is_finite(), Realization("E8~").is_finite()
            (True, False)
        """
        return self._all_words.is_finite()

    def _longest(self, positions: Word) -> Word | None:
        """The longest element of a parabolic subgroup; ``None`` if that is infinite."""
        block = [[self._cartan[s][t] for t in positions] for s in positions]
        if block and not Words(block).is_finite():
            return None
        word: Word = ()
        while ascents := set(positions).difference(self._all_words.descents(word)):
            word += (min(ascents),)
        return self._normal_form(word)

    def _positions(self, labels: Iterable[Any]) -> Word:
        nodes = list(self._nodes)
        try:
            if isinstance(labels, str) or is_scalar(labels):
                raise TypeError
            labels = list(labels)
        except TypeError:
            raise ValueError(f"{shown(labels)} is not a list of nodes, which are {nodes}") from None
        for label in labels:
            if not self._is_node(label):
                raise ValueError(f"unknown node {shown(label)}: the nodes are {nodes}")
        return tuple(self._position[label] for label in labels)

    def _is_node(self, label: Any) -> bool:
        try:
            # True and 1.0 are equal to 1.
            return label in self._position and is_integer(label) == is_integer(
                self._nodes[self._position[label]]
            )
        except TypeError:
            return False

    def _labels(self, positions: Iterable[int]) -> Labels:
        return tuple(self._nodes[s] for s in positions)

    def _parabolic(self, labels: Any) -> Word:
        return tuple(sorted(set(self._positions(self._listed(labels)))))

    def _listed(self, value: Any) -> Any:
        """One node may stand for the list of that node."""
        return [value] if is_integer(value) or self._is_node(value) else value

    def _letters(self, value: Any) -> Word:
        """The positions in a word, reduced or not, or in a reduced word of a group element."""
        if isinstance(value, Element) and not is_integer(value):
            group = value.parent()
            if group is self.group.cache:
                return self._word(value)
            if isinstance(value, Permutation) or hasattr(value, "cycle_tuples"):
                if isinstance(value, Permutation) or group not in CoxeterGroups():
                    return self._letters_of_permutation(value)
            if group in CoxeterGroups():
                self._check_group(group)
                return self._positions(value.reduced_word())
        if is_unordered(value):
            raise ValueError(f"{shown(value)} is not a word: give its letters in order, in a list")
        return self._positions(self._listed(value))

    def _letters_of_permutation(self, value: Any) -> Word:
        n = len(self._cartan)
        line = [[{0: 2, 1: -1}.get(abs(s - t), 0) for t in range(n)] for s in range(n)]
        if [list(row) for row in self._cartan] != line:
            raise ValueError(f"permutations index bases in type A, not in {self._description()}")
        word = tuple(i - 1 for i in Permutation(value).reduced_word())
        if any(s >= n for s in word):
            raise ValueError(f"{shown(value)} is not a permutation of 1, ..., {n + 1}")
        # As in SymmetricGroup, the elements of permutation groups multiply from left to right.
        return word if isinstance(value, Permutation) else word[::-1]

    @cached_method
    def _check_group(self, group: Any) -> None:
        """Refuse a group other than ours or one of its standard parabolic subgroups."""
        nodes, orders = group.index_set(), group.coxeter_matrix()
        if not all(map(self._is_node, nodes)) or any(
            orders[s, t] != self._order(self._position[s], self._position[t])
            for s in nodes
            for t in nodes
        ):
            raise ValueError(f"{group} is not the Weyl group of {self._description()}")

    def _order(self, s: int, t: int) -> int:
        """The order of ``st``, with Sage's -1 for infinity."""
        product = self._cartan[s][t] * self._cartan[t][s]
        return 1 if s == t else {0: 2, 1: 3, 2: 4, 3: 6}.get(product, -1)

    def _word(self, value: Any) -> Word:
        """The lexicographically first reduced word of a reduced word or a group element."""
        if isinstance(value, Element) and value.parent() is self.group.cache:
            if value not in self._words:
                self._words[value] = self._normal_form(self._positions(value.reduced_word()))
            return self._words[value]
        return self._normal_form(self._letters(value))

    def _normal_form(self, letters: Word) -> Word:
        try:
            return self._all_words.normal_form(letters)
        except ValueError:
            word = shown(list(self._labels(letters)))
            raise ValueError(f"the word {word} is not reduced") from None

    def _group_elements(self, words: Collection[Word]) -> list[Any]:
        """As ``_element``, for many words."""
        try:
            return list(map(self._elements.__getitem__, words))
        except KeyError:
            # Each is then one product away from a known element, if the words form a lower set.
            for word in sorted(set(words).difference(self._elements), key=len):
                self._element(word)
            return self._group_elements(words)

    def _element(self, word: Word) -> Any:
        """The group element of a lexicographically first reduced word."""
        if word not in self._elements:
            group = self.group()
            known = len(word)
            while known and word[:known] not in self._elements:
                known -= 1
            element = self._elements[word[:known]] if known else group.one()
            for s in word[known:]:
                element = element * group.simple_reflection(self._nodes[s])
            self._elements[word] = element
            self._words[element] = word
        return self._elements[word]


class _Diagram(DynkinDiagram_class):
    """A type without a name. Sage compares Cartan matrices without their labels, diagrams with."""

    def __init__(self, cartan: Cartan, labels: Labels) -> None:
        super().__init__()
        self._data = cartan, labels
        self.add_vertices(labels)
        for t, row in enumerate(cartan):
            for s, entry in enumerate(row):
                if entry < 0:
                    self.add_edge(labels[s], labels[t], -entry)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Diagram, self._data

    def dual(self) -> "_Diagram":
        cartan, labels = self._data
        return _Diagram(tuple(zip(*cartan, strict=True)), labels)

    def index_set(self) -> Labels:
        return self._data[1]

    def coxeter_matrix(self) -> Any:
        order, nodes = _realization(*self._data)._order, range(self.rank())
        return CoxeterMatrix([[order(s, t) for t in nodes] for s in nodes], self.index_set())

    def is_finite(self) -> bool:
        return Words(self._data[0]).is_finite()

    def is_affine(self) -> bool:
        # Sage builds an affine root lattice only from a type with a classical part.
        return False


def _realization(cartan: Cartan, labels: Labels) -> Realization:
    """The one realisation with this checked matrix and these labels. Pickles name this function."""
    return UniqueRepresentation.__classcall__(Realization, (cartan, labels))
