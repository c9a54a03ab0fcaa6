import json
import os

import pytest

from sage_pcanon.cli.shortcut import common_type
from sage_pcanon.realization import Realization
from sage_pcanon.tables.computing import outline_of


def rows(text):
    return [line for line in text.splitlines() if not line.startswith("#")]


def test_the_text(run):
    status, out, err = run("basis B2 -p 2")
    assert (status, err) == (0, "")
    assert len(rows(out)) == 8
    assert [row for row in rows(out) if "+" in row] == ["pC[2,1,2] = C[2,1,2] + C[2]"]


def test_the_json_says_what_it_is(run):
    table = json.loads(run("basis A2~ -p 3 --antispherical 2,1 --max-length 8 --format json").out)
    assert table["version"] == 1 and table["conventions"]
    assert table["cartan_matrix"] == [[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]
    assert (table["p"], table["parabolic"], table["count"]) == (3, [1, 2], 25)
    assert len(table["elements"]["0 1 2 0 1 2 0 1"]) == 2


def test_the_suffix_gives_the_format(run, tmp_path):
    for name, format in ("t.CSV", "csv"), ("t.json", "json"), ("t.tex", "latex"), ("t", "text"):
        assert run(f"basis G2 -p 3 -o {name}") == (0, "", "")
        assert (tmp_path / name).read_text() == run(f"basis G2 -p 3 --format {format} -o -").out


@pytest.mark.parametrize("word", ["2,1,2", "'2 1 2'", "212", "[2,1,2]", "s2*s1*s2"])
def test_words_as_people_type_them(word, run):
    assert rows(run(f"basis b2 -p 2 --element {word}").out) == ["pC[2,1,2] = C[2,1,2] + C[2]"]


def test_elements_of_large_groups(run):
    out = run("basis A12 -p 2 --element 12 --element 1,2 --element e").out
    assert rows(out) == ["pC[] = C[]", "pC[12] = C[12]", "pC[1,2] = C[1,2]"]
    out = run("basis --cartan-matrix '[[2,-3],[-2,2]]' -p 3 --element 010").out
    assert rows(out) == ["pC[0,1,0] = C[0,1,0] + C[0]"]


@pytest.mark.parametrize("job", ["G2 -p 2", "B3 -p 2 --antispherical 1", "B2 -p 2 --spherical 2"])
def test_the_algorithms_write_one_table(job, run):
    expected = run(f"basis {job} --algorithm model")
    assert expected.status == 0 and "+" in expected.out
    for options in "--algorithm forms", "--algorithm exact", "--without all", "--threads 3":
        assert run(f"basis {job} {options}") == expected, options


def test_what_goes_to_standard_error(run):
    status, out, err = run("basis B2 -p 2 --algorithm model --confirm --statistics --progress")
    assert (status, out) == run("basis B2 -p 2")[:2]
    assert "algorithm: model" in err and "confirmed 8 elements by the model at" in err


def test_the_shortcut_agrees_with_sage():
    names = [f"{x}{n}{tilde}" for x in "ABCDEFG" for n in range(1, 9) for tilde in ("", "~")]
    known = {name: found for name in [*names, "d~11", "a32"] if (found := common_type(name))}
    assert len(known) == 2 * (8 + 7 + 7 + 5 + 3 + 1 + 1) - 1 + 2
    for name, found in known.items():
        assert found == outline_of(Realization(name)), name


def test_common_types_do_without_sage(start, run):
    code = "import sys; sys.modules['sage'] = None; import sage_pcanon.cli as c; sys.exit(c.main())"
    line = "basis C2~ -p 2 --antispherical 1,2 --max-length 6"
    assert start(line, python=["-c", code]).communicate() == (run(line).out, "")
    process = start("basis A1xA1 -p 2", python=["-c", code])
    assert "needs Sage" in process.communicate()[1] and process.returncode == 2


BAD = {
    "": "required: COMMAND",
    "basis B2": "required: -p",
    "basis -p 2": "give a Cartan type",
    "basis B2 -p 4": "p must be a prime or 0, not 4",
    "basis B2 -p 1": "p must be a prime or 0, not 1",
    "basis B2 -p -3": "p must be a prime or 0, not -3",
    "basis B2 -p two": "'two' is not an integer",
    "basis B2 -p 2147483659": "below 2^31",
    "basis B2 -p -10^5000": "'-10^5000' is not an integer of at most 18 digits",
    "basis X3 -p 2": "unknown Cartan type",
    "basis E9~ -p 2": "unknown Cartan type",
    "basis A~2~ -p 2": "unknown Cartan type",
    "basis H3 -p 2": "not crystallographic",
    "basis --cartan-matrix [[2,-1],[0,2]] -p 2": "not a generalised Cartan matrix",
    "basis --cartan-matrix [[2,-1],[-1 -p 2": "does not parse",
    "basis B2 --cartan-matrix [[2]] -p 2": "not both",
    "basis B2 -p 2 --antispherical 3": "unknown node 3: the nodes are [1, 2]",
    "basis B2 -p 2 --element 1,x": "unknown node x",
    "basis B2 -p 2 --element 1,1": "the word [1,1] is not reduced",
    "basis B2 -p 2 --antispherical 1 --element 1,2": "the word [1,2] is not minimal in its coset",
    "basis B2 -p 2 --element 1 --max-length 2": "not both",
    "basis B2 -p 2 --antispherical 1 --spherical 2": "not both",
    "basis A1~ -p 2 --spherical 0,1": "needs a finite parabolic subgroup",
    "basis A2~ -p 2": "the group is infinite: give --max-length",
    "basis A2~ -p 2 --algorithm forms": "the group is infinite",
    "basis A2~ -p 2 --max-length -1": "it must be 0 or more",
    "basis E8 -p 2 --max-memory 64G": "cannot fit in memory",
    "basis A2~ -p 2 --max-length 1000000000": "cannot fit in memory",
    "basis B2 -p 2 -o no/such/file": "there is no folder no/such",
    "basis B2 -p 2 -o .": "it is a folder",
    "basis B2 -p 2 --format xml": "invalid choice",
    "basis A10 -p 2 --format lievis": "its rank is at most 9",
    "basis B2 -p 2 --algorithm fast": "invalid choice",
    "basis B2 -p 2 --threads 0": "it must be 1 or more",
    "basis B2 -p 2 --max-time soon": "the time limit must be",
    "basis B2 -p 2 --max-memory lots": "the memory limit must be",
    "basis B2 -p 2 --without luck": "unknown deduction 'luck'",
    "basis B2 -p 2 --without stars --algorithm model": "model has only automorphisms",
    "basis B2 -p 2 --algorithm exact --checkpoint c": "does not take the option checkpoint",
    "cells A2~ -p 2": "give --max-length",
    "cells B2 -p 6": "p must be a prime",
    "cells B2 -p 2 --antispherical 1 --side left": "the side must be 'right'",
    "cells B2 -p 2 -o out-type.B2.I..char.2.json": "give --format",
    "cells E8 -p 2": "too large",
    "torsion A2~": "finite",
    "torsion H4": "not crystallographic",
    "torsion E8 --max-memory 64G": "cannot fit in memory",
    "plot character A2 -p 100003 --weight 30000,30000 --multiplicities weight -o a.png": "100,000",
    "plot character A2 -p 2 --weight 1,1 --simple -e 3 -o a.png": "not both",
    "convert absent.csv": "no such file",
    "convert x --compare --format csv": "give only one of",
    "convert x --threads 2": "only --compare computes",
    "verify": "give a Cartan type, the file",
    "verify B2": "to compute, give -p",
    "verify absent.json -p 2": "there is no file 'absent.json'",
    "verify A2~ -p 2": "give --max-length",
    "verify B2 -p 2 --checks luck": "--checks takes some of",
}


@pytest.mark.parametrize("line", BAD)
def test_bad_input(line, run, tmp_path):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert "error: " in err and BAD[line] in err
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        "basis B2 -p -{}",
        "basis B{} -p 2",
        "basis --cartan-matrix [[2,-{}],[-1,2]] -p 2",
        *(
            f"basis B2 -p 2 --{option} {{}}"
            for option in "max-length element antispherical threads max-memory max-time".split()
        ),
        "basis B2 -p 2 --max-time {}:00:00",
        "basis B2 -p 2 --format {}",
        "verify B2 -p 2 --slow-time {}",
        "plot character A2 -p 2 -o a.svg --weight {},1",
        "plot leaf A2 -o a.svg --word 1^{} --bits 1",
    ],
)
def test_a_huge_integer_gets_a_short_message_of_ours(line, run):
    status, _, err = run(line.format("9" * 5000))
    assert status == 2 and "int_max_str_digits" not in err and len(err) < 500


@pytest.mark.slow
def test_a_scheduler(run):
    distributed = pytest.importorskip("distributed")
    line = "basis A2~ -p 3 --antispherical 1,2 --max-length 12"
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert run(f"{line} --scheduler {cluster.scheduler_address}")[:2] == run(line)[:2]
        assert cluster.scheduler.n_tasks > 0
