"""The model against the published tables."""

import json

import pytest

TABLES = [
    *(f"finite-{name}" for name in "B2-p2 B3-p2 B4-p2 C2-p2 C3-p2 D4-p2 G2-p2 G2-p3".split()),
    *(f"affine-A2-p{p}" for p in (2, 3, 5, 13)),
    *(f"affine-C2-p{p}" for p in (2, 5, 11, 17)),
    "affine-G2-p11",
]


@pytest.mark.parametrize("name", TABLES)
def test_a_published_table(name, shared, job):
    table = json.loads((shared / "tables" / "bases" / f"{name}.json").read_text())
    node = {str(label): s for s, label in enumerate(table["index_set"])}
    parabolic = [node[str(label)] for label in table["parabolic"]]
    ours = job((table["cartan_matrix"], parabolic), table["p"], threads=2)
    words = {x for terms in table["elements"].values() for x in terms}
    normal = {x: ours.normal([node[letter] for letter in x]) for x in words}
    expected = {
        normal[w]: {normal[x]: {int(d): c for d, c in f.items()} for x, f in terms.items()}
        for w, terms in table["elements"].items()
    }
    targets = ours.build([ours.cosets.element(w) for w in expected])
    assert ours.by_words(ours.model.terms(targets)) == expected
