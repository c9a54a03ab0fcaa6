"""The values of options as people type them. Each function is a ``type=`` of argparse."""

import re
from argparse import ArgumentTypeError

from sage_pcanon.tables.output import check_writable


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


def writable(text: str) -> str | None:
    """The name of an output file; ``None`` for ``-``, the standard output."""
    if text == "-":
        return None
    try:
        check_writable(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    return text
