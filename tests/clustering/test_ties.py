"""Neither the labels nor the weights' unit decide an answer."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import lclust
from tests.oracles import KINDS, f1, graph_of, random_adjacency, random_seeds


@pytest.mark.parametrize("options", [{}, {"size": 2}, {"size": 3}, {"phi": 0.3}], ids=str)
def test_small_whole_weights_may_be_scaled(options):
    rng = np.random.default_rng(0)
    graphs = [np.array([[0, 2, 5], [2, 0, 0], [5, 0, 0]])]
    for size in rng.integers(3, 8, 60):
        upper = np.triu(rng.integers(1, 6, (size, size)) * (rng.random((size, size)) < 0.3), 1)
        upper[0, 1:3] = 2, 5
        graphs.append(upper + upper.T)
    for adjacency in graphs:
        answers = [lclust.cluster(graph_of(adjacency * c), 0, **options) for c in (1, 3, 0.1, 7e8)]
        assert len({frozenset(answer.nodes) for answer in answers}) == 1


@pytest.mark.parametrize("options", [{}, {"size": 4}, {"size": 9}, {"volume": 20}], ids=str)
@pytest.mark.parametrize("adjacent", [False, True])
def test_twins_are_taken_together_or_not_at_all(options, adjacent):
    network = nx.random_regular_graph(4, 200, seed=1)
    twins = set(range(200, 212))
    network.add_edges_from((end, twin) for twin in twins for end in (1, 2))
    network.add_edges_from([(0, 1), *(nx.complete_graph(twins).edges if adjacent else ())])
    found = lclust.cluster(lclust.Graph.from_networkx(network), 0, **options)
    assert len(twins.intersection(found.nodes)) in (0, 12)


def test_a_bound_may_part_twins():
    graph = lclust.Graph.from_networkx(nx.disjoint_union(nx.star_graph(9), nx.complete_graph(9)))
    assert lclust.cluster(graph, 0, min_size=4, max_size=5).size in (4, 5)


def renamed_agreement(graph, rows):
    weights = np.ones(len(graph.indices)) if graph.weights is None else graph.weights
    order = np.random.default_rng(0).permutation(graph.node_count)
    renamed = graph_of(sp.csr_array((weights, graph.indices, graph.indptr))[order][:, order])
    places = np.argsort(order)
    for row in rows:
        found = lclust.cluster(renamed, places[row]).rows
        yield f1(lclust.cluster(graph, graph.labels.at(row)).rows.tolist(), order[found].tolist())


def test_renaming_the_nodes_keeps_the_answers():
    graph = lclust.Graph.from_networkx(nx.powerlaw_cluster_graph(500, 2, 0.8, seed=1))
    scores = np.array(list(renamed_agreement(graph, range(0, 500, 3))))
    assert scores.min() > 2 / 3 and np.mean(scores == 1) > 0.95


def test_renaming_a_real_graph_keeps_the_answers(data_folder):
    graph = lclust.read_graph(data_folder / "communities" / "collins.edges.gz")
    scores = np.array(list(renamed_agreement(graph, range(graph.node_count))))
    assert np.sum(scores <= 2 / 3) <= 1


@pytest.mark.parametrize("kind", KINDS)
def test_no_conductance_is_above_one(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(20):
        adjacency = random_adjacency(kind, rng, most=8) * rng.uniform(0.1, 1)
        found = lclust.cluster(graph_of(adjacency), random_seeds(adjacency, rng)[0], max_size=2)
        assert max(found.conductance, *found.curve.conductance) <= 1
