"""The interface of the compiled kernel.

Nodes are the positions 0, ..., n - 1 of the Cartan matrix. Elements are the
numbers that a ``Cosets`` gives them; the numbers depend on the order of the
requests, so only words are stored or sent. One thread at a time uses a
``Cosets`` and what stands on it; a ``Control`` is for all threads.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Elements = NDArray[np.int32]
# The columns w, x, degree, coefficient; a row for each monomial.
_Terms = tuple[_Elements, _Elements, NDArray[np.int32], NDArray[np.int64]]

class Interrupted(Exception):
    """``Control.stop`` was called."""

class PrecisionExhausted(ArithmeticError):
    """The digits, less their margin, have run out."""

class MatricesLost(Exception):
    """A file no longer holds the matrices that were left to it."""

class Inconsistent(ArithmeticError):
    """A result breaks what theory guarantees. It has not been stored."""

def vector_paths() -> list[str]:
    """The paths that this processor can run, the fastest first."""

def start_trace() -> None:
    """Record the runs on one thread that follow, which must come one at a time."""

def finish_trace() -> tuple[str, list[int]]:
    """The kind and the value of each event.

    ``s`` is serial work, in nanoseconds. ``(`` and ``)`` enclose a loop that threads can share,
    and ``,`` ends each of its tasks. ``u`` says that the task is this unit, which a worker could
    build, and ``r`` that it is a row of the W-graph with so many entries. ``a`` says that it is an
    attempt at this partition, and ``i`` names one that it reads.
    """

def resident_bytes() -> int:
    """The memory that this process has now, also where there is no /proc."""

class Control:
    """Steers a running call from another thread."""

    def __init__(self, threads: int = 1, max_memory: int = 0) -> None:
        """Past ``max_memory`` resident bytes (0: no limit), a call raises ``MemoryError``."""
    def stop(self) -> None: ...
    @property
    def finished(self) -> int:
        """How many elements have been built under this control."""

class Residues:
    """A matrix over ``Z / p**digits``: the model's arithmetic, for tests and benchmarks."""

    def __init__(
        self, rows: Sequence[Sequence[int]], p: int, digits: int, vector_path: str = ""
    ) -> None: ...
    @property
    def digits(self) -> int: ...
    @property
    def limbs(self) -> int: ...
    def __matmul__(self, other: Residues) -> Residues: ...
    def solve(self, right: Residues) -> Residues:
        """The integral ``x`` with ``self @ x == right``, less the digits that division costs."""
    def agreeing_digits(self, other: Residues) -> int: ...

class Cosets:
    """The minimal representatives of ``W_I \\ W``, numbered as they are met. 0 is the identity."""

    def __init__(
        self, cartan: Sequence[Sequence[int]], parabolic: Sequence[int], spherical: bool = False
    ) -> None:
        """With ``spherical``, all but the model work in that module. ``W_I`` must be finite."""
    def __len__(self) -> int: ...
    def element(self, word: Sequence[int], control: Control | None = None) -> int:
        """``ValueError`` if the word is not reduced, or not minimal in its coset.

        This numbers all that is below the word in the weak order, which may be
        a whole large group: pass a control with a word that a user gave.
        """
    def times(self, x: int, s: int) -> int:
        """The element ``xs``, or -1 if that is not minimal."""
    def length(self, x: int) -> int: ...
    def lengths(self, elements: ArrayLike) -> _Elements: ...
    def descents(self, x: int) -> list[int]: ...
    def word(self, x: int) -> tuple[int, ...]:
        """The lexicographically first reduced word."""
    def words(self, elements: ArrayLike) -> list[tuple[int, ...]]: ...
    def in_order(self) -> _Elements:
        """All elements that have numbers, by length and then by word."""
    def dump(self, elements: ArrayLike) -> bytes:
        """The elements by their words, for another ``Cosets`` to ``load``."""
    def load(self, data: bytes) -> _Elements: ...
    def of_length(self, length: int, control: Control) -> _Elements:
        """All elements of one length, in the order of their words."""
    def interval(self, tops: ArrayLike, control: Control) -> _Elements:
        """All elements below one of ``tops`` in the Bruhat order, shortest first."""

class Solver:
    """What the algorithms share.

    An element is *known* once its result is there. Calls that take a control
    release the GIL. Whatever they raise, what was finished stays, and the
    solver can go on.
    """

    @property
    def cosets(self) -> Cosets: ...
    def plan(self, targets: ArrayLike, control: Control) -> _Elements:
        """What is still to be built so that ``targets`` are known, shortest first."""
    def build(self, elements: ArrayLike, control: Control) -> None:
        """Build elements of one length; all that they need must be there."""
    def known(self, elements: ArrayLike) -> NDArray[np.bool_]: ...
    def terms(self, elements: ArrayLike) -> _Terms:
        """The polynomials ``^p m_{x,w}`` of known elements, ``x = w`` included."""
    def dump_results(self, elements: ArrayLike) -> bytes:
        """The results of known elements, whatever their numbers, threads and vector path."""
    def load_results(self, data: bytes) -> _Elements:
        """Take in what ``dump_results`` gave, and say which elements it held."""

