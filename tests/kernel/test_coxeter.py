"""Coset tables and Kazhdan-Lusztig polynomials, against Sage's."""

import os

import pytest

from sage_pcanon.kernel._native import Control, Cosets, KazhdanLusztig

CASES = [
    (["A", 3], [], 6),
    (["B", 3], [], 6),
    (["B", 3], [0], 7),
    (["G", 2, 1], [1], 7),
    (["A", 2, 1], [], 4),
    (["C", 2, 1], [0, 2], 6),
]


@pytest.fixture(scope="module")
def weyl_group():
    if "libasan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("Sage switches stacks as it starts, which misleads the address sanitizer")
    pytest.importorskip("sage_pcanon.realization", reason="the oracle is Sage")
    from sage.combinat.root_system.weyl_group import WeylGroup

    return WeylGroup


@pytest.fixture(params=CASES, ids=str)
def case(request, weyl_group, job):
    """Sage's group, our job, the length, and Sage's element for each of our words."""
    cartan_type, parabolic, length = request.param
    group = weyl_group(cartan_type)
    nodes = group.index_set()
    matrix = [list(map(int, row)) for row in group.cartan_type().cartan_matrix().rows()]
    ours = job((matrix, parabolic), 0)
    words = ours.cosets.words(ours.up_to(length))
    theirs = {word: group.from_reduced_word([nodes[s] for s in word]) for word in words}
    return group, ours, [nodes[s] for s in parabolic], length, theirs


def test_cosets_and_the_bruhat_order(case):
    group, ours, parabolic, length, theirs = case
    minimal = {
        w
        for k in range(length + 1)
        for w in group.elements_of_length(k)
        if not any(w.has_left_descent(s) for s in parabolic)
    }
    assert len(theirs) == len(minimal) and set(theirs.values()) == minimal
    for word, w in list(theirs.items())[-5:]:
        x = ours.cosets.element(word)
        assert [group.index_set()[s] for s in ours.cosets.descents(x)] == w.descents()
        below = ours.cosets.words(ours.cosets.interval([x], ours.control))
        assert set(below) == {y for y in theirs if theirs[y].bruhat_le(w)}


def test_polynomials(case):
    from sage.combinat.kazhdan_lusztig import KazhdanLusztigPolynomial
    from sage.rings.integer_ring import ZZ

    group, ours, parabolic, length, theirs = case
    q = ZZ["q"].gen()
    oracle = KazhdanLusztigPolynomial(group, q)
    subgroup = {group.one()}
    for _ in range(6):
        subgroup |= {z.apply_simple_reflection(s) for z in subgroup for s in parabolic}
    table = ours.canonical(length)
    for w in list(theirs)[-2:]:
        for x in theirs:
            # n_{x,w} is the sum of (-v)^l(z) h_{zx,w}, and h_{x,w} = v^(l(w) - l(x)) P_{x,w}(v^-2).
            f = sum((-1) ** z.length() * oracle.P(z * theirs[x], theirs[w]) for z in subgroup)
            expected = {len(w) - len(x) - 2 * k: c for k, c in q.parent()(f).dict().items()}
            assert table[w].get(x, {}) == expected, (x, w)


def test_rows_and_mu_agree_with_the_polynomials(job):
    ours = job("twisted", 0)
    basis = KazhdanLusztig(ours.cosets)
    for word, terms in ours.canonical(9).items():
        w = ours.cosets.element(word)
        elements, numbers = basis.row(w, ours.control)
        assert terms == {
            ours.cosets.word(x): {d: c for d, c in enumerate(basis.polynomial(number)) if c}
            for x, number in zip(elements, numbers, strict=True)
        }
        mu = {ours.cosets.word(x): c for x, c in basis.mu(w, ours.control)}
        assert mu == {x: f[1] for x, f in terms.items() if 1 in f}


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Cosets([[2, -1]], []), "square"),
        (lambda: Cosets([[2, -1], [0, 2]], []), "generalised Cartan"),
        (lambda: Cosets([[2, 1], [1, 2]], []), "generalised Cartan"),
        (lambda: Cosets([[2]], [1]), "unknown node"),
        (lambda: Cosets([[2]], []).element([0, 0]), "not reduced"),
        (lambda: Cosets([[2]], [0]).element([0]), "not minimal"),
        (lambda: Cosets([[2]], []).word(5), "unknown element"),
        (lambda: Control(threads=0), "at least 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
