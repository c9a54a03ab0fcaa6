"""Characters of tilting modules, and decomposition numbers of symmetric groups.

  sage-pcanon tilting A2 -p 3 --weight 4,3              the Weyl factors of T(4,3)
  sage-pcanon tilting G2 -p 7 --weight 1,0 --tensor 1,0 the summands of a tensor product
  sage-pcanon tilting -p 2 --specht 3,1,1 --simple 5    a decomposition number
  sage-pcanon tilting -p 2 --symmetric-group 12 --rows 3    a decomposition matrix

TYPE is that of the group, such as A2 for SL3. A weight is its coordinates in the fundamental
weights. In a partition, 2^3 stands for 2,2,2.
"""

import csv
import io
import json
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from sage_pcanon.cli import options, values
from sage_pcanon.cli.status import Status

_QUESTIONS = "ask one question: TYPE with --weight, --specht with --simple, or --symmetric-group"


def weight(text: str) -> tuple[int, ...]:
    """The coordinates in ``4,3``, ``4 3`` or ``(4, 3)``."""
    return tuple(map(values.integer, _items(text)))


def partition(text: str) -> tuple[int, ...]:
    """The parts in ``3,1,1`` or ``3,1^2``."""
    parts: list[int] = []
    for item in _items(text):
        part, hat, power = item.partition("^")
        count = values.natural(power) if hat else 1
        if len(parts) + count > 10**5:
            raise ArgumentTypeError("the partition has too many parts")
        parts += [values.integer(part)] * count
    return tuple(parts)


def _items(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip("()[] ").removesuffix(","))


def take_negative_weights(parser: ArgumentParser) -> None:
    """Else argparse takes ``-1,1`` for an option, and says that the weight is missing."""
    parser._negative_number_matcher = re.compile(r"-\d")


def add_arguments(parser: ArgumentParser) -> None:
    take_negative_weights(parser)
    parser.add_argument("type", nargs="?", metavar="TYPE", help="a simple type, such as A2 or G2")
    parser.add_argument("-p", "--prime", dest="p", type=values.integer, required=True)
    group = parser.add_argument_group("tilting modules")
    group.add_argument("--weight", type=weight, help="the highest weight, such as 4,3")
    group.add_argument(
        "--tensor",
        type=weight,
        action="append",
        metavar="WEIGHT",
        help="decompose the tensor product with this tilting module; may be repeated",
    )
    group = parser.add_argument_group("symmetric groups")
    group.add_argument("--specht", type=partition, metavar="PARTITION")
    group.add_argument("--simple", type=partition, metavar="PARTITION", help="p-regular")
    group.add_argument(
        "--symmetric-group", type=values.natural, metavar="N", help="the matrix of S_N"
    )
    group.add_argument(
        "--rows", type=values.positive, metavar="K", help="only partitions with at most K rows"
    )
    options.add_format(parser, ("text", "csv", "json"))
    options.add_output(parser)
    options.add_running(parser)


def run(arguments: Namespace) -> int:
    arguments.format = options.chosen_format(arguments)
    questions: tuple[tuple[Any, set[str], set[str]], ...] = (
        (_module, {"type", "weight"}, {"tensor"}),
        (_number, {"specht", "simple"}, set()),
        (_matrix, {"symmetric_group"}, {"rows"}),
    )
    names = {name for _, needed, optional in questions for name in needed | optional}
    given = {name for name in names if getattr(arguments, name) is not None}
    for answer, needed, optional in questions:
        if needed == given - optional:
            keywords = options.running(arguments)
            text, rows, facts = answer(arguments, keywords)
            options.write_text(arguments, _formatted(arguments, text, rows, facts))
            return Status.OK
    raise ValueError(_QUESTIONS)


# The text, the rows of the CSV with their header first, and what else the JSON says.
_Answer = tuple[str, list[Sequence[Any]], dict[str, Any]]


def _module(arguments: Namespace, keywords: dict[str, Any]) -> _Answer:
    from sage_pcanon.tilting import TiltingCharacters

    characters = TiltingCharacters(arguments.type, arguments.p, **keywords)
    weights = [arguments.weight, *(arguments.tensor or [])]
    if arguments.tensor:
        letter, terms = "T", characters.tensor_product(*weights)
        sizes = [int(characters.dimension(mu)) for mu in terms]
    else:
        letter, terms = "Delta", characters.weyl_multiplicities(arguments.weight)
        sizes = [characters._alcoves.weyl_dimension(characters._point(mu)) for mu in terms]
    rows = [(mu, int(m), size) for (mu, m), size in zip(terms.items(), sizes, strict=True)]
    dimension = sum(m * size for _, m, size in rows)
    title = " x ".join(f"T({_joined(mu)})" for mu in weights)
    text = f"{title} of type {characters._name} at p = {arguments.p} has dimension {dimension}\n"
    text += _aligned(
        [
            ("summand" if arguments.tensor else "Weyl factor", "multiplicity", "dimension"),
            *((f"{letter}({_joined(mu)})", m, size) for mu, m, size in rows),
        ]
    )
    facts = {"type": characters._name, "weights": weights, "dimension": dimension}
    return (
        text,
        [("summand" if arguments.tensor else "weyl", "multiplicity", "dimension"), *rows],
        facts,
    )


def _number(arguments: Namespace, keywords: dict[str, Any]) -> _Answer:
    from sage_pcanon.tilting import decomposition_number

    pair = arguments.specht, arguments.simple
    number = int(decomposition_number(*pair, arguments.p, **keywords))
    return f"{number}\n", [("specht", "simple", "multiplicity"), (*pair, number)], {}


def _matrix(arguments: Namespace, keywords: dict[str, Any]) -> _Answer:
    from sage_pcanon.tilting.symmetric_groups import decomposition_matrix, matrix_labels

    n, p = arguments.symmetric_group, arguments.p
    spechts, simples = matrix_labels(n, p, arguments.rows)
    matrix = decomposition_matrix(n, p, rows=arguments.rows, **keywords)
    table: list[Sequence[Any]] = [["S \\ D", *map(_joined, simples)]]
    table += [
        [_joined(la), *(m or "." for m in row)] for la, row in zip(spechts, matrix, strict=True)
    ]
    rows = [(spechts[i], simples[j], int(m)) for (i, j), m in sorted(matrix.dict().items())]
    facts = {"n": n, "rows": arguments.rows}
    return _aligned(table), [("specht", "simple", "multiplicity"), *rows], facts


def _formatted(
    arguments: Namespace, text: str, rows: list[Sequence[Any]], facts: dict[str, Any]
) -> str:
    if arguments.format == "json":
        terms = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
        head = {"format": "sage_pcanon tilting", "version": 1, "p": arguments.p}
        return json.dumps({**head, **facts, "terms": terms}) + "\n"
    if arguments.format == "csv":
        stream = io.StringIO()
        csv.writer(stream, lineterminator="\n").writerows(
            [_joined(cell, " ") if isinstance(cell, tuple) else cell for cell in row]
            for row in rows
        )
        return stream.getvalue()
    return text


def _joined(numbers: Iterable[int], joint: str = ",") -> str:
    return joint.join(map(str, numbers))


def _aligned(table: list[Sequence[Any]]) -> str:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*table, strict=True)]
    lines = (
        [
            str(row[0]).ljust(widths[0]),
            *(str(c).rjust(w) for c, w in zip(row[1:], widths[1:], strict=True)),
        ]
        for row in table
    )
    return "".join("  ".join(line) + "\n" for line in lines)
