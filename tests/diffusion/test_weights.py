"""No query fails because of the weights' unit or spread, and advice on rounding works."""

import re

import networkx as nx
import numpy as np
import pytest

import lclust
from tests.oracles import KINDS, graph_of, random_adjacency, random_seeds, right_ranks


def pagerank(adjacency, seeds, alpha=0.1):
    """From the walk's probabilities, which have no unit."""
    step = adjacency / adjacency.sum(axis=0).clip(1e-300)
    start = np.isin(np.arange(len(step)), seeds) / len(seeds)
    return np.linalg.solve(np.eye(len(step)) - (1 - alpha) * step, alpha * start)


def reweighted(how, kind, rng):
    adjacency = random_adjacency(kind, rng)
    seeds, factors = random_seeds(adjacency, rng), np.ones(len(adjacency))
    if how == "spread":
        upper = np.triu(10 ** rng.uniform(-12, 12, adjacency.shape))
        return adjacency * (upper + upper.T), seeds
    if how == "light part":
        factors[rng.random(len(factors)) < 0.4] = 1e-14
    if how in ("light seed", "light part"):
        factors[seeds[0]] = 1e-17
        return adjacency * np.minimum.outer(factors, factors), seeds
    return adjacency * how, seeds


HOWS = [1e-200, 1e-12, 1e12, 1e200, "light seed", "light part", "spread"]


@pytest.mark.parametrize("how", HOWS)
def test_plain_queries_answer_and_keep_their_promises(how):
    rng = np.random.default_rng(HOWS.index(how))
    for kind in KINDS:
        adjacency, seeds = reweighted(how, kind, rng)
        graph, truth = graph_of(adjacency), pagerank(adjacency, seeds)
        for options in {}, {"solver": "amg"}, {"tolerance": 1e-6}:
            result = lclust.ppr(graph, seeds, **options)
            errors = truth - result.to_sparse().toarray()[0]
            slack = 1e-14 + result.certificate.unresolved_mass
            assert slack < 1e-11
            assert (-slack <= errors).all() and (errors <= result.eps * graph.degrees + slack).all()
            assert errors.sum() <= options.get("tolerance", 1)
        result = lclust.ppr(graph, seeds)
        visible = min(20, np.count_nonzero(truth > 1e-6))
        assert right_ranks(result.nodes[:visible], truth) == visible
        assert lclust.l1(graph, seeds).certificate.holds


def test_a_target_is_sought_from_light_and_heavy_seeds_together():
    for trial in range(30, 40):
        rng, network = np.random.default_rng(trial), nx.barabasi_albert_graph(300, 2, seed=trial)
        weights = 10 ** rng.uniform(0, 20, network.size())
        edges = [(*edge, weight) for edge, weight in zip(network.edges, weights, strict=True)]
        result = lclust.cluster(lclust.Graph.from_edges(edges), [68, 100, 132, 145, 282], phi=0.2)
        assert result.certificate.holds


def test_only_a_light_seed_leaves_mass_unresolved():
    edges = [(1, 2, 1.0), (2, 3, 2.0), (3, 1, 3.0), (0, 1, 1e-17)]
    light, usual = (lclust.ppr(lclust.Graph.from_edges(edges), seed) for seed in (0, 2))
    assert 0 < lclust.to_record(light)["certificate"]["unresolved_mass"] < 1e-13
    assert "unresolved_mass" not in lclust.to_record(usual)["certificate"]


@pytest.mark.parametrize("how", [1e-12, "light part", "spread"])
@pytest.mark.parametrize(("query", "name"), [(lclust.ppr, "eps"), (lclust.l1, "rho")])
def test_a_level_below_rounding_is_refused_with_one_that_works(query, name, how):
    rng, refusals = np.random.default_rng(0), 0
    for kind in KINDS:
        adjacency, seeds = reweighted(how, kind, rng)
        try:
            query(graph_of(adjacency), seeds, alpha=1e-8, **{name: 1e-22})
        except lclust.QueryError as refusal:
            refusals += 1
            advised = float(re.search(f"`{name}=(.*?)`", str(refusal))[1])
            assert query(graph_of(adjacency), seeds, alpha=1e-8, **{name: advised}).nodes
    assert refusals


def test_default_levels_yield_to_tiny_weights_and_given_ones_do_not():
    adjacency = random_adjacency("grid", np.random.default_rng(0))
    plain, tiny = graph_of(adjacency), graph_of(1e-12 * adjacency)
    result = lclust.l1(tiny, 0)
    assert result.p == pytest.approx(lclust.l1(plain, 0).p) and "`rho=1e+08`" in result.notes[0]
    with pytest.warns(match=r"`eps=1e\+08`"):
        matrix = lclust.ppr_matrix(tiny)
    assert matrix.toarray() == pytest.approx(lclust.ppr_matrix(plain).toarray())
    with pytest.raises(lclust.QueryError, match="Rounding"):
        lclust.l1(tiny, 0, rho=1e-4)


def test_weights_whose_inverse_overflows_are_refused_by_name():
    with pytest.raises(lclust.QueryError, match="weights are too small"):
        lclust.ppr(lclust.Graph.from_edges([(1, 2, 1e-320), (2, 3, 1e-320)]), 1)
