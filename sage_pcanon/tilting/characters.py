"""The tilting modules of a simple algebraic group, by their highest weights."""

from collections import Counter
from typing import Any

from sage.combinat.partition import Partition
from sage.combinat.root_system.cartan_matrix import CartanMatrix
from sage.combinat.root_system.weyl_characters import WeylCharacterRing
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.sage_object import SageObject

from sage_pcanon.hecke import SoergelHeckeAlgebra
from sage_pcanon.realization import Realization, check_prime
from sage_pcanon.realization.cartan import is_integer, is_unordered, shown
from sage_pcanon.tilting.alcoves import Alcoves, Point
from sage_pcanon.tilting.formula import Character, CharacterFormula

Weight = tuple[int, ...]

# Far beyond what any machine computes, and still quick to refuse.
MAX_LENGTH = 10_000


def check_characteristic(p: Any) -> int:
    if not is_integer(p) or (p < 2**31 and not ZZ(p).is_prime()):
        raise ValueError(f"p must be a prime, not {shown(p)}")
    return check_prime(p)


def _simple_type(data: Any) -> Any:
    given = Realization(data)
    nodes = range(1, len(given._cartan) + 1)
    numbered = Realization(CartanMatrix(matrix(ZZ, given._cartan), index_set=nodes))
    cartan_type = numbered._named_type()
    if not given.is_finite():
        raise ValueError(
            f"{given._description()} is not finite: give the type of the group, "
            "such as 'A2' for SL3"
        )
    if cartan_type is None or not cartan_type.is_irreducible():
        raise ValueError(f"{given._description()} is not a simple type with Sage's numbering")
    return cartan_type


