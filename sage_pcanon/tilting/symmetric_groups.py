r"""
Decomposition numbers of symmetric groups, by Schur-Weyl duality.

If both partitions have at most `k` rows, then `[S^\lambda : D^\mu]` is the
multiplicity of the Weyl module of `\lambda` in the tilting module `T(\mu)` of `GL_k`.
Tensoring with the sign turns a partition with many rows into one with many columns.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise
from typing import Any

from sage.combinat.partition import Partition, Partitions
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_pcanon.realization.cartan import MAX_RANK, is_integer, shown
from sage_pcanon.tilting.characters import TiltingCharacters, Weight, check_characteristic
from sage_pcanon.tilting.mullineux import Rows, mullineux

MAX_PARTITIONS = 10_000
_MOST_TWISTED_NODES = 10_000


def decomposition_number(specht: Any, simple: Any, p: Any, **options: Any) -> Any:
    r"""
    Return the multiplicity `[S^\lambda : D^\mu]` of a simple module in a Specht module.

    The labels are James's: `S^{(n)}` is the trivial module. The cost grows
    quickly with the number of rows of `\lambda` or of its columns, whichever is
    less, and slowly with the other.

    INPUT:

    - ``specht`` -- the partition `\lambda`

    - ``simple`` -- the `p`-regular partition `\mu`, of the same size

    - ``p`` -- a prime

    - ``options`` -- as for :class:`TiltingCharacters`

    EXAMPLES::

        sage: from sage_pcanon import decomposition_number
        sage: decomposition_number([3, 1, 1], [5], 2)
        2
        sage: decomposition_number([2, 1, 1], [2, 2], 2)
        Traceback (most recent call last):
        ...
        ValueError: the partition [2, 2] is not 2-regular: it has 2 equal parts
    """
    p = check_characteristic(p)
    la, mu = _partition(specht), _partition(simple)
    if sum(la) != sum(mu):
        raise ValueError(f"the partitions have different sizes, {sum(la)} and {sum(mu)}")
    if not _is_regular(mu, p):
        raise ValueError(
            f"the partition {shown(list(mu))} is not {p}-regular: it has {p} equal parts"
        )
    _group(2, p, options)  # This checks the options, which an easy answer would not read.
    return ZZ(_number(la, mu, p, options))


def _number(la: Rows, mu: Rows, p: int, options: dict[str, Any]) -> int:
    mu = _padded(mu, len(la))
    if any(a > b for a, b in zip(accumulate(la), accumulate(mu), strict=False)):
        return 0
    pieces = [(a, b) for a, b in _split(la, mu) if a != b]
    if any(_residues(a, p) != _residues(b, p) for a, b in pieces):
        return 0
    number = 1
    for a, b in pieces:
        # Columns that both partitions have in full do not matter.
        a, b = tuple(row - b[-1] for row in a), tuple(row - b[-1] for row in b)
        if a[0] < len(a) and sum(a) <= _MOST_TWISTED_NODES:
            number *= _number(_conjugate(a), mullineux(b, p), p, options)
        else:
            number *= _column(_group(len(a), p, options), b).get(_weight(a), 0)
    return number


def decomposition_matrix(n: Any, p: Any, *, rows: Any = None, **options: Any) -> Any:
    r"""
    Return the decomposition matrix of `S_n`, for the partitions with at most ``rows`` rows.

    There is a row for each Specht module and a column for each simple module.
    Both come in the order of ``Partitions(n, max_length=rows)``, of which the
    columns keep the `p`-regular ones.

    INPUT:

    - ``n`` -- a nonnegative integer

    - ``p`` -- a prime

    - ``rows`` -- a positive integer (default: all partitions)

    - ``options`` -- as for :class:`TiltingCharacters`

    EXAMPLES::

        sage: from sage_pcanon import decomposition_matrix
        sage: Partitions(5, max_length=3).list()
        [[5], [4, 1], [3, 2], [3, 1, 1], [2, 2, 1]]
        sage: decomposition_matrix(5, 2, rows=3)
        [1 0 0]
        [0 1 0]
        [1 0 1]
        [2 0 1]
        [1 0 1]
    """
    spechts, simples = matrix_labels(n, p, rows)
    p = int(p)
    k = max([2, *(min(len(la), la[0]) for la in spechts if la)])
    characters = _group(k, p, options)
    if len(spechts) == 1:
        return matrix(ZZ, [[1]])
    wide = {la: i for i, la in enumerate(spechts) if len(la) <= k}
    tall = {_conjugate(la): i for i, la in enumerate(spechts) if len(la) > k}
    entries = {}
    for part, tops in ((wide, simples), (tall, [mullineux(mu, p) for mu in simples if tall])):
        row_of = {_weight(_padded(la, k)): i for la, i in part.items()}
        for j, mu in enumerate(tops):
            column = _column(characters, _padded(mu, k)) if len(mu) <= k else {}
            entries.update({(row_of[x], j): m for x, m in column.items() if x in row_of})
    return matrix(ZZ, len(spechts), len(simples), entries, sparse=False)


def matrix_labels(n: Any, p: Any, rows: Any) -> tuple[list[Rows], list[Rows]]:
    """The partitions for the rows and for the columns of a decomposition matrix."""
    p = check_characteristic(p)
    if not is_integer(n) or n < 0:
        raise ValueError(f"n must be a nonnegative integer, not {shown(n)}")
    if rows is not None and (not is_integer(rows) or rows < 1):
        raise ValueError(f"the number of rows must be a positive integer, not {shown(rows)}")
    k = int(n if rows is None else min(n, rows))
    _check_rows(k)
    if k <= 1:
        spechts = [(int(n),) * k]
    elif n > 2 * MAX_PARTITIONS:
        spechts = []
    else:
        partitions = islice(Partitions(ZZ(n), max_length=k), MAX_PARTITIONS + 1)
        spechts = [tuple(map(int, la)) for la in partitions]
    if not 0 < len(spechts) <= MAX_PARTITIONS:
        raise ValueError(
            f"the matrix is out of reach: it has more than {MAX_PARTITIONS} rows; "
            "ask for partitions with fewer rows, or for single numbers"
        )
    return spechts, [mu for mu in spechts if _is_regular(mu, p)]


def _partition(parts: Any) -> Rows:
    listed = isinstance(parts, Sequence | Partition) and not isinstance(parts, str | bytes)
    if listed and all(map(is_integer, parts)):
        rows = tuple(map(int, parts))
        if all(a >= b for a, b in pairwise((*rows, 0))):
            return tuple(row for row in rows if row)
    raise ValueError(f"{shown(parts)} is not a partition")


def _is_regular(mu: Rows, p: int) -> bool:
    return all(a != b for a, b in zip(mu, mu[p - 1 :], strict=False))


def _conjugate(rows: Rows) -> Rows:
    return tuple(sum(row > i for row in rows) for i in range(rows[0]))


def _padded(mu: Rows, k: int) -> Rows:
    return mu + (0,) * (k - len(mu))


def _split(la: Rows, mu: Rows) -> Iterator[tuple[Rows, Rows]]:
    """Cut both partitions wherever the rows above have equal size: the numbers multiply."""
    sums = enumerate(zip(accumulate(la), accumulate(mu), strict=True), 1)
    for start, end in pairwise([0, *(i for i, (a, b) in sums if a == b)]):
        yield la[start:end], mu[start:end]


def _residues(rows: Rows, p: int) -> list[int]:
    """What two partitions with equally many rows share just if they lie in one block."""
    return sorted((row - i) % p for i, row in enumerate(rows))


def _weight(rows: Rows) -> Weight:
    return tuple(a - b for a, b in pairwise(rows))


def _check_rows(k: int) -> None:
    if k > MAX_RANK:
        raise ValueError(f"partitions with more than {MAX_RANK} rows are out of reach")


def _group(k: int, p: int, options: dict[str, Any]) -> TiltingCharacters:
    _check_rows(k)
    return TiltingCharacters(["A", k - 1], p, **options)


def _column(characters: TiltingCharacters, mu: Rows) -> dict[Weight, Any]:
    return characters.weyl_multiplicities(_weight(mu))
