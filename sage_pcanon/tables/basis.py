"""Tables in Sage: a file as a basis, and a basis as a file."""

import os
from typing import Any

from sage_pcanon.hecke import GivenBasis, StoredBasis
from sage_pcanon.realization.cartan import shown
from sage_pcanon.tables import checks, formats, writers
from sage_pcanon.tables.output import check_writable, whole_file
from sage_pcanon.tables.reading import read
from sage_pcanon.tables.table import Given, Subject, Table


def read_table(
    path: str | os.PathLike[str],
    *,
    cartan_type: Any = None,
    p: Any = None,
    antispherical: Any = None,
    spherical: Any = None,
    partial: bool = False,
) -> StoredBasis:
    r"""
    Return the `p`-canonical basis in a file, or in the folder of a checkpoint.

    The format is detected: one of those of :func:`write_table`, or ASLoc, IHecke or pcells. Magma's
    conventions are turned into Sage's. A cut or damaged file is a ``ValueError`` with the line.

    INPUT:

    - ``path`` -- the file or folder
    - ``cartan_type``, ``p`` -- needed where the file does not say them; the type is anything that
      :class:`~sage_pcanon.SoergelHeckeAlgebra` takes
    - ``antispherical``, ``spherical`` -- likewise, the nodes of a module
    - ``partial`` -- accept a table that lacks elements, in a format where that looks like a cut

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra, read_table, write_table
        sage: H = SoergelHeckeAlgebra("B2")
        sage: path = tmp_filename(ext=".csv")
        sage: write_table(H.p_canonical(2), path)
        sage: read_table(path)
        Traceback (most recent call last):
        ...
        ValueError: cannot read '...': it does not say its Cartan type or its prime: give ...
        sage: pC = read_table(path, cartan_type="B2", p=2)
        sage: H.canonical()(pC[2,1,2])
        C[2,1,2] + C[2]
        sage: pC.source()
        "read from '....csv' (CSV, all 8 elements)"
        sage: pC.differences(H.p_canonical(2))
        {}
        sage: pC.differences(H.p_canonical(3))
        {((2,), (2, 1, 2)): (1, 0)}
    """
    path = _path(path)
    table, format, *_ = read(path, Given(cartan_type, p, antispherical, spherical), partial=partial)
    source = f"read from {path!r} ({format}, {checks.extent(table)})"
    return StoredBasis(table.subject.space(), table.terms, table.subject.p, source)


def write_table(
    basis: GivenBasis,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    max_length: int | None = None,
) -> None:
    r"""
    Write a `p`-canonical basis to a file, which appears whole or not at all.

    INPUT:

    - ``basis`` -- a basis that is computed, or one that was read
    - ``path`` -- the file
    - ``format`` -- ``"text"``, ``"csv"``, ``"json"``, ``"lievis"`` or ``"latex"``; by default the
      one of the suffix ``.csv``, ``.json`` or ``.tex``, and else text
    - ``max_length`` -- needed to compute in an infinite group

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra, write_table
        sage: N = SoergelHeckeAlgebra("A1~").antispherical_module([1])
        sage: path = tmp_filename(ext=".csv")
        sage: write_table(N.p_canonical(2), path, max_length=3)
        sage: with open(path) as file: print(file.read())
        w,x,degree,coefficient
        0,0,0,1
        0 1,0 1,0,1
        0 1 0,0,0,1
        0 1 0,0 1 0,0,1
        e,e,0,1
    """
    if not isinstance(basis, GivenBasis) or (p := basis.p()) is None:
        raise ValueError(f"only a p-canonical basis can be written, not {shown(basis)}")
    path, space = _path(path), basis._space
    subject = Subject.of(space._realization, space._kind, space._parabolic, p)
    format = formats.chosen(format, path)
    writers.check_format(subject, format)
    check_writable(path)
    pieces = writers.encode(Table(subject, basis._terms(max_length)), format)
    with whole_file(path) as stream:
        stream.writelines(pieces)


def _path(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"the path must be the name of a file, not {shown(path)}")
    return os.path.expanduser(path)
