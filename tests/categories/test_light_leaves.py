"""Subexpressions, light leaves and double leaves, against Sage's own Hecke algebra."""

import random
from collections import Counter

import pytest

from sage_pcanon import SoergelHeckeAlgebra
from sage_pcanon.categories import AntisphericalStandardCategory, BottSamelsonCategory

# isort: split
from sage.algebras.iwahori_hecke_algebra import IwahoriHeckeAlgebra
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

v = LaurentPolynomialRing(ZZ, "v").gen()
PAIRS = [
    ("A1", [1, 1, 1], [1, 1]),
    ("A2", [1, 2, 1], [2, 1, 2]),
    ("A2", [1, 2, 1, 2], [2, 1, 1]),
    ("B2", [1, 2, 1, 2], [2, 1, 2, 1]),
    ("G2", [2, 1, 2, 1, 2], [1, 2, 1]),
    ("A3", [2, 1, 3, 2], [2, 3, 1, 2]),
    ("A1~", [0, 1, 0, 1], [1, 0, 1]),
]


def character(BS, word):
    """The coefficients of the product of the b_s in the standard basis."""
    T = IwahoriHeckeAlgebra(BS.group(), 1 / v, -v, base_ring=v.parent()).T()
    return dict(T.prod(T[s] + v for s in word))


@pytest.mark.parametrize("name, word", [(name, word) for name, word, _ in PAIRS])
def test_defects_give_the_character(name, word):
    BS = BottSamelsonCategory(name)
    for x, coefficient in character(BS, word).items():
        subexpressions = BS.subexpressions(word, x)
        assert sum(v ** e.defect() for e in subexpressions) == coefficient
        assert subexpressions.cardinality() == coefficient(1)
        assert all(e.light_leaf().degree() == e.defect() for e in subexpressions)


@pytest.mark.parametrize("name, source, target", PAIRS)
def test_double_leaves_are_independent_and_as_many_as_the_pairing_says(name, source, target):
    BS = BottSamelsonCategory(name)
    leaves = BS(source).Hom(BS(target)).double_leaves().values()
    left, right = character(BS, source), character(BS, target)
    pairing = sum(left[x] * right[x] for x in left if x in right)
    assert sum(v ** leaf.degree() for leaf in leaves) == pairing
    # What is independent at one point is independent.
    at_a_point = AntisphericalStandardCategory(name, [], point=True).localization()
    assert matrix([at_a_point(leaf).matrix().list() for leaf in leaves]).rank() == len(leaves)


@pytest.mark.parametrize("name, s, t", [("A2", 1, 2), ("B2", 1, 2), ("B2", 2, 1)])
def test_the_vertex_is_an_integral_combination_of_double_leaves(name, s, t):
    braid = BottSamelsonCategory(name, ZZ).braid(s, t)
    homset = braid.parent()
    leaves = homset.double_leaves()
    assert sum((c * leaves[key] for key, c in braid.coefficients().items()), homset.zero()) == braid


@pytest.mark.parametrize("name, parabolic", [("A2~", [1, 2]), ("B3", [2]), ("G2", [1])])
def test_antispherical_leaves_are_a_basis_modulo_lower_terms(name, parabolic):
    Lambda = AntisphericalStandardCategory(name, parabolic).localization()
    BS, generator = Lambda.domain(), random.Random(1)
    first = min(set(BS.index_set()) - set(parabolic))
    for _ in range(4):
        word = [first, *generator.choices(BS.index_set(), k=4)]
        subexpressions = list(BS.subexpressions(word, parabolic=parabolic))
        assert Counter(e.endpoint() for e in subexpressions) == Counter(Lambda(BS(word)))
        for x in set(Lambda(BS(word))):
            leaves = [Lambda(e.light_leaf()) for e in subexpressions if e.endpoint() == x]
            assert matrix([leaf.block(x).list() for leaf in leaves]).is_invertible()


@pytest.mark.parametrize("point", [None, True])
@pytest.mark.parametrize("name, parabolic", [("A2", [2]), ("B2", [1]), ("B2", [2]), ("G2", [1])])
def test_the_antispherical_action_is_one(name, parabolic, point):
    N, BS = AntisphericalStandardCategory(name, parabolic, point=point), BottSamelsonCategory(name)
    X = N([x for x in N.group() if not any(x.has_left_descent(s) for s in parabolic)])
    f, split = BS.braid(1, 2), BS.comultiplication(2)
    g = BS.light_leaf(f.codomain(), [1] + [0] * (len(f.codomain()) - 1))
    assert X @ (g * f) == (X @ g) * (X @ f)
    assert X @ (split @ g) == (X @ split) @ g
    assert not (X @ (split @ g)).is_zero()


def test_the_flip_reverses_composition_and_the_layers_rebuild_a_leaf():
    BS = BottSamelsonCategory("B2")
    for e in BS.subexpressions([2, 1, 2, 1, 2]):
        down = e.light_leaf()
        up = down.flip()
        assert up == BS.diagram(up.domain(), up.layers())
        assert up.flip() == down == BS.diagram(down.domain(), down.layers())


@pytest.mark.parametrize(
    "name, word", [("B2", [2, 1, 2]), ("G2", [1, 2, 1, 2, 1]), ("C3", [2, 3, 2, 1, 2, 3])]
)
@pytest.mark.parametrize("p", [2, 3])
def test_ranks_of_the_forms_decompose_a_bott_samelson_object(name, word, p):
    BS, H = BottSamelsonCategory(name, ZZ), SoergelHeckeAlgebra(name)
    pC, C = H.p_canonical(p, "model"), H.canonical()
    multiplicities = dict(pC(C.prod(C[s] for s in word)))
    for x in set(BS(word).localize()):
        ranks = {
            d: BS.local_intersection_form(word, x, d).change_ring(GF(p)).rank()
            for d in range(-2, 3)
        }
        assert sum(rank * v**d for d, rank in ranks.items()) == multiplicities.get(x, 0)
