"""The same results however the work is shared, interrupted or lost."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from helpers import CASES, case

import dynsim
from dynsim.studies.sweep import batch as sweep_batch
from dynsim.studies.sweep import checkpoint as sweep_journal
from dynsim.studies.sweep import workers as sweep_workers
from dynsim.studies.sweep.sweeping import sweep

# Some cases run away, some are invalid, and the sheaves split the cases into two structures.
VARY = {
    "rope.sheave_factor": "1; 1.02",
    "brakes.service.torque": "normal(400 N*m, 80 N*m)",
    "gearbox.efficiency": "normal(0.9, 0.05)",
}
SETTINGS = {"stop.settle_time": "0 s", "stop.time_limit": "2 s"}
SAMPLES = 150


def run(vary=VARY, settings=SETTINGS, **options):
    return sweep(case("crane-elastic", settings), vary, **{"samples": SAMPLES, **options})


@pytest.fixture(scope="module")
def whole():
    result = run(workers=1)
    assert {"held", "runaway", "invalid"} <= set(result["outcome"])
    return result


@pytest.fixture
def small_tasks(monkeypatch):
    monkeypatch.setattr(sweep_workers, "TASK_CASES", 40)


def assert_identical(result, expected):
    assert list(result) == list(expected)
    for name in expected:
        np.testing.assert_array_equal(result[name], expected[name], name)
    for name in ("statistics", "ranking", "not_held", "reasons"):
        assert result.summary.to_dict()[name] == expected.summary.to_dict()[name]


def interrupt(output, **options):
    def press_ctrl_c(done, total):
        if done > total / 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(output=output, progress=press_ctrl_c, workers=1, **options)
    assert not output.exists()
    (journal,) = output.parent.glob("*.partial")
    return journal


@pytest.mark.parametrize(("workers", "task_time"), [(2, 0.5), (7, 0.5), (3, 0.0)])
def test_results_do_not_depend_on_workers_or_timing(whole, workers, task_time, monkeypatch):
    monkeypatch.setattr(sweep_workers, "TASK_TIME", task_time)
    assert_identical(run(workers=workers), whole)


def test_a_worker_has_its_next_task_while_results_are_kept(small_tasks, monkeypatch):
    started, start, seen = [], sweep_workers.Threads.start, []

    def counting(self, task, report):
        started.append(task.cases.size)
        start(self, task, report)

    monkeypatch.setattr(sweep_workers.Threads, "start", counting)
    run(workers=1, progress=lambda done, total: seen.append((done, sum(started))))
    midway = [(done, given) for done, given in seen if 0 < done < 2 * SAMPLES]
    assert midway
    assert all(given > done for done, given in midway)


def test_after_ctrl_c_only_the_missing_cases_are_run(whole, small_tasks, tmp_path, monkeypatch):
    interrupt(tmp_path / "out.h5")
    ran = []

    def counting(task, *arguments):
        parts = sweep_batch.run_task(task, *arguments)
        ran.extend(number for part in parts for number in part.cases)
        return parts

    monkeypatch.setattr(sweep_workers, "run_task", counting)
    result = run(output=tmp_path / "out.h5", workers=2)
    assert result.summary.resumed > 100
    assert len(ran) == len(set(ran)) == 300 - result.summary.resumed
    assert_identical(result, whole)
    assert_identical(dynsim.load_result(tmp_path / "out.h5"), whole)
    assert os.listdir(tmp_path) == ["out.h5"]


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_sweep_goes_on(whole, tmp_path):
    script = f"""
import os, signal, dynsim
from dynsim.studies.sweep import workers as sweep_workers
from dynsim.studies.sweep.sweeping import sweep
sweep_workers.TASK_CASES = 40
def die(done, total):
    if done > 100:
        os.kill(os.getpid(), signal.SIGKILL)
scenario = dynsim.load_scenario({str(CASES / "crane-elastic.toml")!r}, {SETTINGS!r})
sweep(scenario, {VARY!r}, samples={SAMPLES}, csv="out.csv", progress=die)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    result = run(csv=tmp_path / "out.csv")
    assert 100 < result.summary.resumed < 300
    assert_identical(result, whole)


