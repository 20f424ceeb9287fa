import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lclust
from lclust.batch.sampling import all_seeds, sample_seeds

SEEDS = [1, "34", [2, 3], 17]


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    ("name", "options"), [("cluster", {"phi": 0.3}), ("ppr", {"eps": 1e-3}), ("l1", {"rho": 1e-3})]
)
def test_a_batch_is_its_single_queries(karate, name, options, jobs):
    results = list(getattr(lclust, f"{name}_many")(karate, SEEDS, jobs=jobs, **options))
    singles = [getattr(lclust, name)(karate, seeds, **options) for seeds in SEEDS]
    for result, single in zip(results, singles, strict=True):
        assert (result.seeds, result.nodes) == (single.seeds, single.nodes)
        assert (result.certificate, result.stats) == (single.certificate, single.stats)


def test_one_job_reads_no_seed_ahead(karate):
    seeds = itertools.count(1)
    assert next(lclust.ppr_many(karate, seeds, jobs=1)).seeds == [1]
    assert next(seeds) == 2


def test_a_failure_spells_its_seeds_as_a_result_does(karate):
    failures = list(lclust.cluster_many(karate, ["99", ["1", "x"], "007", []]))
    assert [failure.seeds for failure in failures] == [[99], [1, "x"], ["007"], []]
    assert "99" in failures[0].error


def test_wrong_calls_fail_at_once(karate):
    with pytest.raises(lclust.ParameterError, match="alpha"):
        lclust.ppr_many(karate, [1], alpha=2)
    for lone in ["12", 12]:
        with pytest.raises(lclust.ParameterError, match="one item for each query"):
            lclust.ppr_many(karate, lone)


def test_the_matrix_of_all_vectors_is_near_the_dense_inverse(karate):
    import networkx as nx

    alpha, eps = 0.2, 1e-5
    vectors = lclust.ppr_many(karate, karate.nodes, alpha=alpha, eps=eps)
    matrix = lclust.to_sparse(karate, vectors)
    order = [label - 1 for label in karate.nodes]
    adjacency = nx.to_numpy_array(nx.karate_club_graph(), order, weight=None)
    degrees = adjacency.sum(axis=0)
    exact = alpha * np.linalg.inv(np.eye(34) - (1 - alpha) * adjacency / degrees).T
    assert matrix.has_canonical_format
    assert np.all(np.abs(exact - matrix.toarray()) <= eps * degrees)


def test_the_matrix_keeps_zero_rows_and_refuses_failures(karate, planted):
    assert lclust.to_sparse(karate, []).shape == (0, 34)
    matrix = lclust.to_sparse(karate, lclust.ppr_many(karate, [1, 12], eps=0.2))
    assert np.diff(matrix.indptr).tolist() == [0, 1]
    with pytest.raises(lclust.QueryError, match="Row 1"):
        lclust.to_sparse(karate, lclust.ppr_many(karate, [1, 99]))
    with pytest.raises(lclust.ParameterError, match="another graph"):
        lclust.to_sparse(planted, lclust.ppr_many(karate, [1]))


def test_threads_share_one_graph(planted):
    def members(seed):
        return lclust.cluster(planted, seed, phi=0.3).nodes

    seeds = range(1, 1000, 5)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(members, seeds)) == list(map(members, seeds))


def test_drawn_seeds_have_edges_and_repeat():
    graph = lclust.Graph.from_edges([(n, n + (n % 3 == 0)) for n in range(9000)])
    usable = [n for n in range(9000) if n % 3 < 2]
    assert list(all_seeds(graph)) == usable
    assert sorted(sample_seeds(graph, 10**6)) == usable
    sample = list(sample_seeds(graph, 50))
    assert len(set(sample)) == 50
    assert sample == list(sample_seeds(graph, 50)) != list(sample_seeds(graph, 50, random_seed=1))
