"""Characters of tilting modules, from the antispherical p-canonical basis."""

import sage_pcanon.realization  # noqa: F401  (starts Sage)
from sage_pcanon.tilting.characters import TiltingCharacters
from sage_pcanon.tilting.symmetric_groups import decomposition_matrix, decomposition_number

__all__ = ["TiltingCharacters", "decomposition_matrix", "decomposition_number"]
