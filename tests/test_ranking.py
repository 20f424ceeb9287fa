"""The default ε, `tolerance`, and the notes on a vector that is too coarse."""

import re

import networkx as nx
import numpy as np
import pytest

import lclust
from benchmarks import power_law
from lclust.diffusion import ranking
from tests.oracles import (
    KINDS,
    Dense,
    graph_of,
    grid_graph,
    random_adjacency,
    random_seeds,
    right_ranks,
)

KARATE = nx.to_numpy_array(nx.karate_club_graph(), weight=None)
DENSE = nx.to_numpy_array(nx.gnp_random_graph(300, 0.4, seed=1))


def pagerank(adjacency, seeds, alpha=0.1):
    dense = Dense(adjacency, seeds, alpha)
    values = np.zeros(len(adjacency))
    values[dense.able] = dense.pagerank()
    return values


def sure_ranks(result, listed):
    if not result.notes:
        return listed
    return int(re.search(r"misordered(?: after rank (\d+))?\.", result.notes[0])[1] or 0)


def check_proved_degrees(result, truth, degrees, listed=20):
    """Test the note's two claims, and return the degree that the first one names."""
    claims = re.match(
        r"Proved at .*?: no node(?: of degree under (\S+))? is missing(.*?)\. ", result.notes[0]
    )
    ranked = re.search(r"under (\S+) ranks", claims[2])
    missing, misplaced = (
        float(x.replace(",", "")) if x else np.inf for x in (claims[1], ranked and ranked[1])
    )
    leaders = result.nodes[:listed]
    others = np.delete(np.arange(len(truth)), leaders)
    assert (degrees[others[truth[others] > 1.01 * truth[leaders].min()]] >= missing).all()
    too_low = truth[leaders] > 1.01 * np.minimum.accumulate(truth[leaders])
    assert (degrees[leaders][too_low] >= misplaced).all()
    return missing


def advised(text):
    return float(re.findall(r"=([0-9.e-]+)`", text)[-1])


@pytest.mark.parametrize("unit", [1, 1000, 1e12])
@pytest.mark.parametrize("kind", KINDS)
def test_the_default_ranks_right(kind, unit):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(4):
        adjacency = random_adjacency(kind, rng)
        seeds = random_seeds(adjacency, rng)
        truth = pagerank(adjacency, seeds)
        wanted = min(20, np.count_nonzero(truth))
        result = lclust.ppr(graph_of(unit * adjacency), seeds)
        assert result.eps <= 1e-4 and not result.notes
        assert right_ranks(result.nodes[:wanted], truth) == wanted


@pytest.mark.parametrize("method", ["active-set", "reference", "push"])
@pytest.mark.parametrize("top", [None, 3, 100])
def test_large_degrees_get_a_finer_eps(method, top):
    graph, truth = graph_of(DENSE), pagerank(DENSE, [0])
    assert right_ranks(lclust.ppr(graph, 0, eps=1e-4).nodes[: top or 20], truth) < (top or 20)
    result = lclust.ppr(graph, 0, top=top, method=method)
    assert result.eps < 1e-4
    assert right_ranks(result.nodes[: top or 20], truth) == (top or 20)


def test_a_first_vector_that_ranks_right_stays_as_it_is():
    graph, checked_by_a_finer_one = graph_of(5 * KARATE), 0
    for seed in range(34):
        first, default = lclust.ppr(graph, seed, eps=1e-4), lclust.ppr(graph, seed)
        if right_ranks(first.nodes[:20], pagerank(KARATE, [seed]), tie=1.001) == 20:
            assert (default.eps, default.nodes, default.sweep) == (1e-4, first.nodes, first.sweep)
            assert (default.p.tolist(), default.certificate) == (
                first.p.tolist(),
                first.certificate,
            )
            checked_by_a_finer_one += default.stats.rounds > first.stats.rounds
    assert checked_by_a_finer_one


