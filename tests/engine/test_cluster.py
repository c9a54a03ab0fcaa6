"""On separate processes on loopback, the tables are those of one machine."""

import gc
import os
import signal
import time
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import sage_pcanon
from sage_pcanon.engine import Job, LimitReached, Runner, Settings, read_checkpoint
from sage_pcanon.engine.checkpoints import paging
from sage_pcanon.engine.cluster import builder, release, remote, workers
from sage_pcanon.engine.cluster.placement import Holdings, Task
from sage_pcanon.engine.solvers.forms import FormsSolver
from tests.engine.conftest import SMALL, Case, type_c
from tests.engine.pascal import Pascal, Triangle, binomial
from tests.engine.toys import Blind, Eager

distributed = pytest.importorskip("distributed", reason="Dask is not installed")


def local_cluster(size):
    return distributed.LocalCluster(
        n_workers=size,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    )


@pytest.fixture(scope="module")
def two_workers():
    with local_cluster(2) as running, distributed.Client(running, set_as_default=False) as client:
        yield client


@pytest.fixture
def client(two_workers, monkeypatch):
    monkeypatch.setattr(FormsSolver, "least_piece", 16)
    two_workers.wait_for_workers(2)
    return two_workers


@pytest.fixture
def before_task(monkeypatch):
    """Call ``action(worker)`` just before the engine sends the so-manieth task of one kind."""

    def arrange(kind, number, action):
        def send(self, worker, digits, step, *arguments):
            if step is kind and next(sent) == number:
                action(worker)
            return original(self, worker, digits, step, *arguments)

        original, sent = workers.Workers.send, count(1)
        monkeypatch.setattr(workers.Workers, "send", send)

    return arrange


def killer(client, killed):
    def kill(worker):
        killed.append(worker.address)
        os.kill(client.run(os.getpid, workers=[worker.address])[worker.address], signal.SIGKILL)

    return kill


def test_the_same_table_and_no_sage_on_the_workers(case, client):
    computation = case.building_all(client=client)
    assert computation.table(case.length) == case.table()
    found = computation.statistics()
    assert found["built"] == len(case.table().words) - 1
    assert len(found["worker_memory"]) == 2
    assert found["bytes_moved"][case.length] > 0
    assert not any(client.run(eval, "'sage' in __import__('sys').modules").values())


@pytest.mark.parametrize("kind", [Pascal, Blind, Eager])
def test_any_solver_runs_on_workers(kind, client, folder):
    runner = Runner(kind(Triangle(1009), Settings(client=client, checkpoint=folder)))
    assert binomial(runner, 6, 2) == 15
    alone = Runner(kind(Triangle(1009), Settings()))
    assert binomial(alone, 6, 2) == 15
    assert runner.statistics()["entries"] == alone.statistics()["entries"]
    assert len(runner.statistics()["worker_memory"]) == 2


def test_a_killed_worker_costs_only_time(case, client, before_task):
    before_task(remote.build, 12, killer(client, killed := []))
    assert case.computation(client=client).table(12) == case.table(12)
    assert killed and killed[0] not in client.nthreads()


def test_matrices_that_die_in_transit_come_back_from_the_checkpoint(
    model, client, folder, before_task
):
    model.building_all(checkpoint=folder).compute(14)
    before_task(remote.dump, 1, killer(client, killed := []))
    computation = model.building_all(client=client, checkpoint=folder)
    assert computation.table(15) == model.table(15)
    assert killed
    assert computation.statistics()["built"] == len(model.table(15).words) - len(
        model.table(14).words
    )


def test_a_checkpoint_passes_between_one_machine_and_a_cluster(case, client, folder):
    done = 1
    for length, where in (7, None), (10, client.scheduler.address), (case.length, None):
        computation = case.building_all(checkpoint=folder, client=where)
        assert computation.table(length) == case.table(length)
        assert computation.statistics()["built"] == len(case.table(length).words) - done
        done = len(case.table(length).words)


