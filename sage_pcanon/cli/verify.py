"""Check a job, a table or a checkpoint in independent ways.

It prints the counts by length, a checksum, and what each check covered. The
exit status is 1 if a check fails. The checks are:
  properties       each term is positive and self-dual, with possible degrees and descents
  recorded         the counts and the checksum of an earlier long run, if there was one
  donkin           Donkin's tensor product formula, for affine antispherical modules
  model            the main algorithm, at a higher precision than the table's
  proof            the main algorithm, with a proved bound on the error of every number
  forms            intersection forms; without deductions if they made the table
  kazhdan-lusztig  the canonical basis of the shortest elements, by Sage's own polynomials
Those of a decomposition matrix are labels, recorded, unitriangular, blocks, mullineux,
regularisation, projective, jantzen-schaper, adjustment, removal, branching and model.

examples:
  sage-pcanon verify B4 -p 2
  sage-pcanon verify A2~ -p 3 --antispherical 1,2 --max-length 40
  sage-pcanon verify table.json
  sage-pcanon verify checkpoint-folder --checks model,donkin
  sage-pcanon verify S30 -p 5
"""

import os
import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from sage_pcanon.cli import options, partitions, tables, values
from sage_pcanon.cli.status import Status


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "what",
        nargs="?",
        metavar="TYPE|FILE|DIR",
        help="a Cartan type or a symmetric group such as S12 to compute, "
        "a table (- for standard input), or a checkpoint",
    )
    tables.add_given(parser)
    options.add_max_length(parser)
    partitions.add_selection(parser, "decomposition matrices")
    parser.add_argument("--checks", metavar="NAMES", help="such as properties,donkin; default: all")
    parser.add_argument(
        "--check-length",
        type=values.natural,
        metavar="N",
        help="compute again only up to this length; counts and checksum are of the whole table",
    )
    parser.add_argument(
        "--slow-time",
        metavar="TIME",
        help="the time for a check by a slower method than the job's own "
        "(default: 20s, or no limit with --check-length)",
    )
    options.add_output(parser)
    options.add_running(parser)
    # A check that reaches a limit says how far it came, and the report goes on.
    parser.set_defaults(keeps_to_limits=True)


def run(arguments: Namespace) -> int:
    from sage_pcanon.verification import verifying
    from sage_pcanon.verification.allowance import Allowance

    # A check must not take its results from the checkpoint that it checks.
    settings = replace(options.algorithm_and_settings(arguments)[1], checkpoint=None)
    allowance = Allowance(settings, arguments.slow_time, arguments.check_length, enforce=True)
    subject, description = _file(arguments) if _is_file(arguments) else (_request(arguments), {})
    description["max_length"] = arguments.max_length
    with options.output(arguments) as stream:

        def show(line: str) -> None:
            stream.write(f"{line}\n".encode())
            stream.flush()

        given = {name: value for name, value in description.items() if value is not None}
        report = verifying.run(subject, allowance, arguments.checks, given, show)
    return Status.OK if report else Status.FAILED


def _is_file(arguments: Namespace) -> bool:
    what = arguments.what
    if what is None:
        return False
    if what == "-" or os.path.exists(what) or set(what) & {".", os.sep}:
        return True
    return arguments.p is None or (arguments.type or arguments.cartan_matrix) is not None


def _file(arguments: Namespace) -> tuple[object, dict[str, object]]:
    if arguments.what != "-" and not os.path.lexists(arguments.what):
        raise ValueError(f"there is no file {arguments.what!r}; to compute, give -p as well")
    if arguments.algorithm is not None or arguments.checkpoint is not None:
        raise ValueError(
            f"--algorithm and --checkpoint are for a job; {arguments.what!r} is a file"
        )
    description = {**tables.given(arguments)._asdict(), "partial": arguments.partial or None}
    return tables.file(arguments.what), description | partitions.given(arguments)


def _matrix(arguments: Namespace, n: int) -> object:
    from sage_pcanon.fock.selection import Selection
    from sage_pcanon.verification.partitions.examination import Request

    for name in "type", "cartan_matrix", "antispherical", "spherical", "max_length", "algorithm":
        if getattr(arguments, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} is not for a decomposition matrix")
    selection = Selection.checked(n, arguments.p, **partitions.given(arguments))
    return Request(selection, arguments.checkpoint)


def _request(arguments: Namespace) -> object:
    from sage_pcanon.verification.bases import Request

    if group := re.fullmatch(r"[Ss]_?([0-9]{1,30})", arguments.what or ""):
        return _matrix(arguments, int(group[1]))
    if partitions.given(arguments):
        raise ValueError(
            "-e, --block, --rows and --schur are for a decomposition matrix, such as S12"
        )
    if arguments.what is not None:
        arguments.type = arguments.what
    elif arguments.type is None and arguments.cartan_matrix is None:
        raise ValueError("give a Cartan type, the file of a table or the folder of a checkpoint")
    if arguments.p is None:
        raise ValueError("give the prime, with -p")
    outline = options.outline(arguments)
    options.check_bounded(outline, arguments.max_length)
    return Request(outline, arguments.p, arguments.algorithm or "auto", arguments.checkpoint)
