"""The canonical basis in the standard basis, beside Sage with coxeter3.

Each side lists the group and makes every nonzero Kazhdan-Lusztig polynomial as a Sage object, one
basis element at a time, in a process of its own. The clock stops while a row is hashed for the
comparison, and no row is kept.

coxeter3 is called in the fastest way that we found, through the low-level ``CoxGroup``: one call
for each pair of an interval, on elements that are made once. Its own ``bruhat_interval`` makes new
elements, each of which takes 128 KiB and more time than a polynomial. ``IwahoriHeckeAlgebra`` uses
coxeter3 for products only.
"""

import json
import sys
import time
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from zlib import crc32

# The name, Sage's Cartan type and the greatest length.
JOBS = [("B5", ["B", 5], 25), ("B3~ to length 18", ["B", 3, 1], 18)]
QUICK_JOBS = [("B3", ["B", 3], 9), ("B3~ to length 6", ["B", 3, 1], 6)]
TARGET = 10


def run(bench):
    def measure(side, cartan_type, length):
        command = sys.executable, "-m", __name__, json.dumps([side, cartan_type, length])
        whole = bench.command(*command)
        found = json.loads(whole.output.read_text())
        return replace(whole, seconds=found.pop("seconds")), found

    for name, *job in QUICK_JOBS if bench.quick else JOBS:
        ours, our_rows = measure("ours", *job)
        theirs = None
        if has_coxeter3():
            theirs, their_rows = measure("coxeter3", *job)
            if our_rows != their_rows:
                raise RuntimeError(f"{name}: coxeter3 gives other polynomials")
        else:
            print("  no comparison: this Sage lacks coxeter3")
        name += f", {len(our_rows['hashes'])} elements, {our_rows['pairs']} polynomials"
        bench.report(name, ours, "coxeter3", theirs, faster=TARGET)


def has_coxeter3():
    try:
        return find_spec("sage.libs.coxeter3.coxeter") is not None
    except ImportError:
        return False


def ours(cartan_type, length):
    """Yield each word with a function that lists the words below and their P_{x,w}(q)."""
    from sage_pcanon import SoergelHeckeAlgebra

    @cache
    def classical(h, difference):
        return tuple(h[degree] for degree in range(difference, h.valuation() - 1, -2))

    def terms():
        return ((x, classical(h, len(w) - len(x))) for x, h in element.words().items())

    algebra = SoergelHeckeAlgebra(cartan_type)
    standard, canonical = algebra.standard(), algebra.canonical()
    for w in canonical.words(max_length=length):
        element = standard(canonical[w])
        yield w, terms


def coxeter3(cartan_type, length):
    """Yield the same as ``ours``."""
    from sage.libs.coxeter3.coxeter import get_CoxGroup

    def terms():
        return ((words[x], tuple(f.list())) for x, f in zip(below, polynomials, strict=True))

    group = get_CoxGroup(cartan_type)
    words, level = [()], [()]
    for k in range(length):
        products = {tuple(group([*w, s])) for w in level for s in cartan_type.index_set()}
        level = [w for w in products if len(w) > k]
        words += level
    elements, numbers = list(map(group, words)), {w: n for n, w in enumerate(words)}
    intervals = []
    for number, w in enumerate(elements):
        coatoms = (numbers[tuple(x.normal_form())] for x in w.coatoms())
        below = {number}.union(*(intervals[x] for x in coatoms))
        intervals.append(tuple(below))
        polynomials = [elements[x].kazhdan_lusztig_polynomial(w) for x in below]
        yield words[number], terms


def timed(side, cartan_type, length):
    import sage_pcanon.realization  # noqa: F401  (starts Sage)

    from sage.combinat.root_system.cartan_type import CartanType  # isort: skip

    cartan_type = CartanType(cartan_type)
    roots = dict(zip(cartan_type.index_set(), cartan_type.cartan_matrix().columns(), strict=True))
    position = {s: k for k, s in enumerate(roots)}

    @cache
    def moved_rho(word):
        if not word:
            return (1,) * len(roots)
        weight, s = moved_rho(word[:-1]), word[-1]
        pairing = weight[position[s]]
        return tuple(int(a - pairing * b) for a, b in zip(weight, roots[s], strict=True))

    # The two sides choose different reduced words, so an element is named by what it does to rho.
    name = cache(lambda word: crc32(repr(moved_rho(word)).encode()))
    rows = {"ours": ours, "coxeter3": coxeter3}[side]
    list(rows(CartanType("A1"), 1))  # What Sage imports at first use is part of its start-up.
    seconds, pairs, hashes, start = 0.0, 0, {}, time.perf_counter()
    for w, terms in rows(cartan_type, length):
        seconds += time.perf_counter() - start
        row = frozenset((name(x), polynomial) for x, polynomial in terms())
        hashes[repr(moved_rho(w))] = hash(row)
        pairs += len(row)
        start = time.perf_counter()
    return {"seconds": seconds, "pairs": pairs, "hashes": hashes}


if __name__ == "__main__":
    print(json.dumps(timed(*json.loads(sys.argv[1]))))
