"""Several seeds: the scale that they tell, their strays, and the cluster's pieces."""

import networkx as nx
import numpy as np
import pytest

import lclust
from tests.oracles import (
    KINDS,
    f1,
    figures,
    graph_of,
    grid_graph,
    noisy_partition,
    random_adjacency,
)

RING = list(range(32))


def test_the_seeds_spread_chooses_among_nested_communities(nested):
    assert sorted(lclust.cluster(nested, [10, 12, 14]).nodes) == list(range(8, 16))
    assert sorted(lclust.cluster(nested, [4, 12, 22]).nodes) == RING
    assert sorted(lclust.cluster(nested, {4: 1, 12: 5, 22: 2}).nodes) == RING


def test_a_size_examples_and_a_target_outrank_the_seeds(nested):
    for options in ({"size": 32}, {"like": [range(32, 64)]}, {"phi": 0.01}, {"volume": 240}):
        assert sorted(lclust.cluster(nested, [10, 12, 14], **options).nodes) == RING


@pytest.mark.parametrize("options", [{}, {"size": 60}], ids=str)
def test_strays_stay_alone_and_are_named(options):
    graph, strays = noisy_partition(80, 60, 12, 0.17), [1000, 2000, 3000]
    members = list(range(0, 60, 4))
    found = lclust.cluster(graph, [*strays, *members], **options)
    assert found.nodes[:18] == [*strays, *members] and found.sources == members
    assert set(found.nodes) - set(range(60)) == set(strays) and found.size > 57
    assert "3 seeds lie far from the others: '1000', '2000', '3000'" in found.notes[0]
    assert found.seed_weights is None
    assert lclust.cluster(graph, members, **options).notes == []


def test_a_seed_in_another_component_is_a_stray():
    graph = lclust.Graph.from_networkx(nx.disjoint_union_all([nx.ring_of_cliques(5, 8)] * 2))
    found = lclust.cluster(graph, [2, 3, 44], max_size=9)
    assert sorted(found.nodes) == [*range(8), 44] and "'44'" in found.notes[0]


def test_two_groups_of_seeds_give_two_pieces(nested):
    found = lclust.cluster(nested, [10, 12, 14, 106, 108, 110])
    assert sorted(found.nodes) == [*range(8, 16), *range(104, 112)]
    assert [piece.seeds for piece in found.pieces] == [[10, 12, 14], [106, 108, 110]]
    assert len(found.notes) == 1 and "2 pieces" in found.notes[0]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"size": 6},
        {"phi": 0.2},
        {"eps": 1e-5},
        {"refine_grow": True},
        {"phi": 0.5, "method": "evolving-sets"},
    ],
    ids=str,
)
def test_the_pieces_are_networkxs(kind, options):
    rng = np.random.default_rng(KINDS.index(kind))
    for count in (1, 2, 3, 5):
        adjacency = random_adjacency(kind, rng)
        degrees = adjacency.sum(axis=1)
        seeds = rng.permutation(np.flatnonzero(degrees))[:count].tolist()
        if degrees[seeds].sum() > degrees.sum() / 2:
            continue
        found = lclust.cluster(graph_of(adjacency), seeds, **options)
        inside = nx.from_numpy_array(adjacency).subgraph(found.nodes)
        assert len(found.pieces) == nx.number_connected_components(inside)
        assert [x.size for x in found.pieces] == sorted(
            (x.size for x in found.pieces), reverse=True
        )
        for piece in found.pieces:
            nodes = nx.node_connected_component(inside, piece.seeds[0])
            assert (set(piece.seeds), piece.size) == (nodes.intersection(seeds), len(nodes))
            expected = figures(adjacency, list(nodes))
            assert (piece.volume, piece.cut, piece.conductance) == pytest.approx(expected)
        assert any("not connected" in note for note in found.notes) == (len(found.pieces) > 1)


def test_the_work_follows_the_seeds_and_not_the_graph():
    rounds = []
    small, large = (
        lclust.cluster(
            grid_graph(n), [n * (n + 1) // 2 + x for x in (0, 5, 6 * n)], trace=rounds.append
        )
        for n in (200, 600)
    )
    assert large.size == small.size
    assert large.stats.edges_visited == pytest.approx(small.stats.edges_visited, rel=0.05)
    assert [x.number for x in rounds[: small.stats.rounds]] == [*range(1, small.stats.rounds + 1)]


def test_three_seeds_beat_one_on_real_graphs(data_folder):
    rng, gains = np.random.default_rng(0), []
    for name in ("school", "cora", "news5"):
        graph = lclust.read_graph(data_folder / "communities" / f"{name}.edges.gz")
        truth = lclust.read_truth(data_folder / "communities" / f"{name}.cmty.gz", graph)
        for members in truth.communities * 2:
            seeds = rng.choice(members, 3, replace=False).tolist()
            one, three = (f1(lclust.cluster(graph, x).nodes, members) for x in (seeds[0], seeds))
            gains.append(three - one)
    assert np.mean(gains) > 0.15
