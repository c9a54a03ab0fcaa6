"""Tilting characters against published values and against theorems."""

import json
import os
import pickle
import random
import signal
import threading
from collections import Counter
from itertools import product

import pytest

from sage_pcanon import LimitReached, TiltingCharacters

# isort: split
from sage.combinat.partition import Partition
from sage.combinat.root_system.root_system import RootSystem
from sage.sets.set import Set

PUBLISHED = [(2, p) for p in (2, 3, 5, 7)] + [(3, p) for p in (2, 3, 5, 7)]
PUBLISHED += [(4, 5), (4, 7), (5, 7)]


@pytest.fixture(params=["with Jantzen's sum", "by the basis alone"])
def either_way(request, monkeypatch):
    if request.param == "by the basis alone":
        monkeypatch.setattr(TiltingCharacters, "_from_jantzen_sum", lambda self, point: None)


def test_every_published_table_is_tested(shared):
    tables = json.loads((shared / "tables" / "tilting.json").read_text())
    assert set(tables) == {f"SL{n},p={p}" for n, p in PUBLISHED}


@pytest.mark.parametrize(("n", "p"), PUBLISHED)
def test_published_characters(shared, either_way, n, p):
    table = json.loads((shared / "tables" / "tilting.json").read_text())[f"SL{n},p={p}"]
    characters = TiltingCharacters(["A", n - 1], p)
    for weight, factors in table:
        assert characters.weyl_multiplicities(weight) == {tuple(mu): m for mu, m in factors}


@pytest.mark.parametrize(
    ("name", "p", "factors"),
    [
        ("C2", 2, [(0, 1), (0, 0)]),
        ("C2", 2, [(1, 0)]),
        ("B2", 2, [(1, 0), (0, 0)]),
        ("G2", 2, [(1, 0), (0, 0)]),
        ("G2", 2, [(0, 1)]),
        ("G2", 3, [(0, 1), (1, 0)]),
        ("G2", 3, [(1, 0)]),
        ("G2", 7, [(2, 0), (0, 0)]),
        ("A2", 3, [(4, 3), (5, 1), (0, 5), (1, 0)]),
        # The Lie algebra has a centre, or the short roots span an ideal.
        ("A3", 2, [(1, 0, 1), (0, 0, 0)]),
        ("B3", 2, [(1, 0, 0), (0, 0, 0)]),
        ("C3", 3, [(0, 1, 0), (0, 0, 0)]),
        ("F4", 3, [(0, 0, 0, 1), (0, 0, 0, 0)]),
    ],
)
def test_the_type_is_dualised(either_way, name, p, factors):
    found = TiltingCharacters(name, p).weyl_multiplicities(factors[0])
    assert list(found.items()) == [(weight, 1) for weight in factors]


def weights_of_sl2(n, p):
    """The weights of T(n), by Donkin's formula."""
    if n <= p - 1:
        return Counter(range(-n, n + 1, 2))
    m, r = divmod(n - (p - 1), p)
    first = Counter(k + e for k in range(1 - p, p, 2) for e in {r, -r})
    weights = Counter()
    for (a, i), (b, j) in product(first.items(), weights_of_sl2(m, p).items()):
        weights[a + p * b] += i * j
    return weights


@pytest.mark.parametrize("p", [2, 3, 5])
def test_donkins_formula_for_sl2(p):
    characters = TiltingCharacters("A1", p)
    for n in range(201):
        weights = weights_of_sl2(n, p)
        expected = {(k,): m for k in range(n + 1) if (m := weights[k] - weights[k + 2])}
        assert characters.weyl_multiplicities(n) == expected
        assert characters.dimension(n) == weights.total()


