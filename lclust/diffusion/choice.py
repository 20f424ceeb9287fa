"""Which solver takes a system, and which takes over when one stalls.

Only counts decide, never seconds, so that a query repeats exactly.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._region import Region
from lclust.diffusion.ledger import Ledger
from lclust.errors import QueryError
from lclust.solvers.cg import solve_cg
from lclust.solvers.system import Solver, System

_SUCCESSOR = {"cg": "amg", "amg": "direct", "direct": "amg"}
# Setting up and running multigrid costs about this many CG iterations, plus this many entries.
_MULTIGRID_ITERATIONS = 100
_MULTIGRID_OVERHEAD = 1_000_000


def _cg_budget(system: System) -> int:
    return _MULTIGRID_ITERATIONS + _MULTIGRID_OVERHEAD // len(system.data)


def _has_little_fill(system: System, depth: int) -> bool:
    """Whether elimination stays sparse: the set has few cycles, or is a narrow strip."""
    order = len(system.diagonal)
    cycles = max(0, (len(system.data) - order) // 2 - order + 1)
    return cycles**2 <= 16 * order or order <= 10 * depth


class SolverChoice:
    """The solvers of one query. One that has stalled is not asked again."""

    def __init__(self, region: Region, ledger: Ledger, asked: str) -> None:
        self._region = region
        self._ledger = ledger
        self._asked = asked
        self._stalled: set[str] = set()
        self._multigrid: Solver | None = None
        self._last = asked

    def solve(
        self, system: System, rhs: NDArray[np.float64], tolerance: float
    ) -> tuple[NDArray[np.float64], str, int]:
        """The solution, the solver that reached it, and its iterations."""
        self._last = self._first(system)
        x = np.zeros_like(rhs)
        while True:
            solution = self._solver(self._last, system)(system, rhs, tolerance)
            self._region.add_work(solution.entries_visited)
            x += solution.x
            if solution.converged:
                return x, self._last, solution.iterations
            self.retire_last()
            rhs = rhs - system.to_scipy() @ solution.x

    def retire_last(self) -> None:
        """Give up on the solver that ran last."""
        stalled = self._last
        self._stalled.add(stalled)
        self._last = self._standing_in_for(stalled)
        self._ledger.note_handover(stalled, self._last)
        self._ledger.load(f"lclust.solvers.{self._last}")

    def _first(self, system: System) -> str:
        if self._asked != "auto":
            return self._standing_in_for(self._asked)
        depth = self._region.depth
        # CG carries news one hop an iteration, so it needs a few iterations for each hop.
        if "cg" not in self._stalled and 3 * depth <= _cg_budget(system):
            return "cg"
        return self._standing_in_for("direct" if _has_little_fill(system, depth) else "amg")

    def _standing_in_for(self, name: str) -> str:
        if {"amg", "direct"} <= self._stalled:
            raise QueryError(
                "No solver could reach a certified vector: the system is too close to singular "
                "for double precision. Use a larger --alpha, or a larger --eps, --rho or --xi."
            )
        while name in self._stalled:
            name = _SUCCESSOR[name]
        return name

    def _solver(self, name: str, system: System) -> Solver:
        if name == "cg":
            return partial(solve_cg, budget=_cg_budget(system) if self._asked == "auto" else None)
        # These two bring SciPy and pyamg, which take longer to import than most queries run.
        self._ledger.load(f"lclust.solvers.{name}")
        if name == "direct":
            from lclust.solvers.direct import solve_direct

            return solve_direct
        if self._multigrid is None:
            from lclust.solvers.amg import Multigrid

            self._multigrid = Multigrid()
        return self._multigrid
