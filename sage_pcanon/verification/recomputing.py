"""The checks that compute a table again, by each of the two compiled algorithms."""

from dataclasses import replace
from typing import cast

from sage_pcanon.engine import LimitReached, Producer, Settings, Word, faster_algorithm, more_digits
from sage_pcanon.kernel._native import Model
from sage_pcanon.tables import checks
from sage_pcanon.tables.comparing import compare, listed, up_to
from sage_pcanon.tables.computing import producer_of, recompute
from sage_pcanon.tables.grid import counted
from sage_pcanon.tables.reading import Reading
from sage_pcanon.verification.allowance import Allowance
from sage_pcanon.verification.report import Finding


def precision(p: int, digits: int) -> str:
    return f" at {digits} digits" if digits and p else ""


class Recomputing:
    def __init__(self, reading: Reading, allowance: Allowance) -> None:
        self._table, _, self._algorithm, self._digits = reading
        self._allowance = allowance
        terms = self._table.terms
        self._wanted = up_to(terms, allowance.check_length)
        self._faster = faster_algorithm(self._table.outline.job(self._table.p))
        self._changed = {terms.words[w] for w in checks.changed(terms).tolist()}
        self._count = len(checks.elements(terms))
        self._done: set[Word] = set()

    def conclusion(self) -> str:
        return f"Computed again: {self._covered(self._done)}."

    def _covered(self, words: set[Word]) -> str:
        if len(words) == self._count:
            return f"all {self._count} elements"
        if not words:
            return f"none of the {self._count} elements"
        return (
            f"{len(words)} of the {self._count} elements, none longer than {max(map(len, words))}, "
            f"with {len(words & self._changed)} of the {len(self._changed)} that are not canonical"
        )

    def by_model(self) -> Finding:
        # A file does not say its precision, so go above the one that a run would start with.
        length = max(map(len, self._wanted.words[-1:]), default=0)
        digits = more_digits(self._digits or Model.suggested_digits(self._table.p, length))
        is_slow = "model" not in (self._algorithm, self._faster)
        return self._by("model", is_slow, "", replace(self._allowance.settings, digits=digits))

    def by_proof(self) -> Finding:
        # Digits are added as they are needed, so a short time still covers the short elements.
        digits = Model.suggested_digits(self._table.p, 0)
        settings = replace(self._allowance.settings, digits=digits, proof=True)
        return self._by("model", True, " with proved bounds", settings)

    def by_forms(self) -> Finding:
        settings = self._allowance.settings
        if self._algorithm == "forms":
            return self._by("forms", True, " without deductions", replace(settings, deductions=()))
        return self._by("forms", self._faster != "forms", "", settings)

    def _by(self, algorithm: str, is_slow: bool, how: str, settings: Settings) -> Finding:
        """Compute the table again, as far as the limits allow, and compare."""
        table = self._table
        if not len(self._wanted):
            return Finding("skipped", "checked nothing: no element is short enough to be checked")
        try:
            producer = producer_of(table.outline, table.p, algorithm, settings)
        except ValueError as error:
            return Finding("skipped", f"not run: {error}")
        try:
            stop = self._recompute(producer, is_slow)
        except ArithmeticError as error:
            return Finding("failed", f"FAILED: {error}")
        common, differences = compare(table.terms, producer.finished())
        # The identity is canonical by definition, and is there before any work.
        if stop and not any(common):
            return Finding("skipped", f"checked nothing; {stop}")
        self._done.update(common)
        how += precision(table.p, cast(int, producer.statistics().get("digits", 0)))
        covered = self._covered(set(common)) + (f"; {stop}" if stop else "")
        if not differences:
            return Finding("passed", f"agrees{how} on {covered}", len(common))
        count = counted(len({difference.w for difference in differences}), "element")
        lines = tuple(listed(table.outline, differences, "in the table", f"by {algorithm}"))
        summary = f"FAILED{how} on {count}; it covered {covered}"
        return Finding("failed", summary, len(common), lines)

    def _recompute(self, producer: Producer, is_slow: bool) -> str:
        """Return what stopped it, if anything did."""
        try:
            with self._allowance.limit(is_slow):
                return self._as_much_as_fits(producer)
        except LimitReached as limit:
            if limit.reason not in ("time", "memory"):
                raise
            return f"its {limit.reason} ran out"
        except OverflowError as bound:
            # A bound of this algorithm says nothing against the table.
            return f"it reached a bound ({bound})"

    def _as_much_as_fits(self, producer: Producer) -> str:
        terms, stop = self._wanted, ""
        while len(terms):
            try:
                recompute(self._table.having(terms), producer)
                break
            except ValueError as refusal:
                # The whole is too large for this algorithm, but a shorter part may not be.
                stop = stop or f"the whole was refused ({refusal})"
                terms = up_to(terms, (3 * len(terms.words[-1]) - 1) // 4)
        return stop
