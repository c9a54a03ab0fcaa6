"""The character of a tilting module on the weight lattice, in rank 2."""

from itertools import product
from typing import Any

import numpy as np

from sage_pcanon.plot import colours
from sage_pcanon.plot.canvas import INK, Canvas, Label, disc, extent
from sage_pcanon.plot.elements import check_choice
from sage_pcanon.plot.tiling import Tiling
from sage_pcanon.realization.cartan import shown
from sage_pcanon.tilting import TiltingCharacters
from sage_pcanon.tilting.alcoves import Point

MULTIPLICITIES = ("weyl", "weight")

_MOST_DOTS = 6000


def plot_character(characters: Any, weight: Any, *, multiplicities: str = "weyl") -> Any:
    r"""
    Return the picture of a tilting character of rank 2 on the weight lattice.

    The first fundamental weight points to the right, and the highest weight is green.

    INPUT:

    - ``characters`` -- a :class:`~sage_pcanon.TiltingCharacters`

    - ``weight`` -- the highest weight

    - ``multiplicities`` -- ``"weyl"`` for those of the Weyl modules, among the
      alcoves of the dot action, whose corner is `-\rho`; or ``"weight"`` for
      the dimensions of all weight spaces

    EXAMPLES::

        sage: from sage_pcanon import TiltingCharacters
        sage: from sage_pcanon.plot import plot_character
        sage: plot_character(TiltingCharacters("A2", 3), (4, 3))
        Graphics object consisting of 1 graphics primitive
    """
    check_choice("multiplicities", multiplicities, MULTIPLICITIES)
    if not isinstance(characters, TiltingCharacters):
        raise ValueError(f"{shown(characters)} is not a TiltingCharacters")
    if characters._alcoves.rank != 2:
        raise ValueError(
            "a picture of the weight lattice needs type A2, B2, C2 or G2, "
            f"not type {characters._name}"
        )
    tiling, canvas = Tiling(characters._alcoves, (1, 2)), Canvas()
    if multiplicities == "weyl":
        return _weyl_factors(canvas, tiling, characters, characters._point(weight))
    spaces = characters.character(weight).weight_multiplicities()
    values = {characters._weight(mu): int(m) for mu, m in spaces.items()}
    root = min(abs(tiling.place(root)) for root in tiling.alcoves.roots.values())
    places = {tiling.place(mu) / root: m for mu, m in values.items()}
    _draw_discs(canvas, places, tiling.place(characters._weight(weight)) / root, 0.46)
    return canvas.graphics(0.36)


def _weyl_factors(canvas: Canvas, tiling: Tiling, characters: TiltingCharacters, top: Point) -> Any:
    p, alcoves = characters._p, tiling.alcoves
    places = {tiling.place(point) / p: m for point, m in characters._character(top).items()}
    region = tiling.hull([tiling.alcove(alcoves.locate(top, p)[0])], margin=0)
    tiling.draw(canvas, region, {}, p, colours.Lines(grid="#6f6f6f"))
    inches = max(0.45, 4 / canvas.longest_side())
    spacing = min(abs(tiling.place(step)) for step in ((1, 0), (0, 1), (1, -1))) / p
    if len(region) * p * p <= 2 * _MOST_DOTS:
        # A weight of an alcove has natural coordinates that the marks sum to p.
        inside = [alcoves.coordinates(point, p) for point in product(range(p + 1), repeat=2)]
        weights = np.array([c for c in inside if min(c) >= 0]) @ np.array(region)
        dominant = sorted({(x, y) for x, y in weights.reshape(-1, 2).tolist() if x and y})
        dots = [
            disc(tiling.place(point) / p, min(0.12 * spacing, 0.02 / inches)) for point in dominant
        ]
        canvas.fill(dots, ["#8c8c8c"])
    points = np.array(list(places))
    gaps = [np.partition(abs(points - z), 1)[1] for z in points] if len(points) > 1 else []
    # Linked weights may be neighbours across a wall: the discs shrink, and the figure grows.
    radius = min([0.14 / inches, *(max(0.48 * gap, 0.02) for gap in gaps)])
    _draw_discs(canvas, places, tiling.place(top) / p, radius)
    return canvas.graphics(inches)


def _draw_discs(canvas: Canvas, values: dict[complex, int], top: complex, radius: float) -> None:
    largest = max(values.values())
    fills = [
        colours.HIGHEST if z == top else colours.for_value(m, largest) for z, m in values.items()
    ]
    canvas.fill([disc(z, radius) for z in values], fills, INK)
    for z, m in values.items():
        size = radius * min(1.5, 1.8 / abs(extent((str(m),))))
        canvas.labels.append(Label((str(m),), z, size))
