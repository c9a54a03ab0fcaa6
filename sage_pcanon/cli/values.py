"""The values of options as people type them. Each function is a ``type=`` of argparse."""

import re
from argparse import ArgumentTypeError

from sage_pcanon.tables.output import check_writable

_NUMBER = r"(\d{1,15}(?:\.\d{0,15})?|\.\d{1,15})"
_SECONDS = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}


def integer(text: str) -> int:
    if not re.fullmatch(r"[-+]?\d{1,18}", text.strip(), re.ASCII):
        raise ArgumentTypeError(f"{text!r} is not an integer of at most 18 digits")
    return int(text)


def natural(text: str) -> int:
    if (value := integer(text)) < 0:
        raise ArgumentTypeError(f"it must be 0 or more, not {value}")
    return value


def positive(text: str) -> int:
    if (value := integer(text)) < 1:
        raise ArgumentTypeError(f"it must be 1 or more, not {value}")
    return value


def size(text: str) -> int:
    """Bytes, from ``500M`` or ``1.5GiB``. All units are powers of 1024."""
    found = re.fullmatch(_NUMBER + r" ?(?:([kmgt])(?:i?b)?|b)", text.strip().lower(), re.ASCII)
    if not found or not float(found[1]):
        raise ArgumentTypeError(f"{text!r} is not a size with its unit, such as 500M or 16GiB")
    return max(1, int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " ")))


def duration(text: str) -> float:
    """Seconds, from ``90``, ``15m``, ``1h30m``, ``2d`` or ``12:00:00``."""
    squeezed = "".join(text.lower().split())
    part = _NUMBER + "(s|min|m|h|d)"
    seconds = 0.0
    if clock := re.fullmatch(r"(?:(\d{1,4})-)?(\d{1,6}):([0-5]\d):([0-5]\d)", squeezed, re.ASCII):
        seconds = sum(int(clock[i] or 0) * _SECONDS[unit] for i, unit in enumerate("dhms", 1))
    elif re.fullmatch(_NUMBER, squeezed, re.ASCII):
        seconds = float(squeezed)
    elif re.fullmatch(f"(?:{part}){{1,4}}", squeezed, re.ASCII):
        seconds = sum(float(number) * _SECONDS[unit] for number, unit in re.findall(part, squeezed))
    if not seconds:
        raise ArgumentTypeError(f"{text!r} is not a time, such as 90s, 15m, 1h30m, 2d or 12:00:00")
    return seconds


def writable(text: str) -> str | None:
    """The name of an output file; ``None`` for ``-``, the standard output."""
    if text == "-":
        return None
    try:
        check_writable(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    return text