@pytest.mark.parametrize(
    ("name", "p", "bound"), [("A2", 2, 6), ("B2", 3, 6), ("G2", 2, 3), ("G2", 5, 5), ("C3", 3, 2)]
)
def test_jantzens_sum_and_the_basis_agree(name, p, bound, monkeypatch):
    quick, plain = TiltingCharacters(name, p), TiltingCharacters(name, p)
    monkeypatch.setattr(plain, "_from_jantzen_sum", lambda point: None)
    sizes = set()
    for weight in product(range(bound), repeat=quick.cartan_type().rank()):
        point = quick._point(weight)
        found, expected = quick._from_jantzen_sum(point), plain._character(point)
        assert found == expected or (found is None and len(expected) > 1)
        sizes.add(len(found or ()))
    assert sizes >= {0, 1, 2}


def test_small_weights_need_no_basis():
    assert TiltingCharacters("F4", 2).dimension([1, 0, 0, 0]) == 52 + 26
    assert TiltingCharacters("E6", 3).dimension([0, 1, 0, 0, 0, 0]) == 78 + 1
    assert TiltingCharacters("E7", 2).dimension([1] + [0] * 6) == 133 + 1
    assert TiltingCharacters("A11", 2).dimension([2] + [0] * 10) == 12 * 12
    assert TiltingCharacters("E8", 2).dimension([0] * 7 + [1]) == 248
    assert TiltingCharacters("E7", 3).dimension([2] * 7) == 3**63
    assert TiltingCharacters("A40", 2).dimension([1] + [0] * 39) == 41
    assert TiltingCharacters("A1", 2**31 - 1).dimension(2**31) == 2 * (2**31 - 1)


