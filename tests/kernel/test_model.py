"""What theory says of the model's results, and what must not change them."""

import random
import threading

import pytest

from sage_pcanon.kernel import _native

LARGE_PRIMES = [9999991, 2**61 - 1, 2**127 - 1]


def random_cartan_matrix(rng):
    rank = rng.choice([2, 3, 3, 4])
    matrix = [[2 * (s == t) for t in range(rank)] for s in range(rank)]
    for s in range(rank):
        for t in range(s):
            bond = rng.choice([(0, 0), (1, 1), (1, 1), (1, 2), (1, 3), (2, 2), (1, 4), (2, 5)])
            matrix[s][t], matrix[t][s] = (-n for n in rng.sample(bond, 2))
    return matrix


@pytest.mark.parametrize("seed", range(40))
def test_inversion_and_the_antispherical_quotient(seed, job):
    rng = random.Random(seed)
    matrix, p = random_cartan_matrix(rng), rng.choice([2, 2, 3, 5])
    length = {2: 14, 3: 7, 4: 5}[len(matrix)]
    algebra = job((matrix, []), p)
    table = algebra.table(length)
    inverse = {w: algebra.normal(w[::-1]) for w in table}
    for w, terms in table.items():
        assert table[inverse[w]] == {inverse[x]: f for x, f in terms.items()}

    parabolic = rng.sample(range(len(matrix)), rng.randrange(1, len(matrix)))
    module = job((matrix, parabolic), p).table(length)
    assert module == {w: {x: f for x, f in table[w].items() if x in module} for w in module}


def test_a_reducible_type_gives_products(job):
    b2, g2 = [[2, -1], [-2, 2]], [[2, -3], [-1, 2]]
    both = job(([*(row + [0, 0] for row in b2), *([0, 0] + row for row in g2)], []), 2).table(10)
    first, second = job((b2, []), 2).table(4), job((g2, []), 2).table(6)

    def values(terms):
        return {x: sum(c * 1000 ** (d + 5) for d, c in f.items()) for x, f in terms.items()}

    def join(x, y):
        return x + tuple(s + 2 for s in y)

    assert len(both) == 96
    for u in first:
        for w in second:
            assert values(both[join(u, w)]) == {
                join(x, y): a * b // 1000**5
                for x, a in values(first[u]).items()
                for y, b in values(second[w]).items()
            }


@pytest.mark.parametrize("p", [2, 3, 7])
def test_affine_a1_follows_the_digits_of_the_length(p, job):
    # The Weyl factors of a tilting module of SL2 change the signs of the lower digits in base p.
    for w, terms in job("A1~", p).table(70).items():
        lengths, rest, power = {0}, len(w), 1
        while rest >= p:
            lengths = {n + sign * (rest % p) * power for n in lengths for sign in (1, -1)}
            rest, power = rest // p, power * p
        assert {len(x): f for x, f in terms.items()} == {n + rest * power: {0: 1} for n in lengths}


def test_cartan_entries_of_a_whole_word(job):
    # Only residues modulo p decide, though the roots soon have hundreds of bits.
    huge = 3 * 2**61
    table = job(([[2, -2 - huge], [-2 - 3**39, 2]], [1]), 3).table(14)
    assert table == job("A1~", 3).table(14)


@pytest.mark.parametrize("p", [0, *LARGE_PRIMES])
@pytest.mark.parametrize("group", ["B3", "C2~", "twisted", "hyperbolic"])
def test_large_primes_give_the_canonical_basis(group, p, job):
    ours = job(group, p)
    assert all(terms == {w: {0: 1}} for w, terms in ours.table(9).items())
    assert ours.model.lost_digits == 0


@pytest.mark.parametrize("p", [10000019, 2**61 - 1])
def test_a_large_prime_that_divides_a_cartan_entry(p, job):
    table = job(([[2, -p], [-1, 2]], []), p).table(3)
    changed = [terms for terms in table.values() if len(terms) > 1]
    assert [sorted(map(len, terms)) for terms in changed] == [[1, 3]]


@pytest.mark.parametrize("digits", [300, 1500])
def test_many_limbs_and_the_wide_ring(digits, job):
    assert job("C2~", 2, digits).table(13) == job("C2~", 2).table(13)


def everything(ours, length):
    elements = ours.build(ours.up_to(length))
    return ours.model.dump_results(elements), ours.model.dump_matrices(elements)


@pytest.mark.parametrize("group, p, digits, length", [("C2~", 2, 46, 24), ("A2~", 3, 42, 40)])
def test_threads_and_paths_change_no_byte(group, p, digits, length, job):
    expected = everything(job(group, p, digits), length)
    for threads, path in enumerate(_native.vector_paths(), 2):
        ours = job(group, p, digits, threads=threads, vector_path=path)
        assert everything(ours, length) == expected, (threads, path)


@pytest.mark.parametrize("group, length", [("B3", 9), ("A2~", 20), ("hyperbolic", 8)])
def test_the_order_of_requests_changes_no_byte(group, length, job):
    first, second = job(group, 2, 46), job(group, 2, 46)
    words = first.cosets.words(first.up_to(length))
    for word in random.Random(0).sample(words, 10):
        second.build([second.cosets.element(word)])
    assert everything(second, length) == everything(first, length)


def test_one_element_needs_only_its_interval(job):
    ours = job("hyperbolic", 2, 46)
    ours.build([ours.cosets.element([0, 1] * 4)])
    assert ours.control.finished == 15
    ours.build([ours.cosets.element([0, 1] * 4 + [0])])
    assert ours.control.finished == 17


def test_a_stopped_call_keeps_what_was_finished(job):
    ours = job("A2~", 2, 69, threads=2)
    targets = ours.up_to(200)
    control = ours.control

    def stop_under_way():
        while control.finished < 150 and not over.wait(0.001):
            pass
        control.stop()

    over, stopper = threading.Event(), threading.Thread(target=stop_under_way)
    stopper.start()
    try:
        with pytest.raises(_native.Interrupted):
            ours.build(targets)
    finally:
        over.set()
        stopper.join()
    assert ours.model.known(targets).sum() == control.finished + 1 > 150
    ours.control = _native.Control(2)
    assert ours.table(28) == job("A2~", 2).table(28)


def test_the_model_goes_on_after_memory_ran_out(job):
    ours = job("A2~", 2, 46)
    ours.table(15)
    with pytest.raises(MemoryError, match="limit"):
        ours.model.build(ours.level(16), _native.Control(max_memory=1))
    assert everything(ours, 20) == everything(job("A2~", 2, 46), 20)


def test_misuse_is_refused(job):
    ours = job("A2~", 2)
    for call, message in [
        (lambda: ours.model.build(ours.level(3), ours.control), "shorter element"),
        (lambda: ours.model.build(ours.up_to(2), ours.control), "one length"),
        (lambda: ours.model.build([10**6], ours.control), "unknown element"),
        (lambda: ours.model.terms(ours.level(1)), "not been built"),
        (lambda: ours.model.dump_matrices(ours.level(1)), "no matrices"),
        (lambda: ours.model.restart(0), "at least 1"),
        (lambda: job("A2~", 1), "prime"),
        (lambda: job("A2~", 2, margin=-1), "negative"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert ours.table(12) == job("A2~", 2).table(12)
