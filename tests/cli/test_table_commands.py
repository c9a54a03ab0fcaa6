"""The commands ``convert`` and ``verify``."""

import hashlib
import re

import pytest

from sage_pcanon.tables import checks

A2 = "A2~ -p 3 --antispherical 1,2"


def edit(path, old, new):
    assert old in (text := path.read_text())
    path.write_text(text.replace(old, new, 1))


def line_of(name, out):
    return re.search(f"^{name}: (.*)", out, re.MULTILINE)[1]


def test_a_chain_of_conversions(run, tmp_path):
    run(f"basis {A2} --max-length 12 -o a.json")
    assert run("convert a.json -o b.csv") == (0, "", "")
    status, _, err = run("convert b.csv")
    assert status == 2 and "--type and -p" in err
    assert run(f"convert b.csv --type {A2} --format lievis -o c").status == 0
    assert run("convert c --format json").out == (tmp_path / "a.json").read_text()
    assert run("convert c --max-length 9") == run(f"basis {A2} --max-length 9")


def test_standard_input(run, start):
    process = start("convert - --format csv", stdin=-1)
    out, err = process.communicate(run("basis G2 -p 2").out)
    assert (process.returncode, out, err) == run("basis G2 -p 2 --format csv")


def test_a_cut_file_writes_nothing(run, tmp_path):
    (tmp_path / "cut.json").write_text(run("basis B3 -p 2 --format json").out[:2000])
    status, out, err = run("convert cut.json -o new.csv")
    assert (status, out) == (2, "") and re.search(r"line \d+: .* cut", err)
    assert not (tmp_path / "new.csv").exists()


def test_comparing(run, tmp_path):
    run("basis B2 -p 2 -o right")
    run("basis B2 -p 2 --max-length 3 -o wrong")
    assert run("convert right --compare") == (0, "elements compared: 8, different: 0\n", "")
    edit(tmp_path / "wrong", "+ C[2]", "+ 3*C[2]")
    status, out, _ = run("convert wrong --compare")
    assert status == 1 and "C[2] in pC[2,1,2]: 3 in wrong, 1 computed\n" in out
    assert run("convert right --compare-with wrong")[:2] == (
        1,
        "C[2] in pC[2,1,2]: 1 in right, 3 in wrong\n"
        "elements compared: 7, different: 1\nelements only in right: 1\n",
    )
    run("basis B2 -p 3 -o other")
    status, _, err = run("convert right --compare-with other")
    assert status == 2 and "it is for p = 3, not for p = 2" in err


def test_verifying_a_finite_job(run):
    status, out, _ = run("verify B3 -p 2")
    assert status == 0 and "the algorithm was forms" in out
    assert re.fullmatch(r"agrees at \d+ digits on all 48 elements", line_of("model", out))
    assert line_of("forms", out) == "agrees without deductions on all 48 elements"
    assert line_of("donkin", out).startswith("does not apply")


def test_verifying_an_affine_job(run):
    status, out, _ = run(f"verify {A2} --max-length 24 --check-length 9")
    assert status == 0 and line_of("donkin", out).startswith("holds for")
    assert re.search(r"proof: agrees with proved bounds at \d+ digits on", out)
    first, second, _ = map(int, re.findall(r"at (\d+) digits", out))
    assert second > first
    for name in "model", "forms":
        assert "on 30 of the 169 elements, none longer than 9" in line_of(name, out)


def test_the_checksum_is_that_of_the_csv(run):
    expected = hashlib.sha256(run(f"basis {A2} --max-length 12 --format csv").out.encode())
    for format in "text", "json", "lievis", "latex":
        run(f"basis {A2} --max-length 14 --format {format} -o {format} --checkpoint saved")
    for what in "text", "json", "lievis", "latex", "saved", A2:
        out = run(f"verify {what} --max-length 12 --checks properties").out
        assert line_of("sha256", out) == expected.hexdigest(), what
        assert "Computed again: none of the 49 elements" in out


def test_the_counts_are_the_published_ones(run, published, monkeypatch):
    monkeypatch.setattr(checks, "_BLOCK_ROWS", 500)
    published = published["counts"]["B5,p=2"]
    out = run("verify B5 -p 2 --checks properties").out
    *rows, total = re.findall(r"^ *(\w+) +(\d+) +(\d+) +(\d+) +(\d+)$", out, re.MULTILINE)
    assert list(map(int, total[1:])) == [3840, *map(published.get, ["changed", "terms", "mass"])]
    assert [int(row[2]) for row in rows if row[2] != "0"] == published["by_length"]


@pytest.mark.parametrize("check", ["model", "forms", "donkin"])
def test_each_check_finds_a_wrong_coefficient(check, run, tmp_path):
    run("basis A1~ -p 2 --antispherical 1 --max-length 8 -o table")
    assert run(f"verify table --checks {check}").status == 0
    edit(
        tmp_path / "table",
        "pC[0,1,0,1,0,1,0] = C[0,1,0,1,0,1,0] + ",
        "pC[0,1,0,1,0,1,0] = C[0,1,0,1,0,1,0] + 2*",
    )
    status, out, _ = run(f"verify table --checks {check}")
    assert status == 1 and line_of(check, out).startswith("FAILED") and "pC[0,1,0,1,0,1,0]" in out


def test_the_properties_of_a_computed_table_are_checked(run, monkeypatch):
    from sage_pcanon.engine import Computation

    def table(self, max_length=None, right=Computation.table):
        terms = right(self, max_length)
        terms.coefficient[terms.w != terms.x] = -1
        return terms

    monkeypatch.setattr(Computation, "table", table)
    status, out, _ = run("verify B2 -p 2 --checks properties")
    assert status == 1 and "[2] in the element [2,1,2] is negative" in line_of("properties", out)


def test_a_check_that_runs_out_of_time_says_how_far_it_came(run):
    status, out, _ = run("verify B4 -p 2 --checks model --slow-time 0.01 --threads 1")
    assert status == 0 and "its time ran out" in line_of("model", out)
    assert "Computed again: all" not in out


def test_the_bound_of_an_algorithm_is_no_failed_check(run):
    job = "--cartan-matrix [[2,-30],[-20,2]] -p 2 --max-length 16"
    status, out, _ = run(f"verify {job} --checks forms")
    assert status == 0 and "it reached a bound" in out and "FAILED" not in out
    status, _, err = run(f"basis {job} --algorithm forms")
    assert status == 2 and err.startswith("sage-pcanon: error: ")
