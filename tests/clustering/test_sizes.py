"""A guess of the size, examples, and bounds on the size."""

import pickle

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.api.cluster import ClusterQuery
from tests.oracles import KINDS, figures, graph_of, grid_graph, random_adjacency, random_seeds

MODES = [
    {},
    {"phi": 0.1},
    {"eps": 1e-4},
    {"rho": 1e-4},
    {"refine": True},
    {"phi": 0.05, "refine_grow": True},
    {"phi": 0.3, "method": "evolving-sets", "refine": True},
    {"like": [range(7)]},
    {"like": [range(7)], "phi": 0.4},
]


@pytest.mark.parametrize(("guess", "size"), [(5, 8), (8, 8), (12, 8), (27, 32), (32, 32), (38, 32)])
def test_a_guess_chooses_among_nested_communities(nested, guess, size):
    members = list(range(8, 16) if size == 8 else range(32))
    for seeds in (12, {12: 3, 13: 1}):
        assert sorted(lclust.cluster(nested, seeds, size=guess).nodes) == members


def test_examples_in_any_form_choose_as_their_sizes_do(nested, tmp_path):
    rings = [list(range(32, 64)), list(range(64, 96))]
    file = tmp_path / "rings.txt"
    file.write_text("".join(" ".join(map(str, ring)) + "\n" for ring in rings))
    groups = {node: node // 32 for node in range(32, 96)}
    for like in (rings, iter(rings), file, lclust.read_truth(file, nested), groups):
        assert sorted(lclust.cluster(nested, 12, like=like).nodes) == list(range(32))
    assert lclust.cluster(nested, 12, like=[range(40, 48)]).size == 8


def test_examples_are_read_once_and_travel_small(nested):
    query = ClusterQuery(like=(range(at, at + 32) for at in [32, 64] * 500)).for_graph(nested)
    assert [query.run(nested, seed).size for seed in (0, 100)] == [32, 32]
    assert len(pickle.dumps(query)) < 1000


def test_what_examples_lack_is_told(nested):
    lacking, emptied, lone = lclust.cluster(nested, 0, like=[[8, 9, "x"], ["y"], [20]]).notes
    assert "2 members" in lacking and "1 community" in emptied and "one node" in lone
    for like, cause in [([[1], [2]], "two nodes"), ([], "no members"), ([1, 2], "list of nodes")]:
        with pytest.raises(lclust.InputError, match=cause):
            lclust.cluster(nested, 0, like=like)


def test_with_a_target_the_guess_chooses_among_the_cuts_that_meet_it(nested):
    sizes = [lclust.cluster(nested, 12, phi=0.1, size=size).size for size in (None, 8, 32)]
    assert sizes == [8, 8, 32]
    assert lclust.cluster(nested, 12, phi=0.01, size=8).size == 32


@pytest.mark.parametrize("size", [30, 400, 3000])
def test_on_a_mesh_or_a_path_the_cluster_is_near_the_guess(size):
    path = lclust.Graph.from_edges(np.column_stack([np.arange(10**5), np.arange(10**5) + 1]))
    for graph, seed in ((grid_graph(200), 20_100), (path, 50_000)):
        result = lclust.cluster(graph, seed, size=size)
        assert size / 1.25 <= result.size <= 1.25 * size
        assert result.conductance < 1.5 / size**0.5


@pytest.mark.parametrize("options", [{"size": 50}, {"phi": 1e-3, "max_size": 50}])
def test_the_work_follows_the_size_and_not_the_graph(options):
    small, large = (lclust.cluster(grid_graph(n), n * (n + 1) // 2, **options) for n in (300, 500))
    assert large.size == small.size
    assert large.stats.edges_visited == pytest.approx(small.stats.edges_visited, rel=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_a_guess_gives_a_true_cut_in_any_unit(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(12):
        adjacency = random_adjacency(kind, rng)
        seed, size = random_seeds(adjacency, rng)[0], int(rng.integers(1, len(adjacency)))
        plain, scaled = (lclust.cluster(graph_of(adjacency * c), seed, size=size) for c in (1, 3e7))
        expected = figures(adjacency, plain.rows)
        assert (plain.volume, plain.cut, plain.conductance) == pytest.approx(expected)
        assert nx.is_connected(nx.from_numpy_array(adjacency).subgraph(plain.nodes))
        assert plain.nodes[0] == seed and sorted(scaled.nodes) == sorted(plain.nodes)


@pytest.mark.parametrize("options", MODES, ids=str)
def test_bounds_hold_in_every_mode(options):
    rng = np.random.default_rng(1)
    adjacency = nx.to_numpy_array(nx.connected_watts_strogatz_graph(120, 6, 0.1, seed=1))
    adjacency = np.triu(adjacency * rng.uniform(0.5, 2, adjacency.shape))
    adjacency += adjacency.T
    graph = graph_of(adjacency)
    for low, high in [(None, 2), (None, 9), (15, 22), (40, None)]:
        for seeds in (int(rng.integers(120)), {60: 0.8, 61: 0.2}):
            result = lclust.cluster(graph, seeds, min_size=low, max_size=high, **options)
            for cut in (result, result.unrefined or result, *result.alternatives):
                assert (low or 1) <= cut.size <= (high or 120)
            expected = figures(adjacency, result.rows)
            assert (result.volume, result.cut, result.conductance) == pytest.approx(expected)
            assert set(result.seeds) <= set(result.nodes) and len(result.nodes) == result.size


@pytest.mark.parametrize("options", MODES[:4], ids=str)
def test_bounds_that_the_answer_keeps_do_not_change_it(nested, options):
    for seed in (0, 12, 19):
        free = lclust.cluster(nested, seed, **options)
        bound = lclust.cluster(nested, seed, min_size=2, max_size=free.size, **options)
        assert bound.nodes == free.nodes


def test_a_least_size_leads_to_the_community_around_if_there_is_one(nested):
    assert sorted(lclust.cluster(nested, 12, min_size=26).nodes) == list(range(32))
    flat = lclust.Graph.from_networkx(nx.planted_partition_graph(20, 30, 0.5, 0.003, seed=1))
    padded = lclust.cluster(flat, 0, min_size=40)
    assert padded.size == 40 and set(padded.nodes) > set(range(30))


@pytest.mark.parametrize(
    ("seeds", "options", "cause"),
    [
        (0, {"min_size": 9, "max_size": 8}, "`min_size` is above `max_size`"),
        (0, {"size": 9, "max_size": 8}, "`size` is above `max_size`"),
        (0, {"size": 9, "like": [[1, 2]]}, "give only one"),
        (0, {"size": 2.5}, "whole number"),
        ([0, 1, 2], {"max_size": 2}, "3 seeds alone"),
        (0, {"min_size": 150}, "2/3 of the graph"),
        (0, {"min_size": 150, "phi": 0.1}, "2/3 of the graph"),
        (0, {"min_size": 50, "max_volume": 100}, "raise `max_volume`"),
        (0, {"min_size": 50, "eps": 0.01}, "smaller `eps`"),
    ],
)
def test_bounds_that_cannot_be_kept_say_why(nested, seeds, options, cause):
    with pytest.raises(lclust.LclustError, match=cause):
        lclust.cluster(nested, seeds, **options)


def test_a_component_under_the_least_size_is_named():
    graph = lclust.Graph.from_networkx(nx.disjoint_union(nx.cycle_graph(9), nx.complete_graph(30)))
    with pytest.raises(lclust.QueryError, match="Only 9 nodes"):
        lclust.cluster(graph, 0, min_size=10)


def test_a_size_or_examples_beat_the_default_on_real_graphs(data_folder):
    gains = []
    for name in ("collins", "school", "eurosis", "news5"):
        graph = lclust.read_graph(data_folder / "communities" / f"{name}.edges.gz")
        truth = lclust.read_truth(data_folder / "communities" / f"{name}.cmty.gz", graph)
        for at, members in enumerate(truth.communities[:12]):
            like = [other for other in truth.communities if members[0] not in other][at % 2 :][:10]
            options = ({}, {"like": like}, {"size": len(members)})
            found = [set(lclust.cluster(graph, members[0], **given).nodes) for given in options]
            f1 = [2 * len(x.intersection(members)) / (len(x) + len(members)) for x in found]
            gains.append(np.subtract(f1[1:], f1[0]))
    assert np.all(np.mean(gains, axis=0) > [0.05, 0.1])
