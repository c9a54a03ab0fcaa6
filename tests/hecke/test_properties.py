"""What theory guarantees, on seeded random Cartan matrices, parabolics and primes."""

import random
from itertools import combinations

import pytest

from sage_pcanon import SoergelHeckeAlgebra

BONDS = [(0, 0), (1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 2), (1, 4), (3, 2)]


class Case:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        rank = rng.choice([2, 3, 3, 4])
        cartan = [[2] * rank for _ in range(rank)]
        for s, t in combinations(range(rank), 2):
            a, b = rng.choice(BONDS[1:] if t == 1 else BONDS)
            cartan[s][t], cartan[t][s] = -a, -b
        self.H = SoergelHeckeAlgebra(cartan)
        self.p = rng.choice([2, 2, 3, 5])
        self.parabolic = rng.sample(range(rank), rng.randint(1, rank - 1))
        self.max_length = {2: 8, 3: 5, 4: 4}[rank]

    def words(self, space, count=4):
        """Some elements, with those that the prime changes if there are any."""
        pC = space.p_canonical(self.p)
        return [
            word
            for words in (pC.changed(max_length=self.max_length), pC.words(max_length=3))
            for word in self.rng.sample(words, min(count, len(words)))
        ]


@pytest.fixture(
    params=[*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 100))]
)
def case(request):
    return Case(request.param)


def is_positive(element):
    return all(c > 0 for f in element.coefficients() for c in f.coefficients())


def test_most_cases_have_torsion():
    cases = [Case(seed) for seed in range(8)]
    assert sum(bool(c.H.p_canonical(c.p).changed(max_length=c.max_length)) for c in cases) >= 5


def test_positive_and_self_dual(case):
    H = case.H
    spaces = [H, H.antispherical_module(case.parabolic), H.spherical_module(case.parabolic[:1])]
    for space in spaces:
        T, C, pC = space.standard(), space.canonical(), space.p_canonical(case.p)
        for w in case.words(space):
            assert is_positive(C(pC[w])) and is_positive(T(pC[w]))
            assert pC.m(w, w) == 1
            assert T(pC[w]).bar() == T(pC[w])
            assert pC(T(pC[w])) == pC[w]
            assert T(pC(T[w])) == T[w]


def test_inversion(case):
    T, pC = case.H.standard(), case.H.p_canonical(case.p)
    for w in case.words(case.H):
        assert T(pC[w]).map_support(lambda x: ~x) == T(pC[w[::-1]])


def test_the_antispherical_basis_is_the_image_of_the_algebras(case):
    H, N = case.H, case.H.antispherical_module(case.parabolic)
    for w in case.words(H) + case.words(N):
        image = N.standard()(H.standard()(H.p_canonical(case.p)[w]))
        minimal = H.group().from_reduced_word(w) in N.standard().indices()
        assert image == (N.p_canonical(case.p)[w] if minimal else 0)


def test_the_spherical_basis_lies_in_the_algebras(case):
    H, s = case.H, case.parabolic[0]
    M, T = H.spherical_module([s]), H.standard()
    for w in case.words(M):
        lifted = T.sum_of_terms(M.standard()(M.p_canonical(case.p)[w]))
        assert T(H.canonical()[s]) * lifted == H.p_canonical(case.p)[(s, *w)]


def test_structure_constants_are_positive_and_the_same_in_the_standard_basis(case):
    H = case.H
    pC = H.p_canonical(case.p)
    factors = pC.words(max_length=2)
    spaces = [H, H.antispherical_module(case.parabolic), H.spherical_module(case.parabolic[:1])]
    for space in spaces:
        T = space.standard()
        for w in case.words(space, 2):
            x, y = space.p_canonical(case.p)[w], pC[case.rng.choice(factors)]
            assert is_positive(x * y)
            assert T(x * y) == T(x) * H.standard()(y)
