"""Agreement with Sage's own Kazhdan-Lusztig polynomials and Hecke algebra."""

import random

import pytest

from sage_pcanon import SoergelHeckeAlgebra

# isort: split
from sage.algebras.iwahori_hecke_algebra import IwahoriHeckeAlgebra
from sage.combinat.kazhdan_lusztig import KazhdanLusztigPolynomial
from sage.rings.integer_ring import ZZ

v = SoergelHeckeAlgebra("A1").base_ring().gen()


def kazhdan_lusztig(H):
    """Sage's polynomials, in Soergel's normalisation."""
    polynomials = KazhdanLusztigPolynomial(H.group(), ZZ["q"].gen())
    return lambda x, w: v ** (w.length() - x.length()) * ZZ["q"](polynomials.P(x, w))(v**-2)


@pytest.mark.parametrize(
    "data, max_length",
    [
        ("A3", 4),
        ("G2", None),
        ("A2~", 4),
        ([[2, -3], [-2, 2]], 4),
        pytest.param("B3", None, marks=pytest.mark.slow),
    ],
)
def test_polynomials_at_zero_and_at_a_large_prime(data, max_length):
    H = SoergelHeckeAlgebra(data)
    h, T = kazhdan_lusztig(H), H.standard()
    elements = [T[word].leading_support() for word in H.canonical().words(max_length=max_length)]
    for w in elements:
        expected = T.sum_of_terms((x, h(x, w)) for x in elements if x.bruhat_le(w))
        for basis in (H.canonical(), H.p_canonical(0), H.p_canonical(101, "model")):
            assert T(basis[w]) == expected
        assert H.p_canonical(101).h((), w) == expected[()]


def test_parabolic_polynomials_by_deodhars_formulas():
    H = SoergelHeckeAlgebra("A3")
    W, h = H.group(), kazhdan_lusztig(H)
    s1, s3 = W.simple_reflection(1), W.simple_reflection(3)
    N, M = H.antispherical_module([1, 3]), H.spherical_module([1, 3])
    minimal = list(N.standard().indices())
    assert len(minimal) == 6
    for w in minimal:
        for x in minimal:
            alternating = sum((-v) ** u.length() * h(u * x, w) for u in (W.one(), s1, s3, s1 * s3))
            assert N.canonical().n(x, w) == alternating
            assert M.canonical().h(x, w) == h(s1 * s3 * x, s1 * s3 * w)


def test_a_matrix_without_a_name_has_sages_algebra_too():
    H = SoergelHeckeAlgebra([[2, -5], [-1, 2]])
    x, T = H.p_canonical(5)[0, 1, 0], H.iwahori_hecke_algebra().T()
    assert H.standard()(T(x) * T(x)) == x * x


@pytest.mark.parametrize("name", ["B2", "A2~"])
def test_products_and_bar_against_iwahori_hecke(name):
    H, rng = SoergelHeckeAlgebra(name), random.Random(name)
    K = IwahoriHeckeAlgebra(name, 1 / v, -v)
    words = H.canonical().words(max_length=3)
    for basis in (H.standard(), H.canonical(), H.p_canonical(2)):
        for _ in range(4):
            x, y = (basis[rng.choice(words)] - v ** rng.randint(-2, 2) * basis[1] for _ in "xy")
            theirs = x.to_iwahori_hecke_algebra(K) * y.to_iwahori_hecke_algebra(K)
            assert (x * y).to_iwahori_hecke_algebra(K) == theirs
            assert basis(theirs) == x * y
            assert basis(theirs.bar()) == (x * y).bar()


def test_canonical_basis_is_sages_cp():
    H = SoergelHeckeAlgebra("B2")
    Cp = IwahoriHeckeAlgebra("B2", 1 / v, -v).Cp()
    for w in Cp.indices():
        assert H.canonical()(Cp[w]) == H.canonical()[w]
        assert H.canonical()[w].to_iwahori_hecke_algebra(Cp) == Cp[w]


def test_sages_algebra_converts_bases_made_before_and_after_it():
    H = SoergelHeckeAlgebra("C2")
    before, T = H.canonical(), H.iwahori_hecke_algebra().T()
    Cp = H.iwahori_hecke_algebra().Cp()
    assert Cp(H.p_canonical(2)[1, 2, 1]) == Cp[1, 2, 1] + Cp[1]
    assert T(before[1]) == T(H.p_canonical(7)[1]) == T[1] + v


def test_other_iwahori_hecke_algebras_are_refused():
    T = SoergelHeckeAlgebra("A2").standard()
    for K, cause in [
        (IwahoriHeckeAlgebra("A2", v**2), "quadratic relation"),
        (IwahoriHeckeAlgebra("A2", ZZ(1)), "quadratic relation"),
        (IwahoriHeckeAlgebra("B2", 1 / v, -v), "not the Weyl group"),
    ]:
        with pytest.raises(ValueError, match=cause):
            T(K.T()[1])
        with pytest.raises(ValueError, match=cause):
            T[1].to_iwahori_hecke_algebra(K)
