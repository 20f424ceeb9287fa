"""`ppr` on directed graphs, against dense solves and NetworkX; and all that refuses them."""

import json
import re

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.diffusion import Goal, ranking
from lclust.diffusion._directed import directed_residues_hold, measure_directed
from lclust.diffusion.directed import DirectedDiffusion
from tests.oracles import graph_of, random_adjacency, right_ranks

KINDS = ("sparse", "dense", "acyclic", "cycle", "wild")


def random_arcs(kind, rng):
    """Entry (u, v) is the edge from u to v. Most kinds have dead ends and parts out of reach."""
    n = int(rng.integers(5, 60))
    arcs = (rng.random((n, n)) < (0.3 if kind == "dense" else 2 / n)).astype(float)
    if kind == "cycle":
        arcs = np.roll(np.eye(n), -1, axis=1)
    if kind == "wild":
        arcs *= 10 ** rng.uniform(-15, 15, arcs.shape)
    arcs[0, 1] = 1
    np.fill_diagonal(arcs, 0)
    return np.triu(arcs) if kind == "acyclic" else arcs


def directed(arcs):
    return lclust.Graph.from_scipy(arcs, directed=True)


def walk(arcs, seeds):
    """The seed distribution, and the matrix of a step that returns from dead ends to it."""
    start = np.zeros(len(arcs))
    start[list(seeds)] = np.divide(list(seeds.values()), sum(seeds.values()))
    out = arcs.sum(axis=1, keepdims=True)
    return start, np.where(out > 0, arcs / np.where(out > 0, out, 1), start).T


def pagerank(arcs, seeds, alpha=0.1):
    start, step = walk(arcs, seeds)
    return np.linalg.solve(np.eye(len(arcs)) - (1 - alpha) * step, alpha * start)


def dense(result):
    return result.to_sparse().toarray()[0]


def cases(kind, count):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(count):
        arcs = random_arcs(kind, rng)
        chosen = rng.choice(len(arcs), rng.choice([1, 1, 3]), replace=False).tolist()
        yield arcs, {seed: rng.uniform(0.1, 1) for seed in chosen}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("alpha", "eps"), [(0.5, 1e-2), (0.15, 1e-4), (0.01, 1e-9)])
def test_a_vector_lies_below_the_pagerank_and_its_certificate_is_its_own(kind, alpha, eps):
    for arcs, seeds in cases(kind, 8):
        result = lclust.ppr(directed(arcs), seeds, alpha=alpha, eps=eps)
        p, (start, step) = dense(result), walk(arcs, seeds)
        errors = pagerank(arcs, seeds, alpha) - p
        assert errors.min() >= -1e-15 and errors.sum() == pytest.approx(1 - result.mass, abs=1e-13)
        residues = start - (p - (1 - alpha) * step @ p) / alpha
        ratios = residues / np.maximum(1, np.count_nonzero(arcs, axis=1))
        assert ratios.min() >= 0 and ratios.max() <= eps
        assert result.certificate.max_residue == pytest.approx(ratios.max(), abs=1e-13)
        assert (result.directed, result.method, result.sweep) == (True, "push", None)
        assert result.degrees == pytest.approx(arcs.sum(axis=1)[result.rows])


@pytest.mark.parametrize("kind", KINDS)
def test_a_tolerance_gives_the_vector_of_networkx(kind):
    for arcs, seeds in cases(kind, 4):
        network = nx.from_numpy_array(arcs, create_using=nx.DiGraph)
        theirs = nx.pagerank(network, 0.85, seeds, max_iter=1000, tol=1e-14)
        graph = lclust.Graph.from_networkx(network, directed=True)
        ours = dense(lclust.ppr(graph, seeds, alpha=0.15, tolerance=1e-8))
        assert np.abs(ours - list(theirs.values())).sum() <= 1e-8


@pytest.mark.parametrize("exclude_seeds", [False, True])
@pytest.mark.parametrize("kind", ["sparse", "dense", "acyclic", "cycle"])
def test_the_default_ranks_right(kind, exclude_seeds):
    for arcs, seeds in cases(kind, 8):
        truth = pagerank(arcs, seeds)
        if exclude_seeds:
            truth[list(seeds)] = 0
        wanted = min(20, np.count_nonzero(truth > 1e-15))
        result = lclust.ppr(directed(arcs), seeds, exclude_seeds=exclude_seeds)
        assert right_ranks(result.nodes[:wanted], truth) == wanted
        assert bool(result.notes) == (wanted == 0)


def test_a_symmetric_graph_has_one_pagerank():
    adjacency = random_adjacency("weighted", np.random.default_rng(0))
    vectors = [lclust.ppr(kind(adjacency), 0, tolerance=1e-9) for kind in (directed, graph_of)]
    assert np.abs(dense(vectors[0]) - dense(vectors[1])).sum() <= 2e-9


@pytest.mark.parametrize("options", [{}, {"eps": 0.01}, {"tolerance": 1e-8}])
def test_a_seed_with_no_outgoing_edge_keeps_all_the_mass(options):
    result = lclust.ppr(lclust.Graph.from_edges([(1, 2)], directed=True), 2, **options)
    assert (result.nodes, result.notes) == ([2], [])
    assert 1 - 1e-10 < result.p[0] <= 1
    assert result.to_pandas()["p_over_degree"].isna().all()


