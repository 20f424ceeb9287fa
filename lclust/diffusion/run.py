"""One query's diffusion: it borrows scratch space, and hands out only certified vectors."""

from __future__ import annotations

import sys
from collections.abc import Mapping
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
from lclust.diffusion.goal import Goal
from lclust.diffusion.ledger import Ledger, Trace
from lclust.diffusion.state import State

_MOST_ROWS = 2**31 - 1
_LEAST_ROUNDING = 12 * sys.float_info.epsilon
"""Times the greatest s/d. A seed with one edge has y ≥ s/d, counted four times in the certificate's
bound on rounding, and terms of 2s/d in its residue, counted five times: 14, less some slack."""

_METHODS = {
    "active-set": active_set.advance,
    "reference": reference.advance,
    "push": advance_by_push,
    "ista": advance_by_ista,
    **{name: on_demand(name) for name in ("fista", "aspr", "cdpr")},
}


def short_plan(alpha: float, goal: Goal, top: int | None) -> Plan:
    """For the compiled loop, which does what `Diffusion` does as long as it needs no solver."""
    return Plan(
        alpha, int(min(top or _MOST_ROWS, _MOST_ROWS)), goal, _LEAST_ROUNDING, opening_limits()
    )


class Vector(NamedTuple):
    """The figures of the vector that now stands in the region."""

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

    def __enter__(self) -> Diffusion:
        return self

    def __exit__(self, *_: object) -> None:
        return_region(self.graph, self.region)

    @property
    def fills_component(self) -> bool:
        """Whether the region holds every node that the seeds can reach."""
        return self.region.loaded_count == self.region.size

    def advance(self, goal: Goal, steady: bool = False) -> Vector:
        """With `steady`, rounding in the input barely moves the vector, at some cost."""
        self._state.steady = steady
        if self.zero_level > goal.level + goal.gap:
            # A hopeless goal is refused before any work.
            goal.check_rounding(_LEAST_ROUNDING * self.zero_level)
            _METHODS[self.method](self._state, goal)
        vector = self._check(goal)
        if not vector.certificate.holds and self.method != "active-set":
            self._state.ledger.note_handover(self.method, "active-set")
        # Running residues drift by rounding. Go on from the recomputed ones, the cheaper way first.
        if not vector.certificate.holds and self._state.solver == "auto":
            relax_from_start(self._state, goal.band(vector.figures.rounding))
            vector = self._check(goal)
        if not vector.certificate.holds:
            active_set.solve_rounds(self._state, goal)
            vector = self._check(goal)
        if not vector.certificate.holds:
            raise self._refusal(goal, vector.certificate)
        return vector

    def stats(self) -> Stats:
        return self._state.ledger.stats()

    def _check(self, goal: Goal) -> Vector:
        found = measure(self.region)
        return Vector(found, certify(found, goal, self.alpha))

    def _refusal(self, goal: Goal, certificate: Certificate) -> QueryError:
        if goal.xi and certificate.gap_bound is not None and certificate.gap_bound > goal.xi:
            enough = float(f"{2 * certificate.gap_bound:.2g}")
            return QueryError(
                f"{option('xi', goal.xi)} is below the rounding error of the objective's bound. "
                f"Use {option('xi', enough)} or more, or {option('exact', True)}."
            )
        return QueryError(
            f"The vector could not be certified (Σp + Σr is off by {certificate.mass_error:.2g}). "
            f"If the graph is a binary file, check it with {command('info')}; "
            f"otherwise use a larger {option('alpha')}."
        )
