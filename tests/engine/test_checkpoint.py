"""Extending, reading and refusing checkpoints, and their format."""

import fcntl
import json
import os
import shutil
import signal
import struct
from dataclasses import replace
from zlib import crc32

import pytest

from sage_pcanon.engine import (
    Computation,
    LimitReached,
    Settings,
    read_checkpoint,
)
from sage_pcanon.engine.checkpoints import checkpoint, paging, segment
from sage_pcanon.engine.solvers.model import ModelSolver
from sage_pcanon.kernel import _native

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


def assert_extends(case, folder, start, **settings):
    """The folder holds a table up to ``start``, and only the rest is built."""
    computation = case.building_all(checkpoint=folder, **settings)
    assert computation.table(case.length) == case.table()
    found, before = computation.statistics(), len(case.table(start).words)
    assert (found["loaded"], found["built"]) == (before, len(case.table().words) - before)


def test_a_finished_run_is_extended(case, folder):
    case.building_all(checkpoint=folder).compute(9)
    assert_extends(case, folder, 9)


def test_a_finished_run_loads_without_work_or_writing(case, folder):
    case.computation(checkpoint=folder).compute(case.length)
    before = contents(folder)
    assert_extends(case, folder, case.length)
    assert contents(folder) == before


def test_the_first_format_is_opened_and_extended(case, folder, samples):
    """Each sample is what ``compute(10)`` wrote in release 1.0. It must never be made again."""
    shutil.copytree(samples / "checkpoints-1" / case.algorithm, folder)
    assert read_checkpoint(folder) == (case.job, case.table(10))
    assert_extends(case, folder, 10)


def test_single_elements_are_saved_too(case, folder):
    word = case.table(9).words[-1]
    expansion = case.computation(checkpoint=folder).expansion(word)
    again = case.computation(checkpoint=folder)
    assert again.expansion(word) == expansion == case.table().expansions()[word]
    assert again.statistics()["built"] == 0
    assert again.table(case.length) == case.table()


@pytest.mark.parametrize("path", _native.vector_paths())
def test_threads_and_vector_paths_may_change(case, folder, path):
    case.building_all(checkpoint=folder, threads=1, vector_path=path).compute(12)
    assert_extends(case, folder, 12, threads=3, vector_path=_native.vector_paths()[-1])


def test_auto_takes_the_algorithm_of_the_folder(case, folder):
    case = replace(case, job=replace(case.job, cartan=[[2, -1], [-2, 2]], parabolic=()))
    case.computation(checkpoint=folder).compute()
    assert Computation(case.job, "auto", Settings(checkpoint=folder)).algorithm == case.algorithm


def test_a_higher_precision_is_kept_and_replaces_the_matrices(model, folder, eager_saves):
    first = model.computation(checkpoint=folder, digits=1)
    first.compute(12)
    assert first.statistics()["restarts"] > 0
    digits = {segment.read_header(path).digits for path in folder.glob("matrices-*")}
    assert digits == {first.statistics()["digits"]}
    second = model.computation(checkpoint=folder, digits=1)
    second.expansion(model.table(13).words[-1])
    assert second.statistics()["digits"] >= max(digits)
    assert second.table(model.length) == model.table()


def test_deleted_matrices_are_made_again(model, folder):
    model.computation(checkpoint=folder).compute(12)
    for path in folder.glob("matrices-*"):
        path.unlink()
    assert model.computation(checkpoint=folder).table(model.length) == model.table()


def test_the_first_format_goes_on_from_the_disk(model, folder, samples, monkeypatch):
    shutil.copytree(samples / "checkpoints-1" / "model", folder)
    monkeypatch.setattr(paging, "SHARE_TO_KEEP", 0)
    monkeypatch.setattr(paging, "LEAST_SHARE", 0)
    for length in 30, 33:
        computation = model.computation(checkpoint=folder)
        assert computation.table(length) == model.table(length)
    assert computation.statistics()["bytes_read"] > 0


def test_a_deleted_folder_is_filled_again(case, folder):
    computation = case.building_all(checkpoint=folder)
    computation.compute(6)
    shutil.rmtree(folder)
    computation.compute(9)
    assert_extends(case, folder, 9)


def test_damage_to_an_early_file_costs_only_its_elements(case, folder):
    for length in 3, 6, 12:
        case.computation(checkpoint=folder).compute(length)
    # The first file claims the folder, before any work.
    (folder / "results-000002.pcanon").write_bytes(b"")
    computation = case.computation(checkpoint=folder)
    with pytest.warns(RuntimeWarning, match="results-000002.pcanon is damaged"):
        assert computation.table(12) == case.table(12)
    assert 0 < computation.statistics()["built"] < len(case.table(3).words)


def test_a_live_run_can_be_read_but_not_joined(large, folder, once_saved):
    seen = []

    def look():
        try:
            seen.append(read_checkpoint(folder)[1])
            seen.append(large.computation(checkpoint=folder).table(1))
            large.computation(checkpoint=folder).compute(large.length)
        except ValueError as error:
            seen.append(str(error))
        finally:
            os.kill(os.getpid(), signal.SIGTERM)

    once_saved(look)
    with pytest.raises(LimitReached):
        large.computation(checkpoint=folder, threads=1).compute(large.length)
    part, short, refusal = seen
    assert len(large.assert_part(part)) > 1
    assert short == large.table(1)
    assert f"the checkpoint {folder} is in use by a live run" in refusal


