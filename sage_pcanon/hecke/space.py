"""What the algebra and its modules share: a parent with several bases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING

from sage.categories.category import Category
from sage.categories.modules_with_basis import ModulesWithBasis
from sage.categories.realizations import Category_realization_of_parent
from sage.combinat.root_system.cartan_type import CartanType_abstract
from sage.misc.cachefunc import cached_method
from sage.structure.element import Element, Matrix, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_pcanon.engine import read_checkpoint, terms_for
from sage_pcanon.hecke.basis import Basis, StandardBasis
from sage_pcanon.hecke.calculus import Calculus
from sage_pcanon.hecke.canonical import CanonicalBasis
from sage_pcanon.hecke.p_canonical import PCanonicalBasis
from sage_pcanon.hecke.producers import check_algorithm, read_settings
from sage_pcanon.hecke.stored import StoredBasis
from sage_pcanon.hecke.user import UserBasis, user_basis
from sage_pcanon.realization import check_prime
from sage_pcanon.realization.free_modules import LaurentSpace
from sage_pcanon.realization.internal import internal
from sage_pcanon.realization.scalars import RING
from sage_pcanon.realization.values import IntegerLike, Labels, WordLike

if TYPE_CHECKING:
    from distributed import Client

    from sage_pcanon.hecke.algebra import SoergelHeckeAlgebra
    from sage_pcanon.hecke.element import HeckeElement


class Space(LaurentSpace, UniqueRepresentation, Parent):
    r"""
    A Hecke algebra or one of its right modules, over `\ZZ[v, v^{-1}]`.

    Its elements are those of its bases, which all coerce into each other.

    EXAMPLES::

        sage: from sage_pcanon import SoergelHeckeAlgebra
        sage: H = SoergelHeckeAlgebra("B2")
        sage: H.canonical()[1] + H.standard()[2]
        C[1] + C[2] - v
    """

    def __init__(
        self, algebra: SoergelHeckeAlgebra, calculus: Calculus, category: Category
    ) -> None:
        self._algebra = algebra
        self.calculus = calculus
        self.indexing = calculus.indexing
        Parent.__init__(self, base=RING, category=category.WithRealizations())

    def algebra(self) -> SoergelHeckeAlgebra:
        r"""
        Return the Hecke algebra that acts.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2~").antispherical_module([1,2]).algebra()
            Hecke algebra of type A2~
        """
        return self._algebra

    def _repr_(self) -> str:
        name = self.indexing.name()
        return name[0].upper() + name[1:]

    @internal
    def representatives(self) -> Parent:
        """The set of the group elements that index the bases."""
        raise NotImplementedError

    @internal
    def bases_category(self) -> Category:
        return ModuleBases(self)

    def __contains__(self, x: object) -> bool:
        if isinstance(source := parent(x), Basis):
            return source.space is self
        try:
            return bool(self.standard()(x) == x)
        except (TypeError, ValueError):
            return False

    def _element_constructor_(self, x: object) -> Element:
        source = parent(x)
        return x if isinstance(source, Basis) and source.space is self else self.standard()(x)

    def cartan_type(self) -> CartanType_abstract:
        r"""
        Return the Cartan type, or the Cartan matrix if no named type has it and these labels.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("c~2").cartan_type()
            ['C', 2, 1]
        """
        return self.indexing.realization.cartan_type()

    def cartan_matrix(self) -> Matrix:
        r"""
        Return the Cartan matrix `\langle \alpha_s^\vee, \alpha_t \rangle`.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("B2").cartan_matrix()
            [ 2 -1]
            [-2  2]
        """
        return self.indexing.realization.cartan_matrix()

    def index_set(self) -> Labels:
        r"""
        Return the labels of the nodes.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2~").index_set()
            (0, 1, 2)
        """
        return self.indexing.realization.index_set()

    def group(self) -> Parent:
        r"""
        Return the Weyl group, whose elements index the bases.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("B2").group() is WeylGroup("B2", prefix="s")
            True
        """
        return self.indexing.realization.group()

    def parabolic(self) -> Labels:
        r"""
        Return the nodes `I` of a module, and nothing for the algebra.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2~").antispherical_module([2,1]).parabolic()
            (1, 2)
        """
        return self.indexing.labels(self.indexing.parabolic)

    @cached_method
    def standard(self) -> StandardBasis:
        r"""
        Return the standard basis `\delta_w`.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: T = SoergelHeckeAlgebra("A2").standard()
            sage: T[1] * T[1]
            (v^-1-v)*T[1] + 1
        """
        return StandardBasis(self)

    def a_realization(self) -> StandardBasis:
        r"""
        Return the standard basis, in which Sage writes elements when no basis is named.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: SoergelHeckeAlgebra("A2").a_realization()
            Hecke algebra of type A2 in the standard basis
        """
        return self.standard()

    @cached_method
    def canonical(self) -> CanonicalBasis:
        r"""
        Return the canonical basis `b_w` of Kazhdan and Lusztig.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("A2")
            sage: H.standard()(H.canonical()[1])
            T[1] + v
        """
        return CanonicalBasis(self)

    def p_canonical(
        self,
        p: IntegerLike,
        algorithm: str = "auto",
        *,
        threads: int | None = None,
        checkpoint: str | PathLike[str] | None = None,
        max_memory: float | str | None = None,
        max_time: float | str | None = None,
        client: Client | None = None,
        progress: bool | None = None,
        deductions: Iterable[str] | None = None,
    ) -> PCanonicalBasis:
        r"""
        Return the `p`-canonical basis. Its elements are computed when they are first needed.

        INPUT:

        - ``p`` -- a prime, or 0 for the canonical basis
        - ``algorithm`` -- ``"model"`` (the main algorithm), ``"forms"`` (intersection forms, for
          finite groups), ``"exact"`` (the main algorithm over Sage's fields, which is slow), or
          ``"auto"``, the faster of the first two
        - ``threads`` -- by default, as many as there are cores
        - ``checkpoint`` -- a folder to save the work to, and to continue from
        - ``max_memory`` -- bytes, or text such as ``"16G"``; by default what the machine has
        - ``max_time`` -- for each call, such as ``compute`` or ``cells``: seconds, or text such
          as ``"2h"``
        - ``client`` -- a Dask ``Client``, to compute on a cluster
        - ``progress`` -- whether to show it; by default on a terminal and in Jupyter
        - ``deductions`` -- those that ``"forms"`` may use, out of ``"descents"``, ``"inversion"``,
          ``"automorphisms"``, ``"stars"``, ``"parabolic"`` and ``"positivity"``; by default all.
          The model uses only ``"automorphisms"``.

        No option changes the result. A limit raises :class:`~sage_pcanon.LimitReached`; after
        that, as after Ctrl-C, what was finished stays, and the same request continues. Results are
        kept as long as you hold the basis or one of its elements.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("G2")
            sage: H.canonical()(H.p_canonical(3)[1,2,1])
            C[1,2,1] + C[1]
            sage: H.p_canonical(6)
            Traceback (most recent call last):
            ...
            ValueError: p must be a prime or 0, not 6
        """
        settings = read_settings(
            threads=threads,
            checkpoint=checkpoint,
            max_memory=max_memory,
            max_time=max_time,
            client=client,
            progress=progress,
            deductions=deductions,
        )
        return PCanonicalBasis(self, check_prime(p), check_algorithm(algorithm), settings)

    def user_basis(
        self,
        expansions: Mapping[WordLike, HeckeElement] | Callable[[Element], HeckeElement],
        *,
        prefix: str = "B",
        default: Basis | None = None,
    ) -> UserBasis:
        r"""
        Return a basis of your own, with coercions, products and cells.

        INPUT:

        - ``expansions`` -- a dict from reduced words or group elements to elements, in any bases;
          or a function of a group element, which is called on demand
        - ``prefix`` -- how the basis prints
        - ``default`` -- a basis, for the elements that the dict leaves out

        The element of `w` must be `\pm v^n \delta_w` plus terms of smaller length, and that of the
        identity `\delta_e`.

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: H = SoergelHeckeAlgebra("B2")
            sage: C = H.canonical()
            sage: B = H.user_basis({(2,1,2): C[2,1,2] + C[2]}, default=C)
            sage: B[2,1] * B[2]
            B[2,1,2]
            sage: sorted(len(c) for c in B.cells("two-sided"))
            [1, 1, 1, 5]

        Products of the `b_s` along a reduced word::

            sage: S = H.user_basis(lambda w: H.bott_samelson(w.reduced_word()), prefix="S")
            sage: S(C[1,2,1])
            S[1,2,1] - S[1]
        """
        return user_basis(self, expansions, prefix, default)

    def read_checkpoint(self, folder: str | PathLike[str]) -> StoredBasis:
        r"""
        Return the part of a `p`-canonical basis that a checkpoint holds. The run may be going on.

        INPUT:

        - ``folder`` -- the folder of the checkpoint

        EXAMPLES::

            sage: from sage_pcanon import SoergelHeckeAlgebra
            sage: N = SoergelHeckeAlgebra("A1~").antispherical_module([1])
            sage: folder = tmp_dir()
            sage: N.p_canonical(2, checkpoint=folder).compute(max_length=6)
            sage: pC = N.read_checkpoint(folder)
            sage: pC.p(), len(pC.words())
            (2, 7)
            sage: N.canonical()(pC[0,1,0])
            C[0,1,0] + C[0]
        """
        if (path := read_settings(checkpoint=folder).checkpoint) is None:
            raise ValueError("give the folder of a checkpoint")
        job, saved = read_checkpoint(path)
        if (terms := terms_for(self.indexing.outline.job(job.p), job, saved)) is None:
            raise ValueError(
                f"the checkpoint {path} is not for the {self.indexing.name()}, but: {job}"
            )
        return StoredBasis(self, terms, job.p, f"read from the checkpoint {path}")


class ModuleBases(Category_realization_of_parent):
    """The category of the bases of one module."""

    def super_categories(self) -> list[Category]:
        return [self.base().Realizations(), ModulesWithBasis(RING)]

    def _repr_(self) -> str:
        return f"Category of bases of the {self.base().indexing.name()}"
