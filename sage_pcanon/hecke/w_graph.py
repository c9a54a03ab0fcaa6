"""How each ``b_s`` acts on a basis, as arrays: the W-graph."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sage.graphs.digraph import DiGraph

from sage_pcanon.engine import Polynomial, Word
from sage_pcanon.hecke.vectors import ONE, laurent, plain
from sage_pcanon.realization import Realization
from sage_pcanon.realization.cartan import shown

if TYPE_CHECKING:
    from sage_pcanon.hecke.basis import Basis
    from sage_pcanon.hecke.space import Space


class Edges(NamedTuple):
    """A row for each monomial of the coefficient at ``x`` of ``w`` times ``b_s``."""

    w: NDArray[Any]
    s: NDArray[Any]
    x: NDArray[Any]
    degree: NDArray[Any]
    coefficient: NDArray[Any]

    def where(self, kept: NDArray[np.bool_]) -> "Edges":
        return Edges(*(column[kept] for column in self))

    def polynomials(self) -> dict[tuple[int, int, int], Any]:
        """The coefficient of each ``(w, s, x)``."""
        found: dict[tuple[int, int, int], Polynomial] = {}
        for w, s, x, degree, coefficient in zip(*(c.tolist() for c in self), strict=True):
            found.setdefault((w, s, x), {})[degree] = coefficient
        return {key: laurent(polynomial) for key, polynomial in found.items()}


class WGraph:
    """Elements are positions in ``words``, which is sorted by length and then by word."""

    def __init__(self, words: list[Word], edges: Callable[[str], Edges]) -> None:
        self.words = words
        self.edges = cache(edges)

    def digraph(self, side: str, realization: Realization, name: str) -> Any:
        vertices = [realization._labels(word) for word in self.words]
        nodes = realization.index_set()
        products = self.edges(side).polynomials()
        graph = DiGraph(multiedges=True, name=name)
        graph.add_vertices(vertices)
        graph.add_edges(
            (vertices[w], vertices[x], (nodes[s], f)) for (w, s, x), f in products.items() if w != x
        )
        two = laurent({-1: 1, 1: 1})
        moved = {(w, s) for w, s, x in products if w != x}
        for w, vertex in enumerate(vertices):
            fixed = [s for s in range(len(nodes)) if (w, s) not in moved]
            graph.set_vertex(
                vertex, tuple(nodes[s] for s in fixed if products.get((w, s, w)) == two)
            )
        return graph


def check_range(space: "Space", side: Any, sides: tuple[str, ...], max_length: Any) -> int | None:
    """Check a request for a W-graph or for cells. The bound is ``None`` if it cuts nothing off."""
    if side not in sides:
        raise ValueError(f"the side must be {' or '.join(map(repr, sides))}, not {shown(side)}")
    if side != "right" and space._kind != "algebra":
        raise ValueError("the algebra acts on a module from the right: the side must be 'right'")
    return space._bound(max_length)


def multiplied_out(basis: "Basis", max_length: int | None) -> WGraph:
    """The W-graph of any basis, from the products themselves."""
    space = basis._space
    words = space._words_up_to(max_length)
    position = {word: i for i, word in enumerate(words)}
    calculus = space._calculus
    inverse = cache(space._words.inverse)

    def edges(side: str) -> Edges:
        def turned(vector: dict[Word, Any]) -> dict[Word, Any]:
            # b_x -> b_{1/x} reverses products.
            return vector if side == "right" else {inverse(x): f for x, f in vector.items()}

        rows = []
        for w, word in enumerate(words):
            element = turned(basis._to_canonical({word: ONE}))
            for s in range(len(space.index_set())):
                product = basis._from_canonical(turned(calculus.canonical_times(element, s)))
                rows += [
                    (w, s, position[x], *monomial)
                    for x, f in product.items()
                    if x in position
                    for monomial in plain(f).items()
                ]
        # A user's coefficients may be of any size.
        table = np.array(rows, dtype=object).reshape(-1, 5)
        w, s, x, degree = table[:, :4].astype(np.int64).T
        return Edges(w, s, x, degree, table[:, 4])

    return WGraph(words, edges)


def from_ascents(words: list[Word], ascents: Edges, inverse: NDArray[Any], rank: int) -> WGraph:
    """The W-graph of a p-canonical basis of a finite group, from the products with ``ws > w``."""
    is_descent = np.ones((len(words), rank), dtype=bool)
    is_descent[ascents.w, ascents.s] = False
    w, s = np.nonzero(is_descent)
    ones = np.ones_like(w)
    parts = [ascents, Edges(w, s, w, -ones, ones), Edges(w, s, w, ones, ones)]
    right = Edges(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))

    def edges(side: str) -> Edges:
        return right if side == "right" else right._replace(w=inverse[right.w], x=inverse[right.x])

    return WGraph(words, edges)
