"""Results and matrices as bytes, and what a step reads of them."""

import random
from contextlib import suppress
from itertools import product

import pytest

from sage_pcanon.kernel._native import Inconsistent

JOBS = [("B3", 2, 46, 9), ("A2~", 2, 46, 20), ("G2~", 3, 28, 20), ("hyperbolic", 2, 46, 7)]


def dumps(ours, length):
    elements = ours.build(ours.up_to(length))
    return ours.model.dump_results(elements), ours.model.dump_matrices(elements)


@pytest.mark.parametrize(
    "group, p, digits, length", [*JOBS, ("C2~", 2**61 - 1, 2, 12), ("C2~", 0, 1, 12)]
)
def test_another_model_continues_from_the_bytes(group, p, digits, length, job):
    first, second = job(group, p, digits), job(group, p, digits)
    results, matrices = dumps(first, length - 3)
    second.cosets.element(first.cosets.word(first.level(length)[-1]))  # for other numbers
    loaded = second.model.load_results(results)
    assert second.cosets.words(loaded) == first.cosets.words(first.up_to(length - 3))
    assert list(second.model.load_matrices(matrices)) == list(loaded)
    assert second.model.lost_digits == first.model.lost_digits
    assert dumps(second, length) == dumps(first, length)
    assert second.control.finished == len(first.up_to(length)) - len(loaded)


@pytest.mark.parametrize("group, p, digits, length", JOBS)
def test_a_step_reads_only_what_it_says_it_needs(group, p, digits, length, job):
    full = job(group, p, digits)
    results, _ = dumps(full, length - 1)
    full.table(length)
    for w in random.Random(0).sample(full.up_to(length)[1:], 12) + full.level(length)[:4]:
        bare = job(group, p, digits)
        bare.model.load_results(results)
        ours = [bare.cosets.element(full.cosets.word(w))]
        needed = bare.cosets.words(bare.model.needs(ours, bare.control))
        assert all(len(word) < full.cosets.length(w) for word in needed)
        bare.model.load_matrices(full.model.dump_matrices([*map(full.cosets.element, needed)]))
        bare.model.build(ours, bare.control)
        assert bare.model.dump_matrices(ours) == full.model.dump_matrices([w])


def test_dropped_matrices_are_built_again(job):
    ours = job("A2~", 2, 46)
    ours.table(18)
    dropped = random.Random(0).sample(ours.up_to(18)[1:], 40)
    assert ours.model.matrix_bytes(dropped).all()
    ours.model.drop_matrices(dropped)
    assert ours.model.known(dropped).all() and not ours.model.matrix_bytes(dropped).any()
    with pytest.raises(ValueError, match="matrices of a shorter element"):
        ours.model.build(ours.level(19), ours.control)
    assert dumps(ours, 22) == dumps(job("A2~", 2, 46), 22)


def test_bytes_that_do_not_belong_are_refused(job):
    results, matrices = dumps(job("C2~", 2, 46), 10)
    with pytest.raises(ValueError, match="before their element's result"):
        job("C2~", 2, 46).model.load_matrices(matrices)
    with pytest.raises(ValueError, match="another number of digits"):
        job("C2~", 2, 69).model.load_matrices(matrices)
    other_prime = job("C2~", 3)
    other_prime.table(10)
    with pytest.raises(Inconsistent, match="two computations"):
        other_prime.model.load_results(results)


def test_a_step_compares_its_result_with_a_loaded_one(job):
    results, _ = dumps(job("G2", 3, 28), 4)
    ours = job("G2", 2, 46)
    ours.model.load_results(results)
    with pytest.raises(Inconsistent, match="two computations"):
        ours.table(6)


def test_damaged_bytes_never_crash_the_reader(job):
    # Damage to a value is for the checkpoint's checksums to find. Here only the reader must hold.
    good = dumps(job("C2~", 2, 46), 7)
    rng, refused = random.Random(0), 0
    for trial in range(600):
        data = list(map(bytearray, good))
        damaged = data[trial % 2]
        place = rng.randrange(len(damaged))
        damaged[place : rng.choice([place + 1, None])] = [rng.choice([0, 1, 2, 127, 255])]
        ours = job("C2~", 2, 46)
        refused += 1
        with suppress(ValueError, Inconsistent):
            ours.model.load_results(bytes(data[0]))
            ours.model.load_matrices(bytes(data[1]))
            refused -= 1
    assert refused > 300


class Reader:
    """The layout of the matrices, as the manual gives it, for rings in lanes."""

    def __init__(self, data):
        self.bytes, self.words = iter(data), [()]
        self.digits, self.limbs, self.lost = self.number(), self.number(), self.number()

    def number(self):
        byte = next(self.bytes)
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def element(self):
        known, more = divmod(self.number(), 2)
        word = self.words[known]
        for _ in range(self.number() if more else 0):
            self.words.append(word := (*word, self.number()))
        return word

    def take(self, count):
        return bytes(next(self.bytes) for _ in range(count))

    def limbs_of(self, count):
        bits = int.from_bytes(self.take((count + 7) // 8), "little")
        return [
            int.from_bytes(self.take(3 * (bits >> i & 1)), "little", signed=True)
            for i in range(count)
        ]

    def main_forms(self, p):
        """For each costalk of the next element, the entries of degree 0 of its form."""
        base = p ** (self.digits // self.limbs)
        _word, _letter, costalks = self.element(), self.number(), self.number()
        for _ in range(costalks):
            _upper, m, n, r = self.element(), self.number(), self.number(), self.number()
            start = r + m + n + self.limbs * (n * m + (m + n - r) * r)
            words = self.limbs_of(start + self.limbs * (r * r + 2 * r * (m + n)))
            for i, j in product(range(r), repeat=2):
                if words[i] + words[j] == 0:
                    limbs = words[start + i * r + j :: r * r][: self.limbs]
                    yield sum(limb * base**k for k, limb in enumerate(limbs))


@pytest.mark.parametrize(
    "group, p, digits, more, length",
    [("C2~", 17, 25, 40, 120), ("C2~", 7, 32, 48, 62), ("A2~", 2, 46, 69, 29)],
)
def test_the_loss_seen_is_near_the_true_loss(group, p, digits, more, length, job):
    entries = []
    for ours in job(group, p, more, threads=2), job(group, p, digits, threads=2):
        ours.build(ours.up_to(length))
        dumped = (ours.model.dump_matrices([w]) for w in ours.level(length))
        entries.append([entry for data in dumped for entry in Reader(data).main_forms(p)])
    errors = [a - b for a, b in zip(*entries, strict=True)]
    sound = max(k for k in range(digits + 1) if all(error % p**k == 0 for error in errors))
    assert 0 < digits - sound <= ours.model.lost_digits + 1
