import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.clustering.searches.community import with_companions
from tests.oracles import (
    KINDS,
    Dense,
    figures,
    graph_of,
    grid_graph,
    random_adjacency,
    random_seeds,
)


def from_network(network):
    return graph_of(nx.to_numpy_array(network, sorted(network), weight=None))


def test_it_finds_the_nearest_community_and_shows_the_one_around_it(nested):
    result = lclust.cluster(nested, 12)
    assert sorted(result.nodes) == list(range(8, 16))
    assert (32, 2) in [(cut.size, cut.cut) for cut in result.alternatives]
    assert (result.phi, result.met, result.notes) == (None, None, [])


def test_a_guess_of_the_volume_chooses_among_nested_communities(nested):
    assert sorted(lclust.cluster(nested, 12, volume=200).nodes) == list(range(32))
    assert lclust.cluster(nested, 12, volume=800).scales[0].eps == 1 / 800


def test_the_karate_club_splits_into_its_factions():
    network = nx.karate_club_graph()
    for leader in (0, 33):
        faction = {v for v in network if network.nodes[v]["club"] == network.nodes[leader]["club"]}
        found = set(lclust.cluster(from_network(network), leader).nodes)
        assert len(found ^ faction) <= 3


@pytest.mark.parametrize(("groups", "size"), [(2, 100), (30, 20), (8, 150)])
def test_planted_groups_are_found_from_one_seed_or_several(groups, size):
    network = nx.planted_partition_graph(groups, size, 15 / size, 2 / size / (groups - 1), seed=3)
    graph = from_network(network)
    for seeds in (0, 7, [1, 2, 3]):
        assert len(set(lclust.cluster(graph, seeds).nodes) ^ set(range(size))) <= size / 10


def test_weights_alone_can_make_the_community():
    adjacency = np.ones((40, 40)) - np.eye(40)
    adjacency[:8, :8] *= 40
    assert sorted(lclust.cluster(graph_of(adjacency), 3).nodes) == list(range(8))


@pytest.mark.parametrize("draw", range(3, 8))
def test_a_heavy_edge_is_not_taken_for_the_community(draw):
    network = nx.planted_partition_graph(12, 40, 0.3, 0.006, seed=draw)
    network.add_edge(0, 1, weight=25)
    result = lclust.cluster(graph_of(nx.to_numpy_array(network)), 0)
    assert len(set(result.nodes) ^ set(range(40))) <= 2
    assert result.alternatives[0].size == 2


def test_a_mesh_behind_a_bottleneck_is_taken_whole():
    network = nx.disjoint_union_all([nx.grid_2d_graph(12, 12)] * 4)
    network.add_edges_from([(143, 144), (287, 288), (431, 432)])
    result = lclust.cluster(from_network(network), 50)
    assert sorted(result.nodes) == list(range(144))
    assert result.alternatives[0].size < 30


