"""How a computation is run. No setting changes its result."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from operator import index
from typing import SupportsIndex

from sage_pcanon.engine.machine.quantities import read_duration, read_size, shown_value
from sage_pcanon.kernel import _native

DEDUCTIONS = ("descents", "inversion", "automorphisms", "stars", "parabolic", "positivity")
MOST_THREADS = 1024


@dataclass(frozen=True)
class Settings:
    r"""
    The options of a run, checked and in normal form. ``None`` is always the default.

    INPUT:

    - ``threads`` -- by default, the cores that this process may use
    - ``checkpoint`` -- a folder to save to and continue from
    - ``max_memory`` -- bytes or text such as ``"16G"``, for the whole process; never more than the
      machine or its cgroup has free
    - ``max_time`` -- seconds or text such as ``"2h"``, for each request
    - ``client`` -- a Dask ``Client``, or the address of a scheduler
    - ``progress`` -- by default, shown on a terminal and in Jupyter
    - ``digits`` -- the precision that the model starts with
    - ``vector_path`` -- one of the kernel's; by default the fastest
    - ``deductions`` -- the names of those that may be used; by default all. The model has only
      ``"automorphisms"``.
    - ``proof`` -- whether the model keeps a proved bound on the error of each entry

    EXAMPLES::

        sage: from sage_pcanon.engine import Settings
        sage: settings = Settings(max_memory="2G", max_time="1h30m")
        sage: settings.max_memory, settings.max_time
        (2147483648, 5400.0)
        sage: Settings(threads=0)
        Traceback (most recent call last):
        ...
        ValueError: threads must be an integer from 1 to 1024, not 0
    """

    # The types are those of the normal forms.
    threads: int | None = None
    checkpoint: str | None = None
    max_memory: int | None = None
    max_time: float | None = None
    client: object = None
    progress: bool | None = None
    digits: int | None = None
    vector_path: str | None = None
    deductions: tuple[str, ...] | None = None
    proof: bool = False

    def __post_init__(self) -> None:
        for name, read in _READERS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, read(value))
        if self.proof and self.checkpoint:
            raise ValueError("a proof cannot stand on the results of a checkpoint")


def checked_integer(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, SupportsIndex) and not isinstance(value, bool):
        with suppress(TypeError):
            if least <= index(value) <= most:
                return index(value)
    raise ValueError(f"{name} must be an integer from {least} to {most}, not {shown_value(value)}")


def checked_folder(value: object) -> str:
    if not isinstance(value, (str, os.PathLike)) or not os.fspath(value):
        raise ValueError(f"checkpoint must be the path of a folder, not {shown_value(value)}")
    return os.path.abspath(os.path.expanduser(value))


def _client(value: object) -> object:
    if not (isinstance(value, str) and value) and not hasattr(value, "scheduler_info"):
        raise ValueError(
            f"client must be a Dask Client or a scheduler's address, not {shown_value(value)}"
        )
    return value


def _progress(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"progress must be True, False or None, not {shown_value(value)}")
    return value


def _vector_path(value: object) -> str:
    if value not in (paths := _native.vector_paths()):
        raise ValueError(
            f"unknown vector path {shown_value(value)}: this processor has {', '.join(paths)}"
        )
    return str(value)


def _deductions(value: object) -> tuple[str, ...]:
    names = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    for name in names:
        if name not in DEDUCTIONS:
            raise ValueError(
                f"unknown deduction {shown_value(name)}: they are {', '.join(DEDUCTIONS)}"
            )
    return tuple(name for name in DEDUCTIONS if name in names)


_READERS: dict[str, Callable[[object], object]] = {
    "threads": lambda value: checked_integer("threads", value, 1, MOST_THREADS),
    "checkpoint": checked_folder,
    "max_memory": read_size,
    "max_time": read_duration,
    "client": _client,
    "progress": _progress,
    "digits": lambda value: checked_integer("digits", value, 1, 10**6),
    "vector_path": _vector_path,
    "deductions": _deductions,
}
