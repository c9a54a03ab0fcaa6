"""A table: what it is about, and its terms."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from sage_pcanon.engine import Computation, Job, Settings, Terms, Word, Words

if TYPE_CHECKING:
    from sage_pcanon.hecke.sources import Source
    from sage_pcanon.realization import Realization


def magma_order(nodes: tuple[Hashable, ...]) -> list[int]:
    """The positions of Magma's nodes 1, 2, ...: Sage's node 0 comes last."""
    return sorted(range(len(nodes)), key=lambda s: nodes[s] == 0)


class Given(NamedTuple):
    """What the user says of a file, in Sage's conventions."""

    cartan_type: Any = None
    p: Any = None
    antispherical: Any = None
    spherical: Any = None


@dataclass(frozen=True)
class Subject:
    """One `p`-canonical basis, in plain data."""

    cartan: tuple[tuple[int, ...], ...]
    nodes: tuple[Hashable, ...]
    name: str | None  # of the Cartan type
    kind: str  # "algebra", "antispherical" or "spherical"
    parabolic: tuple[int, ...]  # positions
    p: int

    @classmethod
    def of(cls, group: "Realization", kind: str, parabolic: tuple[int, ...], p: int) -> "Subject":
        kind = kind if parabolic else "algebra"
        return cls(group._cartan, group.index_set(), group._name(), kind, parabolic, p)

    def labels(self, positions: tuple[int, ...]) -> list[Any]:
        return [self.nodes[s] for s in positions]

    def spelled(self, word: tuple[int, ...]) -> str:
        """A word as messages show it."""
        return "[" + ",".join(map(str, self.labels(word))) + "]"

    @cached_property
    def words(self) -> Words:
        return Words(self.cartan, self.parabolic)

    def normal_form(self, word: Word) -> Word:
        """As that of ``words``, with the labels in its message."""
        try:
            return self.words.normal_form(word)
        except ValueError as error:
            fault = "reduced" if str(error).endswith("reduced") else "minimal in its coset"
            shown = self.spelled(word[:50])[:-1] + (",...]" if len(word) > 50 else "]")
            raise ValueError(f"the word {shown} is not {fault}") from None

    def job(self) -> Job:
        """What the engine computes. A spherical module lies inside the algebra."""
        return Job(self.cartan, () if self.kind == "spherical" else self.parabolic, self.p)

    def source(self, algorithm: str = "auto", **options: Any) -> "Source":
        """What computes this basis. It starts Sage only where the engine alone cannot do it."""
        if algorithm == "exact" or self.kind == "spherical":
            return self.space()._source(self.p, algorithm, **options)
        return Computation(self.job(), algorithm, Settings(**options))

    def fields(self) -> dict[str, Any]:
        """As our JSON files state it."""
        return {
            "cartan_type": self.name,
            "index_set": self.nodes,
            "cartan_matrix": self.cartan,
            "module": self.kind,
            "parabolic": self.labels(self.parabolic),
            "p": self.p,
        }

    def space(self) -> Any:
        """The algebra or module. This starts Sage."""
        from sage_pcanon.hecke import SoergelHeckeAlgebra
        from sage_pcanon.realization.realization import _realization

        algebra = SoergelHeckeAlgebra(_realization(self.cartan, self.nodes))
        if self.kind == "algebra":
            return algebra
        return getattr(algebra, f"{self.kind}_module")(self.labels(self.parabolic))

    def __str__(self) -> str:
        matrix = [list(row) for row in self.cartan]
        group = f"type {self.name}" if self.name else f"the Cartan matrix {matrix}"
        if self.kind != "algebra":
            group = f"the {self.kind} module of {group} for I = {self.labels(self.parabolic)}"
        return f"{self.p}-canonical basis of {group}"


@dataclass(frozen=True)
class Table:
    subject: Subject
    terms: Terms
