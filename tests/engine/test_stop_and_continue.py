"""Whatever happens to a run, the same request goes on from its checkpoint to the same table."""

import json
import random
import signal
from pathlib import Path

import pytest

from sage_pcanon.engine import read_checkpoint

MISHAP = Path(__file__).with_name("mishap.py")
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))]


def cut_short(path, chance):
    path.write_bytes(path.read_bytes()[: chance.randrange(path.stat().st_size)])


def flip_a_bit(path, chance):
    data = bytearray(path.read_bytes())
    data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
    path.write_bytes(data)


@pytest.mark.parametrize("seed", SEEDS)
def test_stop_and_continue(case, folder, tmp_path, python, seed):
    def run(mishap, number, where=folder):
        described = json.dumps([case.algorithm, vars(case.job), case.length])
        child = python(MISHAP, described, where, mishap, number)
        out, err = child.communicate()
        return child.returncode, out, err

    def check_progress():
        before = set(finished)
        if any(folder.glob("*.pcanon")):
            finished.update(now := case.assert_part(read_checkpoint(folder)[1]))
            assert now >= before

    chance, finished = random.Random(seed), set()
    steps = int(run("kill", -1, tmp_path / "undisturbed")[1])

    for _ in range(4):
        assert run("kill", chance.randrange(steps // 12, steps // 5))[0] == -signal.SIGKILL
        check_progress()

    size = chance.randrange(1, 250)
    assert run("kill-in-write", size)[0] == -signal.SIGXFSZ
    assert [path.stat().st_size for path in folder.glob("*.partial")] == [size]
    check_progress()

    status, _, message = run("failing-write", chance.randrange(1, 250))
    assert status == 1
    assert message.startswith(f"disk: cannot write the checkpoint {folder}: File too large")
    assert "same command again once it can be written" in message
    assert not any(folder.glob("*.partial"))
    check_progress()
    assert 5 < len(finished) < len(case.table().words)

    damaged = []
    for kind in ["results", "matrices"] if case.algorithm == "model" else ["results"]:
        cut, flipped = chance.sample(sorted(folder.glob(f"{kind}-*.pcanon")), 2)
        cut_short(cut, chance)
        flip_a_bit(flipped, chance)
        damaged += [cut, flipped]

    last = case.computation(checkpoint=folder)
    with pytest.warns(RuntimeWarning, match="is damaged") as caught:
        assert last.table(case.length) == case.table()
    assert {path for path in folder.iterdir() if path.suffix == ".set-aside"} == {
        path.with_name(f"{path.name}.set-aside") for path in damaged
    }
    assert all(any(str(path) in str(warning.message) for warning in caught) for path in damaged)
    assert last.statistics()["loaded"] > 0
    assert last.statistics()["restarts"] == 0
    assert read_checkpoint(folder) == (case.job, case.table())
