"""The options that subcommands share: ``add_...`` declares them, and the rest reads them."""

import io
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO, cast

from sage_pcanon.cli import values
from sage_pcanon.cli.parser import YesOrNo
from sage_pcanon.notation import read_nodes, read_word
from sage_pcanon.tables import formats
from sage_pcanon.tables.output import whole_file

if TYPE_CHECKING:
    from sage_pcanon.engine import Settings
    from sage_pcanon.engine.coxeter.outline import Outline
    from sage_pcanon.realization import Realization


def add_group(parser: ArgumentParser) -> None:
    parser.add_argument(
        "type", nargs="?", metavar="TYPE", help="a Cartan type, such as B4, A2~ or A1xA1"
    )
    add_cartan_matrix(parser)


def add_cartan_matrix(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cartan-matrix",
        metavar="ROWS",
        help="in place of a type, as in '[[2,-3],[-2,2]]'; the nodes are 0, 1, ...",
    )


def add_prime(parser: ArgumentParser, *, required: bool = True) -> None:
    parser.add_argument(
        "-p",
        "--prime",
        dest="p",
        type=values.integer,
        required=required,
        help="a prime, or 0 for the Kazhdan-Lusztig basis",
    )


def add_antispherical(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--antispherical",
        metavar="NODES",
        help="the antispherical module of these nodes, such as 1,2, in place of the algebra",
    )


def add_module(parser: ArgumentParser) -> None:
    add_antispherical(parser)
    add_spherical(parser)


def add_spherical(parser: ArgumentParser) -> None:
    parser.add_argument("--spherical", metavar="NODES", help="the spherical module of these nodes")


def add_max_length(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--max-length", type=values.natural, metavar="N", help="only elements up to this length"
    )


def add_output(parser: ArgumentParser, *, required: bool = False) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=values.writable,
        required=required,
        metavar="FILE",
        help="write to this file, which appears whole or not at all",
    )


def add_format(parser: ArgumentParser, choices: tuple[str, ...] = formats.FORMATS) -> None:
    parser.add_argument(
        "--format",
        type=formats.named,
        choices=choices,
        help="default: that of the output's suffix, or else text",
    )
    parser.set_defaults(formats=choices)


def add_running(
    parser: ArgumentParser,
    *,
    algorithm: bool = True,
    checkpoint: bool = True,
    scheduler: bool = True,
    deductions: bool = False,
) -> None:
    group = parser.add_argument_group("running")
    if algorithm:
        group.add_argument(
            "--algorithm",
            choices=("auto", "model", "forms", "exact"),
            help="auto, the default, picks between model and forms",
        )
    group.add_argument("--threads", type=values.positive, metavar="N", help="default: all cores")
    if checkpoint:
        group.add_argument(
            "--checkpoint", metavar="DIR", help="save the work here, and continue from it"
        )
    group.add_argument(
        "--max-memory",
        metavar="SIZE",
        help="stop at this much memory, such as 16G (default: what the machine has)",
    )
    group.add_argument(
        "--max-time", metavar="TIME", help="stop the command after this time, such as 2h"
    )
    if scheduler:
        group.add_argument(
            "--scheduler", dest="client", metavar="ADDRESS", help="run on this Dask scheduler"
        )
    if deductions:
        group.add_argument(
            "--without",
            metavar="DEDUCTIONS",
            help="run the algorithm forms without some of descents, inversion, automorphisms, "
            "stars, parabolic and positivity, or without all; the model has only automorphisms",
        )
        group.add_argument(
            "--statistics",
            action="store_true",
            help="say on standard error what was done, and how much each deduction settled",
        )
    group.add_argument(
        "--progress",
        action=YesOrNo,
        help="show progress (default: on a terminal only)",
    )


def realization(arguments: Namespace) -> "Realization":
    """What ``add_group`` asked for. This starts Sage."""
    if arguments.type is None and arguments.cartan_matrix is None:
        raise ValueError("give a Cartan type, such as B4 or A2~, or --cartan-matrix")
    if arguments.type is not None and arguments.cartan_matrix is not None:
        raise ValueError("give a Cartan type or --cartan-matrix, not both")
    from sage_pcanon.realization import Realization

    return Realization(arguments.cartan_matrix if arguments.type is None else arguments.type)


