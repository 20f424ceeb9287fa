import itertools
import socket
import sys
import time

import pytest

import lclust
from lclust.batch.dask import connection, remote
from lclust.batch.dask import pool as dask_pool
from lclust.batch.many import run_many
from lclust.batch.schedule import Feed, in_order
from tests.batch import tasks
from tests.batch.dask_cluster import Cluster
from tests.cli.processes import PLANTED, finished, started, timeless, wait_until


def held_batches(dask):
    def count():
        from lclust.batch.dask import remote

        return len(remote._batches)

    return sum(dask.client.run(count).values())


def test_a_text_graph_is_sent_and_released(dask, planted):
    seeds = [*range(1, 200), "nobody", [1, 2]]
    far = list(lclust.cluster_many(planted, seeds, phi=0.3, scheduler=dask.address))
    near = list(lclust.cluster_many(planted, seeds, phi=0.3, jobs=1))
    assert far.pop(-2) == near.pop(-2)
    assert [(a.nodes, a.certificate) for a in far] == [(b.nodes, b.certificate) for b in near]
    assert held_batches(dask) == 0


def test_an_endless_batch_has_few_chunks_in_flight(dask, karate):
    answers = run_many(karate, tasks.Echo(), itertools.count(), scheduler=dask.address)
    assert list(itertools.islice(answers, 500)) == list(range(500))
    assert held_batches(dask) == 2
    wait_until(lambda: len(dask.client.who_has()) <= 4)
    answers.close()
    assert held_batches(dask) == 0


def test_the_output_is_the_local_run_though_a_worker_is_killed(dask, planted, tmp_path):
    lclust.write_graph(planted, tmp_path / "graph.lcg")
    options = ["--all-seeds", "--phi", 0.3, "--format", "json"]
    with started(
        "cluster", "graph.lcg", *options, "--scheduler", dask.address, cwd=tmp_path, bufsize=0
    ) as run:
        # The run cannot end meanwhile: its output is more than the pipe holds.
        first = run.stdout.readline()
        dask.kill(dask.workers.pop())
        rest, errors = run.communicate(timeout=120)
    dask.workers += dask.start_workers(1)
    status, local_output, local_errors = finished("cluster", PLANTED, *options, "--jobs", 1)
    assert (run.returncode, errors.decode()) == (status, local_errors)
    assert timeless((first + rest).decode()) == timeless(local_output)
    assert local_output.count("\n") == 1000


def test_a_worker_that_lacks_the_graph_gets_it_once(dask, karate, monkeypatch):
    installs = []
    run = connection.Connection.run

    def counted(cluster, workers, function, *arguments, **options):
        if function is remote.install:
            installs.append(workers)
            if len(installs) == 1:
                return {}  # At first none is told, as if all had joined later.
        return run(cluster, workers, function, *arguments, **options)

    monkeypatch.setattr(connection.Connection, "run", counted)
    task = tasks.Echo(range(40), 0.01)
    assert list(run_many(karate, task, range(40), scheduler=dask.address)) == list(range(40))
    assert [sorted(workers) for workers in installs] == [sorted(dask.client.nthreads())] * 2


def test_a_scheduler_file_names_the_cluster(dask, karate):
    file = dask.folder / "scheduler.json"
    assert list(run_many(karate, tasks.Echo(), [1, 2], scheduler=file)) == [1, 2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "No such file"),
        ("", "holds no address"),
        ("[1]", "holds no address"),
        ('{"address": "inproc://1/2"}', "with tcp or tls"),
    ],
)
def test_a_bad_scheduler_file(karate, tmp_path, monkeypatch, content, words):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0)
    if content is not None:
        (tmp_path / "dask.json").write_text(content)
    with pytest.raises(lclust.LclustError, match=words):
        next(lclust.ppr_many(karate, [1], scheduler=str(tmp_path / "dask.json")))


