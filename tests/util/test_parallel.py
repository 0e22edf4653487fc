"""One seed gives one result on any workers: threads, processes, or a Dask cluster on loopback."""

import json
import threading

import joblib
import pytest
from corpus import FASTA, SEVEN
from distributed import Client, LocalCluster

import nj_ordered as njo
from nj_ordered._util.parallel import run_tasks
from nj_ordered._util.threads import thread_count


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("genes")
    for gene in range(5):
        (folder / f"{gene}.fasta").write_text(FASTA.replace("AAAG", "ACGT"[gene % 4] * 4))

    def run(n_jobs):
        return (
            njo.simulate(6, samples=200_000, tie_break="uniform", seed=1, n_jobs=n_jobs).counts,
            njo.audit(SEVEN, bootstrap=80, seed=1, n_jobs=n_jobs).bootstrap,
            njo.audit_files(folder, tie_break="uniform", seed=1, n_jobs=n_jobs).to_dict(),
        )

    return run, run(1)


@pytest.fixture(scope="module")
def cluster(work):
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, **options) as local:
        yield local


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["threading", "loky", "multiprocessing"])
def test_local_workers(work, backend, monkeypatch):
    run, serial = work
    with joblib.parallel_config(backend):
        assert run(2) == serial
        monkeypatch.setenv("OMP_NUM_THREADS", "4")
        assert list(run_tasks(thread_count, [()] * 40, 2)) == [1] * 40


@pytest.mark.slow
def test_dask_cluster(work, cluster):
    run, serial = work
    with Client(cluster) as client, joblib.parallel_config("dask"):
        assert run(None) == serial
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 3


def test_scheduler_option(cli, cluster):
    result = cli("simulate", 5, "--seed", 1, "--json", "--scheduler", cluster.scheduler_address)
    assert json.loads(result.stdout) == njo.simulate(5, seed=1).to_dict()


@pytest.mark.slow
def test_a_worker_that_stops_midway(cluster):
    options = {"samples": 3_000_000, "tie_break": "uniform", "seed": 2}
    stopped = threading.Event()

    def stop_a_worker(done, total):
        if not stopped.is_set():
            assert done < total
            cluster.workers[0].process.process._process.kill()
            stopped.set()

    with Client(cluster), joblib.parallel_config("dask"):
        found = njo.simulate(6, progress=stop_a_worker, **options)
    assert stopped.is_set()
    assert found.counts == njo.simulate(6, **options).counts
