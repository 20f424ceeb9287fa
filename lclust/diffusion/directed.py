"""PageRank on a directed graph. Without symmetry no solver applies, so the method is push."""

from __future__ import annotations

import math

from lclust.diffusion._directed import directed_residues_hold, measure_directed, push_directed
from lclust.diffusion.certificate import as_certificate
from lclust.diffusion.goal import Goal
from lclust.diffusion.run import ATTEMPTS, Certified, Diffusion


class DirectedDiffusion(Diffusion):
    """A diffusion on a directed graph: p ≤ pr, and r ≤ ε for each outgoing edge of a node."""

    budget = math.inf
    """A bound on the query's edges visited. A vector that it cuts short has a greater ε."""

    def advance(self, goal: Goal, steady: bool = False) -> Certified:
        band = goal.band()
        for _ in range(ATTEMPTS):
            done, passes = push_directed(self.region, band.floor, band.ceiling, self.budget)
            if passes:
                self._state.ledger.note_round("push", passes)
            found = measure_directed(self.region)
            holds = directed_residues_hold(found, goal.eps if done else found.max_residue)
            if holds:
                return Certified(found, as_certificate(found, holds))
        raise self._refusal(goal, as_certificate(found, holds))
