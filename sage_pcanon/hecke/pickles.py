"""Pickles of bases and elements: a version and plain constructor data.

Stored pickles name ``restore`` and what it is given, so neither may be renamed.
"""

from typing import Any

VERSION = 1


def recipe(owner: Any, method: str, *arguments: Any, **options: Any) -> tuple[Any, ...]:
    """The value of ``__reduce__`` for what ``owner.method(*arguments, **options)`` makes."""
    return restore, (VERSION, owner, method, arguments, options)


def restore(
    version: int, owner: Any, method: str, arguments: tuple[Any, ...], options: dict[str, Any]
) -> Any:
    if version > VERSION:
        raise ValueError("this pickle was written by a newer release of sage_pcanon")
    return getattr(owner, method)(*arguments, **options)
