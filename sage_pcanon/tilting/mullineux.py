r"""
The Mullineux map: `D^\mu \otimes \mathrm{sgn} = D^{M(\mu)}`.

By Kleshchev's rule, take good nodes away until none is left, and then add good
nodes of the opposite residues. Sage's own version recurses once for each node.
"""

Rows = tuple[int, ...]


def mullineux(mu: Rows, p: int) -> Rows:
    rows, residues = [*mu, 0], []
    while rows[0]:
        # In a p-regular partition the highest removable node is normal.
        residues.append((rows[0] - rows.count(rows[0])) % p)
        rows[_unmatched(rows, residues[-1], p)[0][-1]] -= 1
    for residue in reversed(residues):
        rows[_unmatched(rows, -residue % p, p)[1][0]] += 1
        if rows[-1]:
            rows.append(0)
    return tuple(row for row in rows if row)


def _unmatched(rows: list[int], residue: int, p: int) -> tuple[list[int], list[int]]:
    """The rows of the normal and of the conormal nodes of a residue. The last row is empty."""
    normal: list[int] = []
    conormal: list[int] = []
    for i, row in enumerate(rows):
        if (row - i) % p == residue and (i == 0 or rows[i - 1] > row):
            conormal.append(i)
        elif (row - 1 - i) % p == residue and row and row > rows[i + 1]:
            if conormal:
                conormal.pop()
            else:
                normal.append(i)
    return normal, conormal
