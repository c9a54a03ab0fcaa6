"""Work on demand, automatic precision, confirmation, and the checks of the input."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import pytest

from sage_pcanon.engine import Computation, Job, Settings, read_checkpoint
from sage_pcanon.engine.checkpoints import segment
from sage_pcanon.engine.running import builder


def test_a_symmetric_table_is_built_on_one_side(model):
    computation, elements = model.computation(), len(model.table().words)
    assert computation.table(model.length) == model.building_all().table(model.length)
    assert elements // 2 < computation.statistics()["built"] < elements - 10


def test_an_element_costs_only_what_is_below_it_and_only_once(case):
    computation = case.building_all()
    word = case.table(7).words[-1]
    assert computation.expansion(word) == case.table().expansions()[word]
    assert case.assert_part(computation.finished()) <= set(computation.words.interval(word))
    assert computation.table(case.length) == case.table()
    computation.expansion(word)
    assert computation.statistics()["built"] == len(case.table().words) - 1


def test_a_table_is_in_order(case):
    terms = case.table()
    assert terms.words == sorted(terms.words, key=lambda word: (len(word), word))
    rows = list(zip(terms.w.tolist(), terms.x.tolist(), terms.degree.tolist(), strict=True))
    assert rows == sorted(set(rows))
    assert len(rows) > len(terms.words)


def test_the_order_of_requests_changes_nothing(case):
    computation, words = case.computation(), case.table(11).words[::-5]
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(computation.expansion, words))
    assert found == list(map(case.table().expansions().get, words))
    assert computation.table(case.length) == case.table()


def test_a_length_may_be_built_in_batches(case, folder, monkeypatch):
    monkeypatch.setattr(builder, "BATCH_SECONDS", 0)
    assert case.computation(checkpoint=folder, threads=1).table(case.length) == case.table()


@pytest.mark.parametrize("p", [2, 3, 5])
def test_too_few_digits_cost_only_restarts(model, p):
    case = replace(model, job=replace(model.job, p=p))
    computation = case.computation(digits=1)
    assert computation.table(case.length) == case.table()
    assert computation.statistics()["restarts"] > 0


# The heights of its roots pass 2^63 within a few letters.
STEEP = Job([[2, -(2**15)], [-(2**15), 2]], [], 2)


def test_forms_that_overflow_name_the_way_out():
    with pytest.raises(OverflowError, match="use the algorithm 'model'"):
        Computation(STEEP, "forms").table(9)


@pytest.mark.parametrize("saves", [False, True])
def test_auto_falls_back_on_the_model(folder, monkeypatch, saves):
    monkeypatch.setattr("sage_pcanon.engine.bases.computation.faster_algorithm", lambda _: "forms")
    settings = Settings(checkpoint=folder if saves else None)
    computation, expected = Computation(STEEP, "auto", settings), Computation(STEEP, "model")
    assert (computation.table(2), computation.algorithm) == (expected.table(2), "forms")
    assert (computation.table(9), computation.algorithm) == (expected.table(9), "model")
    if saves:
        assert Computation(STEEP, "auto", settings).finished() == expected.table(9)
        assert set(read_checkpoint(folder / "forms")[1].words) >= set(expected.table(2).words)


def test_huge_integers_get_our_own_messages(model):
    huge = -(10**5000)
    for request in [
        lambda: Job([[2]], [], huge),
        lambda: Job([[2]], [huge], 2),
        lambda: Job([[huge]], [], 2),
        lambda: Computation(model.job, huge),
        lambda: model.computation().table(huge),
        lambda: model.computation().expansion([huge]),
        *(partial(Settings, **{name: huge}) for name in BAD_SETTINGS),
    ]:
        with pytest.raises(ValueError, match=r"about -10\^5000"):
            request()


def test_characteristic_zero_is_the_canonical_basis(model, folder):
    case = replace(model, job=replace(model.job, p=0))
    case.computation(checkpoint=folder).compute(3)
    terms = case.computation(checkpoint=folder).table(6)
    assert terms.expansions() == {word: {word: {0: 1}} for word in model.table(6).words}


def test_confirmation_is_at_a_higher_precision(case):
    computation = case.computation()
    found = computation.confirm(8)
    assert found["elements"] == len(case.table(8).words)
    assert found["digits"] > computation.statistics().get("digits", 0)
    assert computation.confirm() == found


def test_confirmation_finds_a_wrong_result(case, folder):
    """The folder gets the results for 3, with sound checksums, under the name of those for 2."""
    replace(case, job=replace(case.job, p=3)).computation(checkpoint=folder).compute(8)
    for path in list(folder.glob("*.pcanon")):
        header, blocks = segment.read(path)
        segment.write(path, case.owner(), header.digits, blocks)
    with pytest.raises(ArithmeticError, match="is not confirmed"):
        case.computation(checkpoint=folder).confirm()


@pytest.mark.parametrize(
    "cartan, parabolic, p, cause",
    [
        ([[2]], [], 4, "prime or 0, not 4"),
        ([[2]], [], 1, "prime or 0, not 1"),
        ([[2]], [], -2, "prime or 0, not -2"),
        ([[2]], [1], 2, "unknown node 1"),
        ([[2, -1], [0, 2]], [], 2, "not a generalised Cartan matrix"),
        ([[2, -1]], [], 2, "not a generalised Cartan matrix"),
    ],
)
def test_bad_jobs(cartan, parabolic, p, cause):
    with pytest.raises(ValueError, match=cause):
        Job(cartan, parabolic, p)


def test_bad_requests(model):
    computation = model.computation()
    for request, cause in [
        (lambda: computation.expansion([0, 0]), "not reduced"),
        (lambda: computation.expansion([1]), "not minimal in its coset"),
        (lambda: computation.expansion([3]), "unknown node 3"),
        (lambda: computation.table(), "infinite: give a greatest length"),
        (lambda: computation.table(-1), "the length must be an integer from 0"),
        (lambda: Computation(model.job, "fast"), "unknown algorithm 'fast'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            request()


@pytest.mark.parametrize(
    "name, given, value",
    [
        ("max_memory", "500M", 500 * 2**20),
        ("max_memory", "1.5 GiB", 3 * 2**29),
        ("max_memory", "2gb", 2 * 10**9),
        ("max_memory", 2e9, 2 * 10**9),
        ("max_time", "90", 90),
        ("max_time", "1h 30m", 5400),
        ("max_time", "1-12:00:30", 129630),
        ("deductions", ["stars", "descents"], ("descents", "stars")),
    ],
)
def test_settings_as_people_type_them(name, given, value):
    assert getattr(Settings(**{name: given}), name) == value


BAD_SETTINGS = {
    "max_memory": ["", "lots", "16", "-1G", "1e99G", float("nan"), True],
    "max_time": ["0", "1h30", "12:00", "soon", float("inf"), -1],
    "threads": [0, 1.5, "2", True, 10**6],
    "checkpoint": ["", 3],
    "client": ["", 3],
    "progress": ["yes"],
    "digits": [0],
    "vector_path": ["fastest"],
    "deductions": [["guessing"], 3],
}


@pytest.mark.parametrize("name", BAD_SETTINGS)
def test_bad_settings(name):
    for value in BAD_SETTINGS[name]:
        with pytest.raises(ValueError, match="must be|unknown"):
            Settings(**{name: value})