def test_the_drift_of_many_equal_terms_is_mended():
    """Each leaf adds the same amount to the sink, so its rounding errors do not cancel."""
    leaves = np.arange(2, 200_002)
    ends = np.r_[np.c_[0 * leaves, leaves], np.c_[leaves, 0 * leaves + 1]]
    result = lclust.ppr(lclust.Graph.from_edges(ends, directed=True), 0, tolerance=1e-10, top=2)
    assert result.p == pytest.approx(np.array([1, 0.81]) / 2.71, abs=1e-10)


def test_a_spoiled_vector_fails_the_certificate():
    arcs = next(cases("dense", 1))[0]
    for factor, holds in (1, True), (1 + 1e-4, False), (1 - 1e-4, False), (np.nan, False):
        with DirectedDiffusion(directed(arcs), [0], 0.1) as diffusion:
            diffusion.advance(Goal.ppr(1e-8))
            values = diffusion.region.values()
            values[2] *= factor
            diffusion.region.assign(values)
            assert directed_residues_hold(measure_directed(diffusion.region), 1e-8) == holds


def test_a_query_stays_local():
    def ladder(count):
        nodes = np.arange(count)
        ends = np.r_[np.c_[nodes, (nodes + 1) % count], np.c_[nodes, (nodes - 2) % count]]
        return lclust.Graph.from_edges(ends, directed=True)

    for options in {}, {"eps": 1e-6}, {"tolerance": 1e-3}:
        small, large = (lclust.ppr(ladder(count), 0, **options) for count in (10**3, 10**5))
        assert large.stats.edges_visited <= 1.1 * small.stats.edges_visited


def test_the_default_stops_at_its_bound_on_work_with_the_eps_that_it_reached(monkeypatch):
    monkeypatch.setattr(ranking, "_MOST_DIRECTED_WORK", 1e5)
    arcs = np.roll(np.eye(5), 1, axis=1)
    result = lclust.ppr(directed(arcs), 0, alpha=1e-6)
    assert "bound on work" in result.notes[0] and result.stats.edges_visited < 1.1e5
    assert 1e-4 < result.certificate.max_residue <= result.eps
    assert (dense(result) <= pagerank(arcs, {0: 1}, 1e-6)).all()


def test_a_tolerance_below_rounding_is_refused_with_one_that_works():
    graph = directed(next(cases("dense", 1))[0])
    with pytest.raises(lclust.QueryError, match="`tolerance=") as refusal:
        lclust.ppr(graph, 0, tolerance=1e-16)
    enough = float(re.search("`tolerance=(.*?)`", str(refusal.value))[1])
    assert 1 - lclust.ppr(graph, 0, tolerance=enough).mass <= enough < 1e-10


@pytest.mark.parametrize("kind", KINDS)
def test_batches_and_matrices_give_the_same_vectors(kind):
    graph = directed(next(cases(kind, 1))[0])
    general = [lclust.ppr(graph, seed, eps=1e-4, trace=id) for seed in graph.nodes]
    for vector in general:
        short = lclust.to_record(lclust.ppr(graph, vector.seeds, eps=1e-4))
        short["stats"]["seconds"] = vector.stats.seconds
        assert json.dumps(short) == json.dumps(lclust.to_record(vector))
    expected = lclust.to_sparse(graph, general)
    assert not (lclust.ppr_matrix(graph, jobs=2) != expected).nnz
    batch = lclust.ppr_many(graph, graph.nodes, eps=1e-4, jobs=2)
    assert not (lclust.to_sparse(graph, batch) != expected).nnz


TRIANGLES = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)]
FOUND = lclust.cluster(lclust.Graph.from_edges(TRIANGLES), 1)
NEED_SYMMETRY = {
    "cluster": lambda graph, _: lclust.cluster(graph, 1),
    "cluster by evolving sets": lambda graph, _: lclust.cluster(
        graph, 1, phi=0.2, method="evolving-sets"
    ),
    "cluster_many": lambda graph, _: lclust.cluster_many(graph, [1]),
    "l1": lambda graph, _: lclust.l1(graph, 1),
    "l1_many": lambda graph, _: lclust.l1_many(graph, [1]),
    "a solver": lambda graph, _: lclust.ppr(graph, 1, eps=1e-3, solver="amg"),
    "the reference": lambda graph, _: lclust.ppr_many(graph, [1], method="reference"),
    "refine": lambda graph, _: lclust.refine(graph, [1, 2]),
    "evaluate": lambda graph, _: lclust.evaluate(graph, [[1, 2, 3]]),
    "profile": lambda graph, _: lclust.profile(graph),
    "plot_cluster": lambda graph, folder: lclust.plot_cluster(graph, FOUND, folder / "a.svg"),
    "subgraph": lambda graph, _: lclust.subgraph(graph, FOUND),
}


@pytest.mark.parametrize("name", NEED_SYMMETRY)
def test_what_needs_symmetry_refuses_at_once_and_names_the_way(name, tmp_path):
    with pytest.raises(lclust.ParameterError, match=r"is directed.* without `directed=True`"):
        NEED_SYMMETRY[name](lclust.Graph.from_edges(TRIANGLES, directed=True), tmp_path)
    assert not list(tmp_path.iterdir())
