"""With bounds on its errors, the model is right or asks for more, and its bounds hold."""

import random

import pytest

from sage_pcanon.kernel._native import PrecisionExhausted
from tests.kernel.test_precision import JOBS
from tests.kernel.test_storage import Reader


def entries(data, p):
    """Each entry of the main splitting of one element, with the digits that it claims."""
    reader = Reader(data)
    planes = reader.limbs
    base = p ** (reader.digits // (planes - 1))
    _word, _letter, costalks = reader.element(), reader.number(), reader.number()
    for _ in range(costalks):
        _upper, m, n, r = reader.element(), reader.number(), reader.number(), reader.number()
        sizes = [n * m, (m + n - r) * r, r * r, r * m, r * n, m * r, n * r]
        words = reader.limbs_of(r + m + n + planes * sum(sizes))[r + m + n :]
        for size in sizes:
            matrix, words = words[: planes * size], words[planes * size :]
            for *limbs, loss in (matrix[i::size] for i in range(size)):
                yield sum(limb * base**k for k, limb in enumerate(limbs)), reader.digits - loss


@pytest.mark.parametrize(
    "group, p, length", [("A2~", 2, 24), ("A2~", 5, 60), ("C2~", 3, 28), ("hyperbolic", 2, 8)]
)
def test_each_entry_has_the_digits_that_it_claims(group, p, length, job):
    ours = job(group, p, proof=True)
    ours.table(length)
    generous = job(group, p, 4 * ours.model.digits, proof=True)
    assert generous.table(length) == job(group, p).table(length)
    noisy = 0
    for w, other in zip(ours.level(length), generous.level(length), strict=True):
        dumps = ours.model.dump_matrices([w]), generous.model.dump_matrices([other])
        for (entry, sound), (true, _) in zip(*(entries(data, p) for data in dumps), strict=True):
            assert (entry - true) % p**sound == 0
            noisy += (entry - true) % p**ours.model.digits != 0
    assert noisy


def starve(job, group, p, length):
    """Return the first precision that proves the table. No run before it stored a wrong result."""
    expected, digits = job(group, p).table(length), 1
    while True:
        starved = job(group, p, digits, proof=True)
        try:
            assert starved.table(length) == expected
            return digits
        except PrecisionExhausted:
            found = starved.known_table(length)
            assert found == {w: expected[w] for w in found}
        digits = starved.model.digits + 1 + digits // 4


@pytest.mark.parametrize("group, p, length", JOBS)
def test_too_few_digits_prove_nothing_wrong(group, p, length, job):
    assert starve(job, group, p, length if length < 10 else length * 3 // 4) > 1


@pytest.mark.parametrize("seed", range(12))
def test_roots_that_hold_high_powers_of_p(seed, job):
    rng = random.Random(seed)
    p = rng.choice([2, 3, 17, 2**31 - 1])
    a, b = (rng.randint(1, 2) * p ** rng.choice([0, 1, 2]) + rng.randint(0, 2) for _ in "ab")
    starve(job, ([[2, -a], [-b, 2]], rng.choice([[], [0]])), p, 9)
