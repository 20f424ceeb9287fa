import _thread
import threading

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.batch import matrix as matrices
from tests.oracles import KINDS, Dense, graph_of, grid_graph, random_adjacency

pytestmark = pytest.mark.filterwarnings("ignore:.* empty")


def same(first, second):
    return first.shape == second.shape and not (first != second).nnz


@pytest.mark.parametrize("kind", KINDS)
def test_rows_are_the_vectors_of_the_general_path(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for alpha, eps, top, jobs in [(0.2, 1e-3, 4, 1), (0.01, 1e-4, None, 3), (1e-6, 1e-3, 7, 2)]:
        graph = graph_of(random_adjacency(kind, rng, most=30))
        able = np.flatnonzero(graph.degrees)
        options = {"alpha": alpha, "eps": eps, "top": top}
        matrix = lclust.ppr_matrix(graph, able, jobs=jobs, **options)
        vectors = [lclust.ppr(graph, seed, trace=id, **options) for seed in able]
        assert same(matrix, lclust.to_sparse(graph, vectors))
        matrix.check_format()
        assert matrix.has_sorted_indices


def test_two_jobs_run_the_compiled_loop_in_two_threads_at_once(karate, monkeypatch):
    meeting, threads, short_rows = threading.Barrier(2, timeout=60), set(), matrices.short_rows

    def meet_once(*arguments):
        if threading.get_ident() not in threads:
            threads.add(threading.get_ident())
            meeting.wait()
        return short_rows(*arguments)

    alone = lclust.ppr_matrix(karate, jobs=1)
    monkeypatch.setattr(matrices, "short_rows", meet_once)
    assert same(lclust.ppr_matrix(karate, jobs=2), alone) and len(threads) == 2


def test_every_row_keeps_the_promise_and_a_lone_node_has_itself():
    adjacency = random_adjacency("disconnected", np.random.default_rng(3))
    degrees = adjacency.sum(axis=1)
    matrix = lclust.ppr_matrix(graph_of(adjacency), eps=1e-3).toarray()
    assert (degrees == 0).any()
    for seed, row in enumerate(matrix):
        if degrees[seed]:
            errors = Dense(adjacency, [seed], 0.1).pagerank() - row[degrees > 0]
            assert (errors >= 0).all() and (errors <= 1e-3 * degrees[degrees > 0]).all()
        else:
            assert row.tolist() == np.eye(len(row))[seed].tolist()


def test_top_breaks_ties_as_the_whole_vector_does():
    graph = graph_of(nx.to_numpy_array(nx.star_graph(99)))
    whole = lclust.ppr(graph, 0, alpha=0.9, eps=1e-4)
    assert len(set(whole.p.tolist())) < 10
    for top in [1, 2, 50, 99, 100, 10**12]:
        assert lclust.ppr(graph, 0, alpha=0.9, eps=1e-4, top=top).nodes == whole.nodes[:top]
        row = lclust.ppr_matrix(graph, [0], alpha=0.9, top=top)
        assert row.indices.tolist() == sorted(whole.nodes[:top])


@pytest.mark.parametrize("name", [int, lambda node: 7 * node - 9, "n{}".format, lambda n: (n, 0)])
def test_seeds_of_any_kind(name):
    graph = lclust.Graph.from_networkx(nx.relabel_nodes(nx.karate_club_graph(), name))
    a, b = name(3), name(33)
    for seeds in [b, a, b], [a, [a, b], {a: 1, b: 4}, b], []:
        vectors = lclust.ppr_many(graph, seeds, eps=1e-4, jobs=1)
        assert same(lclust.ppr_matrix(graph, iter(seeds)), lclust.to_sparse(graph, vectors))
    with pytest.raises(lclust.SeedError, match="not"):
        lclust.ppr_matrix(graph, [a, name(34)])


def test_empty_rows_get_a_warning_with_an_eps_that_fills_them(karate):
    with pytest.warns(match=r"2 rows are empty.*`eps=0.006`"):
        lclust.ppr_matrix(karate, eps=0.07)
    assert np.diff(lclust.ppr_matrix(karate, eps=0.006).indptr).all()


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_it_and_leaves_the_graph_usable(jobs):
    """Left to run, this would take an hour."""
    graph = grid_graph(300)
    before, threads = lclust.ppr_matrix(graph, range(9), jobs=2), threading.active_count()
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        lclust.ppr_matrix(graph, alpha=0.006, eps=1e-10, top=1, jobs=jobs)
    timer.join()
    assert threading.active_count() == threads
    assert same(lclust.ppr_matrix(graph, range(9), jobs=2), before)


def test_a_failure_raises_or_becomes_an_empty_row(karate):
    vectors = list(lclust.ppr_many(karate, [1, "nobody", 2]))
    with pytest.raises(lclust.QueryError, match="failures='empty'"):
        lclust.to_sparse(karate, vectors)
    sums = lclust.to_sparse(karate, vectors, failures="empty").sum(axis=1)
    assert sums == pytest.approx([vectors[0].mass, 0, vectors[2].mass])


def test_a_vector_of_another_graph_of_the_same_size_is_refused():
    def regular(seed, first=0):
        edges = nx.random_regular_graph(3, 20, seed).edges
        return lclust.Graph.from_edges([(u + first, v + first) for u, v in edges])

    vector = lclust.ppr(regular(1), 5)
    assert same(lclust.to_sparse(regular(1), [vector]), vector.to_sparse())
    for other in regular(2), regular(1, first=1):
        with pytest.raises(lclust.ParameterError, match="another graph"):
            lclust.to_sparse(other, [vector])


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("name", ["ppr", "l1", "cluster"])
def test_a_batch_traces_its_rounds_in_the_calling_process(karate, name, jobs):
    alone, batched = [], []
    for seed in 1, 34:
        getattr(lclust, name)(karate, seed, trace=alone.append)
    many = getattr(lclust, f"{name}_many")
    results = list(many(karate, [1, "nobody", 34], trace=batched.append, jobs=jobs))
    assert batched == alone != [] and isinstance(results[1], lclust.Failure)


def test_weighted_seeds_on_dask(dask, karate):
    seeds = [{1: 1, 34: weight} for weight in range(5)]
    far = lclust.ppr_many(karate, seeds, scheduler=dask.address)
    near = [lclust.ppr(karate, one) for one in seeds]
    assert same(lclust.to_sparse(karate, far), lclust.to_sparse(karate, near))


def test_a_mapping_as_a_batch_warns_of_its_unused_weights(karate):
    with pytest.warns(match="put the mapping in a list"):
        assert len(list(lclust.ppr_many(karate, {1: 0.5, 2: 0.5}))) == 2


@pytest.mark.parametrize("mapped", [False, True])
def test_a_directed_graph_on_dask(dask, mapped, tmp_path):
    graph = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 1), (3, 4)], directed=True)
    if mapped:
        lclust.write_graph(graph, tmp_path / "arcs.lcg")
        graph = lclust.read_graph(tmp_path / "arcs.lcg")
    far = list(lclust.ppr_many(graph, graph.nodes, eps=1e-4, scheduler=dask.address))
    assert all(vector.directed for vector in far)
    assert same(lclust.to_sparse(graph, far), lclust.ppr_matrix(graph))
