"""The parsers, and the choice between them. None of them evaluates anything."""

from collections.abc import Callable
from typing import BinaryIO

from sage_pcanon.tables.draft import Draft
from sage_pcanon.tables.parsers import asloc, cells, equations, nested
from sage_pcanon.tables.source import Damaged, Source

# Each parser, with the test for a line that only its format has.
_PARSERS: tuple[tuple[Callable[[str], object], Callable[[Source], Draft]], ...] = (
    (nested.START.match, nested.parse),
    (asloc.START.match, asloc.parse),
    (equations.TEXT.row.match, equations.parse_text),
    (equations.LATEX.row.match, equations.parse_latex),
    (equations.IHECKE.row.match, equations.parse_ihecke),
    (equations.PCELLS.row.match, equations.parse_pcells),
    (cells.header, cells.parse),
)
MAX_TITLE = 1000


def parse(stream: BinaryIO) -> Draft:
    """Parse a stream in the format of its first telling line."""
    source = Source(stream)
    if len(source.head) < MAX_TITLE and not source.head.strip():
        raise ValueError("it is empty")
    lines = source.head.rstrip().split("\n", MAX_TITLE)[:MAX_TITLE]
    for line in lines:
        for is_start, parser in _PARSERS:
            if is_start(line):
                return parser(source)
    for number, line in enumerate(lines, 1):
        if absent := cells.lacking(line):
            raise Damaged(number, f"the header lacks the column {' and '.join(absent)}")
    raise Damaged(
        len(lines),
        "no table has begun by this line; the formats are CSV with the header "
        "w,x,degree,coefficient, the JSON, text and LaTeX of sage-pcanon, "
        "lievis, ASLoc, IHecke and pcells",
    )
