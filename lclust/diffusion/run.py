"""One query's diffusion: it borrows scratch space, and hands out only certified vectors."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.results import Certificate, Stats
from lclust.core.wording import command, option
from lclust.diffusion import active_set, reference
from lclust.diffusion._certificate import Measurement, measure
from lclust.diffusion._region import borrow_region, return_region
from lclust.diffusion._short import Plan
from lclust.diffusion.active_set import opening_limits, relax_from_start
from lclust.diffusion.baselines import advance_by_ista, advance_by_push, on_demand
from lclust.diffusion.certificate import certify
from lclust.diffusion.goal import Goal, RoundingError, spreading_level
from lclust.diffusion.ledger import Ledger, Trace
from lclust.diffusion.state import State

_MOST_ROWS = 2**31 - 1
_LEAST_ROUNDING = 12 * sys.float_info.epsilon
"""The certificate's bound on rounding is at least this times the greatest s/d. A seed with one edge
has y ≥ s/d, counted four times, and terms of 2s/d, counted five times: 14, less some slack."""

# Running residues drift by rounding. Each further attempt starts from recomputed ones.
ATTEMPTS = 5
# The search for a level that can be certified stops at a support of this many edges.
_TRIAL_EDGES = 10**5

_METHODS = {
    "active-set": active_set.advance,
    "reference": reference.advance,
    "push": advance_by_push,
    "ista": advance_by_ista,
    **{name: on_demand(name) for name in ("fista", "aspr", "cdpr")},
}


def short_plan(alpha: float, goal: Goal, top: int | None) -> Plan:
    """The options of the compiled loop, which does the work of a `Diffusion` with no solver."""
    return Plan(
        alpha, int(min(top or _MOST_ROWS, _MOST_ROWS)), goal, _LEAST_ROUNDING, opening_limits()
    )


class Certified(NamedTuple):
    """The figures and the certificate of the vector that now stands in the region."""

    figures: Measurement
    certificate: Certificate


class Diffusion:
    """Advances one vector to ever finer goals, each from the last. Use it in a `with` block."""

    def __init__(
        self,
        graph: Graph,
        seeds: list[int],
        alpha: float,
        method: str = "active-set",
        solver: str = "auto",
        trace: Trace | None = None,
        shares: Mapping[int, float] | None = None,
    ) -> None:
        """`seeds` are distinct rows, each with an edge. `shares` is s by row, if not uniform."""
        self.graph = graph
        self.seeds = sorted(seeds)
        self.alpha = alpha
        self.method = method
        self._shares = shares
        self.region = borrow_region(graph)
        if method == "reference" and solver == "auto":
            solver = "amg"
        self._state = State(self.region, Ledger(self.region, trace), solver)
        self.region.start(
            self.seeds, alpha, [shares[row] for row in self.seeds] if shares else None
        )
        self.seed_volume = self.region.touched_volume
        self.zero_level = measure(self.region).max_residue
        """The greatest s/d. The vector is zero for any goal whose λ + κ is at least this."""
        if math.isinf(self.zero_level):
            return_region(graph, self.region)
            raise QueryError(
                "A seed's edge weights are too small for double precision to divide by. "
                f"Scale all weights up, or read the graph with {option('unweighted', True)}."
            )

    def __enter__(self) -> Diffusion:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        return_region(self.graph, self.region)
        if isinstance(error, RoundingError):
            raise self._too_fine(error) from None

    @property
    def fills_component(self) -> bool:
        """Whether the region holds every node that the seeds can reach."""
        return self.region.loaded_count == self.region.size

    def advance(self, goal: Goal, steady: bool = False) -> Certified:
        """Advance the vector to `goal`, and certify it.

        `steady` solves more exactly, so that a change of the weights' unit reorders no sweep.
        """
        self._state.steady = steady
        self.region.aim = goal.level + goal.gap / 2
        most = goal.most_rounding
        # The bound on the l1 objective has room for less rounding than the residues have.
        self.region.most_rounding = min(most, goal.gap / 2) if goal.xi else most
        if self.zero_level > goal.level + goal.gap:
            # A hopeless goal is refused before any work. A light seed's rounding is set apart.
            least = _LEAST_ROUNDING * self.zero_level
            if least > most and self.graph.degrees[self.seeds].min() >= self.region.light_degree:
                raise RoundingError(goal, least)
            _METHODS[self.method](self._state, goal)
        vector = self._check(goal)
        if not vector.certificate.holds and self.method != "active-set":
            self._state.ledger.note_handover(self.method, "active-set")
        attempts = 0
        while not vector.certificate.holds:
            if (attempts := attempts + 1) == ATTEMPTS:
                raise self._refusal(goal, vector.certificate)
            if attempts == 1 and self._state.solver == "auto":
                relax_from_start(self._state, goal.band(vector.figures.rounding))
            else:
                active_set.solve_rounds(self._state, goal)
            vector = self._check(goal)
        return vector

    def stats(self) -> Stats:
        return self._state.ledger.stats()

    def _check(self, goal: Goal) -> Certified:
        found = measure(self.region)
        return Certified(found, certify(found, goal, self.alpha))

    def _too_fine(self, error: RoundingError) -> QueryError:
        """The error for the user. Rounding grows with the vector, so its advice is tried first."""
        advice, goal = "", error.goal.scaled(spreading_level(self.zero_level))
        with suppress(QueryError):
            while goal.level > error.goal.level:
                trial = Diffusion(self.graph, self.seeds, self.alpha, shares=self._shares)
                try:
                    goal.check_rounding(2 * trial.advance(goal).figures.rounding)
                    advice = f", or {option(*goal.option)} or more"
                    if trial.region.edge_count > _TRIAL_EDGES:
                        break
                finally:
                    return_region(self.graph, trial.region)
                goal = goal.scaled(float(f"{goal.level / 10:.0e}"))
        return QueryError(f"{error} Use a larger {option('alpha')}{advice}.")

    def _refusal(self, goal: Goal, certificate: Certificate) -> QueryError:
        if goal.xi and certificate.gap_bound is not None and certificate.gap_bound > goal.xi:
            enough = float(f"{4 * certificate.gap_bound:.2g}")
            if enough > self.alpha * goal.level:  # ρ itself is near the rounding error.
                return RoundingError(goal, certificate.rounding)
            return QueryError(
                f"{option('xi', goal.xi)} is below the rounding error of the objective's bound. "
                f"Use {option('xi', enough)} or more, or {option('exact', True)}."
            )
        return QueryError(
            f"The vector could not be certified (Σp + Σr is off by {certificate.mass_error:.2g}). "
            f"If the graph is a binary file, check it with {command('info')}; "
            f"otherwise use a larger {option('alpha')}."
        )
