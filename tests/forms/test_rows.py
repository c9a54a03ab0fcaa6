"""Rows of the W-graph that are dropped, made again, or taken from another solver."""

import random
from contextlib import suppress

import numpy as np
import pytest

from sage_pcanon.kernel import _native


def test_dropped_rows_change_no_result(run):
    """The other solver lacks whole lengths, and so keeps its long rows."""
    whole, partial = run("B6", 2), run("B6", 2)
    table = whole.table(22)
    level = whole.cosets.words(whole.cosets.of_length(22, whole.control))
    words = set(random.Random(0).sample(level, 10))
    found = partial.rows(partial.build([partial.cosets.element(word) for word in words]))
    assert found == {row for row in table if row[0] in words}


@pytest.mark.parametrize("early", [0, 1, 2])
def test_the_graph_without_old_rows_has_the_edges_of_the_other_recursion(early, run):
    ours = run("B6", 0)
    w, z, _, mu = _native.mu_terms(ours.cosets, 20, ours.control, early)
    tops = random.Random(0).sample(ours.cosets.of_length(20, ours.control).tolist(), 40)
    basis = _native.KazhdanLusztig(ours.cosets)
    top, x, degree, coefficient = basis.polynomials(tops, ours.control)
    expected = np.stack([top, x, coefficient])[:, degree == 1]
    found = np.stack([w, z, mu])[:, np.isin(w, tops)]
    assert sorted(found.T.tolist()) == sorted(expected.T.tolist())


@pytest.mark.parametrize("name, parabolic", [("B4", []), ("D4", []), ("B5", [0, 2])])
def test_solvers_share_their_rows(name, parabolic, run):
    first, second, alone = (run(name, 2, parabolic) for _ in range(3))
    second.cosets.element([3, 2, 1, 0] if not parabolic else [3, 2, 1])  # for other numbers
    for length in range(1, 12):
        levels = [one.build(one.cosets.of_length(length, one.control)) for one in (first, second)]
        dump = first.solver.dump_rows(levels[0], first.control)
        second.solver.load_rows(dump, second.control)
    assert second.table(12) == alone.table(12)
    assert second.solver.rows_made == (0, 0)


def test_damaged_rows_never_crash_the_reader(run):
    first, chance, refused = run("B3", 2), random.Random(0), 0
    first.up_to(5)
    good = first.solver.dump_rows(first.cosets.of_length(5, first.control), first.control)
    for _ in range(300):
        second, data = run("B3", 2, threads=1), bytearray(good)
        second.up_to(5)
        data[chance.randrange(len(data))] = chance.choice([0, 1, 2, 9, 127, 255])
        refused += 1
        with suppress(ValueError, _native.Inconsistent):
            second.solver.load_rows(bytes(data), second.control)
            refused -= 1
    assert refused > 100
