"""One file of a checkpoint. doc/reference/checkpoints.rst describes the format."""

import json
import os
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import accumulate, chain
from pathlib import Path
from typing import BinaryIO, NamedTuple
from uuid import uuid4
from zlib import crc32

VERSION = 2
MAGIC = b"sage_pcanon\n"
PARTIAL = ".partial"

# The preamble is the same in every version, so that damage is not taken for a newer format.
_PREAMBLE = struct.Struct("<12sI")
_SIZE = struct.Struct("<Q")
_CHECKSUM = struct.Struct("<I")
_END = 2**64 - 1


class DamagedSegment(Exception):
    """The file is not as it was written."""


@dataclass(frozen=True)
class Header:
    # The fields of the job, as JSON gives them back.
    job: dict[str, object]
    algorithm: str
    digits: int
    name: str
    # Random: it tells one file of a name from another.
    stamp: str

    def described(self) -> str:
        fields = ", ".join(f"{name} = {value}" for name, value in self.job.items())
        return f"the algorithm {self.algorithm!r}, with {fields}"


class Owner(NamedTuple):
    """Whose files these are, and in which format they are written."""

    job: dict[str, object]
    algorithm: str
    version: int


def write(
    path: Path, owner: Owner, digits: int, blocks: Iterable[bytes], *, sync: bool = True
) -> Header:
    """Write a file that appears whole or not at all; with ``sync``, also if the power fails."""
    header = Header(owner.job, owner.algorithm, digits, path.name, uuid4().hex)
    text = json.dumps(vars(header)).encode()
    preamble, partial = _PREAMBLE.pack(MAGIC, owner.version), path.with_name(path.name + PARTIAL)
    try:
        with open(partial, "wb") as file:
            file.write(preamble + _CHECKSUM.pack(checksum := crc32(preamble)))
            for block in chain([text], blocks):
                checksum = crc32(block, checksum)
                file.writelines([_SIZE.pack(len(block)), block, _CHECKSUM.pack(checksum)])
            file.write(_SIZE.pack(_END))
            if sync:
                file.flush()
                os.fsync(file.fileno())
        os.replace(partial, path)
    except BaseException:
        with suppress(OSError):
            partial.unlink()
        raise
    return header


def block_ends(path: Path, sizes: Sequence[int]) -> list[int]:
    """Where in a file its last blocks end, given their sizes."""
    frame = _CHECKSUM.size + _SIZE.size
    ends = accumulate(reversed(sizes), lambda end, size: end - size - frame, initial=-frame)
    total = path.stat().st_size
    return [total + end for end in ends][-2::-1]


def sync_folder(folder: Path) -> None:
    """Make renames last. Some file systems cannot, and then only the newest files are at risk."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


class _Reader:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self._checksum = file, 0
        self._left = os.fstat(file.fileno()).st_size

    def take(self, size: int) -> bytes:
        if size > self._left or len(data := self._file.read(size)) != size:
            raise DamagedSegment("it is cut short")
        self._left -= size
        return data

    def sealed(self, size: int) -> bytes:
        data = self.take(size)
        self._checksum = crc32(data, self._checksum)
        if self.take(_CHECKSUM.size) != _CHECKSUM.pack(self._checksum):
            raise DamagedSegment("a checksum is wrong")
        return data

    def blocks(self) -> Iterator[bytes]:
        while (size := _SIZE.unpack(self.take(_SIZE.size))[0]) != _END:
            yield self.sealed(size)
        if self._left:
            raise DamagedSegment("it goes on after its end")


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Header, _Reader]]:
    try:
        with open(path, "rb") as file:
            reader = _Reader(file)
            magic, version = _PREAMBLE.unpack(reader.sealed(_PREAMBLE.size))
            if magic != MAGIC:
                raise DamagedSegment("it is another kind of file")
            if version > VERSION:
                raise ValueError(
                    f"the checkpoint {path.parent} has format {version}, and this release of"
                    f" sage_pcanon reads up to format {VERSION}: use a newer release"
                )
            try:
                header = Header(**json.loads(next(reader.blocks(), b"")))
                if not (isinstance(header.job, dict) and isinstance(header.digits, int)):
                    raise TypeError
            except (ValueError, TypeError):
                raise DamagedSegment("its header makes no sense") from None
            if header.name != path.name:
                raise DamagedSegment(f"it was written as {header.name}")
            yield header, reader
    except FileNotFoundError:
        raise DamagedSegment("it is missing") from None
    except OSError as error:
        raise ValueError(f"cannot read the checkpoint {path}: {error.strerror}") from None


def read_header(path: Path) -> Header:
    """``ValueError`` for a newer format or an unreadable file; else any fault is damage."""
    with _opened(path) as (header, _):
        return header


def read(path: Path) -> tuple[Header, list[bytes]]:
    with _opened(path) as (header, reader):
        return header, list(reader.blocks())
