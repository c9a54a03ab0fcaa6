"""The colours that the pictures share."""

import colorsys
from math import log
from typing import NamedTuple

from matplotlib.colors import LinearSegmentedColormap

from sage_pcanon.plot.canvas import INK, Colour

GRID = "#c4c4c4"
HIGHEST = "#8fd0a0"
NEGATIVE = "#a9c9ee"

_STRANDS = ("#d62728", "#1f5fbf", "#2a9d3f", "#f08c00", "#8e44ad", "#00a5b5", "#8c564b", "#e05fb0")
_AREAS = (
    *("#8fbbe0", "#f9b872", "#9fd39a", "#f09a96", "#c3aee0", "#f3e17c", "#7fd0c9", "#d2ab8e"),
    *("#f4b6da", "#bfc96a", "#c2c2c2", "#9aa3e3", "#ffd9b3", "#6fbf95", "#d98fb8", "#bfe3f2"),
)
# Black stays legible on all of these.
_RAMP = LinearSegmentedColormap.from_list("", ["#ffeda6", "#fdc26e", "#f8935a", "#ec6464"])


class Lines(NamedTuple):
    """The colours of the lines in a picture of alcoves."""

    grid: Colour = GRID
    outline: Colour = "#7d7468"  # of a coloured alcove
    dilated: Colour = "#2b5c8f"
    through_origin: Colour = INK


def for_value(value: int, largest: int) -> Colour:
    """Darker for larger values, on a logarithmic scale."""
    if value <= 0:
        return NEGATIVE if value else GRID
    return tuple(_RAMP(log(value) / log(max(largest, 6))))


def for_index(index: int) -> Colour:
    """Light colours, each far from the few before it."""
    if index < len(_AREAS):
        return _AREAS[index]
    hue = (0.58 + 0.381966 * index) % 1
    return colorsys.hls_to_rgb(hue, (0.78, 0.70, 0.85)[index % 3], 0.5)


def for_strand(index: int) -> Colour:
    if index < len(_STRANDS):
        return _STRANDS[index]
    return colorsys.hls_to_rgb(0.381966 * index % 1, 0.3, 0.6)
