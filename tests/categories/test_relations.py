"""The defining relations of the diagrammatic category hold between the localised matrices."""

import pytest

from sage_pcanon.categories import AntisphericalStandardCategory, BottSamelsonCategory

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

TWO_COLOURS = [(name, *pair) for name in ("A1xA1", "A2", "B2", "G2") for pair in ((1, 2), (2, 1))]
two_colours = pytest.mark.parametrize("name, s, t", TWO_COLOURS)


def cup(BS, s):
    return BS.comultiplication(s) * BS.unit(s)


def cap(BS, s):
    return BS.counit(s) * BS.multiplication(s)


@pytest.mark.parametrize("ring", [ZZ, GF(2), GF(3)], ids=str)
@pytest.mark.parametrize("s", [1, 2])
def test_one_colour(s, ring):
    BS = BottSamelsonCategory("G2", ring)
    B, rings = BS([s]), BS.rings()
    unit, counit = BS.unit(s), BS.counit(s)
    merge, split = BS.multiplication(s), BS.comultiplication(s)
    assert merge * (unit @ B) == merge * (B @ unit) == B.identity()
    assert (counit @ B) * split == (B @ counit) * split == B.identity()
    assert merge * (merge @ B) == merge * (B @ merge)
    assert (split @ B) * split == (B @ split) * split
    assert (merge @ B) * (B @ split) == split * merge == (B @ merge) * (split @ B)
    assert (merge * split).is_zero() and not (split * merge).is_zero()
    assert counit * unit == BS.polynomial(rings.root(s))
    a1, a2 = rings.polynomial_ring().gens()
    for f in (a1, a2, a1**2 * a2 + a2**3):
        forced = (
            B.identity() * rings.act([s], f) + unit * BS.polynomial(rings.demazure(s, f)) * counit
        )
        assert f * B.identity() == forced


@two_colours
def test_the_vertex_is_cyclic(name, s, t):
    BS = BottSamelsonCategory(name)
    braid = BS.braid(s, t)
    *start, last = braid.domain().word()
    turned = (
        (cap(BS, t) @ braid.domain())
        * (BS([t]) @ braid @ BS([last]))
        * (BS([t, *start]) @ cup(BS, last))
    )
    assert turned == BS.braid(t, s) == braid.flip()


@two_colours
def test_two_colour_associativity(name, s, t):
    BS = BottSamelsonCategory(name)
    braid = BS.braid(s, t)
    *start, last = braid.domain().word()
    twice = (BS([t]) @ braid) * (braid @ BS([last])) * (BS(start) @ BS.comultiplication(last))
    assert twice == (BS.comultiplication(t) @ BS(start)) * braid


def jones_wenzl(BS, word):
    """By Wenzl's recursion, from dots, trivalent vertices and the Cartan matrix alone."""
    projector, loop = BS(word[:2]).identity(), None
    for k in range(2, len(word)):
        outer, inner = word[k], word[k - 1]
        entry = BS.cartan_matrix()[outer - 1, inner - 1]
        loop = entry if loop is None else entry - 1 / loop
        dot, strand = BS.counit(inner), BS([outer])
        pitchfork = BS(word[: k - 2]) @ (BS.multiplication(outer) * (strand @ dot @ strand))
        wider = projector @ strand
        projector = wider - 1 / loop * (wider * pitchfork.flip()) * (pitchfork * wider)
    return projector


@two_colours
def test_jones_wenzl(name, s, t):
    BS = BottSamelsonCategory(name)
    braid = BS.braid(s, t)
    *start, last = word = braid.domain().word()
    projector = jones_wenzl(BS, word)
    assert (BS.counit(t) @ BS(start)) * braid == (BS(start) @ BS.counit(last)) * projector
    assert BS.braid(t, s) * braid == projector


@pytest.mark.parametrize("name, s, t", [(f"{name}xA1", s, t) for name, s, t in TWO_COLOURS])
def test_zamolodchikov_for_a_distant_colour(name, s, t):
    BS = BottSamelsonCategory(name)
    braid, distant = BS.braid(s, t), BS([3])

    def across(word):
        move = (distant * BS(word)).identity()
        for k, r in enumerate(word):
            move = (BS(word[:k]) @ BS.braid(3, r) @ BS(word[k + 1 :])) * move
        return move

    before, after = across(braid.domain().word()), across(braid.codomain().word())
    assert (braid @ distant) * before == after * (distant @ braid)


def moves(BS, word):
    """Yield each braid move on a word: its position, its vertex and the new word."""
    for k in range(len(word) - 1):
        braid = BS.braid(word[k], word[k + 1])
        end = k + len(braid.domain())
        if word[k:end] == braid.domain().word():
            yield k, braid, word[:k] + braid.codomain().word() + word[end:]


def paths(BS, word, allowed):
    """A shortest list of moves to each word that ``allowed(move)`` lets one reach."""
    found, queue = {word: []}, [word]
    for current in queue:
        for k, braid, new in moves(BS, current):
            if new not in found and allowed(braid, new):
                found[new] = [*found[current], (current, k, braid)]
                queue.append(new)
    return found


def both_ways_round(BS, start, X):
    """The reduced words of the longest element form a circle, up to commutations.

    Give the action on ``X`` of the two paths from a word to the opposite side.
    """

    def commuted(word):
        return frozenset(paths(BS, word, lambda braid, _: len(braid.domain()) == 2))

    classes = {word: commuted(word) for word in paths(BS, start, lambda *_: True)}
    neighbours = {
        c: {classes[m[2]] for word in c for m in moves(BS, word)} for c in classes.values()
    }
    arcs = [[classes[start], c] for c in neighbours[classes[start]] - {classes[start]}]
    for arc in arcs:
        while len(arc) <= len(neighbours) // 2:
            (following,) = neighbours[arc[-1]] - set(arc)
            arc.append(following)
    assert len(arcs) == 2 and arcs[0][-1] == arcs[1][-1]
    for arc in arcs:
        path = paths(BS, start, lambda _, new, arc=arc: classes[new] in arc)[min(arc[-1])]
        result = (X @ BS(start)).identity()
        for word, k, braid in path:
            result = (X @ BS(word[:k]) @ braid @ BS(word[k + len(braid.domain()) :])) * result
        yield result


A3 = 1, 2, 1, 3, 2, 1
B3 = 1, 2, 3, 1, 2, 3, 1, 2, 3


@pytest.mark.parametrize(
    "name, start, point",
    [
        ("A3", A3, None),
        ("B3", B3, (3, 17, 101)),
        ("C3", B3, (3, 17, 101)),
        pytest.param("B3", B3, None, marks=pytest.mark.slow),
        pytest.param("C3", B3, None, marks=pytest.mark.slow),
    ],
)
def test_zamolodchikov_in_rank_three(name, start, point):
    X = AntisphericalStandardCategory(name, [], point=point).one()
    left, right = both_ways_round(BottSamelsonCategory(name), start, X)
    assert left == right
    assert left.block(start) == 1


def test_other_paths_agree_only_up_to_lower_terms():
    X, start = AntisphericalStandardCategory("A3", [], point=True).one(), (1, 2, 3, 2, 1, 2)
    left, right = both_ways_round(BottSamelsonCategory("A3"), start, X)
    assert left != right
    assert left.block(start) == right.block(start)
