"""An output file appears whole or not at all."""

import os

import pytest

from sage_pcanon import SoergelHeckeAlgebra, write_table
from sage_pcanon.tables.output import whole_file


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file(failure, tmp_path):
    path = tmp_path / "table"
    path.write_bytes(b"old")
    with pytest.raises(type(failure)), whole_file(path) as stream:
        stream.write(b"half")
        stream.flush()
        assert path.read_bytes() == b"old"
        raise failure
    assert os.listdir(tmp_path) == ["table"] and path.read_bytes() == b"old"


def test_links_and_permissions_stay(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    with whole_file(link) as stream:
        stream.write(b"new")
    assert link.is_symlink() and target.read_bytes() == b"new"
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with whole_file(pipe) as stream:
            stream.write(b"new")
        assert reader.read() == b"new" and pipe.is_fifo()


def test_bad_requests_are_refused_before_any_work(tmp_path):
    H = SoergelHeckeAlgebra("G2~")
    pC = H.p_canonical(13, threads=1)
    for basis, path, keywords, message in [
        (pC, tmp_path / "no" / "t", {"max_length": 3}, "there is no folder"),
        (pC, tmp_path, {"max_length": 3}, "it is a folder"),
        (pC, tmp_path / "t", {"max_length": 3, "format": "xml"}, "unknown format 'xml'"),
        (pC, tmp_path / "t", {}, "give max_length"),
        (H.standard(), tmp_path / "t", {}, "only a p-canonical basis"),
    ]:
        with pytest.raises(ValueError, match=message):
            write_table(basis, path, **keywords)
    assert pC.statistics()["built"] == 0 and not os.listdir(tmp_path)
