"""The names of the formats that we write. The command line needs them before numpy is there."""

import os

FORMATS = ("text", "csv", "json", "lievis", "latex")
_SUFFIXES = {".csv": "csv", ".json": "json", ".tex": "latex"}


def chosen(format: str | None, path: str | os.PathLike[str] | None) -> str:
    """The format that was asked for, or else the one that the name of the file suggests."""
    if format is None:
        return _SUFFIXES.get(os.path.splitext(path or "")[1].lower(), "text")
    if not isinstance(format, str) or format.lower() not in FORMATS:
        raise ValueError(f"unknown format {format!r}: the formats are {', '.join(FORMATS)}")
    return format.lower()