class KazhdanLusztig:
    """The canonical basis of the algebra or of an antispherical module, on demand."""

    def __init__(self, cosets: Cosets) -> None: ...
    def polynomials(self, elements: ArrayLike, control: Control) -> _Terms:
        """The polynomials ``h_{x,w}`` or ``n_{x,w}``."""
    def row(self, w: int, control: Control) -> tuple[_Elements, NDArray[np.int32]]:
        """The ``x`` of the same for one ``w``, and the number of each polynomial."""
    def polynomial(self, number: int) -> list[int]:
        """The coefficients by degree, from 0. Numbers count from 0 as rows first use them."""
    def mu(self, w: int, control: Control) -> list[tuple[int, int]]:
        """Each ``x`` whose polynomial has a term of degree 1, with its coefficient."""

def mu_terms(cosets: Cosets, length: int, control: Control, early: int = 0) -> _Terms:
    """The terms of degree 1 of all ``h_{x,w}`` or ``n_{x,w}`` up to a length.

    It is threaded, and far faster than ``KazhdanLusztig.mu``, but takes ranks
    up to 32 and polynomials with coefficients below 2**31 only. A test can have rows dropped
    one or two lengths ``early``, so that many are made again.
    """

class Model(Solver):
    """The costalk model, modulo ``p**digits``. At ``p = 0`` it needs no matrices.

    A built element has a small result, which holds at any precision, and large
    matrices, which later elements need. Neither changes afterwards. ``plan``
    lists the elements that lack matrices, unless all the targets are known.
    Building a known element again compares the two results.
    """

    def __init__(
        self,
        cosets: Cosets,
        p: int,
        digits: int,
        margin: int | None = None,
        vector_path: str = "",
        automorphisms: bool = False,
        proof: bool = False,
    ) -> None:
        """Once a digit is lost, more than ``margin`` must stay sound; the default is wide.

        The digits may be rounded up to fill whole limbs. With ``automorphisms``, ``plan``
        leaves out targets that are images of others, and they are known as soon as those are.
        With ``proof``, each entry carries a bound on its error, and no margin is needed.
        """
    @staticmethod
    def suggested_digits(p: int, length: int) -> int:
        """A precision that is likely to reach this length."""
    @property
    def digits(self) -> int: ...
    @property
    def lost_digits(self) -> int: ...
    def restart(self, digits: int) -> None:
        """Drop all matrices and change the precision. Results stay."""
    def needs(self, elements: ArrayLike, control: Control) -> _Elements:
        """The shorter elements whose matrices ``build`` reads. It looks at results only."""
    def has_matrices(self, elements: ArrayLike) -> NDArray[np.bool_]: ...
    def matrix_bytes(self, elements: ArrayLike) -> NDArray[np.int64]: ...
    def dump_matrices(self, elements: ArrayLike) -> bytes: ...
    def load_matrices(self, data: bytes) -> _Elements:
        """The elements must be known, and the digits be those of the dump."""
    def drop_matrices(self, elements: ArrayLike) -> None: ...
    def drop_spent(self, elements: ArrayLike) -> None:
        """Free what no step can read once these are built. Dumps of them may then fail."""
    def drop_leaves(self) -> None:
        """Empty the cache of leaves."""
    def note_saved(self, element: int, path: bytes, end: int) -> None:
        """The dump of this element alone ends at this byte of this file."""
    def spill(self, size: int, control: Control) -> int:
        """Free about so many bytes of the coldest saved matrices, and say how many.

        A step reads them from their files, or raises ``MatricesLost``.
        """
    @property
    def spilled_bytes(self) -> int: ...
    @property
    def bytes_read(self) -> int:
        """From the files, at this precision."""
    @property
    def images(self) -> int:
        """How many results came from an automorphism."""

