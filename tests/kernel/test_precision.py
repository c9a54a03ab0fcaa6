"""Starved of digits, the model is right or asks for more."""

import random

import pytest

from sage_pcanon.kernel._native import PrecisionExhausted

JOBS = [
    ("B3", 2, 9),
    ("G2", 2, 6),
    ("G2", 3, 6),
    ("A1~", 2, 70),
    ("A2~", 2, 22),
    ("A2~", 3, 30),
    ("C2~", 2, 16),
    ("C2~", 7, 50),
    ("G2~", 2, 18),
    ("G2~", 5, 36),
    ("twisted", 2, 11),
    ("hyperbolic", 2, 9),
    ("dihedral", 2, 20),
]
LONG_JOBS = [("A2~", 2, 36), ("A2~", 5, 90), ("C2~", 7, 70), ("C2~", 17, 130), ("G2~", 3, 40)]


def starve(job, group, p, length, margin):
    """Check what is stored at each precision from 1 up, and return the first that is enough."""
    generous = job(group, p)
    generous.table(length)
    expected = job(group, p, 2 * generous.model.digits).table(length)
    for digits in range(1, generous.model.digits + 1):
        starved = job(group, p, digits, margin=margin)
        if starved.model.digits > digits:
            continue  # It was rounded up to one that comes later.
        try:
            assert starved.table(length) == expected, digits
            return digits
        except PrecisionExhausted:
            found = starved.known_table(length)
            assert found == {w: expected[w] for w in found}, digits
    pytest.fail("no precision was enough")


@pytest.mark.parametrize("margin", [0, None])
@pytest.mark.parametrize(
    "group, p, length", [*JOBS, *(pytest.param(*j, marks=pytest.mark.slow) for j in LONG_JOBS)]
)
def test_every_precision_from_one_digit_up(group, p, length, margin, job):
    assert starve(job, group, p, length, margin) > 1


@pytest.mark.parametrize("seed", range(60))
def test_roots_that_hold_high_powers_of_p(seed, job):
    rng = random.Random(seed)
    p = rng.choice([2, 3, 5, 17])
    a, b = (rng.randint(1, 3) * p ** rng.choice([1, 2, 3, 8]) + rng.randint(-1, 2) for _ in "ab")
    starve(job, ([[2, -a], [-b, 2]], rng.choice([[], [0]])), p, 12, 0)


def test_a_root_that_holds_more_digits_than_the_margin(job):
    starve(job, ([[2, -17], [1 - 17**8, 2]], []), 17, 4, None)


@pytest.mark.parametrize("p, length, margin", [(2, 12, 24), (3, 12, 16), (17, 40, 6), (31, 70, 6)])
def test_the_default_margin(p, length, margin, job):
    ours = job("C2~", p)
    ours.table(length)
    least = ours.model.lost_digits + margin + 1
    assert job("C2~", p, least).table(length) == ours.table(length)
    # The digits may be rounded up, to limbs of one size.
    fewer = next(j for d in range(least, 0, -1) if (j := job("C2~", p, d)).model.digits < least - 1)
    with pytest.raises(PrecisionExhausted):
        fewer.table(length)


def test_a_restart_keeps_the_results(job):
    ours = job("A2~", 2, 30)
    with pytest.raises(PrecisionExhausted):
        ours.table(20)
    before = ours.known_table(20)
    ours.model.restart(46)
    assert ours.known_table(20) == before and len(before) > 10
    assert not ours.model.has_matrices(ours.up_to(20)[1:]).any()
    assert ours.table(20) == job("A2~", 2).table(20)
