"""The kernel's tests drive it directly, and need Sage only as an oracle."""

import pytest

from sage_pcanon.kernel import _native

# Cartan matrices, with the parabolic subsets that the tests use.
GROUPS = {
    "B3": ([[2, -1, 0], [-1, 2, -1], [0, -2, 2]], []),
    "G2": ([[2, -3], [-1, 2]], []),
    "A1~": ([[2, -2], [-2, 2]], [1]),
    "A2~": ([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]], [1, 2]),
    "C2~": ([[2, -1, 0], [-2, 2, -2], [0, -1, 2]], [1, 2]),
    "G2~": ([[2, 0, -1], [0, 2, -3], [-1, -1, 2]], [1, 2]),
    "twisted": ([[2, -2, 0], [-1, 2, -2], [0, -1, 2]], [1]),
    "hyperbolic": ([[2, -2, 0], [-2, 2, -1], [0, -1, 2]], []),
    "dihedral": ([[2, -3], [-3, 2]], []),
}


class Job:
    """A model with its cosets. The group is a name, or a Cartan matrix and a parabolic subset."""

    def __init__(self, group, p, digits=None, *, threads=1, **options):
        cartan, parabolic = GROUPS[group] if isinstance(group, str) else group
        self.cosets = _native.Cosets(cartan, parabolic)
        self.control = _native.Control(threads)
        self.fixed = digits is not None
        digits = digits or _native.Model.suggested_digits(p, 0)
        self.model = _native.Model(self.cosets, p, digits, **options)

    def level(self, length):
        return self.cosets.of_length(length, self.control).tolist()

    def up_to(self, length):
        return [w for k in range(length + 1) for w in self.level(k)]

    def build(self, targets):
        """Make the targets known, with more digits as needed unless they were given."""
        while True:
            work = self.model.plan(targets, self.control)
            lengths = self.cosets.lengths(work)
            try:
                for length in sorted(set(lengths)):
                    self.model.build(work[lengths == length], self.control)
                return targets
            except _native.PrecisionExhausted:
                if self.fixed:
                    raise
                self.model.restart(2 * self.model.digits)

    def by_words(self, columns):
        """``{w: {x: {degree: coefficient}}}``, from the kernel's four columns."""
        w, x, degrees, coefficients = columns
        table = {}
        words = self.cosets.words
        for row in zip(words(w), words(x), degrees, coefficients, strict=True):
            table.setdefault(row[0], {}).setdefault(row[1], {})[int(row[2])] = int(row[3])
        return table

    def known_table(self, length):
        known = [w for w in self.up_to(length) if self.model.known([w])[0]]
        return self.by_words(self.model.terms(known))

    def table(self, length):
        return self.by_words(self.model.terms(self.build(self.up_to(length))))

    def canonical(self, length):
        basis = _native.KazhdanLusztig(self.cosets)
        return self.by_words(basis.polynomials(self.up_to(length), self.control))

    def normal(self, word):
        return self.cosets.word(self.cosets.element(word))


@pytest.fixture(scope="session")
def job():
    return Job


@pytest.fixture(params=["avx512", "avx2", "portable"])
def vector_path(request):
    if request.param not in _native.vector_paths():
        pytest.skip(f"this processor has no {request.param}")
    return request.param
