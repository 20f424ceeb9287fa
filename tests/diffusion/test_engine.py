"""How queries behave: their rounds, their locality, and what they leave untouched."""

import dataclasses
import os
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyamg.amg_core
import pytest

import lclust
from lclust.diffusion._region import Region
from tests.oracles import grid_graph

GRID = grid_graph(400)
CENTRE = 200 * 400 + 200
SMALL_ALPHA = {"alpha": 1e-8, "eps": 1e-5}


def fingerprint(result):
    return result.nodes, result.p.tobytes(), result.certificate, result.stats, result.sweep


@pytest.mark.parametrize("solver", ["auto", "amg", "cg"])
def test_leaps_take_few_rounds(solver):
    path = lclust.Graph.from_edges([(i, i + 1) for i in range(20_000)])
    assert lclust.ppr(path, 10_000, alpha=1e-6, eps=1e-4, solver=solver).stats.rounds <= 8
    assert lclust.ppr(GRID, CENTRE, solver=solver, **SMALL_ALPHA).stats.rounds <= 8


def test_the_reference_adds_one_ring_a_round():
    path = lclust.Graph.from_edges([(i, i + 1) for i in range(200)])
    rounds = []
    lclust.ppr(path, 0, alpha=1e-6, eps=0.02, method="reference", trace=rounds.append)
    assert len(rounds) > 20
    assert [(r.number, r.size, r.solver) for r in rounds] == [
        (k, k, "amg") for k in range(1, len(rounds) + 1)
    ]


def test_auto_chooses_by_what_the_query_shows():
    assert lclust.ppr(GRID, CENTRE, alpha=0.1).stats.solvers == ["sor"]
    assert "amg" in lclust.ppr(GRID, CENTRE, **SMALL_ALPHA).stats.solvers
    assert "cg" in lclust.ppr(grid_graph(30), 0, **SMALL_ALPHA).stats.solvers
    path = lclust.Graph.from_edges([(i, i + 1) for i in range(500)])
    assert lclust.ppr(path, 0, **SMALL_ALPHA).stats.solvers == ["sor", "elimination"]


def test_amg_sends_every_solve_to_pyamg(monkeypatch):
    calls, original = [], pyamg.amg_core.standard_aggregation
    monkeypatch.setattr(
        pyamg.amg_core, "standard_aggregation", lambda *a: calls.append(1) or original(*a)
    )
    assert lclust.ppr(grid_graph(4), 0, solver="amg").stats.solvers == ["amg"]
    assert calls


@pytest.mark.parametrize("solver", ["auto", "amg"])
def test_queries_repeat_and_leave_the_random_state_alone(solver):
    before = np.random.get_state()[1].tobytes(), np.random.get_state()[2], random.getstate()
    first = lclust.ppr(GRID, CENTRE, solver=solver, **SMALL_ALPHA)
    lclust.l1(GRID, [0, CENTRE + 7], alpha=1e-3)
    assert fingerprint(lclust.ppr(GRID, CENTRE, solver=solver, **SMALL_ALPHA)) == fingerprint(first)
    after = np.random.get_state()[1].tobytes(), np.random.get_state()[2], random.getstate()
    assert after == before


def test_threads_share_a_graph():
    def query(seed):
        return fingerprint(lclust.ppr(GRID, seed, alpha=1e-4, eps=1e-4))

    seeds = range(CENTRE, CENTRE + 24)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(query, seeds)) == [query(seed) for seed in seeds]


@pytest.mark.parametrize("method", ["push", "ista"])
def test_ctrl_c_stops_an_endless_query_and_the_graph_stays_usable(method):
    graph = grid_graph(10)
    expected = fingerprint(lclust.ppr(graph, 0))
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        lclust.l1(graph, 0, alpha=1e-12, method=method)
    assert fingerprint(lclust.ppr(graph, 0)) == expected


@pytest.mark.parametrize(
    ("array", "at", "value"),
    [
        ("indptr", 1, -5),
        ("indptr", 1, 2**40),
        ("indices", 0, 2**31 - 1),
        ("indices", 0, -1),
        ("indices", 0, 0),
        ("degrees", 1, np.nan),
        ("degrees", 1, 7.0),
        ("weights", 0, -1.0),
        ("weights", 0, np.inf),
    ],
)
def test_kernels_trust_nothing_in_the_arrays(array, at, value):
    graph = lclust.Graph.from_edges([(0, 1, 2.0), (1, 2, 1.0), (0, 2, 1.0)])
    arrays = {f.name: getattr(graph, f.name) for f in dataclasses.fields(graph) if f.init}
    arrays[array] = arrays[array].copy()
    arrays[array][at] = value
    with pytest.raises(lclust.InputError, match="damaged"):
        lclust.ppr(lclust.Graph(**arrays), 0)


def test_a_region_refuses_a_row_outside_the_graph():
    with pytest.raises(lclust.InputError, match="damaged"):
        Region(GRID).start([GRID.node_count], 0.1)
