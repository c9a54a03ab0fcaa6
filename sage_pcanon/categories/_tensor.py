"""The twisted Kronecker product, block by block.

One routine serves the tensor product and the right action. The summands of `X (x) Y` are the
`r_x (x) r_y = r_z` in lexicographic order, but for those that die in an antispherical category.
"""

from typing import Any

from sage_pcanon.categories._group import Word
from sage_pcanon.categories._standard_morphism import StandardMorphism, total


class Product:
    """The object `X (x) Y`, and where each of its summands comes from."""

    def __init__(self, left: Any, right: Any) -> None:
        category = left.parent()
        # For each z and x: the places, in the block at z, of the summands that come from r_x.
        self.places: dict[Word, dict[Word, list[int]]] = {}
        # For each x and z: the element y, and the places in Y's block at y of what survives.
        self.factors: dict[Word, dict[Word, tuple[Word, list[int]]]] = {}
        survivors = {x: category._survivors(x, right) for x in left._multiplicities}
        for x, triples in survivors.items():
            self.factors[x] = {}
            for z, y, place in triples:
                self.factors[x].setdefault(z, (y, []))[1].append(place)
        summands, counts = [], dict[Word, int]()
        for x in left._summands:
            for z, _, _ in survivors[x]:
                summands.append(z)
                place = counts.get(z, 0)
                counts[z] = place + 1
                self.places.setdefault(z, {}).setdefault(x, []).append(place)
        self.object = category._object(tuple(summands))


def tensor(
    f: StandardMorphism, g: StandardMorphism | None, source: Product, target: Product
) -> StandardMorphism:
    """The morphism `f (x) g` between two products. ``None`` is an identity."""
    category = source.object.parent()
    homset = category._hom(source.object, target.object)

    def rule(z: Word) -> Any:
        block, all_rows = homset._empty_block(z), target.places[z]
        for x, columns in source.places[z].items():
            if (rows := all_rows.get(x)) is None:
                continue
            (y, inner_rows), (_, inner_columns) = target.factors[x][z], source.factors[x][z]
            height, width = len(inner_rows), len(inner_columns)
            if g is not None:
                inner = g._block(y).matrix_from_rows_and_columns(inner_rows, inner_columns)
                twisted = [(k, n, category._twist(x, b)) for (k, n), b in inner.dict().items()]
            elif height == 1 and _is_run(rows) and _is_run(columns):
                block.set_block(rows[0], columns[0], f._block(x))
                continue
            else:
                twisted = [(k, k, 1) for k in range(height)]
            for (i, j), a in f._block(x).dict().items():
                for k, n, b in twisted:
                    block[rows[i * height + k], columns[j * width + n]] = a * b
        return block

    if g is None:
        return homset._morphism(rule, f._degree, f._depth + 1)
    return homset._morphism(rule, total(f._degree, g._degree), max(f._depth, g._depth) + 1)


def _is_run(places: list[int]) -> bool:
    return places[-1] - places[0] == len(places) - 1
