import networkx as nx
import numpy as np
import pytest

import lclust
from tests.cli.processes import KARATE, PLANTED
from tests.oracles import f1, noisy_partition


def members(cover):
    return sorted(sorted(community.nodes) for community in cover.communities)


def test_each_planted_group_is_found_exactly_once():
    cover = lclust.communities(lclust.read_graph(PLANTED), jobs=1)
    assert members(cover) == [list(range(at, at + 50)) for at in range(1, 1000, 50)]
    assert (cover.uncovered, cover.failures, cover.notes) == (0, [], [])
    assert sum(len(community.seeds) for community in cover.communities) < 300


@pytest.mark.parametrize(
    ("groups", "size", "mixing"), [(2, 200, 0.1), (150, 12, 0.2), (12, 90, 0.3)]
)
def test_other_planted_graphs(groups, size, mixing):
    cover = lclust.communities(noisy_partition(groups, size, 20, mixing), jobs=1)
    assert len(cover.communities) == groups
    for at in range(0, groups * size, size):
        assert max(f1(x.nodes, range(at, at + size)) for x in cover.communities) > 0.98


def test_the_figures_are_networkxs_whatever_the_jobs():
    network = nx.random_geometric_graph(400, 0.08, seed=1)
    graph, steps = lclust.Graph.from_networkx(network), []
    cover = lclust.communities(graph, jobs=1, progress=lambda *step: steps.append(step))
    assert cover == lclust.communities(graph, jobs=2) == lclust.communities(graph)
    assert steps == sorted(steps) and steps[-1] == (np.count_nonzero(graph.degrees),) * 2
    for found in cover.communities:
        assert found.conductance == pytest.approx(nx.conductance(network, found.nodes))
        assert (found.size, found.cut) == (len(set(found.nodes)), nx.cut_size(network, found.nodes))
        assert nx.is_connected(network.subgraph(found.nodes))
    assert cover.uncovered == 400 - len({node for nodes in members(cover) for node in nodes})


def test_the_options_of_cluster_hold():
    graph = lclust.Graph.from_networkx(nx.random_geometric_graph(400, 0.08, seed=1))
    cover = lclust.communities(graph, phi=0.15, min_size=5, max_size=30, jobs=1)
    assert len(cover.communities) > 5 and all(5 <= x.size <= 30 for x in cover.communities)
    missed = sum(x.conductance > 0.15 for x in cover.communities)
    assert any(f"{missed} communit" in note for note in cover.notes) == bool(missed)


def test_every_given_seed_is_held_or_fails():
    graph = lclust.read_graph(PLANTED)
    cover = lclust.communities(graph, seeds=[1, 2, [3, 4], 60, "nobody", 990], jobs=1)
    assert sorted(community.seeds for community in cover.communities) == [[1, 2, 3, 4], [60], [990]]
    assert [failure.seeds for failure in cover.failures] == [["nobody"]]
    assert len(lclust.communities(graph, sample=300, jobs=1).communities) == 20
    with pytest.raises(lclust.ParameterError, match="draw seeds"):
        lclust.communities(graph, seeds=[1], sample=3)


def test_a_random_graph_has_none():
    cover = lclust.communities(noisy_partition(1, 150, 10, 1), jobs=1)
    assert (cover.communities, cover.uncovered) == ([], 150) and "chance" in cover.notes[0]
    assert list(cover.to_pandas().columns)[:2] == ["nodes", "size"]


def test_a_directed_graph_is_refused():
    with pytest.raises(lclust.LclustError, match="directed"):
        lclust.communities(lclust.read_graph(KARATE, directed=True))
