import itertools
import math
import signal
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.clustering._flow import source_side
from lclust.clustering.bounds import Bounds
from lclust.clustering.flows import Flows
from lclust.clustering.surroundings import cut_of, region_of
from lclust.clustering.sweep import Candidate
from tests.oracles import KINDS, figures, graph_of, grid_graph, random_adjacency


def subsets(required, optional):
    for count in range(len(optional) + 1):
        for chosen in itertools.combinations(optional, count):
            yield [*required, *chosen]


def random_starts(kind, share, count=25):
    """Small graphs, each with a random set of at most `share` of its volume, and its seeds."""
    rng = np.random.default_rng(KINDS.index(kind))
    while count:
        adjacency = random_adjacency(kind, rng, most=12)
        degrees = adjacency.sum(axis=1)
        order = rng.permutation(np.flatnonzero(degrees)).astype(np.int32)
        rows = order[degrees[order].cumsum() <= share * degrees.sum()]
        if len(rows) > 1:
            count -= 1
            graph = graph_of(adjacency)
            start = Candidate(rows, cut_of(graph, rows))
            yield adjacency, Flows(graph, int(rng.integers(1, 3)), Bounds(math.inf)), start


def holds_seeds(adjacency, rows, seeds):
    """Whether each piece of the set has a seed."""
    pieces = nx.connected_components(nx.from_numpy_array(adjacency).subgraph(map(int, rows)))
    return all(piece.intersection(map(int, seeds)) for piece in pieces)


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_seed_refine_finds_the_best_subset(kind):
    for adjacency, flows, start in random_starts(kind, 1 / 2):
        result = lclust.refine(flows.graph, start.rows)
        best = min(figures(adjacency, nodes)[2] for nodes in subsets([], start.rows) if nodes)
        assert result.conductance == pytest.approx(best, rel=1e-8)
        for cut, rows in ((result, result.nodes), (result.unrefined, start.rows)):
            assert (cut.volume, cut.cut, cut.conductance) == pytest.approx(figures(adjacency, rows))


@pytest.mark.parametrize("kind", KINDS)
def test_refine_is_exact_where_each_piece_of_the_best_subset_has_a_seed(kind):
    exact = 0
    for adjacency, flows, start in random_starts(kind, 1 / 2):
        seeds, others = np.split(start.rows, [flows.seed_count])
        rows, cut, *_ = flows.refine(start)
        assert (cut.volume, cut.cut, cut.conductance) == pytest.approx(figures(adjacency, rows))
        assert rows.tolist() == [*seeds, *(row for row in others if row in rows)]
        if holds_seeds(adjacency, start.rows, seeds):
            assert holds_seeds(adjacency, rows, seeds)
        scored = [(figures(adjacency, nodes)[2], nodes) for nodes in subsets(seeds, others)]
        least = min(value for value, _ in scored)
        best = [nodes for value, nodes in scored if value <= least * (1 + 1e-8)]
        if holds_seeds(adjacency, best[-1], seeds):
            exact += 1
            assert cut.conductance == pytest.approx(least, rel=1e-8)
    assert exact >= 3