@pytest.mark.parametrize("kind", KINDS)
def test_a_given_eps_stays_and_never_claims_too_many_ranks(kind):
    rng = np.random.default_rng(100 + KINDS.index(kind))
    for eps in [1e-2, 1e-3, 1e-4] * 3:
        adjacency = random_adjacency(kind, rng)
        seeds = random_seeds(adjacency, rng)
        result = lclust.ppr(graph_of(adjacency), seeds, eps=eps)
        assert result.eps == eps
        if listed := result.nodes[:20]:
            assert sure_ranks(result, len(listed)) <= right_ranks(
                listed, pagerank(adjacency, seeds)
            )


def test_a_hub_that_the_vector_has_not_touched_counts_as_a_rival():
    """Each of many light paths leads to the hub, which outranks all but the seed."""
    network = nx.Graph([(0, 1, {"weight": 400})])
    for between in range(3, 400):
        nx.add_path(network, [0, between, 2])
    adjacency = nx.to_numpy_array(network, range(400))
    adjacency[2] *= 2
    adjacency[:, 2] *= 2
    results = [lclust.ppr(graph_of(adjacency), 0, eps=eps) for eps in np.geomspace(3e-4, 1e-3, 9)]
    pairs = [result for result in results if result.nodes == [0, 1]]
    assert pairs and right_ranks([0, 1], pagerank(adjacency, [0])) == 1
    assert all(sure_ranks(result, 2) < 2 for result in pairs)


@pytest.mark.parametrize("unit", [1, 1000])
def test_the_bound_on_work_counts_mean_weights_and_says_how_to_go_on(monkeypatch, unit):
    monkeypatch.setattr(ranking, "_MOST_EDGES", 2e3)
    monkeypatch.setattr(ranking, "_MOST_INVERSE_EPS", 1e5)
    graph = graph_of(unit * DENSE)
    result = lclust.ppr(graph, 0)
    assert "bound on work" in result.notes[0] and result.eps * unit >= 1e-5
    check_proved_degrees(result, pagerank(DENSE, [0]), graph.degrees)
    assert lclust.ppr(graph, 0, eps=advised(result.notes[0])).mass > result.mass


def test_where_hubs_defeat_a_proof_the_search_stops_early_and_says_what_is_sure(monkeypatch):
    adjacency = power_law.adjacency(20_000)
    graph = graph_of(adjacency)
    for name, value in (
        ("_MOST_EDGES", 1e5),
        ("_MOST_INVERSE_EPS", 1.1e6),
        ("_LEAST_INVERSE_EPS", 9e4),
    ):
        monkeypatch.setattr(ranking, name, value)
    step, early, degrees = adjacency / graph.degrees.clip(1) * 0.9, 0, []
    for seed in np.flatnonzero(graph.degrees)[:10].tolist():
        truth = np.zeros(graph.node_count)
        for _ in range(100):
            truth = step @ truth
            truth[seed] += 0.1
        result = lclust.ppr(graph, seed)
        if result.notes:
            degrees.append(check_proved_degrees(result, truth, graph.degrees))
            early += "looks right" in result.notes[0] and result.eps > 1e-6
        else:
            assert right_ranks(result.nodes[:20], truth) == 20
    assert early >= 5 and np.median(degrees) > graph.degrees.mean()


@pytest.mark.parametrize("kind", KINDS)
def test_excluded_seeds_leave_a_settled_ranking_of_the_others(kind):
    rng = np.random.default_rng(300 + KINDS.index(kind))
    for top in 2, 5, 20:
        adjacency = random_adjacency(kind, rng)
        seeds = random_seeds(adjacency, rng)
        truth = pagerank(adjacency, seeds)
        truth[seeds] = 0
        result = lclust.ppr(graph_of(adjacency), seeds, top=top, exclude_seeds=True)
        assert len(result.nodes) == min(top, np.count_nonzero(truth))
        assert right_ranks(result.nodes, truth) == len(result.nodes)


