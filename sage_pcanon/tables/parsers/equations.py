"""The formats with a line for each element: our text and LaTeX, IHecke and pcells."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sage_pcanon.tables.draft import Draft, integer
from sage_pcanon.tables.source import Damaged, Source, quoted


class Syntax(NamedTuple):
    row: re.Pattern[str]  # up to the sum; it holds w
    term: re.Pattern[str]  # it holds a polynomial or a number, and x
    end: re.Pattern[str]
    example: str


def _syntax(row: str, element: str, end: str, example: str) -> Syntax:
    # Every repeat is possessive, so that no line costs more than its length.
    term = r" (?:(?:\(([^()]*+)\)|(\d++)) \*? )?" + element + " "
    patterns = (re.compile(part.replace(" ", r"\s*+"), re.I) for part in (row, term, end))
    return Syntax(next(patterns), next(patterns), next(patterns), example)


_MAGMA_ELEMENT = r"C\(([^()]*+)\)"
TEXT = _syntax(r" pC\[([^\]]*+)\] =", r"C\[([^\]]*+)\]", "", "pC[2,1,2] = C[2,1,2] + C[2]")
LATEX = _syntax(
    r" \$([\w,-]++)\$ & \$", r"b_\{([^{}]*+)\}", r"\$ \\\\ ", r"$212$ & $b_{212} + b_{2}$ \\"
)
IHECKE = _syntax(
    r" (id|\d++) :(?= \([^()]*+\) C\()", _MAGMA_ELEMENT, "", "212: (1)C(212) + (1)C(2)"
)
PCELLS = _syntax(rf" \(1\) p?{_MAGMA_ELEMENT} =", _MAGMA_ELEMENT, "", "(1)C(21) = (1)C(21)")

# As in "B3    1 - 2 =>= 3": the name of the type, and the first line of its diagram.
_MAGMA_TYPE = re.compile(r"#?\s*+([A-G]~?\d{1,3})(?:\s[-=<>\d\s]*+)?")
_PCELLS_FACTS = (
    re.compile(r"(?P<count>\d++) p-canonical basis elements loaded .*?(?:-(?P<p>\d++)\.pcan)?"),
    re.compile(r"(?P<p>\d++)-canonical basis for (?P<type>[A-G]~?\d{1,3})"),
    re.compile(r"(?P<count>\d++) elements calculated"),
)
_MAX_REMARK = 100_000


def parse_text(source: Source) -> Draft:
    return _parse_ours(source, Draft("text", has_end=True), TEXT, ("#",))


def parse_latex(source: Source) -> Draft:
    return _parse_ours(source, Draft("LaTeX", has_end=True), LATEX, ("%", "\\"))


def parse_ihecke(source: Source) -> Draft:
    draft = Draft("IHecke", magma=True)

    def remark(text: str, line: int) -> bool:
        _state_magma_type(draft, text, line)
        return text.startswith("#")

    return _parse(source, draft, IHECKE, remark)


def parse_pcells(source: Source) -> Draft:
    draft = Draft("pcells", magma=True)
    in_summary = False

    def remark(text: str, line: int) -> bool:
        nonlocal in_summary
        _state_magma_type(draft, text, line)
        for pattern in _PCELLS_FACTS:
            if len(text) < 1000 and (found := pattern.fullmatch(" ".join(text.split()))):
                in_summary = bool(draft.rows)
                for fact, value in found.groupdict().items():
                    if value is not None:
                        value = value if fact == "type" else integer(value, line, fact)
                        draft.state(fact, value, line)
        return in_summary or text.startswith("#")

    return _parse(source, draft, PCELLS, remark)


def _state_magma_type(draft: Draft, text: str, line: int) -> None:
    if not draft.rows and (found := _MAGMA_TYPE.fullmatch(text)):
        draft.state("type", found[1], line)


def _parse_ours(source: Source, draft: Draft, syntax: Syntax, marks: tuple[str, ...]) -> Draft:
    def remark(text: str, line: int) -> bool:
        if text.startswith(marks[0]):
            key, _, value = (" ".join(part.split()) for part in text[1:].partition(":"))
            _state_ours(draft, key.lower(), value, line)
        return text.startswith(marks) or "count" in draft.facts

    _parse(source, draft, syntax, remark)
    if "count" not in draft.facts:
        raise Damaged(draft.last_line, "the file is cut: the line that counts its elements is gone")
    return draft


def _state_ours(draft: Draft, key: str, value: str, line: int) -> None:
    if key == "format version":
        draft.state_version(value, line)
    elif key == "module":
        draft.state_module(value, line)
    elif key in ("nodes", "parabolic"):
        draft.state(key, value.replace(",", " ").split(), line)
    elif key == "p":
        draft.state("p", integer(value, line, "p"), line)
    elif key == "elements":
        draft.state("count", integer(value, line, "the number of elements"), line)
    elif key in ("type", "cartan matrix"):
        draft.state(key.removeprefix("cartan "), value, line)


def _parse(
    source: Source, draft: Draft, syntax: Syntax, remark: Callable[[str, int], bool]
) -> Draft:
    """``remark`` takes the facts from another line, and says whether it may stand among rows."""
    for line, text in _joined(source, syntax):
        draft.last_line = line
        if row := syntax.row.match(text):
            _add_sum(draft, syntax, draft.word(row[1], line), text, row.end(), line)
        elif not remark(text[:_MAX_REMARK], line) and draft.rows:
            raise Damaged(line, f"{quoted(text)} is not a row such as {syntax.example}")
    return draft


def _joined(source: Source, syntax: Syntax) -> Iterator[tuple[int, str]]:
    """The lines that are not blank. A sum that was wrapped beside a plus sign is one line."""
    pieces: list[str] = []
    start, in_row = 0, False
    for line, text in enumerate(source.lines(), 1):
        if not (text := text.strip()):
            continue
        if in_row and (pieces[-1].endswith("+") or text.startswith("+")):
            pieces.append(text)
            continue
        if pieces:
            yield start, " ".join(pieces)
        pieces, start, in_row = [text], line, bool(syntax.row.match(text))
    if pieces:
        yield start, " ".join(pieces)


def _add_sum(draft: Draft, syntax: Syntax, w: int, text: str, at: int, line: int) -> None:
    while term := syntax.term.match(text, at):
        polynomial = term[1] if term[1] is not None else term[2] or "1"
        draft.add(w, draft.word(term[3], line), draft.polynomial(polynomial, line), line)
        at = term.end()
        if syntax.end.fullmatch(text, at):
            return
        if not text.startswith("+", at):
            break
        at += 1
    where = f"at {quoted(text[at:].strip())}" if text[at:].strip() else "at its end"
    raise Damaged(line, f"the row is cut or damaged {where}; a row is like {syntax.example}")
