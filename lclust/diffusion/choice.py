"""Which solver takes a system, and which takes over when one stalls.

Only counts decide, never seconds, so that a query repeats exactly.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import QueryError
from lclust.core.wording import option
from lclust.diffusion._region import Region
from lclust.diffusion.ledger import Ledger
from lclust.solvers._elimination import Reduction
from lclust.solvers._shape import breadth_first_shape, cheap_share
from lclust.solvers.cg import solve_cg
from lclust.solvers.system import Solver, System

# Each solver, and who is asked next when it stalls.
_FALLBACKS = {
    "cg": ("cg", "amg", "direct"),
    "amg": ("amg", "direct"),
    "direct": ("direct", "amg"),
    "approx-chol": ("approx-chol", "amg", "direct"),
}
# Eliminating costs about a quarter of a multigrid solve, so that share must be cheap to remove.
_LEAST_CHEAP_SHARE = 0.25
# At any larger α, CG ends in a few dozen iterations, which is what eliminating would cost.
_LARGEST_ELIMINATING_ALPHA = 0.03
# On a strip this wide, a banded factor's 40² operations a row cost what multigrid does.
_NARROW_STRIP = 40
# What a solve takes, measured in iterations of CG: multigrid on meshes, SuperLU on strips.
_COST = {"amg": 150, "direct": 60}
# Multigrid's set-up multiplies matrices. On long rows it costs this many for each entry of a row,
# up to a limit, since long rows make for few aggregates.
_AMG_COST_AN_ENTRY, _MOST_AMG_COST = 16, 600
# Any call to SciPy or pyamg costs as much as CG visiting this many entries.
_LIBRARY_OVERHEAD = 1_000_000
# CG carries news one hop an iteration, and converges once it has crossed the set a few times.
_CROSSINGS = 3
# A long run of CG magnifies rounding up to its tolerance, enough to reorder a sweep when the
# weights change their unit. A steady solve goes this much further.
_STEADY_TOLERANCE = 1e-5


class SolverChoice:
    """The solvers of one query. One that has stalled is not asked again."""

    def __init__(self, region: Region, ledger: Ledger, asked: str) -> None:
        self._region = region
        self._ledger = ledger
        self._asked = asked
        self._ranking: tuple[str, ...] = _FALLBACKS.get(asked, _FALLBACKS["amg"])
        self._cg_budget: int | None = None
        self._stalled: set[str] = set()
        self._multigrid: Solver | None = None
        self.has_eliminated = False

    def solve(
        self, system: System, rhs: NDArray[np.float64], tolerance: float, steady: bool
    ) -> tuple[NDArray[np.float64], str, int]:
        """The solution, the solver that reached it, and its iterations."""
        may_eliminate = self._asked == "auto" and self._region.alpha <= _LARGEST_ELIMINATING_ALPHA
        if not may_eliminate or cheap_share(system) < _LEAST_CHEAP_SHARE:
            self._rank(system, self._region.depth)
            return self._solve_core(system, rhs, tolerance, steady)
        self.has_eliminated = True
        self._ledger.note_solver("elimination")
        reduction = Reduction(system)
        reduced = reduction.reduced(rhs)
        rows, arrays = reduction.core()
        x, name, iterations = np.empty_like(rhs), "elimination", 1
        if len(rows):
            core = System(*arrays, system.scales[rows], system.unknowns[rows])
            self._rank(core, None)
            x[rows], name, iterations = self._solve_core(core, reduced[rows], tolerance, steady)
        reduction.back_substitute(reduced, x)
        self._region.add_work(reduction.entries_visited)
        return x, name, iterations

    def retire_current(self) -> None:
        stalled = self._current()
        self._stalled.add(stalled)
        self._ledger.note_handover(stalled, self._current())
        self._load(self._current())

    def _solve_core(
        self, system: System, rhs: NDArray[np.float64], tolerance: float, steady: bool
    ) -> tuple[NDArray[np.float64], str, int]:
        x = np.zeros_like(rhs)
        while True:
            name = self._current()
            further = _STEADY_TOLERANCE if steady and name == "cg" else 1
            solution = self._solver(name)(system, rhs, further * tolerance)
            self._region.add_work(solution.entries_visited)
            x += solution.x
            if solution.converged:
                return x, name, solution.iterations
            self.retire_current()
            rhs = rhs - system.to_scipy() @ solution.x

    def _rank(self, system: System, depth: int | None) -> None:
        """Order the solvers. CG is first if it may finish within what the next would cost."""
        if self._asked != "auto":
            return
        # The mean width, where the depth is known, is enough to rule a strip out.
        width = len(system.diagonal) // depth if depth else 0
        if not depth or width <= _NARROW_STRIP:
            depth, width = breadth_first_shape(system)
        name = "direct" if width <= _NARROW_STRIP else "amg"
        cost, row_length = _COST[name], len(system.data) // len(system.diagonal)
        if name == "amg":
            cost = min(max(cost, _AMG_COST_AN_ENTRY * row_length), _MOST_AMG_COST)
        self._cg_budget = cost + _LIBRARY_OVERHEAD // len(system.data)
        self._ranking = _FALLBACKS[name]
        if _CROSSINGS * depth <= self._cg_budget:
            self._ranking = ("cg", *self._ranking)

    def _current(self) -> str:
        for name in self._ranking:
            if name not in self._stalled:
                return name
        raise QueryError(
            "No solver could reach a certified vector: the system is too close to singular for "
            f"double precision. Use a larger {option('alpha')}, or a larger {option('eps')}, "
            f"{option('rho')} or {option('xi')}."
        )

    def _load(self, name: str) -> None:
        """Import a solver outside the query's time: its libraries load slower than most queries."""
        self._ledger.load(f"lclust.solvers.{name.replace('-', '_')}")

    def _solver(self, name: str) -> Solver:
        if name == "cg":
            return partial(solve_cg, budget=self._cg_budget)
        self._load(name)
        if name == "approx-chol":
            from lclust.solvers.approx_chol import solve_approx_chol

            return solve_approx_chol
        if name == "direct":
            from lclust.solvers.direct import solve_direct

            return solve_direct
        if self._multigrid is None:
            from lclust.solvers.amg import Multigrid

            self._multigrid = Multigrid()
        return self._multigrid
