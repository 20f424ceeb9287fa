"""The certificate must reject what is wrong, and a query must never return what it rejects."""

import numpy as np
import pytest

import lclust
from lclust.diffusion import Diffusion, Goal, choice, run
from lclust.diffusion._certificate import measure
from lclust.diffusion.certificate import certify
from lclust.solvers import amg, direct
from lclust.solvers.system import Solution
from tests.oracles import grid_graph

GRID = grid_graph(40)
CENTRE = 820


@pytest.mark.parametrize("goal", [Goal.ppr(1e-3), Goal.l1(0.01, 1e-3), Goal.l1(0.01, 1e-3, 0)])
@pytest.mark.parametrize("factor", [0, 0.99, 1.01, np.nan])
def test_a_spoiled_vector_fails(goal, factor):
    with Diffusion(GRID, [CENTRE], 0.01) as diffusion:
        assert diffusion.advance(goal).certificate.holds
        values = diffusion.region.values()
        values[3] *= factor
        diffusion.region.assign(values)
        assert not certify(measure(diffusion.region), goal, 0.01).holds


def test_a_method_that_stops_early_is_finished_by_another(monkeypatch):
    monkeypatch.setitem(run._METHODS, "push", lambda state, goal: None)
    result = lclust.ppr(GRID, CENTRE, method="push")
    assert result.certificate.holds and len(result.nodes) > 100
    assert result.stats.handovers == ["push -> active-set"]


def stalled(*arguments, **_):
    return Solution(np.zeros_like(arguments[-2]), 1, False, 0)


def lying(*arguments, **_):
    return stalled(*arguments)._replace(converged=True)


@pytest.mark.parametrize("broken", [stalled, lying])
def test_a_stalled_solver_hands_over(monkeypatch, broken):
    monkeypatch.setattr(amg.Multigrid, "__call__", broken)
    result = lclust.ppr(GRID, CENTRE, solver="amg")
    assert result.certificate.holds and len(result.nodes) > 100
    assert result.stats.solvers == ["amg", "direct"]
    assert result.stats.handovers == ["amg -> direct"]


@pytest.mark.parametrize("broken", [stalled, lying])
def test_when_every_solver_stalls_there_is_an_error(monkeypatch, broken):
    monkeypatch.setattr(choice, "solve_cg", broken)
    monkeypatch.setattr(amg.Multigrid, "__call__", broken)
    monkeypatch.setattr(direct, "solve_direct", broken)
    with pytest.raises(lclust.QueryError, match="No solver"):
        lclust.ppr(GRID, CENTRE, solver="cg")


@pytest.mark.parametrize("solver", ["auto", "amg", "cg", "direct"])
def test_a_tiny_component_at_a_tiny_alpha(solver):
    pair = lclust.Graph.from_edges([(1, 2), (3, 4)])
    for query in lclust.ppr, lclust.l1:
        assert query(pair, 1, alpha=1e-10, solver=solver).p == pytest.approx([0.5, 0.5], abs=2e-4)
    with pytest.raises(lclust.QueryError, match=r"--alpha, or --eps above") as refusal:
        lclust.ppr(pair, 1, alpha=1e-10, eps=1e-9, solver=solver)
    advised = float(str(refusal.value).split()[-1].rstrip("."))
    assert lclust.ppr(pair, 1, alpha=1e-10, eps=advised, solver=solver).certificate.holds


def test_a_xi_below_rounding_is_refused():
    with pytest.raises(lclust.QueryError, match="--exact"):
        lclust.l1(GRID, CENTRE, xi=1e-30)
