"""The options, seeds and results of `ppr` and `l1`."""

import dataclasses
import doctest
import importlib
import itertools
import math

import networkx as nx
import numpy as np
import pytest

import lclust
from lclust.api.vectors import PprQuery
from tests.oracles import KINDS, graph_of, random_adjacency, random_seeds

TRIANGLES = lclust.Graph.from_edges(
    [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6), (7, 7)]
)


@pytest.mark.parametrize("module", ["lclust.api.vectors", "lclust.api.cluster"])
def test_the_docstrings_examples_run(module):
    outcome = doctest.testmod(importlib.import_module(module))
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, "0.1", True])
@pytest.mark.parametrize(
    ("query", "option"),
    [
        (lclust.ppr, "alpha"),
        (lclust.ppr, "eps"),
        (lclust.l1, "rho"),
        (lclust.l1, "xi"),
        (lclust.cluster, "phi"),
        (lclust.cluster, "volume"),
    ],
)
def test_numbers_out_of_range(query, option, value):
    with pytest.raises(lclust.ParameterError, match=f"`{option}`"):
        query(TRIANGLES, 1, **{option: value})


@pytest.mark.parametrize(
    ("query", "options", "words"),
    [
        (lclust.ppr, {"alpha": 1}, "below 1"),
        (lclust.ppr, {"eps": 1e-3, "tolerance": 1e-3}, "Give one"),
        (lclust.ppr, {"tolerance": 1}, "below 1"),
        (lclust.l1, {"rho": None}, "`rho"),
        (lclust.ppr, {"lazy": True}, "`alpha"),
        (lclust.ppr, {"method": "ista"}, "l1"),
        (lclust.ppr, {"solver": "magic"}, "amg"),
        (lclust.ppr, {"top": 0}, "`top"),
        (lclust.l1, {"exact": True, "method": "push"}, "`exact"),
        (lclust.l1, {"exact": True, "xi": 1e-9}, "`exact"),
        (lclust.cluster, {"phi": 1.5}, "at most 1"),
        (lclust.cluster, {"eps": 1e-3, "rho": 1e-3}, "only one"),
        (lclust.cluster, {"volume": 9, "max_volume": 5}, "max.volume"),
    ],
)
def test_wrong_options(query, options, words):
    with pytest.raises(lclust.ParameterError, match=words):
        query(TRIANGLES, 1, **options)


@pytest.mark.parametrize(("seeds", "words"), [(99, "not a node"), (7, "no edges"), ([], "No seed")])
def test_bad_seeds(seeds, words):
    with pytest.raises(lclust.SeedError, match=words):
        lclust.ppr(TRIANGLES, seeds)


def test_an_unknown_seed_gets_near_matches():
    with pytest.raises(lclust.SeedError, match="Valjean"):
        lclust.ppr(lclust.Graph.from_networkx(nx.les_miserables_graph()), "valjean")


@pytest.mark.parametrize("seeds", [[1, 5, "1"], (1, 5), {1, 5}, np.array([1, 5]), range(1, 6, 4)])
def test_seed_sets_in_any_container(seeds):
    result = lclust.ppr(TRIANGLES, seeds)
    assert result.seeds == [1, 5]
    assert result.p.tolist() == lclust.ppr(TRIANGLES, [5, 1]).p.tolist()


def test_a_tuple_that_is_a_label_is_one_seed():
    grid = lclust.Graph.from_networkx(nx.grid_2d_graph(3, 3))
    assert lclust.ppr(grid, (1, 1)).seeds == [(1, 1)]


def test_lazy_alpha_gives_the_lazy_walks_vector():
    adjacency = nx.to_numpy_array(nx.karate_club_graph())
    walk = (np.eye(34) + adjacency / adjacency.sum(axis=0)) / 2
    expected = np.linalg.solve(np.eye(34) - 0.9 * walk, 0.1 * np.eye(34)[0])
    graph = lclust.Graph.from_networkx(nx.karate_club_graph())
    result = lclust.ppr(graph, 0, alpha=0.1, lazy=True, eps=1e-10)
    assert result.alpha == pytest.approx(0.2 / 1.1)
    assert result.to_sparse().toarray()[0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("query", "option"), [(lclust.ppr, "eps"), (lclust.l1, "rho")])
def test_a_zero_vector_comes_with_a_level_that_works(query, option):
    result = query(TRIANGLES, 1, **{option: 0.5})
    assert (result.nodes, result.sweep, result.certificate.holds) == ([], None, True)
    advised = float(result.notes[0].split("=")[-1].split("`")[0])
    assert query(TRIANGLES, 1, **{option: advised}).nodes
    with pytest.raises(lclust.QueryError, match=f"`{option}={advised:g}`"):
        lclust.cluster(TRIANGLES, 1, **{option: 0.5})


def test_top_keeps_the_largest_entries_and_the_whole_vectors_figures():
    whole, top = lclust.ppr(TRIANGLES, 1), lclust.ppr(TRIANGLES, 1, top=2)
    assert (top.nodes, top.p.tolist()) == (whole.nodes[:2], whole.p[:2].tolist())
    assert (top.support_volume, top.sweep) == (whole.support_volume, whole.sweep)


def test_an_idle_solver_is_noted():
    assert "no effect" in lclust.ppr(TRIANGLES, 1, method="push", solver="amg").notes[0]


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        lclust.ppr(TRIANGLES, 1).eps = 1


@pytest.mark.parametrize("kind", KINDS)
def test_the_compiled_path_gives_the_general_paths_result(kind):
    """A trace takes the general path, and `_short.run` gives None in place of taking it."""
    rng = np.random.default_rng(KINDS.index(kind))
    for eps, top in itertools.product([0.3, 1e-2, 1e-4, 1e-9], [None, 3, 10**10]):
        adjacency = random_adjacency(kind, rng)
        graph, seed = graph_of(adjacency), random_seeds(adjacency, rng)[0]
        short = PprQuery(eps=eps, top=top)._short.run(graph, seed)
        general = lclust.ppr(graph, seed, eps=eps, top=top, trace=id)
        for field in dataclasses.fields(general):
            ours, theirs = getattr(short, field.name), getattr(general, field.name)
            assert type(ours) is type(theirs) and np.all(ours == theirs), field.name


def test_a_short_query_takes_the_compiled_path(monkeypatch):
    monkeypatch.delattr(PprQuery, "_run_in_general")
    assert lclust.ppr(TRIANGLES, 1, eps=1e-3).nodes
    assert lclust.ppr_matrix(TRIANGLES, [1, 2]).nnz
    arcs = lclust.Graph.from_edges([(1, 2), (2, 3)], directed=True)
    assert lclust.ppr(arcs, 1, eps=1e-3).nodes
    assert lclust.ppr_matrix(arcs).nnz == 6


def test_options_that_only_look_like_earlier_ones_are_checked_anew():
    lclust.ppr(TRIANGLES, 1, top=1)
    for top in True, 1.5, [1]:
        with pytest.raises(lclust.ParameterError, match="top"):
            lclust.ppr(TRIANGLES, 1, top=top)
