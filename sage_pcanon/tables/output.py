"""Output files that appear whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise ``ValueError`` if ``whole_file`` could not write here. Nothing is changed."""
    name = os.fspath(path)
    try:
        if not name:
            cause = "the name is empty"
        elif os.path.isdir(name) or name.endswith(os.sep):
            cause = "it is a folder"
        elif os.path.exists(name) and not os.access(name, os.W_OK):
            cause = "permission denied"
        elif _is_stream(name):
            return
        elif not (target := Path(os.path.realpath(name))).parent.is_dir():
            cause = f"there is no folder {os.path.dirname(name) or target.parent}"
        else:
            target.exists()  # raises if the name is too long
            draft = _draft(target)
            draft.touch(exist_ok=False)
            draft.unlink()
            return
    except OSError as error:
        cause = str(error.strerror).lower()
    raise ValueError(f"cannot write {name!r}: {cause}")


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose bytes replace the file once the block has ended without an exception."""
    try:
        if _is_stream(path):
            # Appending leaves alone what a shell has put into a redirected /dev/stdout.
            with open(path, "ab") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        draft = _draft(target)
        try:
            with open(draft, "xb") as stream:
                if target.exists():
                    shutil.copymode(target, draft)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        if error.errno is not None:
            error.filename = os.fspath(path)
        raise


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether this is a device, a pipe or an open descriptor, which a rename would destroy."""
    if os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path)


def _draft(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
