"""Pickles: each is the record of one call, with a version. What it calls keeps its name for good.

Private classes and their attributes can thus change without breaking what users have stored.
"""

from importlib import import_module
from typing import Any

VERSION = 1


def call(owner: Any, name: str, *arguments: Any, **keywords: Any) -> tuple[Any, ...]:
    """The ``__reduce__`` of ``owner.name(...)``. ``None`` is ``sage_pcanon.categories``."""
    return restore, (VERSION, owner, name, arguments, keywords)


def restore(
    version: int, owner: Any, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]
) -> Any:
    """Repeat a recorded call. Pickles name this function."""
    if version > VERSION:
        raise ValueError(f"this pickle has the format {version}: it needs a later sage_pcanon")
    if owner is None:
        owner = import_module("sage_pcanon.categories")
    return getattr(owner, name)(*arguments, **keywords)
