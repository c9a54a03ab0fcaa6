"""The Kazhdan-Lusztig basis, from the kernel."""

import threading
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from sage_pcanon.engine.estimate import check_element, check_table
from sage_pcanon.engine.job import Word
from sage_pcanon.engine.run import Run
from sage_pcanon.engine.settings import Settings
from sage_pcanon.engine.terms import Columns, Elements, Expansion, Terms, to_expansion, to_terms
from sage_pcanon.engine.words import Words
from sage_pcanon.kernel._native import Cosets, KazhdanLusztig

T = TypeVar("T")


class CanonicalBasis:
    r"""
    The polynomials `h_{x,w}`, or `n_{x,w}` if ``parabolic`` is not empty, on demand and cached.

    EXAMPLES::

        sage: from sage_pcanon.engine import CanonicalBasis
        sage: CanonicalBasis([[2, -1], [-1, 2]], [0]).expansion((1, 0))
        {(1,): {1: 1}, (1, 0): {0: 1}}
    """

    def __init__(
        self,
        cartan: Iterable[Iterable[int]],
        parabolic: Iterable[int] = (),
        settings: Settings | None = None,
    ) -> None:
        self.words = Words(cartan, parabolic)
        self.settings = settings or Settings(threads=1)
        self._cosets = Cosets(self.words.cartan, self.words.parabolic)
        self._basis = KazhdanLusztig(self._cosets)
        self._lock = threading.Lock()

    def _row(self, word: Iterable[int], convert: Callable[[Columns], T]) -> T:
        def work(run: Run) -> T:
            w = self._cosets.element(letters, run.control)
            return convert(self._basis.polynomials([w], run.control))

        letters, run = self.words.checked(word), Run(self.settings)
        check_element(self.words, letters, run.max_memory)
        return run.perform(work, self._lock)

    def expansion(self, word: Iterable[int]) -> Expansion:
        """The canonical element of a reduced word, in the standard basis."""
        return self._row(word, lambda columns: to_expansion(self._cosets, columns))

    def columns(self, word: Iterable[int]) -> tuple[Elements, NDArray[np.int32], NDArray[np.int64]]:
        """The same as the arrays ``x``, ``degree`` and ``coefficient``; ``word`` spells an x."""
        return self._row(word, lambda columns: columns[1:])

    def word(self, number: int) -> Word:
        with self._lock:
            return self._cosets.word(number)

    def mu(self, word: Iterable[int]) -> dict[Word, int]:
        """The nonzero coefficients of `v` in a canonical element."""

        def linear_terms(columns: Columns) -> dict[Word, int]:
            _, x, degree, coefficient = columns
            words = self._cosets.words(x[degree == 1])
            return dict(zip(words, coefficient[degree == 1].tolist(), strict=True))

        return self._row(word, linear_terms)

    def table(self, max_length: int | None = None) -> Terms:
        """All canonical elements up to a length, in the standard basis."""

        def work(run: Run) -> Terms:
            levels = [self._cosets.of_length(k, run.control) for k in range(length + 1)]
            elements = np.concatenate(levels)
            return to_terms(self._cosets, self._basis.polynomials(elements, run.control), elements)

        length, run = self.words.bound(max_length), Run(self.settings)
        check_table(self.words, length, run.max_memory)
        return run.perform(work, self._lock)
