"""Intersection forms of words, and torsion primes."""

import random

import pytest

from sage_pcanon import SoergelHeckeAlgebra
from sage_pcanon.categories import BottSamelsonCategory

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF

HYPERBOLIC = [[2, -2, 0], [-2, 2, -1], [0, -3, 2]]


def test_the_form_of_A7():
    word = [3, 2, 1, 5, 4, 3, 2, 6, 5, 4, 3, 7, 6, 5]
    form = SoergelHeckeAlgebra("A7").intersection_form(word, [2, 3, 2, 5, 6, 5], 0)
    assert [abs(entry) for entry in form.list()] == [2]


@pytest.mark.parametrize("group", ["B3", "G2", "D4", "A1~", "C2~", HYPERBOLIC], ids=str)
@pytest.mark.parametrize("p", [2, 3])
def test_ranks_decompose_a_bott_samelson_object(group, p):
    H, rng = SoergelHeckeAlgebra(group), random.Random(p)
    pC = H.p_canonical(p, algorithm="model")
    for _ in range(3):
        word = rng.choices(H.index_set(), k=7)
        summands = pC(H.bott_samelson(word))
        for x in H.standard()(H.bott_samelson(word)).support():
            ranks = {
                d: H.intersection_form(word, x, d).change_ring(GF(p)).rank() for d in range(-7, 8)
            }
            assert {d: r for d, r in ranks.items() if r} == summands[x].dict(), (word, x)


@pytest.mark.parametrize(
    "group, word, x", [("B3", [3, 2, 3, 1, 2, 3], [3, 1]), ("G2", [1, 2, 1, 2, 1, 1], [1])]
)
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_the_categories_give_the_same_elementary_divisors(group, word, x, degree):
    ours = SoergelHeckeAlgebra(group).intersection_form(word, x, degree)
    theirs = BottSamelsonCategory(group).local_intersection_form(word, x, degree)
    assert ours.dimensions() == theirs.dimensions()
    assert ours.elementary_divisors() == theirs.change_ring(ours.base_ring()).elementary_divisors()


def test_large_entries_take_more_primes():
    a, b = 32749, 32719
    H, word = SoergelHeckeAlgebra([[2, -a], [-b, 2]]), [0, 1] * 7
    form = H.intersection_form(word, word[:2])
    assert max(map(abs, form.list())) > 2**80
    for p in (2, 3, 7):
        summands = H.p_canonical(p, algorithm="model")(H.bott_samelson(word))
        assert form.change_ring(GF(p)).rank() == summands[word[:2]]
    assert abs(H.intersection_form(word[:4], word[:2]).det()) == a * b - 1


def test_a_long_word_costs_only_its_leaves():
    word = [0, 1] * 50
    form = SoergelHeckeAlgebra("A1~").intersection_form(word, word[:-2])
    assert (form.nrows(), abs(form.det())) == (98, 99)
    E8 = SoergelHeckeAlgebra("E8")
    longest = list(range(1, 9)) * 15
    assert E8.intersection_form([*longest, 1], longest, 1).list() in ([1], [-1])


def test_forms_without_leaves_are_empty():
    H = SoergelHeckeAlgebra("B3")
    for arguments in ([1, 2], [3], 0), ([1, 2], [2, 1], 0), ([1], [1], 10**9), ([1, 2], [1], 0):
        assert H.intersection_form(*arguments).dimensions() == (0, 0)
    assert H.intersection_form([1], [], 1).dimensions() == (1, 0)
    assert H.intersection_form([], []).list() == [1]


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([1, 4], [1]), "node"),
        (([1, 2], [1, 1]), "not reduced"),
        (([1, 2], [1], 0.5), "degree must be an integer"),
        (([1, 2] * 600, [1]), "at most 1024 letters"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        SoergelHeckeAlgebra("B3").intersection_form(*arguments)


@pytest.mark.parametrize(
    "name, primes",
    [
        *((f"A{n}", []) for n in range(1, 7)),
        *((name, [2]) for name in ("A7", "B3", "C3", "D4")),
        *((name, [2, 3]) for name in ("G2", "F4", "A1xG2")),
        ("E6", [2, 3, 5, 7]),
    ],
)
def test_torsion_primes_have_witnesses(name, primes):
    H = SoergelHeckeAlgebra(name)
    assert H.torsion_primes() == primes
    for p, (word, element, degree, form) in H.torsion_witnesses().items():
        assert form == H.intersection_form(word, element, degree)
        assert form.change_ring(GF(p)).rank() < form.rank()


@pytest.mark.parametrize("name, message", [("A2~", "infinite"), ("E8", "cannot fit")])
def test_torsion_is_refused_at_once(name, message):
    with pytest.raises(ValueError, match=message):
        SoergelHeckeAlgebra(name).torsion_primes()
