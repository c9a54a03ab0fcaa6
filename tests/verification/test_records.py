"""Today's code gives the counts and the checksums of ``results.json``."""

import pytest

from sage_pcanon import ModularFockSpace, verify
from sage_pcanon.cli.shortcut import common_type
from sage_pcanon.fock.selection import Selection
from sage_pcanon.verification import records
from sage_pcanon.verification.bases import Request

# Of two runs of one basis, the shorter.
RECORDS = {f"{record.cartan_type},{record.p}": record for record in records.records()[::-1]}
# The others take minutes, or more than 2 GiB.
AFFORDABLE = "A8,2 A8,3 C6,2 D7,2 D7,3 A2~,3 A2~,5 A2~,7 C2~,3".split()


def checked(record, length):
    outline = common_type(record.cartan_type).module("antispherical", tuple(record.antispherical))
    assert sum(outline.words.counts(record.max_length)) == record.elements
    report = verify(Request(outline, record.p), max_length=length, checks="recorded")
    return report.checks["recorded"]


@pytest.mark.parametrize("name", RECORDS)
def test_the_start_of_a_record(name):
    record = RECORDS[name]
    assert len(record.by_length) == record.max_length + 1
    length = 24 if record.antispherical and record.cartan_type != "A3~" else 9
    assert checked(record, length).outcome == "passed"


@pytest.mark.slow
@pytest.mark.parametrize("name", AFFORDABLE)
def test_a_whole_record(name):
    record = RECORDS[name]
    finding = checked(record, record.max_length)
    assert (finding.outcome, finding.covered) == ("passed", record.elements)
    assert "the checksum" in finding.summary


def test_a_longer_record_continues_the_shorter():
    for record in records.records():
        shorter = RECORDS[f"{record.cartan_type},{record.p}"]
        assert len(record.by_length) == record.max_length + 1
        assert record.by_length[: shorter.max_length + 1] == shorter.by_length


def test_a_table_that_differs_from_its_record_fails(monkeypatch):
    record = RECORDS["A2~,3"]._replace(max_length=8, elements=25, by_length=[0] * 8 + [4])
    monkeypatch.setattr(records, "records", lambda: [record])
    finding = checked(record, 10)
    assert finding.outcome == "failed"
    assert finding.details == (
        "length 8 has 3 lower terms, and 4 on record",
        f"the checksum up to length 8 is {record.sha256} on record",
    )


def checked_matrix(n, p):
    return verify(ModularFockSpace(p).p_canonical(p), n=n, checks="recorded").checks["recorded"]


@pytest.mark.slow
@pytest.mark.parametrize(("n", "p"), [(22, 2), (30, 3), (40, 5), (48, 7)])
def test_a_recorded_matrix(n, p):
    assert checked_matrix(n, p).outcome == "passed"


def test_a_matrix_that_differs_from_its_record_fails(monkeypatch):
    digest = records.matrix_records()[Selection.checked(22, 2, 2)]
    assert checked_matrix(6, 2).outcome == "skipped"
    monkeypatch.setattr(records, "matrix_records", lambda: {Selection.checked(6, 2, 2): digest})
    finding = checked_matrix(6, 2)
    assert finding.outcome == "failed"
    assert digest in finding.summary
