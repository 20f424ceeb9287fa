import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import lclust
from lclust.core.parameters import L1_METHODS, METHODS, SOLVERS
from tests.oracles import Dense

NETWORK = nx.karate_club_graph()
CLUB = lclust.Graph.from_networkx(NETWORK)
WEIGHTS = {33: 1.0, 0: 6.0, 16: 3.0}
WAYS = [{"method": name} for name in METHODS] + [{"solver": name} for name in SOLVERS[1:]]


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_ppr_is_networkxs_personalization(way):
    truth = nx.pagerank(NETWORK, 0.9, WEIGHTS, max_iter=1000, tol=1e-14)
    result = lclust.ppr(CLUB, WEIGHTS, eps=1e-8, **way)
    errors = np.array([truth[node] for node in result.nodes]) - result.p
    assert len(errors) == 34 and (errors >= 0).all() and (errors <= 1e-8 * result.degrees).all()
    assert (result.seeds, result.seed_weights) == ([33, 0, 16], pytest.approx([0.1, 0.6, 0.3]))


@pytest.mark.parametrize("method", L1_METHODS)
def test_l1_minimizes_the_weighted_objective(method):
    dense = Dense(nx.to_numpy_array(NETWORK), [0], 0.1)
    dense.s = dense.spread(list(WEIGHTS), [0.1, 0.6, 0.3])
    result = lclust.l1(CLUB, WEIGHTS, rho=2e-3, method=method)
    reached = dense.objective(dense.x(result), 2e-3)
    assert 0 <= reached - dense.objective(dense.minimizer(2e-3), 2e-3) + 1e-18 <= result.xi
    assert result.objective == pytest.approx(float(reached))


def test_a_cluster_follows_the_heavy_seed():
    barbell = lclust.Graph.from_networkx(nx.ring_of_cliques(8, 6))
    for heavy, light in [(2, 26), (26, 2)]:
        result = lclust.cluster(barbell, {heavy: 1, light: 1e-6}, eps=5e-3)
        assert {node // 6 for node in result.nodes if node != light} == {heavy // 6}
        assert light in result.nodes and max(result.seed_weights) > 0.999


def test_a_weight_of_zero_is_no_seed_and_equal_weights_are_none():
    lone = lclust.ppr(CLUB, {0: 1.0, 33: 0.0, "nobody": 0})
    assert (lone.seeds, lone.nodes) == ([0], lclust.ppr(CLUB, 0).nodes)
    assert lclust.ppr(CLUB, {0: 2, 33: 2}).seed_weights is None


@pytest.mark.parametrize("scale", [1e-320, 5e307])
def test_weights_of_any_size(scale):
    result = lclust.ppr(CLUB, {0: 3 * scale, 33: scale})
    assert result.seed_weights == pytest.approx([0.75, 0.25], rel=1e-3)


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf, "1", None, [1]])
def test_bad_weights(weight):
    with pytest.raises(lclust.SeedError, match="Seed 33 has the weight"):
        lclust.ppr(CLUB, {0: 1, 33: weight})


def test_all_weights_zero():
    with pytest.raises(lclust.SeedError, match="zero"):
        lclust.cluster(CLUB, {0: 0, 33: 0.0})


ONE_HOT = np.eye(34)[5]
RESTARTS = [ONE_HOT, ONE_HOT.astype(int), ONE_HOT > 0, ONE_HOT.tolist(), np.full(34, 1 / 34)]


@pytest.mark.parametrize("vector", [*RESTARTS, pd.Series(ONE_HOT), sp.csr_array([ONE_HOT])])
def test_a_restart_vector_is_refused_with_the_way_to_pass_it(vector):
    for query in lclust.ppr, lclust.l1, lclust.cluster, lclust.ppr_many, lclust.ppr_matrix:
        with pytest.raises(lclust.SeedError, match="mapping from label to weight"):
            query(CLUB, vector)
    assert lclust.ppr(CLUB, dict(zip(CLUB.nodes, ONE_HOT, strict=True))).seeds == [5]


def test_a_list_of_all_nodes_is_no_restart_vector():
    assert len(lclust.ppr(CLUB, np.arange(34)).seeds) == 34
    assert len(list(lclust.ppr_many(CLUB, [7] * 34, jobs=1))) == 34


def test_all_unknown_seeds_are_named_and_can_be_skipped():
    seeds = {0: 1, 33: 3, **dict.fromkeys(range(100, 113), 1)}
    with pytest.raises(lclust.SeedError, match=r"13 seeds \(100, .*109 and 3 more.*skip_unknown"):
        lclust.ppr(CLUB, seeds)
    for query in lclust.ppr, lclust.l1, lclust.cluster:
        result = query(CLUB, seeds, skip_unknown=True)
        assert (result.seeds, result.seed_weights) == ([0, 33], [0.25, 0.75])
        assert "13 seeds" in result.notes[0] and "112" in result.notes[0]
        with pytest.raises(lclust.SeedError, match="not nodes"):
            query(CLUB, [100, 101], skip_unknown=True)


@pytest.mark.parametrize(
    ("graph", "way"),
    [
        (NETWORK, "Graph.from_networkx"),
        (nx.to_scipy_sparse_array(NETWORK), "Graph.from_scipy"),
        (nx.to_numpy_array(NETWORK), "Graph.from_scipy"),
        ([(0, 1)], "Graph.from_edges"),
        ("club.txt", "read_graph"),
    ],
)
def test_what_is_no_graph_is_refused_with_the_way_to_make_one(graph, way):
    batches = lclust.ppr_many, lclust.l1_many, lclust.cluster_many, lclust.ppr_matrix
    for query in lclust.ppr, lclust.l1, lclust.cluster, lclust.to_sparse, *batches:
        with pytest.raises(lclust.ParameterError, match=way):
            query(graph, [0])
