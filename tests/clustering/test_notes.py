"""What a result says of itself is true, and its advice can be followed."""

import re

import networkx as nx
import numpy as np
import pytest

import lclust
from tests.oracles import noisy_partition

KARATE = lclust.Graph.from_networkx(nx.karate_club_graph(), unweighted=True)


def is_called_chance(result):
    return any("no better than chance" in note for note in result.notes)


def advice(note):
    """The last option in a note, as keywords."""
    keyword, value = re.findall(r"`(\w+)(?:=([\d.]+))?`", note)[-1]
    return keyword, int(value) if value else None


@pytest.mark.parametrize("degree", [8, 16, 30])
def test_the_clusters_of_a_random_graph_are_called_chance(degree):
    graph = noisy_partition(1, 2000, degree, 1)
    assert np.mean([is_called_chance(lclust.cluster(graph, x)) for x in range(30)]) >= 0.9
    assert is_called_chance(lclust.cluster(graph, 0, size=200))


def test_a_hubs_neighbourhood_is_called_chance():
    graph = lclust.Graph.from_networkx(nx.barabasi_albert_graph(3000, 4, seed=1))
    assert is_called_chance(lclust.cluster(graph, int(graph.degrees.argmax())))


def test_a_stretch_of_road_is_not_called_chance():
    assert lclust.cluster(lclust.Graph.from_networkx(nx.cycle_graph(5000)), 0, size=20).notes == []


@pytest.mark.parametrize("options", [{}, {"refine": True}, {"refine_grow": True}], ids=str)
@pytest.mark.parametrize("seeds", [0, 7, 100, [0, 3]], ids=str)
def test_an_alternative_that_is_listed_is_the_one_returned(options, seeds):
    graph = lclust.Graph.from_networkx(nx.random_geometric_graph(500, 0.075, seed=3))
    found = lclust.cluster(graph, seeds, **options)
    assert len({cut.size for cut in (found, *found.alternatives)}) > 1
    for number, listed in enumerate(found.alternatives, 1):
        other = lclust.cluster(graph, seeds, alternative=number, **options)
        assert lclust.Cut(other.size, other.volume, other.cut, other.conductance) == listed


def test_a_miss_that_the_least_size_causes_says_so():
    missed = lclust.cluster(KARATE, 0, phi=0.15, min_size=20)
    keyword, value = advice(missed.notes[0])
    assert not missed.met and keyword == "min_size"
    assert lclust.cluster(KARATE, 0, phi=0.15, min_size=value).met
    assert "min_size" not in lclust.cluster(KARATE, 0, phi=0.01, min_size=20).notes[0]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"size": 200, "max_size": 200}, "size"),
        ({"size": 200}, "size"),
        ({"min_size": 200}, "min_size"),
        ({"phi": 0.3}, "max_size"),
        ({"phi": 0.3, "size": 20}, "max_size"),
        ({"like": [range(200)], "max_size": 300}, "max_size"),
    ],
    ids=str,
)
def test_the_way_to_a_smaller_cluster_leads_to_one(options, expected):
    graph = lclust.Graph.from_networkx(nx.random_regular_graph(6, 400, seed=1))
    note = next(x for x in lclust.cluster(graph, 0, **options).notes if "over a quarter" in x)
    keyword, value = advice(note)
    assert keyword in (expected, "alternative")
    followed = lclust.cluster(graph, 0, **{**options, keyword: value or 60})
    assert not any("over a quarter" in note for note in followed.notes)


@pytest.mark.parametrize("options", [{}, {"phi": 0.1}, {"size": 8}], ids=str)
def test_a_light_seed_finds_its_group_in_few_scales(options):
    edges = [(*edge, 1.0) for edge in nx.ring_of_cliques(5, 8).edges]
    found = lclust.cluster(lclust.Graph.from_edges([*edges, (40, 3, 1e-17)]), 40, **options)
    assert sorted(found.nodes) == [*range(8), 40] and len(found.scales) < 15


def test_a_cloud_that_is_all_but_cut_off_needs_no_note():
    points = np.random.default_rng(0).normal(size=(75, 2)) + 15 * np.arange(3).repeat(25)[:, None]
    graph = lclust.Graph.from_scipy(np.linalg.norm(points[:, None] - points, axis=2), distance=True)
    for seed in range(0, 75, 6):
        found = lclust.cluster(graph, seed)
        assert (sorted(found.nodes), found.notes) == (
            [*range(seed - seed % 25, seed - seed % 25 + 25)],
            [],
        )