@pytest.mark.parametrize("kind", KINDS)
def test_growing_reaches_the_least_ratio_of_any_set(kind):
    for adjacency, flows, start in random_starts(kind, 1 / 3, count=8):
        degrees, penalty = adjacency.sum(axis=1), 0.75
        credit = np.where(np.isin(np.arange(len(degrees)), start.rows), 1, -penalty) * degrees
        seeds = start.rows[: flows.seed_count]

        def ratio(nodes, adjacency=adjacency, credit=credit):
            cut = adjacency[nodes].sum() - adjacency[np.ix_(nodes, nodes)].sum()
            return cut / credit[nodes].sum() if credit[nodes].sum() > 1e-9 else math.inf

        *_, found = start, *flows.descend(start, penalty)
        others = np.setdiff1d(np.flatnonzero(degrees), seeds)
        best = min(map(ratio, subsets(seeds, others)))
        assert ratio(found.rows) == pytest.approx(best, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_no_refinement_raises_the_conductance_or_passes_the_bound(kind):
    for adjacency, flows, start in random_starts(kind, 2 / 3):
        limit = min(1.1 * start.cut.volume, 2 / 3 * adjacency.sum())
        bounds = Bounds(limit, start.cut.size // 2, start.cut.size + 1)
        within, grown = (
            replace(flows, bounds=bounds, grow=grow).refine(start) for grow in (False, True)
        )
        assert grown.cut.conductance <= within.cut.conductance <= start.cut.conductance
        for rows, cut, *_ in (within, grown):
            assert bounds.min_size <= len(rows) == cut.size <= bounds.max_size
            assert cut.conductance == pytest.approx(figures(adjacency, rows)[2])
            assert cut.volume <= limit * (1 + 1e-9)
            assert set(rows) >= set(start.rows[: flows.seed_count])


def test_a_set_past_half_the_graph_is_cut_back_to_its_bottleneck():
    # Cut over volume is least for all three cliques, but their other side is the smaller.
    network = nx.disjoint_union_all(map(nx.complete_graph, (9, 6, 6, 9)))
    network.add_edges_from([(0, 9), (10, 15), (11, 16), (12, 17), (18, 21)])
    network.add_edge(19, 22, weight=0.2)
    graph = graph_of(nx.to_numpy_array(network))
    rows = np.arange(21, dtype=np.int32)
    found = lclust.refine(graph, rows, seeds=0)
    assert found.rows.tolist() == list(range(9))


@pytest.mark.parametrize("kind", ["weighted", "wild", "grid", "tree"])
def test_the_minimum_cut_agrees_with_networkx(kind):
    rng = np.random.default_rng(5)
    for _ in range(8):
        adjacency = random_adjacency(kind, rng, most=150)
        degrees = adjacency.sum(axis=1)
        able = rng.permutation(np.flatnonzero(degrees))
        rows, others = np.split(able, [len(able) // 3])
        supply, absorption = degrees[rows] * rng.uniform(0, 1.2, len(rows)), rng.uniform(0.05, 1)
        with region_of(graph_of(adjacency), rows) as region:
            found, _ = source_side(region, supply, absorption)
        network = nx.DiGraph(nx.from_numpy_array(adjacency))
        network.add_weighted_edges_from(("in", *pair) for pair in zip(rows, supply, strict=True))
        network.add_weighted_edges_from((row, "out", absorption * degrees[row]) for row in others)
        leaving = nx.edge_boundary(network, ["in", *found], data="weight")
        flow = nx.maximum_flow_value(network, "in", "out", capacity="weight")
        assert sum(weight for *_, weight in leaving) == pytest.approx(flow)


def test_refinement_can_meet_a_target_that_the_sweep_missed():
    graph = graph_of(nx.to_numpy_array(nx.random_geometric_graph(600, 0.07, seed=2)))
    plain = lclust.cluster(graph, 0, phi=1e-4, max_volume=600, refine=False)
    refined = lclust.cluster(graph, 0, phi=1e-4, max_volume=600, refine_grow=True)
    assert refined.unrefined.conductance >= plain.conductance > refined.conductance
    assert refined.volume <= 600 and refined.nodes[0] == 0 and not refined.met
    assert f"{refined.conductance:.4g}" in refined.notes[-1]
    between = (plain.conductance + refined.conductance) / 2
    met = lclust.cluster(graph, 0, phi=between, alpha=plain.alpha, max_volume=600, refine_grow=True)
    assert met.unrefined.conductance > between and met.met
    assert not any("No cluster met" in note for note in met.notes)


def test_a_refined_cluster_in_pieces_says_so():
    network = nx.disjoint_union_all(map(nx.complete_graph, (8, 8, 30)))
    network.add_edges_from([(0, 46), (8, 46), *((46, node) for node in range(16, 28))])
    result = lclust.cluster(lclust.Graph.from_networkx(network), [1, 9], eps=1e-4, refine=True)
    assert sorted(result.nodes) == list(range(16))
    assert any("2 pieces" in note for note in result.notes)


@pytest.mark.parametrize("factor", [1e-9, 0.1, 7e11])
def test_the_unit_of_weight_changes_nothing(factor):
    adjacency = nx.to_numpy_array(nx.grid_2d_graph(20, 20))
    for seed in (0, 47, 210):
        plain, scaled = (
            lclust.cluster(graph_of(adjacency * unit), seed, phi=0.12, refine_grow=True)
            for unit in (1, factor)
        )
        assert set(scaled.nodes) == set(plain.nodes)


def test_the_work_does_not_grow_with_the_graph():
    small, large = (
        lclust.cluster(grid_graph(side), side * (side + 1) // 2, phi=0.1, refine_grow=True)
        for side in (100, 400)
    )
    assert large.size == small.size
    assert large.stats.edges_visited < 1.5 * small.stats.edges_visited


def test_a_signal_stops_a_long_flow():
    graph, rows = grid_graph(700), np.arange(700 * 340, dtype=np.int32)
    supply = np.full(len(rows), 0.003)
    with region_of(graph, rows) as region:
        source_side(region, supply, 0.001)
        whole = region.edges_visited
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with region_of(graph, rows) as region, pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.005)
            source_side(region, supply, 0.001)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert region.edges_visited < whole / 2


@pytest.fixture(scope="module")
def far_clique():
    """A loose clique with a tail, a chain, and far along it a clique that is nearly cut off."""
    network = nx.disjoint_union_all([nx.complete_graph(6), nx.complete_graph(12)])
    nx.add_path(network, [5, 18, 19, 20, 6])
    network.add_edges_from(itertools.combinations(range(21, 61), 2))
    network.add_edges_from((inner, outer) for inner in (18, 19, 20) for outer in range(21, 26))
    network.add_edge(1, 30)
    return lclust.Graph.from_networkx(network)


def test_a_far_off_set_is_not_stuck_onto_the_seed(far_clique):
    plain = lclust.refine(far_clique, range(21))
    kept = lclust.refine(far_clique, range(21), seeds=0)
    assert sorted(plain.nodes) == list(range(6, 18))
    assert sorted(kept.nodes) == list(range(6)) and kept.notes == []
    assert kept.conductance < kept.unrefined.conductance


def test_a_given_piece_without_a_seed_stays_only_if_the_conductance_needs_it(far_clique):
    both = [*range(6), *range(6, 18)]
    assert sorted(lclust.refine(far_clique, both, seeds=7).nodes) == list(range(6, 18))
    needed = lclust.refine(far_clique, both, seeds=0)
    assert needed.size == 18 and "hold no seed" in needed.notes[0]


def test_members_with_no_edges_are_left_out_with_a_note():
    network = nx.barbell_graph(4, 0)
    network.add_node(8)
    result = lclust.refine(lclust.Graph.from_networkx(network), [0, 1, 2, 3, 8])
    assert (result.size, result.unrefined.size) == (4, 5) and "no edges" in result.notes[0]


def test_refining_at_each_scale_stops_the_search_sooner():
    graph = graph_of(nx.to_numpy_array(nx.random_geometric_graph(1500, 0.045, seed=2)))
    sooner = 0
    for seed in range(8):
        plain, refined = (lclust.cluster(graph, seed, phi=0.03, refine=x) for x in (False, True))
        assert refined.met and len(refined.scales) <= len(plain.scales)
        sooner += len(refined.scales) < len(plain.scales)
    assert sooner


def test_refined_clusters_of_a_real_graph_are_connected(data_folder):
    graph = lclust.read_graph(data_folder / "graphs" / "dblp-1.90.ungraph.txt")
    for seed in graph.labels.take(np.arange(6)):
        result = lclust.cluster(graph, seed, phi=0.1, refine=True)
        assert result.met and lclust.info(lclust.subgraph(graph, result)).components == 1
