import itertools
import math

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import lclust
from lclust import Graph, InputError, ParameterError
from lclust.core import bands, parallel, workspace
from lclust.core.csr import build_graph, check_weights, in_blocks, with_reverses
from lclust.core.labels import RangeLabels
from lclust.core.rules import Listing, Relabelling, Rules
from lclust.io.text.collecting import Collector
from tests.io.helpers import edges_of

EDGE = st.tuples(st.integers(-3, 9), st.integers(-3, 9), st.sampled_from([0, 0.5, 1, 2]))


@given(st.lists(EDGE), st.sampled_from(["max", "sum"]))
def test_the_rules_against_a_dictionary(edges, duplicates):
    wanted = {}
    for u, v, weight in edges:
        if u != v and weight:
            key = (min(u, v), max(u, v))
            wanted[key] = {"max": max, "sum": sum}[duplicates]([wanted.get(key, 0), weight])
    if not wanted:
        with pytest.raises(InputError, match="no edges"):
            Graph.from_edges(edges, duplicates=duplicates)
        return
    graph = Graph.from_edges(edges, duplicates=duplicates)
    assert edges_of(graph) == wanted
    assert graph.nodes == sorted({end for edge in edges for end in edge[:2]})
    assert (graph.weights is None) == (set(wanted.values()) == {1})


@pytest.mark.parametrize("nodes", [300, 4096, 70_001])
@pytest.mark.parametrize("weighted", [False, True])
def test_many_bands_and_hubs_against_scipy(nodes, weighted):
    random = np.random.default_rng(nodes)
    ends = (random.random((300_000, 2)) ** 4 * nodes).astype(int) * 7919 % nodes
    ends = np.concatenate([ends[ends[:, 0] != ends[:, 1]], [[n, n + 1] for n in range(nodes - 1)]])
    weights = random.integers(1, 9, len(ends)).astype(float)
    directed = scipy.sparse.csr_array((weights, ends.T), shape=(nodes, nodes))
    wanted = (directed + directed.T).sorted_indices()
    rules = {"duplicates": "sum"} if weighted else {"unweighted": True}
    graph = Graph.from_edges(ends, weights=weights, **rules)
    assert np.array_equal(graph.indptr, wanted.indptr)
    assert np.array_equal(graph.indices, wanted.indices)
    assert np.array_equal(graph.weights, wanted.data if weighted else None)


def test_degrees_are_summed_to_one_rounding():
    weights = [1e16, *np.random.default_rng(0).random(5000)]
    graph = Graph.from_edges([(0, leaf, weight) for leaf, weight in enumerate(weights, 1)])
    assert graph.degrees[0] == math.fsum(weights) != sum(np.array(weights))
    assert graph.volume == math.fsum(graph.degrees)


def built(ends, weights=None, listing=Listing.EDGES, **rules):
    ends = np.array(ends, dtype=np.int32)
    blocks = in_blocks(ends, None if weights is None else np.array(weights, dtype=float))
    return build_graph(blocks, RangeLabels(int(ends.max()) + 1), Rules(**rules), listing=listing)


def arcs_of(graph):
    tails = np.arange(graph.node_count).repeat(np.diff(graph.indptr)).tolist()
    weights = [1] * len(tails) if graph.weights is None else graph.weights.tolist()
    return dict(zip(zip(tails, graph.indices.tolist(), strict=True), weights, strict=True))


@given(st.lists(EDGE), st.sampled_from(["max", "sum"]))
def test_directed_rows_against_a_dictionary(edges, duplicates):
    edges = [(u + 3, v + 3, weight) for u, v, weight in [*edges, (0, 1, 1)]]
    wanted = {}
    for u, v, weight in edges:
        if u != v and weight:
            wanted[u, v] = {"max": max, "sum": sum}[duplicates]([wanted.get((u, v), 0), weight])
    graph = built(
        [e[:2] for e in edges], [e[2] for e in edges], directed=True, duplicates=duplicates
    )
    assert list(arcs_of(graph).items()) == sorted(wanted.items())
    out = [sum(w for (u, _), w in wanted.items() if u == row) for row in range(graph.node_count)]
    assert (graph.directed, graph.edge_count, graph.degrees.tolist()) == (True, len(wanted), out)


def test_undirected_edges_lead_both_ways_in_a_directed_graph():
    graph = built([(0, 1), (2, 1)], [2, 3], Listing.UNDIRECTED, directed=True)
    assert arcs_of(graph) == {(0, 1): 2, (1, 0): 2, (1, 2): 3, (2, 1): 3}
    assert graph.notes == ("The graph is undirected, so each edge leads both ways.",)
    ends, undirected = np.array([(0, 1), (2, 1), (2, 2)]), np.array([False, True, True])
    mixed = built(
        *with_reverses(ends, np.array([2, 3, 4]), undirected), Listing.ARCS, directed=True
    )
    assert arcs_of(mixed) == {(0, 1): 2, (1, 2): 3, (2, 1): 3}
    assert mixed.notes == ("Dropped 1 self-loop; the nodes stay.",)