def test_on_an_open_mesh_the_search_ends_and_says_that_nothing_stands_out():
    small, large = (lclust.cluster(grid_graph(n), n * (n + 1) // 2) for n in (550, 800))
    assert small.conductance < 0.05 and large.size < 10_000
    assert large.size == small.size
    assert "`volume`" in large.notes[0]


@pytest.mark.parametrize("volume", [100, 3000, 20_000])
def test_on_a_mesh_the_cluster_is_near_the_guess(volume):
    result = lclust.cluster(grid_graph(200), 20_100, volume=volume)
    assert volume / 2 <= result.volume <= 2 * volume
    assert result.conductance < 3 / volume**0.5


def test_alpha_and_the_volume_bound_are_honoured(nested):
    assert lclust.cluster(nested, 12, alpha=0.3).alpha == 0.3
    assert lclust.cluster(nested, 12, alpha=1 / 3, lazy=True).alpha == pytest.approx(0.5)
    assert lclust.cluster(nested, 12, max_volume=30).size == 4
    with pytest.raises(lclust.SeedError, match="`max_volume`"):
        lclust.cluster(nested, 12, max_volume=5)


def test_one_vector_that_misses_its_target_points_to_the_profile(nested):
    assert "lclust.profile" in lclust.cluster(nested, 12, eps=0.01, phi=1e-3).notes[0]


def test_companions_share_the_seeds_circle():
    network = nx.complete_graph(5)
    network.add_edges_from(
        [(0, 5), (0, 6), (5, 6), (5, 8), (5, 9), (0, 7), *((6, leaf) for leaf in range(8, 20))]
    )
    graph = from_network(network)
    assert with_companions(graph, 0, np.inf) == [0, 1, 2, 3, 4]
    assert with_companions(graph, 0, 15) == [0, 1, 2]
    assert with_companions(graph, 7, np.inf) == [7]


@pytest.mark.parametrize("kind", KINDS)
def test_every_answer_is_a_true_cut_of_a_true_vector_in_any_unit(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for trial in range(25):
        adjacency = random_adjacency(kind, rng)
        seeds, degrees = random_seeds(adjacency, rng), adjacency.sum(axis=1)
        if degrees[seeds].sum() > 0.66 * degrees.sum():
            continue
        guess = None if trial % 3 else 0.3 * degrees.sum()
        result = lclust.cluster(graph_of(adjacency), seeds, volume=guess)
        strays = [seed for seed in seeds if seed not in result.sources]
        assert result.nodes[: len(seeds)] == seeds == result.curve.rows[: len(seeds)].tolist()
        assert bool(strays) == any("far from the others" in note for note in result.notes)
        assert result.volume <= 2 / 3 * degrees.sum() * (1 + 1e-9)
        assert result.certificate.holds
        expected = figures(adjacency, result.rows)
        assert (result.volume, result.cut, result.conductance) == pytest.approx(expected)
        for cut in (result.unrefined or result, *result.alternatives):
            expected = figures(adjacency, result.curve.rows[: cut.size])
            assert (cut.volume, cut.cut, cut.conductance) == pytest.approx(expected)

        # The order is that of the sources' PageRank, to within the last scale's ε.
        dense = Dense(adjacency, result.sources, result.alpha)
        x = np.zeros(len(degrees))
        x[dense.able] = dense.pagerank() / dense.d
        ordered = x[result.curve.rows[len(result.sources) + len(strays) :]]
        assert np.all(ordered - np.minimum.accumulate(ordered) <= 1.001 * result.scales[-1].eps)

        unit = 10 ** rng.uniform(-9, 9)
        scaled = lclust.cluster(graph_of(adjacency * unit), seeds, volume=guess and guess * unit)
        assert sorted(scaled.nodes) == sorted(result.nodes)


@pytest.mark.parametrize("options", [{}, {"refine_grow": True}])
def test_a_damaged_graph_gives_an_answer_or_an_error(options):
    rng = np.random.default_rng(0)
    sound = graph_of(nx.to_numpy_array(nx.karate_club_graph()))
    refused = 0
    for _ in range(300):
        arrays = [a.copy() for a in (sound.indptr, sound.indices, sound.weights, sound.degrees)]
        array = arrays[rng.integers(4)]
        array[rng.integers(len(array))] = rng.choice([-1, 0, 5, 33, 34, 2**31 - 1])
        try:
            lclust.cluster(lclust.Graph(*arrays, sound.volume, sound.labels), 0, **options)
        except lclust.LclustError as error:
            refused += isinstance(error, lclust.InputError)
    assert refused > 200


def test_the_default_beats_its_target_on_the_public_graphs(data_folder):
    scores = []
    for name, truth, count, least in [
        ("amazon-1.90.ungraph.txt", "amazon-1.90.cmty.txt", 1, 1),
        ("dblp-1.90.ungraph.txt", "dblp-1.90.cmty.txt", 1, 1),
        ("email-Eu-core.txt", "email-Eu-core-department-labels.txt", 5, 10),
    ]:
        graph = lclust.read_graph(data_folder / "graphs" / name)
        groups = lclust.read_truth(data_folder / "graphs" / truth, graph).communities
        f1 = []
        for group in (set(group) for group in groups if len(group) >= least):
            for seed in sorted(group)[:count]:
                if graph.degrees[graph.labels.find(seed)]:
                    found = set(lclust.cluster(graph, seed).nodes)
                    f1.append(2 * len(found & group) / (len(found) + len(group)))
        scores.append(np.mean(f1))
    assert np.mean(scores) >= 0.62
