import math
from collections import Counter, defaultdict
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import lclust
from lclust.clustering.searches._evolving import Process
from lclust.diffusion._region import Region
from tests.oracles import KINDS, figures, graph_of, grid_graph, random_adjacency, random_seeds


def evolve(graph, seeds, phi, limit, random_seed=0, **sizes):
    options = {"phi": phi, "max_volume": limit, "random_seed": random_seed, **sizes}
    return lclust.cluster(graph, seeds, method="evolving-sets", **options)


def next_sets(adjacency, members):
    """The volume-biased law, from its definition: a uniform threshold, weighed by volume."""
    degrees = adjacency.sum(axis=1)
    inside = np.isin(np.arange(len(degrees)), members)
    chances = np.round((inside + adjacency @ inside / degrees) / 2, 12)
    levels = np.unique([0, *chances])
    for below, level in pairwise(levels):
        after = chances >= level
        bias = degrees[after].sum() / degrees[inside].sum()
        yield tuple(np.flatnonzero(after).tolist()), (level - below) * bias


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("seeds", "steps"), [((0,), 1), ((1, 4), 1), ((2,), 4), ((0, 5), 3)])
def test_the_sets_follow_the_exact_law(weighted, seeds, steps):
    upper = np.zeros((6, 6))
    for weight, edge in enumerate([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 5), (1, 4)], 1):
        upper[edge] = weight / 3 if weighted else 1
    adjacency = upper + upper.T
    law = {seeds: 1.0}
    for _ in range(steps):
        later = defaultdict(float)
        for members, chance in law.items():
            for after, step in next_sets(adjacency, members):
                later[after] += chance * step
        law = later

    region = Region(graph_of(adjacency))
    region.start(list(seeds), 1.0)
    process, seen, draws = Process(region, 1), Counter(), 20_000
    for _ in range(draws):
        process.restart()
        process.run(-math.inf, adjacency.sum(), math.inf, 1, math.inf, steps)
        seen[tuple(sorted(process.rows(best=False).tolist()))] += 1
    assert len(law) > 1 and set(seen) <= set(law)
    assert chisquare([seen[key] for key in law], [draws * p for p in law.values()]).pvalue > 1e-3


@pytest.mark.parametrize("kind", KINDS)
def test_the_set_holds_the_seeds_and_keeps_its_bounds(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for case in range(25):
        adjacency = random_adjacency(kind, rng)
        graph, seeds = graph_of(adjacency), random_seeds(adjacency, rng)
        limit, phi = rng.uniform(0.2, 2 / 3) * adjacency.sum(), rng.uniform(0.02, 0.6)
        if adjacency[seeds].sum() > limit:
            continue
        most = int(rng.integers(3, 30))
        found = evolve(graph, seeds, phi, limit, case, max_size=most)
        volume, cut, conductance = figures(adjacency, found.rows)
        assert found.rows[: len(seeds)].tolist() == seeds
        assert found.size == len(set(found.rows.tolist())) <= most and volume <= limit
        assert (found.volume, found.cut) == pytest.approx((volume, cut))
        assert found.conductance == pytest.approx(conductance)
        assert conductance <= figures(adjacency, seeds)[2] * (1 + 1e-9)
        assert any("No evolving set met" in note for note in found.notes) == (conductance > phi)


def test_the_weights_unit_does_not_matter():
    adjacency = random_adjacency("wild", np.random.default_rng(3))
    seed, found = int(adjacency.sum(axis=1).argmax()), []
    for unit in (1, 1e-9, 3e7):
        graph = graph_of(unit * adjacency)
        found.append(evolve(graph, seed, 1e-4, graph.volume / 2).rows.tolist())
    assert len(found[0]) > 1 and found[0] == found[1] == found[2]


def test_it_finds_the_clique_of_a_ring():
    graph = lclust.Graph.from_networkx(nx.ring_of_cliques(30, 10))
    found = evolve(graph, 45, 0.025, graph.volume / 2)
    assert sorted(found.rows.tolist()) == list(range(40, 50))


def test_only_the_random_seed_moves_the_answer():
    graph = grid_graph(40)

    def members(seeds, random_seed, graph=graph):
        found = evolve(graph, seeds, 0.1, graph.volume / 2, random_seed)
        return frozenset(found.rows.tolist())

    first = members([820, 821], 3)
    assert len({members([820, 821], random_seed) for random_seed in range(5)}) > 1
    assert members([821, 820], 3) == first
    assert members([820, 821], 3, grid_graph(40)) == first


@pytest.mark.parametrize("share", [0.1, 0.9])
def test_the_walker_starts_by_the_seeds_weights(share):
    """Only a walker in the closed pair can drop the third seed, and it does so half the time."""
    region = Region(lclust.Graph.from_edges([(0, 1), (2, 3)]))
    region.start([0, 1, 2], 1.0, [share / 2, share / 2, 1 - share])
    process, dropped = Process(region, 0), 0
    for _ in range(4000):
        process.restart()
        process.run(0, 4, math.inf, 1, math.inf, 1)
        dropped += 2 not in process.rows(best=False)
    assert dropped / 4000 == pytest.approx(share / 2, abs=0.025)


def test_a_least_size_is_kept_or_refused():
    graph = lclust.Graph.from_networkx(nx.disjoint_union(nx.path_graph(400), nx.path_graph(5)))
    found = evolve(graph, 200, 0.5, 500, min_size=100)
    assert found.size >= 100
    with pytest.raises(lclust.QueryError, match="min_size"):
        evolve(graph, 402, 0.5, 500, min_size=6)


def test_a_query_repeats_alone_and_in_any_batch():
    graph, seeds = grid_graph(30), [100, 465, [200, 201], {300: 2, 301: 1}, 465]
    options = {"phi": 0.12, "method": "evolving-sets", "random_seed": 5}
    alone = [lclust.cluster(graph, seed, **options) for seed in seeds]
    assert all(result.certificate is None and result.alpha is None for result in alone)
    for jobs in (1, 2):
        batch = list(lclust.cluster_many(graph, seeds, jobs=jobs, **options))
        assert [(r.nodes, r.stats) for r in batch] == [(r.nodes, r.stats) for r in alone]