@pytest.mark.parametrize(
    ("name", "options"), [("ppr", {"eps": 1e-3}), ("ppr", {"tolerance": 1e-3}), ("l1", {})]
)
def test_excluding_seeds_changes_only_the_list(name, options):
    graph, seeds = graph_of(KARATE), [0, 33, 11]
    whole = getattr(lclust, name)(graph, seeds, **options)
    options = {**options, "top": 5, "exclude_seeds": True}
    alone = getattr(lclust, name)(graph, seeds, **options)
    others = [at for at, node in enumerate(whole.nodes) if node not in seeds][:5]
    for result in alone, *getattr(lclust, f"{name}_many")(graph, [seeds], jobs=2, **options):
        assert result.rows.tolist() == whole.rows[others].tolist()
        assert result.p.tolist() == whole.p[others].tolist()
        assert (result.mass, result.certificate) == (whole.mass, whole.certificate)
        assert result.sweep == whole.sweep


@pytest.mark.parametrize(("query", "name"), [(lclust.ppr, "eps"), (lclust.l1, "rho")])
def test_a_list_that_excluding_leaves_empty_gets_a_level_that_fills_it(query, name):
    graph = graph_of(KARATE)
    empty = query(graph, 11, exclude_seeds=True, **{name: 0.2})
    assert empty.mass and not empty.nodes
    assert query(graph, 11, exclude_seeds=True, **{name: advised(empty.notes[0])}).nodes
    assert "No other node" in query(graph, list(range(34)), exclude_seeds=True).notes[0]


def test_the_default_stays_local():
    small, large = (lclust.ppr(grid_graph(side), side**2 // 2) for side in (101, 501))
    assert small.stats.edges_visited == large.stats.edges_visited


def test_entries_below_rounding_get_a_note():
    result = lclust.ppr(lclust.Graph.from_edges([(i, i + 1) for i in range(50)]), 0, alpha=0.9)
    assert "Double precision" in result.notes[0] and result.certificate.holds
    assert result.nodes == list(range(len(result.nodes))) and sure_ranks(result, 20) > 5


@pytest.mark.parametrize("query", [lclust.ppr, lclust.l1])
def test_the_mass_is_the_whole_vectors(query):
    whole, top = (query(graph_of(KARATE), 0, top=top) for top in (None, 2))
    assert top.mass == whole.mass == pytest.approx(whole.p.sum())


@pytest.mark.parametrize("kind", KINDS)
def test_a_tolerance_bounds_the_total_error(kind):
    rng = np.random.default_rng(200 + KINDS.index(kind))
    for tolerance, alpha in [(0.5, 0.1), (1e-2, 1e-3), (1e-5, 0.5), (1e-7, 0.15)]:
        adjacency = random_adjacency(kind, rng)
        seeds, graph = random_seeds(adjacency, rng), graph_of(adjacency)
        result = lclust.ppr(graph, seeds, alpha=alpha, tolerance=tolerance)
        errors = pagerank(adjacency, seeds, alpha) - result.to_sparse().toarray()[0]
        assert np.abs(errors).sum() <= tolerance
        assert (errors <= result.eps * graph.degrees + 1e-15).all()


def test_a_tolerance_stays_local():
    result = lclust.ppr(grid_graph(501), 501**2 // 2, tolerance=1e-8)
    assert 1 - result.mass <= 1e-8 and len(result.nodes) < 20_000


@pytest.mark.parametrize("alpha", [0.5, 0.01, 1e-6])
def test_a_tolerance_below_rounding_is_refused_with_one_that_works(alpha):
    graph = graph_of(KARATE)
    with pytest.raises(lclust.QueryError, match="`tolerance=") as refusal:
        lclust.ppr(graph, 11, alpha=alpha, tolerance=1e-17)
    enough = advised(str(refusal.value))
    assert 1 - lclust.ppr(graph, 11, alpha=alpha, tolerance=enough).mass <= enough < 1e-11 / alpha


def test_heavy_weights_get_a_rho_that_suits_them():
    plain, heavy = (lclust.l1(graph_of(unit * KARATE), 0) for unit in (1, 1000))
    assert not plain.notes and heavy.rho == 1e-4
    suited = lclust.l1(graph_of(1000 * KARATE), 0, rho=advised(heavy.notes[-1]))
    assert suited.p == pytest.approx(plain.p) and not suited.notes