def test_sigterm_saves_the_matrices_of_the_workers(model, client, folder, before_task):
    before_task(remote.build, 8, lambda worker: os.kill(os.getpid(), signal.SIGTERM))
    with pytest.raises(LimitReached, match="SIGTERM"):
        model.building_all(client=client, checkpoint=folder).compute(200)
    saved = model.assert_part(read_checkpoint(folder)[1])
    length = max(map(len, saved)) + 1
    computation = model.building_all(checkpoint=folder)
    assert computation.table(length) == model.table(length)
    assert computation.statistics()["built"] == len(model.table(length).words) - len(saved)


def test_the_precision_rises_on_the_workers(model, client):
    computation = model.computation(client=client, digits=1)
    assert computation.table(6) == model.table(6)
    assert computation.statistics()["restarts"] > 0


def test_workers_short_of_memory_build_in_rounds(model, client, folder, monkeypatch):
    monkeypatch.setattr(builder, "SHARE_FOR_MATRICES", 0)
    model.computation(checkpoint=folder).compute(10)
    assert model.computation(client=client, checkpoint=folder).table(13) == model.table(13)


def test_a_worker_at_its_memory_limit_stops_the_run(model, client, before_task):
    def lower_the_limit(name):
        remote._replicas[name].settings = replace(remote._replicas[name].settings, max_memory="1M")

    def act(worker):
        client.run(lower_the_limit, worker.name, workers=[worker.address])

    before_task(remote.build, 4, act)
    computation = model.computation(client=client)
    with pytest.raises(LimitReached, match="on the worker .* memory limit of 1 MiB") as caught:
        computation.compute(model.length)
    assert caught.value.reason == "memory"
    assert computation.table(6) == model.table(6)


def test_each_row_of_the_w_graph_is_made_once(client, monkeypatch):
    case = Case("forms", Job(type_c(5), [], 2), 25)
    monkeypatch.setattr(FormsSolver, "least_groundwork", 1)
    monkeypatch.setattr(builder, "GROUNDWORK_IN_TRANSIT", 100)
    rows = []
    for computation in case.computation(), case.computation(client=client):
        assert computation.table() == case.table()
        rows.append(computation.statistics()["rows"])
    assert 0.9 < rows[1] / rows[0] < 1.1


@pytest.mark.parametrize("step", [remote.lay, remote.take])
def test_a_worker_that_dies_over_the_w_graph_costs_only_time(
    step, client, before_task, monkeypatch
):
    monkeypatch.setattr(FormsSolver, "least_groundwork", 1)
    before_task(step, 11, killer(client, killed := []))
    assert SMALL["forms"].computation(client=client).table(12) == SMALL["forms"].table(12)
    assert killed


def keep_no_matrices(keep):
    paging.SHARE_TO_KEEP, paging.LEAST_SHARE = keep


def scratch_files(dask_worker):
    return list(Path(dask_worker.local_directory).glob("sage_pcanon-*/*"))


@pytest.mark.parametrize("mishap", ["none", "killed", "files deleted"])
def test_workers_leave_matrices_to_their_disks(mishap, model, client, folder, before_task):
    def act(worker):
        found = client.run(scratch_files)
        files.extend(path for paths in found.values() for path in paths)
        if mishap == "killed":
            killer(client, [])(worker)
        for path in files if mishap == "files deleted" else ():
            path.unlink()

    files, usual = [], (paging.SHARE_TO_KEEP, paging.LEAST_SHARE)
    model.computation(checkpoint=folder).compute(32)
    client.run(keep_no_matrices, (0, 0))
    try:
        before_task(remote.build, 2, act)
        computation = model.computation(client=client, checkpoint=folder)
        assert computation.table(35) == model.table(35)
    finally:
        client.run(keep_no_matrices, usual, on_error="ignore")
    assert files
    assert mishap != "none" or computation.statistics()["bytes_read"] > 0
    assert read_checkpoint(folder)[1] == model.table(35)