def outline(arguments: Namespace) -> "Outline":
    """What ``add_group`` and ``add_module`` asked for. This starts Sage only for a rarer type."""
    from sage_pcanon.cli.shortcut import common_type
    from sage_pcanon.tables.computing import outline_of

    spherical, antispherical = (
        getattr(arguments, kind, None) for kind in ("spherical", "antispherical")
    )
    if antispherical is not None and spherical is not None:
        raise ValueError("give --antispherical or --spherical, not both")
    algebra = common_type(arguments.type or "") if arguments.cartan_matrix is None else None
    algebra = algebra or outline_of(realization(arguments))
    nodes = read_nodes(spherical or antispherical or "", algebra.nodes)
    parabolic = tuple(map(algebra.nodes.index, nodes))
    found = algebra.module("antispherical" if spherical is None else "spherical", parabolic)
    found.job(getattr(arguments, "p", 0))  # checks the prime, and the subgroup
    return found


def chosen_format(arguments: Namespace) -> str:
    """What ``add_format`` asked for."""
    if (format := formats.chosen(arguments.format, arguments.output)) not in arguments.formats:
        choices = ", ".join(arguments.formats)
        raise ValueError(f"this command writes no {format}: give --format, as one of {choices}")
    return format


def check_bounded(outline: "Outline", max_length: int | None, other: str = "") -> None:
    if max_length is None and not outline.words.is_finite():
        raise ValueError(f"the group is infinite: give --max-length{other}")


def element(text: str, outline: "Outline") -> tuple[int, ...]:
    """The first reduced word of an element that the user typed, in positions."""
    word = tuple(map(outline.nodes.index, read_word(text, outline.nodes)))
    if fault := outline.words.fault(word):
        shown = outline.spelled(word[:50])[:-1] + (",...]" if len(word) > 50 else "]")
        raise ValueError(f"the word {shown} is not {fault}")
    return outline.words.normal_form(word)


def running(arguments: Namespace) -> dict[str, Any]:
    """The keywords for ``p_canonical`` that the user gave through ``add_running``."""
    from sage_pcanon.engine.running.settings import DEDUCTIONS, Settings

    names = ("threads", "checkpoint", "max_memory", "max_time", "client", "progress")
    given = {name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    algorithm = getattr(arguments, "algorithm", None)
    if (without := getattr(arguments, "without", None)) is not None:
        if algorithm not in (None, "auto", "forms", "model"):
            raise ValueError(f"--without is for the algorithm forms: {algorithm} has no deductions")
        off = without.lower().replace(",", " ").split()
        off = DEDUCTIONS if off == ["all"] else Settings(deductions=off).deductions or ()
        if algorithm == "model" and "automorphisms" not in off:
            raise ValueError("--without is for the algorithm forms: model has only automorphisms")
        given["deductions"] = tuple(name for name in DEDUCTIONS if name not in off)
        if algorithm != "model":
            algorithm = "forms" if "algorithm" in arguments else None
    Settings(**given)
    return given if algorithm is None else {**given, "algorithm": algorithm}


def algorithm_and_settings(arguments: Namespace) -> tuple[str, "Settings"]:
    """As ``running``, in the form that the engine takes."""
    from sage_pcanon.engine import Settings

    keywords = running(arguments)
    return keywords.pop("algorithm", "auto"), Settings(**keywords)


def show_statistics(statistics: Mapping[str, object]) -> None:
    for name, value in statistics.items():
        shown = f"{value:.3f}" if isinstance(value, float) else value
        print(f"{name.replace('_', ' ')}: {shown}", file=sys.stderr)


@contextmanager
def output(arguments: Namespace) -> Iterator[BinaryIO]:
    """A stream to what ``add_output`` asked for."""
    if arguments.output is not None:
        with whole_file(arguments.output) as stream:
            yield stream
    elif type(sys.stdout) is io.TextIOWrapper:
        sys.stdout.flush()
        yield cast(BinaryIO, sys.stdout.buffer)
    else:
        # Jupyter and Sage's doctests replace the standard output by one that takes text only.
        collected = io.BytesIO()
        yield collected
        sys.stdout.write(collected.getvalue().decode())


def write_text(arguments: Namespace, text: str) -> None:
    with output(arguments) as stream:
        stream.write(text.encode())