@pytest.mark.parametrize("damage", ["cut short", "cut in the head", "changed", "zeros"])
def test_a_damaged_record_is_run_again(whole, small_tasks, tmp_path, damage):
    journal = interrupt(tmp_path / "out.h5")
    data = journal.read_bytes()
    middle = len(data) * 2 // 3
    journal.write_bytes(
        {
            "cut short": data[:middle],
            "cut in the head": data + data[:20],
            "changed": data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :],
            "zeros": data[:middle].ljust(len(data), b"\0"),
        }[damage]
    )
    kept = []

    def stop_again(done, total):
        kept.append(done)
        if done > 200:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(output=tmp_path / "out.h5", progress=stop_again, workers=1)
    result = run(output=tmp_path / "out.h5")
    assert 0 < kept[0] < kept[-1] == result.summary.resumed  # so the damage was cut off
    assert_identical(result, whole)


@pytest.mark.parametrize("change", ["scenario", "seed", "figures", "code"])
def test_another_sweep_is_never_mixed_in(small_tasks, tmp_path, monkeypatch, change):
    journal = interrupt(tmp_path / "out.h5")
    data = journal.read_bytes()
    options = {
        "scenario": {"settings": {**SETTINGS, "load.mass": "12 t"}},
        "seed": {"seed": 1},
        "figures": {"figures": ["end_time"]},
        "code": {},
    }[change]
    if change == "code":
        monkeypatch.setattr(sweep_journal, "code_digest", lambda: "another version")
    summary = run(output=tmp_path / "out.h5", **options).summary
    assert summary.resumed == 0
    assert journal.name in summary.warnings[-1]
    assert journal.read_bytes() == data

    # Not even under the right name.
    (tmp_path / "second").mkdir()
    interrupt(tmp_path / "second" / "out.h5", **options).write_bytes(data)
    assert run(output=tmp_path / "second" / "out.h5", **options).summary.resumed == 0


def test_one_sweep_cannot_run_twice_at_once(tmp_path):
    def start_again(done, total):
        with pytest.raises(dynsim.InputError, match="running already"):
            run(output=tmp_path / "out.h5")

    assert run(output=tmp_path / "out.h5", progress=start_again).summary.cases == 300


def test_cases_outlive_a_failure_to_save(whole, tmp_path):
    def block_the_output(done, total):
        (tmp_path / "out.h5").mkdir(exist_ok=True)

    with pytest.raises(dynsim.InputError, match="cannot write"):
        run(output=tmp_path / "out.h5", progress=block_the_output)
    (tmp_path / "out.h5").rmdir()
    result = run(output=tmp_path / "out.h5")
    assert result.summary.resumed == 300
    assert_identical(result, whole)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_gives_the_same_results(whole, client):
    assert_identical(run(scheduler=client.scheduler.address), whole)


def test_a_worker_with_other_code_is_refused(client, monkeypatch):
    monkeypatch.setattr(sweep_workers, "code_digest", lambda: "another version")
    with pytest.raises(dynsim.InputError, match="another version of dynsim"):
        run(scheduler=client)


def test_a_worker_without_dynsim_says_so_and_lives_on(client):
    # As text, since a function of this module could not be unpickled there.
    hide = "import sys; sys.kept = dict(sys.modules); sys.modules[{0!r}] = None"
    restore = "import sys; del sys.modules[{0!r}]; sys.modules.update(sys.kept)"
    before = client.run(os.getpid)
    client.run(exec, hide.format(sweep_workers.__name__), {})
    try:
        with pytest.raises(dynsim.InputError, match="a Dask worker cannot import dynsim"):
            run(scheduler=client)
    finally:
        client.run(exec, restore.format(sweep_workers.__name__), {})
    assert client.run(os.getpid) == before


def test_a_worker_killed_midway_loses_no_case(client, monkeypatch):
    monkeypatch.setattr(sweep_workers, "TASK_CASES", 200)
    processes, killed, finished = client.run(os.getpid), [], threading.Event()

    def kill_a_busy_worker():
        while not killed and not finished.is_set():
            for address in [address for address, keys in client.processing().items() if keys][:1]:
                os.kill(processes[address], getattr(signal, "SIGKILL", signal.SIGTERM))
                killed.append(address)
            time.sleep(0.005)

    killer = threading.Thread(target=kill_a_busy_worker)

    def midway(done, total):
        if done and killer.ident is None:
            killer.start()

    try:
        result = run(samples=1200, scheduler=client, progress=midway)
    finally:
        finished.set()
    killer.join()
    assert killed
    assert killed[0] not in client.nthreads()
    assert_identical(result, run(samples=1200))


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(sweep_workers, "CONNECT_TIME", 0.2)
    with socket.socket() as unanswered:  # held, so that the port is nobody else's
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(dynsim.InputError, match="no Dask scheduler answers"):
            run(scheduler=f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")