class TiltingCharacters(SageObject):
    r"""
    The characters of the tilting modules of a simple, simply connected group.

    A weight is a tuple of its coordinates in the fundamental weights, with
    Sage's numbering, or an element of Sage's weight lattice or ambient space.
    In rank 1 it may be an integer. Any dominant weight and any prime will do,
    by the character formula of Riche and Williamson (arXiv 2003.08522).

    INPUT:

    - ``cartan_type`` -- the type of the group, such as ``"A2"`` for `SL_3`

    - ``p`` -- the characteristic, a prime

    - ``options`` -- keywords of ``p_canonical``, such as ``threads``,
      ``checkpoint``, ``max_memory`` and ``max_time``

    EXAMPLES::

        sage: from sage_pcanon import TiltingCharacters
        sage: T = TiltingCharacters("A2", 3); T
        Tilting characters of type A2 in characteristic 3
        sage: sorted(T.weyl_multiplicities((4, 3)))
        [(0, 5), (1, 0), (4, 3), (5, 1)]
        sage: Lambda = RootSystem("A2").weight_lattice().fundamental_weights()
        sage: T.dimension(4*Lambda[1] + 3*Lambda[2])
        162

    TESTS::

        sage: TestSuite(T).run()
        sage: T.dimension((4, -3))
        Traceback (most recent call last):
        ...
        ValueError: the weight (4, -3) is not dominant
        sage: T.dimension((4, 3, 1))
        Traceback (most recent call last):
        ...
        ValueError: the weight (4, 3, 1) has 3 coordinates, but type A2 has rank 2
    """

    def __init__(self, cartan_type: Any, p: Any, **options: Any) -> None:
        self._type = _simple_type(cartan_type)
        self._name = f"{self._type.type()}{self._type.rank()}"
        self._p = check_characteristic(p)
        self._alcoves = Alcoves(tuple(zip(*Realization(self._type)._cartan, strict=True)))
        algebra = SoergelHeckeAlgebra(self._alcoves.cartan)
        module = algebra.antispherical_module(self._type.index_set())
        self._basis = module.p_canonical(self._p, **options)
        self._formula = CharacterFormula(self._alcoves)
        self._characters: dict[Point, Character] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return TiltingCharacters, (self._name, self._p)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TiltingCharacters) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._name, self._p))

    def _repr_(self) -> str:
        return f"Tilting characters of type {self._name} in characteristic {self._p}"

    def cartan_type(self) -> Any:
        r"""
        Return the type of the group.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: TiltingCharacters("g2", 7).cartan_type()
            ['G', 2]
        """
        return self._type

    def characteristic(self) -> Any:
        r"""
        Return the prime.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: TiltingCharacters("G2", 7).characteristic()
            7
        """
        return ZZ(self._p)

    def p_canonical_basis(self) -> Any:
        r"""
        Return the antispherical `p`-canonical basis that the characters come from.

        Its Cartan type is the affine extension of the *dual* type.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra, TiltingCharacters
            sage: N = SoergelHeckeAlgebra("C2~").antispherical_module([1, 2])
            sage: TiltingCharacters("B2", 3).p_canonical_basis() is N.p_canonical(3)
            True
        """
        return self._basis

    def weyl_multiplicities(self, weight: Any) -> dict[Weight, Any]:
        r"""
        Return how often each Weyl module occurs in `T(\lambda)`, the highest first.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: list(TiltingCharacters("G2", 3).weyl_multiplicities((0, 1)).items())
            [((0, 1), 1), ((1, 0), 1)]
            sage: list(TiltingCharacters("A1", 2).weyl_multiplicities(6))
            [(6,), (4,), (2,), (0,)]
        """
        return self._by_weight(self._character(self._point(weight)))

    @cached_method
    def character_ring(self) -> Any:
        r"""
        Return the ring in which the characters lie.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: TiltingCharacters("C2", 2).character_ring()
            The Weyl Character Ring of Type C2 with Integer Ring coefficients
        """
        return WeylCharacterRing(self._type, style="coroots")

    def character(self, weight: Any) -> Any:
        r"""
        Return the character of `T(\lambda)`, in Sage's ``WeylCharacterRing``.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: TiltingCharacters("C2", 2).character((0, 1))
            C2(0,0) + C2(0,1)
        """
        ring = self.character_ring()
        return ring.sum(m * ring(mu) for mu, m in self.weyl_multiplicities(weight).items())

    def dimension(self, weight: Any) -> Any:
        r"""
        Return the dimension of `T(\lambda)`.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: [TiltingCharacters("G2", p).dimension((1, 0)) for p in (2, 3)]
            [8, 7]
        """
        character = self._character(self._point(weight))
        return ZZ(sum(m * self._alcoves.weyl_dimension(point) for point, m in character.items()))

    def tensor_product(self, *weights: Any) -> dict[Weight, Any]:
        r"""
        Return how often each `T(\nu)` is a summand of a tensor product of tilting modules.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: T = TiltingCharacters("A2", 3)
            sage: list(T.tensor_product((1, 0), (0, 1)).items())
            [((1, 1), 1)]
            sage: list(T.tensor_product((1, 0), (1, 0), (1, 0)).items())
            [((3, 0), 1), ((1, 1), 1)]
        """
        points = [self._point(weight) for weight in weights]
        # The highest summand is the dearest: if it is out of reach, say so before multiplying.
        nodes = range(self._alcoves.rank)
        self._character(tuple(1 + sum(point[s] - 1 for point in points) for s in nodes))
        product = self.character_ring().prod(self.character(weight) for weight in weights)
        rest = Counter({self._point(mu): int(m) for mu, m in product})
        summands = {}
        while rest:
            top = max(rest, key=self._alcoves.height)
            count = summands[top] = rest[top]
            rest.subtract({point: count * m for point, m in self._character(top).items()})
            if min(rest.values()) < 0:
                raise ArithmeticError("the product is not a sum of the tilting characters")
            rest = +rest
        return self._by_weight(summands)

    def alcove(self, weight: Any) -> tuple[int, ...]:
        r"""
        Return a reduced word for the alcove that has a weight in its lower closure.

        It is minimal on the left, and maximal on the right for the walls that
        the weight lies on. It indexes the element of :meth:`p_canonical_basis`
        that gives the character of `T(\lambda)`.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: T = TiltingCharacters("A2", 5)
            sage: T.alcove((1, 1)), T.alcove((2, 1)), T.alcove((4, 4))
            ((), (0,), (0, 1, 2, 1))
        """
        return self._locate(self._point(weight))[0]

    def representative(self, weight: Any) -> Weight:
        r"""
        Return the weight in the closed fundamental alcove that is linked to a weight.

        Two weights are linked just if they have the same one. It need not be dominant.

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: T = TiltingCharacters("A2", 5)
            sage: T.representative((3, 3)), T.representative((4, 4))
            ((0, 0), (-1, -1))
        """
        coordinates = self._locate(self._point(weight))[1]
        return tuple(c - 1 for c in self._alcoves.without_special(coordinates))

    def weight(self, alcove: Any, representative: Any = None) -> Weight:
        r"""
        Return the weight `w \cdot_p \lambda_0` of an alcove.

        INPUT:

        - ``alcove`` -- a reduced word or an element `w` of the affine Weyl
          group, minimal in its coset of the finite one

        - ``representative`` -- a weight `\lambda_0` in the closed fundamental
          alcove (default: 0)

        EXAMPLES::

            sage: from sage_pcanon import TiltingCharacters
            sage: T = TiltingCharacters("A2", 5)
            sage: T.weight([0, 1])
            (2, 5)
            sage: T.weight(T.alcove((9, 7)), T.representative((9, 7)))
            (9, 7)
        """
        alcoves = self._alcoves
        base = (0,) * alcoves.rank if representative is None else self._weight(representative)
        coordinates = alcoves.coordinates(tuple(c + 1 for c in base), self._p)
        if min(coordinates) < 0:
            raise ValueError(
                f"at p = {self._p} the weight {shown(base)} is outside the closed fundamental "
                "alcove: give a representative that is inside"
            )
        word = Realization(alcoves.cartan)._word(alcove)
        inside = (1,) * (alcoves.rank + 1)
        if min(alcoves.act(word, inside)) < 0:
            raise ValueError(
                f"the alcove {shown(list(word))} is not dominant: it is not minimal in its coset"
            )
        return tuple(c - 1 for c in alcoves.act(word, coordinates))

    def _weight(self, weight: Any) -> Weight:
        """The coordinates of whatever the user gave as a weight."""
        if isinstance(weight, Element) and hasattr(weight.parent(), "simple_coroots"):
            lattice = weight.parent()
            if Realization(lattice) is not Realization(self._type):
                raise ValueError(f"{shown(weight)} is not a weight of type {self._name}")
            weight = [weight.scalar(lattice.simple_coroot(s)) for s in lattice.index_set()]
            weight = [ZZ(c) if c in ZZ else c for c in weight]
        if isinstance(weight, Partition):
            raise ValueError(
                f"the partition {shown(weight)} is not a weight: give the coordinates in the "
                "fundamental weights, which in type A are the differences of its rows"
            )
        if is_integer(weight):
            weight = [weight]
        if (
            isinstance(weight, str | bytes)
            or is_unordered(weight)
            or not hasattr(weight, "__len__")
        ):
            raise ValueError(f"{shown(weight)} is not a weight: give a tuple of integers")
        weight = tuple(weight)
        if len(weight) != self._alcoves.rank:
            count = "1 coordinate" if len(weight) == 1 else f"{len(weight)} coordinates"
            raise ValueError(
                f"the weight {shown(weight)} has {count}, "
                f"but type {self._name} has rank {self._alcoves.rank}"
            )
        if not all(map(is_integer, weight)):
            raise ValueError(f"the coordinates of the weight {shown(weight)} are not all integers")
        return tuple(map(int, weight))

    def _point(self, weight: Any) -> Point:
        weight = self._weight(weight)
        if min(weight) < 0:
            raise ValueError(f"the weight {shown(weight)} is not dominant")
        return tuple(c + 1 for c in weight)

    def _locate(self, point: Point) -> tuple[tuple[int, ...], Point]:
        if self._alcoves.length(point, self._p) > MAX_LENGTH:
            raise ValueError(
                f"the weight is out of reach: in type {self._name} at p = {self._p}, "
                f"its alcove is longer than {MAX_LENGTH}"
            )
        return self._alcoves.locate(point, self._p)

    def _character(self, point: Point) -> Character:
        if point not in self._characters:
            word, coordinates = self._locate(point)
            character = self._from_jantzen_sum(point)
            if character is None:
                element = {x: sum(m.values()) for x, m in self._basis._expansion(word).items()}
                character = self._formula.character(element, coordinates)
            if character.get(point) != 1:
                raise ArithmeticError("the highest Weyl factor does not occur exactly once")
            self._characters[point] = character
        return self._characters[point]

    def _from_jantzen_sum(self, point: Point) -> Character | None:
        """The character, if the Weyl module's radical is a sum of distinct simple Weyl modules.

        One extension by that radical is then tilting. This spares small weights the
        basis: at p = 2 even the trivial module of E8 lies in an alcove of length 590.
        """
        radical = self._alcoves.jantzen_sum(point, self._p)
        if any(m != 1 or self._alcoves.jantzen_sum(mu, self._p) for mu, m in radical.items()):
            return None
        return {point: 1, **radical}

    def _by_weight(self, character: Character) -> dict[Weight, Any]:
        order = sorted(character, key=lambda x: (self._alcoves.height(x), x), reverse=True)
        return {tuple(c - 1 for c in point): ZZ(character[point]) for point in order}
