"""Intersection forms as Sage matrices, and those that witness torsion."""

from typing import Any, NamedTuple

from sage_pcanon.engine import Settings
from sage_pcanon.realization import Realization
from sage_pcanon.realization.cartan import Labels


class Witness(NamedTuple):
    r"""
    An intersection form whose rank drops modulo a prime, with the arguments that give it.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: H = SoergelHeckeAlgebra("B2")
        sage: word, element, degree, form = H.torsion_witnesses()[2]
        sage: form == H.intersection_form(word, element, degree)
        True
    """

    word: Labels
    element: Labels
    degree: int
    form: Any


def intersection_form(realization: Realization, word: Any, x: Any, degree: Any) -> Any:
    raise NotImplementedError


def witnesses(realization: Realization, settings: Settings) -> dict[Any, Witness]:
    raise NotImplementedError