def assert_forgotten(client, before):
    for _ in range(300):
        gc.collect(1)
        if replicas(client) <= before:
            return
        time.sleep(0.1)
    pytest.fail("the replicas are still there")


def replicas(client):
    return set().union(*client.run(lambda: set(remote._replicas)).values())


def test_workers_forget_a_computation_that_is_gone(model, client):
    before = replicas(client)
    computation = model.computation(client=client)
    computation.compute(2)
    assert len(replicas(client) - before) == 2
    del computation
    assert_forgotten(client, before)


def test_workers_forget_a_client_that_is_gone(model, client):
    before = replicas(client)
    with distributed.Client(client.scheduler.address, set_as_default=False) as other:
        computation = model.computation(client=other)
        computation.compute(2)
        assert len(replicas(client) - before) == 2
    assert_forgotten(client, before)


def test_a_worker_with_another_release_is_refused(model, client, monkeypatch):
    one, version = [min(client.nthreads())], release.ours()[0]
    client.run(lambda: setattr(sage_pcanon, "__version__", "0.9"), workers=one)
    try:
        with pytest.raises(ValueError, match=rf"{one[0]} has another release .*\(0\.9, where"):
            model.computation(client=client).compute(3)
    finally:
        client.run(lambda: setattr(sage_pcanon, "__version__", version), workers=one)
    monkeypatch.setattr(release, "ours", lambda: (version, 0))
    with pytest.raises(ValueError, match="another release .*other sources"):
        model.computation(client=client).compute(3)


def test_workers_can_retire(model):
    with local_cluster(2) as running, distributed.Client(running, set_as_default=False) as client:
        computation = model.computation(client=client)
        for length in 5, 7:
            assert computation.table(length) == model.table(length)
            # The last answer is let go of a moment after it has come.
            for _ in range(100):
                if any(client.has_what().values()):
                    time.sleep(0.05)
            address = min(client.nthreads())
            assert list(client.retire_workers([address])) == [address]


def test_no_workers_and_then_no_scheduler(model, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with local_cluster(0) as running:
        address = running.scheduler_address
        with distributed.Client(running, set_as_default=False) as client:
            with pytest.raises(LimitReached, match="time limit"):
                model.computation(client=client, max_time=0.3).compute(3)
    with pytest.raises(ValueError, match="client has been closed"):
        model.computation(client=client).compute(3)
    with pytest.raises(ValueError, match="cannot reach a Dask scheduler"):
        model.computation(client=address).compute(3)
    with pytest.raises(ValueError, match="cannot reach a Dask scheduler"):
        model.computation(client=address.replace("tcp:", "tls:")).compute(3)


@pytest.mark.slow
def test_a_lost_scheduler_stops_the_run(model, folder, before_task):
    with local_cluster(1) as running:
        before_task(remote.build, 5, lambda worker: running.close())
        with pytest.raises(LimitReached, match="the scheduler was lost") as caught:
            model.computation(client=running.scheduler_address, checkpoint=folder).compute(9)
    assert caught.value.reason == "cluster"
    assert len(model.assert_part(read_checkpoint(folder)[1])) > 1


def test_a_worker_holds_no_more_than_its_room():
    holdings = Holdings()
    holdings.make_room(10)
    holdings.own("other", np.arange(8), [10] * 8)
    holdings.own("worker", np.array([8]), [10])
    share = [Task(20 + k, 1.0, np.array([k, k + 1, 8])) for k in range(7)]
    rounds = []
    while share:
        taken, _, fetch = holdings.take("worker", 40, share, 5)
        holdings.copy("worker", fetch, 5)
        assert holdings.bytes_held("worker") <= 40
        rounds.append(taken.tolist())
    assert rounds == [[20, 21], [22, 23], [24, 25], [26]]
    # Of the other's matrices, only the worker's copies outlive it.
    assert holdings.keep_only(["worker"])
    assert holdings.size.sum() == holdings.bytes_held("worker") == 40
