"""Peeling, and the two searches that use it."""

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.clustering._peeling import peeled_sets
from lclust.clustering.surroundings import region_of
from tests.cli.processes import PLANTED
from tests.oracles import KINDS, f1, figures, graph_of, noisy_partition, random_adjacency


def plain_peeling(adjacency, rows, seeds):
    """The seeds' pieces at each stage, with attachment in the kernel's 251 steps."""
    network, degrees = nx.from_numpy_array(adjacency), adjacency.sum(axis=1)
    left, stages = set(rows), set()
    while True:
        inside = network.subgraph(left)
        stages.add(frozenset().union(*(nx.node_connected_component(inside, x) for x in seeds)))
        steps = {
            v: int(251 * adjacency[v, list(left)].sum() / degrees[v] + 1e-6)
            for v in left - set(seeds)
        }
        if not steps:
            return sorted(stages, key=len)
        left -= {v for v, step in steps.items() if step == min(steps.values())}


@pytest.mark.parametrize("kind", KINDS)
def test_the_kernel_gives_the_sets_of_plain_peeling(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(8):
        adjacency = random_adjacency(kind, rng, most=40)
        rows = rng.permutation(np.flatnonzero(adjacency.sum(axis=1)))[1:].astype(np.int32)
        seeds = rows[: rng.integers(1, 3)].tolist()
        with region_of(graph_of(adjacency), rows) as region:
            order, table = peeled_sets(region, rows, len(seeds), adjacency.sum())
        sets = [rows[order[: int(size)]] for size in table[0]]
        assert [set(x.tolist()) for x in sets] == plain_peeling(adjacency, rows.tolist(), seeds)
        for nodes, column in zip(sets, table.T, strict=True):
            expected = (*figures(adjacency, nodes), adjacency[np.ix_(seeds, nodes)].sum())
            assert tuple(column[1:]) == pytest.approx(expected, abs=1e-7)


def test_a_target_is_met_by_the_group_where_the_sweep_needs_half_of_the_graph():
    graph = noisy_partition(60, 60, 20, 0.3)
    rescued = 0
    for seed in range(0, 600, 60):
        swept, found = (lclust.cluster(graph, seed, phi=0.35, refine=x) for x in (False, None))
        assert found.met and found.certificate.holds and found.volume <= swept.volume
        assert f1(found.nodes, range(seed, seed + 60)) > 0.9 and swept.unrefined is None
        if swept.size > 500:
            rescued += 1
            assert found.unrefined.conductance > found.conductance
    assert rescued >= 3


def test_a_seed_gets_its_own_group_and_not_a_neighbours():
    graph = lclust.read_graph(PLANTED)
    foreign = 0
    for seed in range(5, 1001, 5):
        group = set(range(seed - (seed - 1) % 50, seed - (seed - 1) % 50 + 50))
        assert len(group.intersection(lclust.cluster(graph, seed, phi=0.15).nodes)) > 40
        strict = lclust.cluster(graph, seed, phi=0.13)
        if len(group.intersection(strict.nodes)) < 5:
            foreign += 1
            assert strict.met and "neighbouring community" in strict.notes[0]
            nearer = lclust.cluster(graph, seed, phi=0.13, alternative=1)
            assert len(group.intersection(nearer.nodes)) > 20
    assert foreign


@pytest.mark.parametrize("phi", [0.002, 0.03, 0.1])
def test_peeling_keeps_the_seeds_the_bounds_and_whatever_the_sweep_reaches(phi):
    network = nx.random_geometric_graph(900, 0.055, seed=1)
    adjacency = nx.to_numpy_array(network)
    graph, peeled = graph_of(adjacency), 0
    for seed in sorted(max(nx.connected_components(network), key=len))[:25]:
        options = {"phi": phi, "min_size": 4, "max_size": 150}
        swept, found = (lclust.cluster(graph, seed, **options, refine=x) for x in (False, None))
        assert found.nodes[0] == seed and 4 <= found.size <= 150
        assert nx.is_connected(network.subgraph(found.nodes))
        expected = figures(adjacency, found.rows)
        assert (found.volume, found.cut, found.conductance) == pytest.approx(expected)
        assert found.met if swept.met else found.conductance <= swept.conductance
        peeled += found.unrefined is not None
    assert peeled


@pytest.mark.parametrize("mixing", [0.5, 0.6])
@pytest.mark.parametrize("options", [{}, {"size": 100}, {"like": [range(60), range(110)]}], ids=str)
def test_a_group_with_a_noisy_boundary_is_found(mixing, options):
    graph = noisy_partition(50, 80, 20, mixing)
    scores = {False: [], None: []}
    for seed in range(0, 800, 80):
        for refine, column in scores.items():
            found = lclust.cluster(graph, seed, **options, refine=refine)
            column.append(f1(found.nodes, range(seed, seed + 80)))
        assert found.nodes[0] == seed and len(found.pieces) == 1
        assert column[-1] < 0.9 or found.notes == []
    assert np.mean(scores[None]) > max(0.95, np.mean(scores[False]))


def test_competition_keeps_the_bounds_counts_its_work_and_ignores_the_unit():
    graph = noisy_partition(50, 80, 20, 0.6)
    swept, found = (lclust.cluster(graph, 5, refine=x) for x in (False, None))
    assert found.unrefined.size == swept.size != found.size
    assert found.stats.edges_visited > swept.stats.edges_visited
    assert lclust.cluster(graph, 5, max_size=50).size <= 50
    assert lclust.cluster(graph, 5, min_size=90).size >= 90
    ends = np.arange(graph.node_count).repeat(np.diff(graph.indptr)), graph.indices
    light = lclust.Graph.from_edges(np.column_stack(ends), weights=np.full(len(ends[0]), 3e-7))
    assert sorted(lclust.cluster(light, 5).nodes) == sorted(found.nodes)
