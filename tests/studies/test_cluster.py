import subprocess
import sys
from contextlib import contextmanager, suppress
from itertools import count, islice

import pytest

import sipso
from sipso.errors import InputError
from sipso.runs.settings import Settings
from sipso.studies import cluster as studies
from tests.harness import unused_port
from tests.studies.test_store import LONG, lines, start_and_wait_for_rows, unbroken

distributed = pytest.importorskip("distributed", reason="Dask is not installed")
HERE = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture
def small_cluster(monkeypatch):
    """One worker, in this process."""
    monkeypatch.setattr(studies, "COUNT_SECONDS", 0.01)
    monkeypatch.setattr(studies, "batches", lambda runs, _: ([run] for run in runs))
    made = distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **HERE)
    yield made
    # Closing first looks for the scheduler, and waits for ever on one that has closed badly.
    quickly = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "1s"})
    with quickly, suppress(TimeoutError):
        made.close(timeout=15)


@contextmanager
def endless_study(cluster):
    """Its outcomes, and a function that tells how many runs have been handed out."""
    run, handed = Settings.read({"iterations": 5}), []
    runs = (handed.append(seed) or run.changed(seed=seed) for seed in count())
    with studies.connect(cluster.scheduler_address) as client:
        yield studies.on_cluster(runs, client), handed.__len__


def drain(outcomes):
    for _ in islice(outcomes, 2000):
        pass


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path):
    with distributed.LocalCluster(n_workers=2, **HERE) as cluster:
        words = [*LONG, "--scheduler", cluster.scheduler_address]
        process = start_and_wait_for_rows(words, tmp_path / "cluster")
        cluster.workers[0].process.process._process.kill()
        assert lines(tmp_path / "cluster") < 300
        said = process.communicate(timeout=300)[1]
    assert process.returncode == 0, said
    assert (tmp_path / "cluster/runs.csv").read_bytes() == unbroken()


def test_workers_need_no_copy_of_a_rules_file(command, tmp_path, monkeypatch):
    monkeypatch.setenv("SIPSO_RULES", "")
    file, words = tmp_path / "mine.py", ["study", "--runs", 3, "--iterations", 20]
    file.write_text("def mine(swarm):\n    return swarm.rng.normal(swarm.leader_bests)\n")
    connect = studies.connect
    with distributed.LocalCluster(n_workers=1, **HERE) as cluster:
        command(*words, "--rules", file, "--out", tmp_path / "local", "--workers", 1)
        monkeypatch.setattr(studies, "connect", lambda at: file.unlink() or connect(at))
        more = ["--scheduler", cluster.scheduler_address, "--out", tmp_path / "cluster"]
        assert command(*words, "--rules", file, *more).exit_code == 0
    rows = (tmp_path / "cluster/runs.csv").read_bytes()
    assert not file.exists() and rows.count(b",mine,") == 3
    assert rows == (tmp_path / "local/runs.csv").read_bytes()


def test_an_unreachable_scheduler_gets_a_clear_error(command, tmp_path, monkeypatch):
    monkeypatch.setattr(studies, "CONNECT_SECONDS", 0.3)
    address = f"tcp://127.0.0.1:{unused_port()}"
    refused = command(*LONG, "--scheduler", address, "--out", tmp_path / "study")
    assert refused.exit_code == 1 and f"no Dask scheduler answers at '{address}'" in refused.output
    assert not (tmp_path / "study").exists()


def test_tasks_in_flight_follow_the_clusters_size(small_cluster):
    with endless_study(small_cluster) as (outcomes, handed):
        next(outcomes)
        assert handed() == 8
        small_cluster.new_spec["options"]["nthreads"] = 32
        small_cluster.scale(2)
        small_cluster.wait_for_workers(2)
        flying = [handed() - made for made, _ in zip(range(1, 200), outcomes)]
    assert max(flying) == 4 * 33 + 4


def test_a_study_waits_aloud_for_workers_and_then_gives_up(small_cluster, monkeypatch, capsys):
    monkeypatch.setattr(studies, "WORKER_SECONDS", 2)
    with endless_study(small_cluster) as (outcomes, _):
        next(outcomes)
        small_cluster.sync(small_cluster.workers[0].close)
        with pytest.raises(InputError, match=r"workers are gone.* the same command resumes"):
            drain(outcomes)
    assert "The cluster has no workers. Waiting 2 s." in capsys.readouterr().err


def test_a_lost_scheduler_gets_a_clear_error(small_cluster):
    with endless_study(small_cluster) as (outcomes, _):
        next(outcomes)
        with suppress(RuntimeError):  # a race in Dask, once the connections are closed
            small_cluster.sync(small_cluster.scheduler.close)
        with pytest.raises(InputError, match="the same command resumes"):
            drain(outcomes)


@pytest.mark.parametrize(
    ("package", "found"), [("__version__ = '0.1.0'", "0.1.0"), ("raise ImportError", "none")]
)
def test_a_late_worker_with_another_version_is_named(small_cluster, tmp_path, package, found):
    (tmp_path / "sipso.py").write_text(package)  # found first, in the worker's own folder
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", small_cluster.scheduler_address]
    flags = ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
    flags += ["--dashboard-address=127.0.0.1:0", "--death-timeout=60"]
    complaint = rf"needs sipso {sipso.__version__}; tcp://127\.0\.0\.1:\d+ has {found}\."
    with endless_study(small_cluster) as (outcomes, _):
        next(outcomes)
        with subprocess.Popen(worker + flags, cwd=tmp_path) as late:
            try:
                small_cluster.wait_for_workers(2, timeout=120)
                with pytest.raises(InputError, match=complaint):
                    drain(outcomes)
            finally:
                late.kill()


def test_a_cluster_gives_the_same_traces(command, small_cluster, tmp_path):
    words = ["study", "--kc", "2,5", "--runs", 3, "--iterations", 20, "--traces", "--out"]
    command(*words, tmp_path / "here")
    command(*words, tmp_path / "there", "--scheduler", small_cluster.scheduler_address)
    here, there = ((tmp_path / name / "traces.csv").read_bytes() for name in ("here", "there"))
    assert here == there and here.count(b",50,") == 6