class Forms(Solver):
    """The intersection-form algorithm, for ranks up to 32 and ``p`` below ``2**31``.

    An element needs the results of its whole Bruhat interval. They may be
    loaded in any order; the W-graph is not stored, and is built from them.
    """

    LARGEST_RANK: int

    def __init__(
        self, cosets: Cosets, p: int, deductions: Sequence[str], survey: bool = False
    ) -> None:
        """With ``survey``, at ``p = 0``, it makes the forms that a large prime needs."""
    def statistics(self) -> dict[str, int]:
        """How many coefficients of degree 0 or more each deduction, and ``"forms"``, settled."""
    def drop_graph(self) -> None:
        """Free the W-graph. Results stay, and it is made again when it is needed."""
    @property
    def rows_made(self) -> tuple[int, int]:
        """How many rows of this W-graph were computed here, and how many dropped ones again."""
    def dump_rows(self, elements: ArrayLike, control: Control) -> bytes:
        """Make the rows of some known elements of one length, for others to load."""
    def load_rows(self, data: bytes, control: Control) -> None: ...
    def first_of_orbits(self, elements: ArrayLike, control: Control) -> _Elements:
        """For elements of one length: one number for each orbit, if all shorter ones are known."""
    def terms_of_parents(self, elements: ArrayLike) -> NDArray[np.int64]:
        """The fewest lower terms of any ``ws < w``. An element with many may be hard."""
    def take_surveyed(self) -> list[tuple[NDArray[np.int64], int]]:
        """The survey's forms since the last call, each with its rank over the rationals."""
    def cheap_words(self, x: int, w: int, control: Control) -> tuple[list[int], list[int]]:
        """Reduced words of ``w`` and ``x``, or of their inverses, whose form is small.

        All that is below ``w`` must be known.
        """

class Pairs:
    """Coefficients ``^p m^d_{x,w}`` from what lies between two reduced words, in any group."""

    LARGEST_RANK: int

    def __init__(self, cartan: Sequence[Sequence[int]], p: int, deductions: Sequence[str]) -> None:
        """At ``p = 0`` it makes the forms that a large prime needs, and keeps them."""
    @property
    def forms(self) -> int:
        """How many it has made."""
    def coefficients(
        self,
        terms: Sequence[tuple[Sequence[int], Sequence[int]]],
        w: Sequence[int],
        control: Control,
    ) -> list[list[int]]:
        """For each word ``x`` with some degrees, the coefficients in those degrees."""
    def outline(self, x: Sequence[int], w: Sequence[int], control: Control) -> tuple[int, float]:
        """A bound on the degree, and the number of paths that the forms will have."""
    def cheap_word(self, x: Sequence[int], w: Sequence[int], control: Control) -> list[int]:
        """A reduced word of ``w`` whose form at ``x`` is small."""
    def take_surveyed(self) -> list[tuple[NDArray[np.int64], int]]: ...
    def forget(self) -> None:
        """Free what it has learnt."""

class DoubleCosets:
    """Products in the canonical basis of a spherical module. Cosets are their minimal words."""

    def __init__(self, cartan: Sequence[Sequence[int]], parabolic: Sequence[int]) -> None: ...
    def rest(self, w: Sequence[int]) -> list[int]:
        """What is left of ``w`` without its last step."""
    def product(
        self, u: Sequence[int], w: Sequence[int], control: Control
    ) -> list[tuple[list[int], int, int]]:
        """``b_u`` times the last step of ``w``, as ``x``, degree and coefficient."""

class UnluckyPrime(ArithmeticError):
    """The modulus divides the value of a root."""

def form_modulo(
    cartan: Sequence[Sequence[int]],
    word: Sequence[int],
    x: Sequence[int],
    degree: int,
    prime: int,
    control: Control,
) -> NDArray[np.int64]:
    """The local intersection form of any word at a reduced word.

    Entries are the integers of least size modulo an odd prime below ``2**62``.
    The control counts the letters that the leaves have passed.
    """

_Weight = tuple[int, ...]

class WeightLattice:
    """The weights of a simple group. What is too large for it raises ``OverflowError``."""

    def __init__(self, simple_roots: Sequence[Sequence[int]]) -> None:
        """Roots and weights are in the fundamental weights."""
    def lengths(self) -> list[int]:
        """The squared lengths of the simple roots, where that of a short one is 1."""
    def roots(self) -> dict[_Weight, _Weight]:
        """Each positive coroot, in the simple coroots, with its root."""
    def jantzen_sum(self, point: Sequence[int], p: int) -> dict[_Weight, int]:
        """Jantzen's sum for a Weyl module. Weyl characters are named by their weights plus rho."""
    def fold_sums(
        self,
        points: dict[_Weight, int],
        orbits: dict[_Weight, int],
        alternating: bool,
        control: Control,
    ) -> dict[_Weight, int]:
        """Each point plus each weight of the orbits, made dominant; with signs if alternating."""