@pytest.mark.parametrize(("name", "p"), [("A1", 2), ("A2", 3), ("C2", 2), ("G2", 3), ("B3", 5)])
def test_characters_dimensions_and_products_fit_together(name, p):
    characters, rng = TiltingCharacters(name, p), random.Random(5)
    rank = characters.cartan_type().rank()
    for _ in range(3):
        a, b = (tuple(rng.randrange(1 + 4 // rank) for _ in range(rank)) for _ in "ab")
        assert characters.character(a).degree() == characters.dimension(a)
        summands = characters.tensor_product(a, b)
        total = sum(m * characters.character(weight) for weight, m in summands.items())
        assert total == characters.character(a) * characters.character(b)
        assert min(summands.values()) > 0


def test_tensor_powers_count_simple_modules_of_the_symmetric_group():
    # At p = 2, the simple modules of S_6 with at most two rows have the dimensions 1, 4 and 4.
    characters = TiltingCharacters("A1", 2)
    assert characters.tensor_product(*[1] * 6) == {(6,): 1, (4,): 4, (2,): 4}
    assert characters.tensor_product() == {(0,): 1}


@pytest.mark.parametrize("name", ["A1", "A3", "B3", "C3", "D4", "G2", "F4", "E6"])
def test_the_affine_type_is_sages(name):
    characters = TiltingCharacters(name, 2)
    ours = characters.p_canonical_basis().realization_of()
    assert ours._realization is type(ours._realization)(characters.cartan_type().dual().affine())


@pytest.mark.parametrize("name", ["A1", "A2", "B2", "C3", "G2", "F4", "E8"])
@pytest.mark.parametrize("p", [2, 5, 31])
def test_weights_to_alcoves_and_back(name, p):
    characters, rng = TiltingCharacters(name, p), random.Random(p)
    module = characters.p_canonical_basis().realization_of()
    for _ in range(4):
        weight = tuple(rng.randrange(2 * p) for _ in characters.cartan_type().index_set())
        word, base = characters.alcove(weight), characters.representative(weight)
        assert module._word(word) == word
        assert len(word) == characters._alcoves.length(characters._point(weight), p)
        assert characters.weight(word, base) == weight
        walls = characters._alcoves.coordinates(tuple(c + 1 for c in base), p)
        for s in (s for s, c in enumerate(walls) if c == 0):
            with pytest.raises(ValueError, match="not reduced"):
                characters.weight((*word, s), base)


def test_an_alcove_may_be_a_group_element():
    characters = TiltingCharacters("A2", 5)
    w = characters.p_canonical_basis().realization_of().group().from_reduced_word([0, 1])
    assert characters.weight(w) == (2, 5)


@pytest.mark.parametrize("name", ["A2", "B2", "G2"])
def test_weights_of_sage(name):
    characters, system = TiltingCharacters(name, 3), RootSystem(name)
    expected = characters.weyl_multiplicities((1, 2))
    lattices = system.weight_lattice(), system.weight_space(), system.ambient_space()
    for lattice in (*lattices, characters.character_ring().space()):
        weight = lattice.fundamental_weight(1) + 2 * lattice.fundamental_weight(2)
        assert characters.weyl_multiplicities(weight) == expected
    adjoint = {"A2": 8, "B2": 10, "G2": 14}[name]
    assert TiltingCharacters(name, 11).dimension(system.root_lattice().highest_root()) == adjoint


@pytest.mark.parametrize(
    ("weight", "cause"),
    [
        ((1, -1), "not dominant"),
        ((1,), "has 1 coordinate, but type B2 has rank 2"),
        (3, "has 1 coordinate"),
        ((1, 2, 3), "has 3 coordinates"),
        ((1.5, 0), "not all integers"),
        ((True, 0), "not all integers"),
        ("10", "not a weight"),
        (None, "not a weight"),
        ({1: 1, 2: 0}, "not a weight"),
        (RootSystem("C2").weight_lattice().rho(), "not a weight of type B2"),
        (RootSystem("B2").coweight_lattice().rho(), "not a weight of type B2"),
        (RootSystem("B2").weight_space().rho() / 2, "not all integers"),
        ((10**9, 0), "out of reach"),
        ((10**5000, 0), "out of reach"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_weights(weight, cause):
    characters = TiltingCharacters("B2", 3)
    for name in ("weyl_multiplicities", "character", "dimension", "tensor_product", "alcove"):
        with pytest.raises(ValueError, match=cause):
            getattr(characters, name)(weight)


@pytest.mark.parametrize(
    ("name", "p", "cause"),
    [
        ("A2~", 3, "not finite"),
        ("A1xA1", 3, "not a simple type"),
        ("D2", 3, "not a simple type"),
        ("H3", 3, "not crystallographic"),
        ("A2", 0, "must be a prime"),
        ("A2", 4, "must be a prime, not 4"),
    ],
)
def test_bad_groups(name, p, cause):
    with pytest.raises(ValueError, match=cause):
        TiltingCharacters(name, p)


def test_bad_alcoves():
    with pytest.raises(ValueError, match="not dominant"):
        TiltingCharacters("A2", 5).weight([1, 0])
    with pytest.raises(ValueError, match="unknown node"):
        TiltingCharacters("A2", 5).weight([3])
    with pytest.raises(ValueError, match="outside the closed fundamental alcove"):
        TiltingCharacters("G2", 3).weight([0])


def test_a_hopeless_request_can_be_stopped():
    hopeless = (3,) + (0,) * 7
    with pytest.raises(LimitReached):
        TiltingCharacters("E8", 2, max_time=0.3).dimension(hopeless)
    characters = TiltingCharacters("A2", 2)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            characters.dimension((300, 500))
    finally:
        timer.cancel()
    assert characters.dimension((2, 1)) == 24


def test_pickles(samples):
    characters = TiltingCharacters("C2", 2)
    assert pickle.loads(pickle.dumps(characters)) == characters != TiltingCharacters("B2", 2)
    stored = pickle.loads((samples / "tilting-characters-1.pickle").read_bytes())
    assert stored.weyl_multiplicities((0, 1)) == {(0, 1): 1, (0, 0): 1}


@pytest.mark.parametrize("kind", [Partition, Set, frozenset, set])
def test_what_only_looks_like_coordinates_is_no_weight(kind):
    with pytest.raises(ValueError, match="is not a weight"):
        TiltingCharacters("A2", 3).weyl_multiplicities(kind([2, 1]))
