import numpy as np
import pytest

import lclust
from tests.oracles import KINDS, figures, graph_of, random_adjacency, random_seeds


def brute_force(adjacency, vector, most):
    """The least conductance of a prefix that holds the seeds."""
    by_x = np.array(vector.nodes)[np.argsort(-vector.p / vector.degrees, kind="stable")]
    order = vector.seeds + [node for node in by_x if node not in vector.seeds]
    degrees = adjacency.sum(axis=1)
    return min(
        (
            figures(adjacency, order[:size])[2]
            for size in range(len(vector.seeds), len(order) + 1)
            if degrees[order[:size]].sum() <= most * degrees.sum()
        ),
        default=None,
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_sweep_finds_the_best_prefix(kind):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(15):
        adjacency = random_adjacency(kind, rng)
        graph, seeds = graph_of(adjacency), random_seeds(adjacency, rng)
        eps = 10 ** rng.uniform(-3, -1) / adjacency[seeds].sum()
        options = {"alpha": 10 ** rng.uniform(-4, -0.5), "eps": eps}
        vector = lclust.ppr(graph, seeds, **options)
        least = brute_force(adjacency, vector, 1 - 1e-6)
        assert (vector.sweep and vector.sweep.conductance) == pytest.approx(least, rel=1e-8)
        least = brute_force(adjacency, vector, 2 / 3 + 1e-12)
        if least is None:
            with pytest.raises(lclust.SeedError, match="2/3"):
                lclust.cluster(graph, seeds, **options)
            continue
        found = lclust.cluster(graph, seeds, **options)
        assert set(seeds) <= set(found.nodes) and found.size == len(found.nodes)
        assert found.conductance == pytest.approx(least, rel=1e-8)
        reported = found.volume, found.cut, found.conductance
        assert reported == pytest.approx(figures(adjacency, found.nodes), rel=1e-8)


def test_a_seed_with_no_mass_still_goes_first():
    star_and_tail = [(0, leaf) for leaf in range(1, 200)] + [(i, i + 1) for i in range(199, 400)]
    graph = lclust.Graph.from_edges(star_and_tail)
    assert 0 not in lclust.ppr(graph, [0, 400], eps=0.01).nodes
    assert lclust.cluster(graph, [0, 400], eps=0.01).nodes[:2] == [0, 400]