class WeightInterval:
    """The dominant weights below ``top``, numbered by height from it."""

    def __init__(
        self,
        lattice: WeightLattice,
        top: Sequence[int],
        depth: Sequence[int],
        most: int,
        control: Control,
    ) -> None:
        """No deeper than ``depth`` simple roots, if any. ``OverflowError`` past ``most``."""
    def weights(self) -> list[_Weight]: ...
    def above(self, floors: Sequence[int]) -> list[int]:
        """The weights that are at least one of these, in order."""
    def multiplicities(self, weyl: dict[int, int], control: Control) -> list[int]:
        """The multiplicity of each weight in a sum of Weyl characters."""

class WeightSpaces:
    """The tilting module of an interval's top or, with no digits, its simple module."""

    def __init__(self, interval: WeightInterval, p: int, digits: int) -> None: ...
    @property
    def digits(self) -> int: ...
    def build(self, number: int, control: Control) -> tuple[int, list[int]]:
        """Build a weight space, after all that are above it.

        Returns its dimension and, for each Weyl factor of that highest weight but the top, the
        valuation of the elementary divisor that calls for it.
        """

_Partition = tuple[int, ...]
_Shapes = NDArray[np.int32]
# A word of steps, each a sorted tuple of residues; a partition; a degree.
_FockForm = tuple[tuple[tuple[int, ...], ...], _Partition, int]

class Fock:
    """The bases of the Fock space. It numbers partitions as it meets them.

    ``tails[r]`` bounds the boxes in the rows from ``r`` on, and the last bound holds for later rows
    too. Other partitions are dropped. A partition has at most ``MOST_BOXES`` boxes.
    """

    MOST_BOXES: int

    def __init__(self, e: int, p: int, tails: Sequence[int], survey: bool = False) -> None:
        """With ``survey``, at ``p = 0``, it lists the forms that a large prime needs."""
    def __len__(self) -> int: ...
    def numbers(self, partitions: Sequence[Sequence[int]]) -> _Shapes: ...
    def partitions(self, shapes: ArrayLike) -> list[_Partition]: ...
    def sizes(self, shapes: ArrayLike) -> NDArray[np.int32]: ...
    def regular(self, shapes: ArrayLike) -> NDArray[np.bool_]: ...
    def of_size(self, size: int, control: Control) -> _Shapes:
        """In decreasing lexicographic order, as is ``of_block``."""
    def of_block(self, core: Sequence[int], weight: int, control: Control) -> _Shapes: ...
    def build(self, shapes: ArrayLike, control: Control) -> list[tuple[_FockForm, int]]:
        """Finish all that needs only small forms.

        Returns the large forms that are needed next, each with a bound on its rank.
        """
    def settle(self, questions: Sequence[tuple[_FockForm, int]], control: Control) -> None:
        """Find the ranks of such forms, and keep them."""
    def known_rank(self, form: _FockForm) -> int | None: ...
    def learn(self, form: _FockForm, rank: int) -> None: ...
    def known(self, shapes: ArrayLike) -> NDArray[np.bool_]: ...
    def dump(self, shapes: ArrayLike) -> bytes: ...
    def load(self, data: bytes) -> _Shapes: ...
    def columns(
        self, shapes: ArrayLike, source: str, target: str, graded: bool, control: Control
    ) -> tuple[_Shapes, NDArray[np.int64], NDArray[np.int32], NDArray[np.int32], NDArray[np.int64]]:
        """Elements of the basis ``"P"`` (known ones) or ``"G"``, in the basis ``"G"`` or ``"N"``.

        Returns the partitions that occur, in decreasing order; where the terms of each element
        start; and for each term the position of its partition, its degree and its coefficient.
        """
    def cheap_word(self, shape: int, lower: int, control: Control) -> tuple[tuple[int, ...], ...]:
        """A word for one partition whose forms at a lower one are small."""
    def take_surveyed(self) -> list[tuple[_FockForm, int]]:
        """The survey's forms since the last call, each with its rank over the rationals."""
    def forget(self) -> None:
        """Free all but the results."""
    @property
    def small_forms(self) -> int: ...

def fock_form_size(form: _FockForm, e: int, control: Control) -> tuple[float, float]:
    """Its numbers of rows and columns."""

def fock_form(form: _FockForm, e: int, modular: bool, control: Control) -> NDArray[np.int64]:
    """With ``modular`` it uses primes, also where rounded arithmetic is proved to be enough."""

def fock_word_size(
    partition: Sequence[int], e: int, tails: Sequence[int], followed: int, control: Control
) -> tuple[float, float]:
    """For the plain word of a partition: the most paths to one end, and the most ends.

    Only ``followed`` partitions are followed at each step, so these are lower bounds.
    """

def fock_core(partition: Sequence[int], e: int) -> _Partition: ...