def test_relabelling_renumbers_and_leaves_out():
    relabelling = Relabelling(RangeLabels(3, 10), np.array([2, -1, 0, 1], np.int32), ["Left out."])
    graph = built([(0, 1), (1, 1), (0, 2), (2, 3)], [1, 1, 2, 3], relabel=lambda _: relabelling)
    assert (edges_of(graph), graph.notes) == ({(10, 12): 2, (10, 11): 3}, ("Left out.",))
    with pytest.raises(InputError, match="no edges between the nodes that are kept"):
        built([(0, 1), (1, 3)], relabel=lambda _: relabelling)


def all_pairs(points, **rules):
    ends = np.array(list(itertools.combinations(range(len(points)), 2)))
    distances = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
    return built(ends, distances, distance=True, **rules)


@pytest.mark.parametrize("size", [5, 40])
@pytest.mark.parametrize("spreads", [(1, 1, 1), (1, 0.1, 0.001), (1, 0, 0)])
def test_three_clouds_come_back_as_three_clusters(size, spreads):
    random = np.random.default_rng(size)
    centres = [(0, 0), (12, 0), (6, 10)]
    clouds = [random.normal(c, s, (size, 2)) for c, s in zip(centres, spreads, strict=True)]
    graph = all_pairs(np.concatenate(clouds))
    assert graph.edge_count == math.comb(3 * size, 2)
    for seed, options in itertools.product(range(0, 3 * size, size // 2), [{}, {"phi": 0.1}]):
        first = seed - seed % size
        assert sorted(lclust.cluster(graph, seed, **options).nodes) == [*range(first, first + size)]


def test_distances_give_the_documented_weights_in_any_unit():
    points = np.random.default_rng(1).normal(size=(14, 3))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    scales = np.sort(distances)[:, round(math.sqrt(13))]
    squares = np.outer(scales, scales) + np.add.outer(scales**2, scales**2) / 16
    wanted = ((1 + distances**2 / (4 * squares)) ** -4)[~np.eye(14, dtype=bool)]
    for unit in (1, 1e-150, 1e150):
        graph = all_pairs(points * unit)
        assert graph.weights == pytest.approx(wanted, rel=1e-12)
    arcs = arcs_of(graph)
    assert all(arcs[v, u] == weight for (u, v), weight in arcs.items())
    assert np.array_equal(all_pairs(points, min_weight=0.3).indices, graph.indices[wanted >= 0.3])


@pytest.mark.parametrize("directed", [False, True])
def test_a_weight_falls_with_the_distance_and_is_never_zero(directed):
    distances = [0, 0.5, 1, 2, 100, 1e6, 1e300]
    graph = built([(0, leaf) for leaf in range(1, 8)], distances, distance=True, directed=directed)
    weights = graph.weights[:7]
    assert weights[0] == 1 and all(np.diff(weights) < 0) and weights[-1] > 0
    assert directed or graph.degrees.min() > 1e-3


def test_distances_with_repeats_and_other_options():
    once = built([(0, 1), (1, 2)], [1, 5], distance=True)
    twice = built([(0, 1), (1, 2), (1, 0)], [9, 5, 1], distance=True)
    assert twice.fingerprint() == once.fingerprint()
    assert "keeping the shortest." in twice.notes[0]
    with pytest.raises(ParameterError, match="shortest distance"):
        Rules(distance=True, duplicates="sum")
    with pytest.raises(InputError, match=r"line 7: the distance '-1' is negative. Mend it.$"):
        check_weights(np.array([-1.0]), lambda _: "line 7", Rules(distance=True, min_weight=0))


@pytest.mark.parametrize(
    "rules",
    [
        {"unweighted": True},
        {},
        {"duplicates": "sum"},
        {"duplicates": "sum", "min_weight": 0.5, "unweighted": True},
        {"distance": True, "min_weight": 0.01},
        {"directed": True, "duplicates": "sum"},
    ],
)
def test_neither_the_bound_nor_the_threads_change_the_graph(rules, monkeypatch, tmp_path):
    """Two hubs have many times the repeats that the bound lets a band sort at once."""
    random = np.random.default_rng(5)
    ends = (random.random((30_000, 2)) ** 12 * 70_000).astype(np.int32)
    weights = np.where(np.arange(len(ends)) < 3000, 1, random.random(len(ends)).round(2))
    rules = Rules(**rules)

    def build():
        collector = Collector()
        for part in np.split(np.arange(len(ends)), 30):
            collector.add(ends[part], weights[part] if rules.needs_weights else None)
        return build_graph(collector.finish(), RangeLabels(70_000), rules, listing=Listing.MATRIX)

    monkeypatch.setattr(workspace, "_LEAST_MAPPED_BYTES", 1000)
    free = build()
    monkeypatch.setattr(bands, "_LEAST_BUFFERS", 1 << 20)
    for threads in (1, 3):
        monkeypatch.setattr(parallel, "available_cores", lambda threads=threads: threads)
        with workspace.Workspace(40_000, tmp_path).entered():
            bounded = build()
        assert isinstance(bounded.indices, workspace.FileArray) and not any(tmp_path.iterdir())
        assert (bounded.fingerprint(), bounded.notes) == (free.fingerprint(), free.notes)
        assert np.array_equal(bounded.degrees, free.degrees) and bounded.volume == free.volume
        assert np.array_equal(bounded.indices[np.array([5, 0])], free.indices[[5, 0]])