def test_a_locked_folder_is_not_touched(case, folder):
    case.computation(checkpoint=folder).compute(4)
    (folder / "results-000003.pcanon.partial").write_bytes(b"being written")
    before = contents(folder)
    with open(folder / "run.lock") as lock, pytest.raises(ValueError, match="in use by a live run"):
        fcntl.flock(lock, fcntl.LOCK_EX)
        case.computation(checkpoint=folder).compute(5)
    assert contents(folder) == before


@pytest.mark.parametrize(
    "change", [{"p": 3}, {"parabolic": [0]}, {"cartan": [[2]], "parabolic": []}]
)
def test_another_job_is_refused(case, folder, change):
    case.computation(checkpoint=folder).compute(4)
    before = contents(folder)
    with pytest.raises(ValueError, match=r"belongs to another job \(p = 2"):
        replace(case, job=replace(case.job, **change)).computation(checkpoint=folder)
    assert contents(folder) == before


def test_another_algorithm_is_refused(model, folder):
    model.computation(checkpoint=folder).compute(4)
    with pytest.raises(ValueError, match="that of the algorithm 'model'"):
        replace(model, algorithm="forms").computation(checkpoint=folder)


def test_a_folder_that_another_job_took_meanwhile_is_refused(model, folder):
    waiting = model.computation(checkpoint=folder)
    replace(model, job=replace(model.job, p=3)).computation(checkpoint=folder).compute(4)
    before = contents(folder)
    with pytest.raises(ValueError, match="belongs to another job"):
        waiting.compute(6)
    assert contents(folder) == before


def test_a_newer_format_is_refused(model, folder, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(segment, "VERSION", segment.VERSION + 1)
        patch.setattr(ModelSolver, "checkpoint_format", segment.VERSION)
        model.computation(checkpoint=folder).compute(4)
    before = contents(folder)
    with pytest.raises(ValueError, match=f"has format {segment.VERSION + 1}.*use a newer release"):
        model.computation(checkpoint=folder)
    assert contents(folder) == before


def test_what_is_no_folder_is_refused(model, folder):
    with pytest.raises(ValueError, match="holds no sound checkpoint"):
        read_checkpoint(folder)
    folder.write_text("a file")
    for path in folder, folder / "below":
        with pytest.raises(ValueError, match="as a checkpoint: Not a directory"):
            model.computation(checkpoint=path)


def test_other_files_in_the_folder_are_left_alone(model, folder):
    folder.mkdir()
    for name in "notes.txt", "table.csv.partial", "results-1.pcanon":
        (folder / name).write_text("mine")
    before = contents(folder)
    model.computation(checkpoint=folder).compute(4)
    assert before.items() <= contents(folder).items()


def test_every_cut_and_every_flipped_bit_is_noticed(model, tmp_path):
    path = tmp_path / "results-000001.pcanon"
    segment.write(path, model.owner(), 7, [b"one", b"", b"three"])
    data = path.read_bytes()
    assert segment.read(path)[1] == [b"one", b"", b"three"]
    number = int.from_bytes(data, "little")
    flipped = [(number ^ 1 << bit).to_bytes(len(data), "little") for bit in range(8 * len(data))]
    with open(path, "r+b", buffering=0) as file:
        for damaged in [*flipped, data + b"\0", *(data[:size] for size in range(len(data)))]:
            os.pwrite(file.fileno(), damaged, 0)
            file.truncate(len(damaged))
            with pytest.raises(segment.DamagedSegment):
                segment.read(path)


def test_records_that_the_kernel_refuses_count_as_damage(case, folder):
    folder.mkdir()
    segment.write(folder / "results-000001.pcanon", case.owner(), 0, [b"\xff" * 20])
    with pytest.warns(RuntimeWarning, match="results-000001.pcanon is damaged"):
        assert case.computation(checkpoint=folder).table(5) == case.table(5)


def test_files_are_as_the_manual_describes_them(model, folder):
    model.building_all(checkpoint=folder).compute(2)
    data = (folder / "matrices-000001.pcanon").read_bytes()
    assert struct.unpack("<12sII", data[:20]) == (b"sage_pcanon\n", 1, crc32(data[:16]))
    at, blocks = 20, []
    while data[at:] != b"\xff" * 8:
        end = at + 8 + int.from_bytes(data[at : at + 8], "little")
        blocks.append(data[at + 8 : end])
        at = end + 4
        assert data[end:at] == struct.pack("<I", crc32(b"".join([data[:16], *blocks])))
    header = json.loads(blocks[0])
    assert header.keys() == {"job", "algorithm", "digits", "name", "stamp"}
    assert header["job"] == {
        "cartan": list(map(list, model.job.cartan)),
        "parabolic": [1, 2],
        "p": 2,
    }
    # After the header come the list of the elements, and the matrices of each of the three.
    assert len(blocks) == 5


def test_threads_write_files_side_by_side(model, folder, monkeypatch):
    monkeypatch.setattr(checkpoint, "LEAST_FILE_BYTES", 1)
    model.building_all(checkpoint=folder, threads=4).compute(12)
    assert len(list(folder.glob("matrices-*"))) > 4
    assert_extends(model, folder, 12)
