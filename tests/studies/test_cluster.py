import pytest

from tests.harness import unused_port
from tests.studies.test_store import LONG, lines, start_and_wait_for_rows

distributed = pytest.importorskip("distributed", reason="Dask is not installed")


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(command, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        words = [*LONG, "--scheduler", cluster.scheduler_address]
        process = start_and_wait_for_rows(words, tmp_path / "cluster")
        cluster.workers[0].process.process._process.kill()
        assert lines(tmp_path / "cluster") < 300
        said = process.communicate(timeout=300)[1]
    assert process.returncode == 0, said
    command(*LONG, "--out", tmp_path / "local")
    assert (tmp_path / "cluster/runs.csv").read_bytes() == (
        tmp_path / "local/runs.csv"
    ).read_bytes()


def test_an_unreachable_scheduler_gets_a_clear_error(command, tmp_path):
    address = f"tcp://127.0.0.1:{unused_port()}"
    refused = command(*LONG, "--scheduler", address, "--out", tmp_path / "study")
    assert refused.exit_code == 1 and f"no Dask scheduler answers at '{address}'" in refused.output
    assert not (tmp_path / "study").exists()