def test_an_adaptive_cluster_starts_grows_and_comes_back(karate, tmp_path, monkeypatch):
    from dask import config
    from distributed import LocalCluster

    # This wait is for a cluster without a manager.
    monkeypatch.setattr(connection, "FIRST_WORKER_SECONDS", 0)
    monkeypatch.setattr(dask_pool, "_POLL_SECONDS", 0.05)
    monkeypatch.setattr(dask_pool.DaskPool, "chunk_seconds", 0.02)
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    loopback["scheduler_kwargs"] = {"dashboard": False}
    threads = {"processes": False, "threads_per_worker": 1, "local_directory": tmp_path}
    with (
        config.set({"distributed.adaptive.target-duration": "500ms"}),
        LocalCluster(n_workers=0, **threads, **loopback) as cluster,
    ):
        cluster.adapt(minimum=0, maximum=3, interval="100ms")
        workers = cluster.scheduler.workers
        task = tasks.Echo(range(10**6), 0.005)
        answers = run_many(karate, task, range(10**4), scheduler=cluster.scheduler_address)
        with pytest.warns(UserWarning, match="Waiting up to 30 s"):
            found = list(itertools.takewhile(lambda _: len(workers) < 3, answers))
        assert found == list(range(len(found)))
        assert len(workers) == 3
        answers.close()

        def as_slow_as_sending_a_large_graph(_, joined):
            time.sleep(0.6)
            assert set(joined) <= set(workers)

        wait_until(lambda: not workers)
        with monkeypatch.context() as patch, pytest.warns(UserWarning, match="Waiting"):
            patch.setattr(connection.Connection, "check_versions", as_slow_as_sending_a_large_graph)
            pool = dask_pool.DaskPool(karate, task, cluster.scheduler_address)
        # As between two lines of a pipe.
        wait_until(lambda: not workers)
        assert list(in_order(pool, Feed([7]))) == [[7]]
        pool.close()


@pytest.mark.parametrize(("there", "words"), [("none", "needs this file"), ("other", "another")])
def test_a_worker_must_see_the_same_binary_graph(dask, karate, planted, tmp_path, there, words):
    path = tmp_path / "graph.lcg"
    lclust.write_graph(karate, path)
    graph = lclust.read_graph(path)
    path.unlink()
    if there == "other":
        lclust.write_graph(planted, path)
    with pytest.raises(lclust.LclustError, match=f"worker tcp://127.0.0.1.*{words}"):
        next(lclust.ppr_many(graph, [1], scheduler=dask.address))


def test_workers_ignore_the_weights_that_the_client_ignores(dask, tmp_path):
    lclust.write_graph(lclust.Graph.from_edges([(1, 2, 9.0), (1, 3, 1.0)]), tmp_path / "g.lcg")
    graph = lclust.read_graph(tmp_path / "g.lcg", unweighted=True)
    [vector] = lclust.ppr_many(graph, [1], scheduler=dask.address)
    assert vector.support_volume == 4


def test_a_cluster_that_cannot_serve(karate, tmp_path, monkeypatch):
    def batch():
        return run_many(karate, tasks.Echo(), itertools.count(), scheduler=cluster.address)

    monkeypatch.setattr(connection, "FIRST_WORKER_SECONDS", 0.1)
    with Cluster(tmp_path) as cluster:
        with pytest.raises(lclust.LclustError, match="no workers"):
            next(batch())
        for wait, words in ("0.2", r"no workers for 0\.2 s"), ("soon", "number of seconds"):
            with monkeypatch.context() as patch, pytest.raises(lclust.LclustError, match=words):
                patch.setattr(connection, "FIRST_WORKER_SECONDS", 100)
                patch.setenv("LCLUST_WORKER_WAIT", wait)
                next(batch())

        cluster.start_workers(1)
        answers = batch()
        next(answers)
        bare = cluster.start_worker_without_lclust()
        for late_or_early in answers, batch():
            with pytest.raises(lclust.LclustError, match="Install lclust"):
                list(itertools.islice(late_or_early, 10**7))
        cluster.kill(bare)

        with monkeypatch.context() as patch:
            patch.setattr(connection, "_PYTHON", "3.2")
            with pytest.raises(
                lclust.LclustError, match=r"Python 3\.\d+. Start it with Python 3\.2"
            ):
                next(batch())
        with monkeypatch.context() as patch:
            patch.setattr(connection, "__version__", "0.0")
            with pytest.raises(lclust.LclustError, match=r"Install lclust 0\.0 there"):
                next(batch())

        answers = batch()
        next(answers)
        cluster.client.close()
        cluster.scheduler.kill()
        with pytest.raises(lclust.LclustError, match="Lost the Dask scheduler"):
            list(answers)


@pytest.mark.parametrize("port", ["closed", "silent"])
def test_an_unreachable_scheduler(karate, monkeypatch, port):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if port == "silent":
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(lclust.LclustError, match=f"Cannot reach a Dask scheduler at {address}"):
            next(lclust.ppr_many(karate, [1], scheduler=address))


def test_the_missing_extra_is_named(dask, karate, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(lclust.LclustError, match=r"pip install .*\[dask\]"):
        next(lclust.ppr_many(karate, [1], scheduler=dask.address))


def test_a_worker_drops_the_batch_of_a_client_that_vanished(karate, monkeypatch):
    import pickle

    monkeypatch.setattr(remote, "_IDLE_SECONDS", 0.01)
    assert remote.install("token", pickle.dumps((karate, tasks.Echo()))) is None
    wait_until(lambda: not remote._batches)
    assert remote.answer("token", pickle.dumps([1]), 1.0) is None
