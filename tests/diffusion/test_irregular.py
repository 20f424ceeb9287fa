"""Counted work and promises on graphs where mass spreads unevenly."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

import lclust
from benchmarks import irregular_graphs
from lclust.diffusion import Diffusion, Goal, active_set

GRAPHS = {
    "percolated": lambda: irregular_graphs.percolated_grid(300),
    "chords": lambda: irregular_graphs.path_with_chords(100_000, 400),
    "comb": lambda: irregular_graphs.comb(300),
    "random graphs": lambda: irregular_graphs.chain_of_random_graphs(60, 400),
    "cliques": lambda: irregular_graphs.ring_of_cliques(1500, 10),
    "weights": lambda: irregular_graphs.weighted_grid(120),
}
ALPHA, EPS = 1e-8, 4e-5


@cache
def loaded(name):
    """The adjacency matrix, its graph, and three seeds of its largest component."""
    adjacency = GRAPHS[name]()
    component = connected_components(adjacency)[1]
    largest = np.flatnonzero(component == np.bincount(component).argmax())
    seeds = np.random.default_rng(0).choice(largest, 3).tolist()
    return adjacency, lclust.Graph.from_scipy(adjacency), seeds


def rounds_of(graph, seed, *accuracies, alpha=ALPHA):
    """Each round's solver with the entries that it visited, and the support's size."""
    marks = [(None, 0)]

    def note(latest):
        marks.append((latest.solver, diffusion.region.edges_visited))

    with Diffusion(graph, [seed], alpha, trace=note) as diffusion:
        for eps in accuracies:
            size = diffusion.advance(Goal.ppr(eps)).figures.size
    return [(solver, after - before) for (_, before), (solver, after) in pairwise(marks)], size


def work_of(*arguments, **options):
    return sum(work for _, work in rounds_of(*arguments, **options)[0])


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("hopeful", [False, True])
def test_relaxation_throws_away_no_more_than_the_solve_it_tried_to_save(name, hopeful, monkeypatch):
    """Hopeful, it tries after every solve, so that the budget alone holds it."""
    if hopeful:
        monkeypatch.setattr(active_set, "_PASSES_A_RING", 0)
    adjacency, graph, seeds = loaded(name)
    failures = 0
    for seed in seeds:
        (opening, *rounds), size = rounds_of(graph, seed, EPS)
        # A budget is checked between passes, and a few passes measure the vector.
        overrun = 4 * size * adjacency.nnz / adjacency.shape[0]
        assert opening[1] <= sum(work for solver, work in rounds if solver != "sor")
        for (_, solve), (solver, work) in pairwise(rounds[:-1]):
            if solver == "sor":
                failures += 1
                assert work <= solve + overrun
    # On the random graphs, one leap comes so near that every attempt succeeds.
    assert failures or not hopeful or name == "random graphs"


@pytest.mark.parametrize("name", ["percolated", "chords", "comb", "cliques"])
def test_all_rounds_together_cost_a_few_solves(name):
    """Where elimination leaves little, the interior is not solved again in each round."""
    _, graph, seeds = loaded(name)
    for seed in seeds:
        rounds, _ = rounds_of(graph, seed, EPS)
        works = sorted(work for solver, work in rounds if solver != "sor")
        assert len(works) >= 3 and works[0] < works[-1] / 4
        assert sum(works) <= 5 * works[-1]


@pytest.mark.parametrize("name", GRAPHS)
def test_work_is_about_linear_in_one_over_eps(name):
    _, graph, seeds = loaded(name)
    fine, coarse = (sum(work_of(graph, s, eps) for s in seeds) for eps in (EPS / 2, 5 * EPS))
    assert fine <= 25 * coarse


@pytest.mark.parametrize("name", GRAPHS)
def test_doubling_scales_cost_a_few_times_the_last(name):
    _, graph, (seed, *_) = loaded(name)
    scales = [EPS * 2**k for k in range(8, -1, -1)]
    assert work_of(graph, seed, *scales) <= 2.5 * work_of(graph, seed, EPS)


def test_a_leap_stops_where_the_mass_has_teleported():
    """The support of a path at this α has 3,000 nodes at any ε; 1/ε would flood them all."""
    path = lclust.Graph.from_scipy(irregular_graphs.path_with_chords(200_000, 0))
    with Diffusion(path, [100_000], 1e-5) as diffusion:
        size = diffusion.advance(Goal.ppr(1e-7)).figures.size
        assert diffusion.region.size <= 3 * size < 20_000


@pytest.mark.parametrize("name", GRAPHS)
def test_promises_hold_against_a_solve_on_the_whole_graph(name):
    adjacency, graph, seeds = loaded(name)
    degrees = np.maximum(adjacency.sum(axis=1), 1e-300)
    system = sp.csc_array(sp.diags_array(degrees) - (1 - ALPHA) * adjacency)
    source = np.bincount(seeds, minlength=len(degrees)) / len(seeds)
    truth = spsolve(system, ALPHA * source, permc_spec="MMD_AT_PLUS_A")
    for result in (
        lclust.ppr(graph, seeds, alpha=ALPHA, eps=EPS),
        lclust.l1(graph, seeds, alpha=ALPHA, rho=EPS / 2, exact=True),
    ):
        x = np.zeros_like(truth)
        x[result.nodes] = result.p / degrees[result.nodes]
        ratios = (source - system @ x / ALPHA) / degrees
        assert ratios[x > 0].min() >= 0.499 * EPS and 0 <= ratios.min() <= ratios.max() <= EPS
        assert np.all(x <= truth) and np.all(truth - x <= EPS)
    assert ratios.max() <= 0.501 * EPS


def co_authors(data_folder, name):
    graph = lclust.read_graph(data_folder / "graphs" / name)
    rows = np.random.default_rng(1).choice(np.flatnonzero(graph.degrees > 3), 4)
    return graph, graph.labels.take(rows)


def test_residues_that_drift_by_rounding_need_no_solver(data_folder):
    graph, seeds = co_authors(data_folder, "dblp-1.90.ungraph.txt")
    for seed in seeds:
        assert lclust.ppr(graph, seed, alpha=0.15, tolerance=1e-8).stats.solvers == ["sor"]


def test_cg_keeps_a_core_whose_rows_make_multigrid_dear(data_folder):
    graph, seeds = co_authors(data_folder, "astro-ph.graph")
    for seed in seeds:
        assert not lclust.ppr(graph, seed, alpha=1e-4, eps=1e-7).stats.handovers
