"""One file of a checkpoint. doc/reference/checkpoints.rst describes the format."""

import json
import os
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

from sage_pcanon.engine.job import Job

VERSION = 1
MAGIC = b"sage_pcanon\n"
PARTIAL = ".partial"

# The preamble is the same in every version, so that damage is not taken for a newer format.
_PREAMBLE = struct.Struct("<12sI")
_SIZE = struct.Struct("<Q")
_CHECKSUM = struct.Struct("<I")


class Damaged(Exception):
    """The file is not as it was written."""


@dataclass(frozen=True)
class Header:
    job: Job
    algorithm: str
    digits: int
    name: str
    blocks: int
    # The CRC-32 of the checksums of the blocks: it tells one file of a name from another.
    contents: int


def _sealed(data: bytes) -> bytes:
    return data + _CHECKSUM.pack(crc32(data))


def write(path: Path, job: Job, algorithm: str, digits: int, blocks: Sequence[bytes]) -> Header:
    """Write a file that appears whole or not at all, also if the power fails."""
    checksums = [_CHECKSUM.pack(crc32(block)) for block in blocks]
    header = Header(job, algorithm, digits, path.name, len(blocks), crc32(b"".join(checksums)))
    text = json.dumps({**vars(header), "job": vars(job)}).encode()
    partial = path.with_name(path.name + PARTIAL)
    try:
        with open(partial, "wb") as file:
            file.write(_sealed(_PREAMBLE.pack(MAGIC, VERSION)))
            file.write(_SIZE.pack(len(text)) + _sealed(text))
            for block, checksum in zip(blocks, checksums, strict=True):
                file.writelines([_SIZE.pack(len(block)), block, checksum])
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, path)
    except BaseException:
        with suppress(OSError):
            partial.unlink()
        raise
    return header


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
        self._file = file
        self.left = os.fstat(file.fileno()).st_size

    def take(self, size: int) -> bytes:
        if size > self.left or len(data := self._file.read(size)) != size:
            raise Damaged("it is cut short")
        self.left -= size
        return data

    def sealed(self, size: int) -> tuple[bytes, bytes]:
        data, checksum = self.take(size), self.take(_CHECKSUM.size)
        if checksum != _CHECKSUM.pack(crc32(data)):
            raise Damaged("a checksum is wrong")
        return data, checksum

    def block(self) -> tuple[bytes, bytes]:
        return self.sealed(*_SIZE.unpack(self.take(_SIZE.size)))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Header, _Reader]]:
    try:
        with open(path, "rb") as file:
            reader = _Reader(file)
            magic, version = _PREAMBLE.unpack(reader.sealed(_PREAMBLE.size)[0])
            if magic != MAGIC:
                raise Damaged("it is another kind of file")
            if version > VERSION:
                raise ValueError(
                    f"the checkpoint {path.parent} has format {version}, and this release of"
                    f" sage_pcanon reads up to format {VERSION}: use a newer release"
                )
            try:
                fields = json.loads(reader.block()[0])
                header = Header(**{**fields, "job": Job(**fields["job"])})
            except (ValueError, TypeError, KeyError):
                raise Damaged("its header makes no sense") from None
            if header.name != path.name:
                raise Damaged(f"it was written as {header.name}")
            yield header, reader
    except FileNotFoundError:
        raise Damaged("it is missing") from None
    except OSError as error:
        raise ValueError(f"cannot read the checkpoint {path}: {error.strerror}") from None


def read_header(path: Path) -> Header:
    """``Damaged`` for a damaged header; ``ValueError`` for a newer format or an unreadable file."""
    with _opened(path) as (header, _):
        return header


def read(path: Path) -> tuple[Header, list[bytes]]:
    with _opened(path) as (header, reader):
        blocks = [reader.block() for _ in range(header.blocks)]
        if reader.left or crc32(b"".join(checksum for _, checksum in blocks)) != header.contents:
            raise Damaged("its blocks do not match its header")
        return header, [data for data, _ in blocks]
