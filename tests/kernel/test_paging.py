"""Matrices that have left the memory, and results that come from a symmetry."""

import os

import pytest

from sage_pcanon.kernel._native import MatricesLost

LENGTH = 34


def spill_all(ours, length, path):
    """Write the dumps one after another, with something before them."""
    data, ends = bytearray(b"header"), {}
    for w in ours.build(ours.up_to(length)):
        data += ours.model.dump_matrices([w])
        ends[w] = len(data)
    path.write_bytes(data)
    for w, end in ends.items():
        ours.model.note_saved(w, os.fsencode(path), end)
    return ours.model.spill(2**60, ours.control)


@pytest.mark.parametrize("p, digits, length", [(2, 69, LENGTH), (2**31 - 1, 60, 8)])
def test_steps_and_dumps_read_the_same_words_from_a_file(p, digits, length, job, tmp_path):
    group = "A2~" if p == 2 else "hyperbolic"
    ours, plain = job(group, p, digits, threads=2), job(group, p, digits)
    assert spill_all(ours, length - 2, tmp_path / "file") == ours.model.spilled_bytes > 0
    ours.model.drop_leaves()
    assert ours.table(length) == plain.table(length)
    assert ours.model.bytes_read > 0
    dumps = [side.model.dump_matrices(side.up_to(length)) for side in (ours, plain)]
    assert dumps[0] == dumps[1]


def test_the_coldest_go_first_and_only_so_many(job, tmp_path):
    ours = job("A2~", 2, 69)
    ours.build(ours.up_to(LENGTH))
    assert ours.model.spill(2**60, ours.control) == 0
    whole = spill_all(job("A2~", 2, 69), LENGTH, tmp_path / "file")
    end = len(b"header")
    for w in ours.up_to(LENGTH):
        end += len(ours.model.dump_matrices([w]))
        ours.model.note_saved(w, os.fsencode(tmp_path / "file"), end)
    assert whole // 4 <= ours.model.spill(whole // 4, ours.control) < whole // 2
    ours.model.dump_matrices(ours.level(LENGTH))
    assert ours.model.bytes_read == 0


@pytest.mark.parametrize(
    "damage, cause",
    [
        (lambda path: path.unlink(), "No such file"),
        (lambda path: path.write_bytes(b"header"), "cut short"),
        (lambda path: path.write_bytes(bytes(b ^ 1 for b in path.read_bytes())), "has changed"),
    ],
)
def test_a_file_that_has_changed_gives_no_result(damage, cause, job, tmp_path):
    ours = job("A2~", 2, 69, threads=2)
    spill_all(ours, LENGTH, tmp_path / "file")
    damage(tmp_path / "file")
    with pytest.raises(MatricesLost, match=f"file: .*{cause}"):
        ours.table(LENGTH + 1)
    ours.model.restart(69)
    assert ours.table(LENGTH + 1) == job("A2~", 2, 69).table(LENGTH + 1)


@pytest.mark.parametrize("group, length", [("A2~", LENGTH), ("C2~", 22), ("hyperbolic", 11)])
def test_no_step_reads_what_is_spent(group, length, job):
    ours, plain = job(group, 2, 92), job(group, 2, 92)
    for k in range(1, length + 1):
        ours.model.drop_spent(ours.build(ours.level(k)))
    assert ours.table(length) == plain.table(length)
    sizes = [side.model.matrix_bytes(side.up_to(length)).sum() for side in (ours, plain)]
    assert sizes[0] < sizes[1]
    with pytest.raises(ValueError, match="after its last use"):
        ours.model.dump_matrices(ours.up_to(length))


A3 = [[2, -1, 0, -1], [-1, 2, -1, 0], [0, -1, 2, -1], [-1, 0, -1, 2]]
D4 = [[2, -1, 0, 0], [-1, 2, -1, -1], [0, -1, 2, 0], [0, -1, 0, 2]]


@pytest.mark.parametrize(
    "group, length",
    [("A2~", 30), ((A3, [1, 2, 3]), 14), ((A3, []), 6), ((D4, []), 8), ("dihedral", 12)],
)
def test_an_image_has_the_result_that_a_step_would_store(group, length, job):
    ours, plain = job(group, 2, automorphisms=True), job(group, 2)
    dumps = [side.model.dump_results(side.build(side.up_to(length))) for side in (ours, plain)]
    assert dumps[0] == dumps[1]
    unbuilt = ~ours.model.has_matrices(ours.up_to(length))
    assert ours.model.images >= unbuilt.sum() > 0 == plain.model.images
    assert ours.table(length + 3) == plain.table(length + 3)


def test_a_cartan_matrix_that_is_not_symmetric_has_no_images(job):
    ours = job("G2", 3, automorphisms=True)
    assert ours.table(6) == job("G2", 3).table(6)
    assert ours.model.images == 0
