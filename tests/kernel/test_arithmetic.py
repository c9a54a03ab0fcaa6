"""Matrices modulo p^N, against Python's integers."""

import random

import numpy as np
import pytest

from sage_pcanon.kernel._native import PrecisionExhausted, Residues, vector_paths

# Every number of limbs that has its own loops, more than that, and the largest prime for lanes.
LANE_RINGS = [
    (2, 1),
    *((2, 23 * limbs) for limbs in (1, 2, 3, 4, 7, 11)),
    *((5, 10 * limbs) for limbs in (3, 5, 6, 8)),
    (3, 14 * 9),
    (3137, 2 * 10),
    (9999991, 3),
    (17, 5 * 64),
]
WIDE_RINGS = [(10000019, 3), (2**32 - 5, 2), (2**61 - 1, 1), (2**127 - 1, 3), (2, 1600), (3, 999)]
# Around the widths of vectors and strips, the depth of a pass, and the height of a band.
SHAPES = [(1, 1, 1), (3, 70, 1), (1, 1, 37), (2, 3, 2), (5, 9, 7), (3, 65, 26), (13, 67, 43)]


def random_matrix(rng, rows, columns, modulus, density=1.0):
    entries = [rng.randrange(modulus) * (rng.random() < density) for _ in range(rows * columns)]
    return np.array(entries, dtype=object).reshape(rows, columns)


def check_product(a, b, *ring):
    left, right, expected = (Residues(m.tolist(), *ring) for m in (a, b, a @ b))
    assert (left @ right).agreeing_digits(expected) == expected.digits, (a.shape, b.shape)


def check_products(p, digits, path):
    rng = random.Random(p + digits)
    modulus = p ** Residues([[0]], p, digits).digits
    for rows, inner, columns in SHAPES:
        density = rng.choice([1, 0.3])
        a = random_matrix(rng, rows, inner, modulus, density)
        b = random_matrix(rng, inner, columns, modulus, density)
        check_product(a, b, p, digits, path)


@pytest.mark.parametrize("p, digits", LANE_RINGS)
def test_products_in_lanes(p, digits, vector_path):
    check_products(p, digits, vector_path)


@pytest.mark.parametrize("p, digits", WIDE_RINGS)
def test_products_in_the_wide_ring(p, digits):
    check_products(p, digits, "")


def test_a_large_triangular_product(vector_path):
    rng = random.Random(1)
    a, b = (random_matrix(rng, 140, 140, 3**28) for _ in range(2))
    check_product(np.tril(a), np.triu(b)[:, 30:], 3, 28, vector_path)


@pytest.mark.parametrize("p, k", [(2, 23), (5, 10), (9999991, 1)])
@pytest.mark.parametrize("limbs", [1, 3, 11])
def test_the_largest_limbs_do_not_overflow(p, k, limbs, vector_path):
    # Nearly the largest: sums of equal powers of 2 would be exact at any size.
    entry = sum((p**k // 2 - 1) * p ** (k * i) for i in range(limbs))
    for rows, sign in (1, 1), (12, -1):
        a = np.full((rows, 200), entry, dtype=object)
        check_product(a, sign * np.full((200, 17), entry, dtype=object), p, k * limbs, vector_path)


@pytest.mark.parametrize("p, digits", [(2, 69), (3, 42), (7, 24), (2**61 - 1, 12), (2, 1600)])
@pytest.mark.parametrize("size", [1, 2, 7, 34])
def test_a_planted_solution_is_found(p, digits, size, vector_path):
    rng = random.Random(size)
    lower, upper = (np.tril(random_matrix(rng, size, size, 1000), -1) for _ in range(2))
    one = np.eye(size, dtype=int).astype(object)
    divisors = np.array([p ** rng.randrange(4) for _ in range(size)], dtype=object)
    a = ((one + lower) * divisors @ (one + upper.T))[rng.sample(range(size), size)]
    x = random_matrix(rng, size, 19, p**digits)
    left, right, expected = (Residues(m.tolist(), p, digits, vector_path) for m in (a, a @ x, x))
    assert left.solve(right).agreeing_digits(expected) >= digits - 3


@pytest.mark.parametrize("p", [3, 2**61 - 1])
def test_agreeing_digits_sees_each_digit(p):
    for k in range(30):
        assert Residues([[1, 5 - p**k]], p, 30).agreeing_digits(Residues([[1, 5]], p, 30)) == k


@pytest.mark.parametrize("p", [3, 2**61 - 1])
def test_what_has_no_integral_solution_is_refused(p, vector_path):
    right = Residues([[0], [1]], p, 4, vector_path)
    for rows in [[1, 0], [0, p]], [[1, 2], [2, 4]]:
        with pytest.raises(PrecisionExhausted):
            Residues(rows, p, 4, vector_path).solve(right)


def test_the_portable_path_is_always_there():
    assert vector_paths()[-1] == "portable"


@pytest.mark.parametrize(
    "ring, message",
    [((1, 3), "prime"), ((-3, 3), "prime"), ((3, 0), "at least 1"), ((3, 3, "mmx"), "'mmx'")],
)
def test_bad_rings(ring, message):
    with pytest.raises(ValueError, match=message):
        Residues([[1]], *ring)
