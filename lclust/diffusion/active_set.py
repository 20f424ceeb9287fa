"""Wei and Yang's active-set method, with leaps in place of single rings, between two relaxations.

The paper adds one ring of nodes a round. A leap adds every node that the excess residue would
flood. Any guess is safe, since a solve on any set, clipped at zero, is a subsolution.

Over-relaxed push (SOR) opens a query, and may close it. Its passes number about the square root of
the steps that the mass walks, while multigrid costs a fixed number of passes. So short walks never
reach a solver: a large α, or a graph that expands fast.
"""

from __future__ import annotations

import math

import numpy as np

from lclust.diffusion._certificate import Measurement, measure
from lclust.diffusion._growth import Violation, flood, violation
from lclust.diffusion._relaxation import sor_finish, spread
from lclust.diffusion.goal import Band, Goal
from lclust.diffusion.state import State

# Rounds without progress after which a solver counts as stalled.
_PATIENCE = 8
# The step fraction is a trust region. Each round multiplies it by the share of the leap that
# stayed in the support, over this one. So the solves on nodes that did not stay cost a bounded
# multiple of those on nodes that did.
_KEPT_SHARE = 0.4
# One leap says little of the next, so the fraction falls by at most this factor at a time.
_STEEPEST_CUT = 4
# Below this a leap is hardly longer than the paper's step, and would take long to recover.
_LEAST_FRACTION = 1 / 64
# A round that adds no node is progress if it cuts the violation to this share: clear of rounding.
_PROGRESS = 0.9
# One setback is an overshoot. After this many, take the paper's step, which cannot overshoot.
RING_SETBACKS = 2
# A setback may come from the solve's own error, so each divides its tolerance by this.
_TIGHTENING = 4
# The mean walk length Σp/α is about 1/(spectral gap). Above the first of these its final value
# can be extrapolated; above the second, multigrid beats SOR.
_TRUSTED_WALK = 200
_LONGEST_WALK = 3500
# The longest walk takes a few hundred passes. This many mean that its estimate was wrong.
_MOST_PASSES = 1000
# Narrower bands drown in the rounding of the running residues, and are left to the solvers.
_NARROWEST = 1e-6
# A node that is k half-widths outside the band needs the slack of k rings, and SOR takes about
# this many passes for each ring, as measured on meshes and roads.
_PASSES_A_RING = 5
# Passes over the whole support that any attempt needs: y, r, the last pass, and the way back.
_FIXED_PASSES = 4
# After a failure, the violation must fall by this factor, and so the cost by its square.
_RETRY = 4


def advance(state: State, goal: Goal) -> None:
    if not (state.solver == "auto" and relax_from_start(state, goal.band())):
        solve_rounds(state, goal)


def solve_rounds(state: State, goal: Goal) -> None:
    """Leap and solve until every residue lies in the band. Any y ≥ 0 will do as a start."""
    growth = Growth(state)
    finish = Finish(state, growth)
    while True:
        found = growth.found or measure(state.region)
        band = goal.band(found.rounding)
        if band.miss(found) <= 0 or (finish.is_promising(band) and finish.relax(band)):
            return
        # The support of a subsolution stays in the support, so it may be eliminated.
        is_subsolution = found.min_inside >= band.floor
        if state.choice.has_eliminated and is_subsolution and not growth.setbacks:
            _grow_at_the_rim(state, band, growth, finish)
        else:
            growth.step(band)
        if growth.setbacks >= _PATIENCE:
            state.choice.retire_current()
            growth.setbacks = 0


def _grow_at_the_rim(state: State, band: Band, growth: Growth, finish: Finish) -> None:
    """Rounds that leave the interior out. Once the paper's step fails too, rounding is at fault,
    which only residues of the whole support can mend."""
    with state.interior_eliminated(band.aim):
        while growth.step(band).mass and growth.setbacks <= RING_SETBACKS:
            if finish.is_promising(band):
                return


class Growth:
    """Leaps for as long as leaps help, and falls back on the paper's step, which always does."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._fraction = 1.0
        self._least_violation = math.inf
        self._most_edges = 0
        self.setbacks = 0
        """Rounds in a row that brought the answer no nearer."""
        self.left: Violation | None = None
        """What the last round left outside the band."""
        self.found: Measurement | None = None
        """The figures of its vector, unless the interior was left out."""
        self.work = 0
        """The entries that the last round visited."""

    def step(self, band: Band) -> Violation:
        """One round: leap, solve and clip. It needs fresh residues, and leaves them."""
        state, region = self._state, self._state.region
        visited = region.edges_visited
        before = violation(region, state.interior, band.aim, band.width)
        leaps = self.setbacks < RING_SETBACKS
        members, flooded = flood(
            region, state.interior, band.aim, band.ceiling, self._fraction if leaps else 0
        )
        # Half the band's half-width leaves the other half to rounding.
        tolerance = band.width / 2 / _TIGHTENING**self.setbacks
        state.solve_on(members, band.aim, tolerance, monotone=leaps and not before.deficit)
        self.found = state.update_residues(band.aim)
        self.left = violation(region, state.interior, band.aim, band.width)
        self.work = region.edges_visited - visited
        self._count_setbacks(self.left)
        if flooded:
            kept = (self.left.support_volume - before.support_volume) / flooded
            self._fraction *= max(kept / _KEPT_SHARE, 1 / _STEEPEST_CUT)
            self._fraction = min(max(self._fraction, _LEAST_FRACTION), 1)
        return self.left

    def _count_setbacks(self, left: Violation) -> None:
        grew = left.support_edges > self._most_edges
        nearer = left.mass < _PROGRESS * self._least_violation
        self.setbacks = 0 if grew or nearer else self.setbacks + 1
        self._most_edges = max(self._most_edges, left.support_edges)
        self._least_violation = min(self._least_violation, left.mass)


def opening_limits() -> tuple[float, float, float]:
    """The limits at which `spread` gives up. The compiled loop uses the same."""
    return _TRUSTED_WALK, _LONGEST_WALK, _MOST_PASSES


def relax_from_start(state: State, band: Band) -> bool:
    """Try to reach the band by relaxation alone."""
    region = state.region
    before = region.values() if region.loaded_volume else None
    width = max(band.width, _NARROWEST * band.aim)
    done, passes, settled = spread(region, band.aim, width, *opening_limits())
    if passes:
        state.ledger.note_round("sor", passes)
    if not done and settled < 0.5 and region.loaded_count < region.size:
        # Half-way through, the waves of relaxation would mislead the leap.
        region.assign(np.zeros(0) if before is None else before)
    return done and width == band.width


class Finish:
    """SOR after a solve: the nodes around a small violation absorb it in their slack."""

    def __init__(self, state: State, growth: Growth) -> None:
        self._state = state
        self._growth = growth
        self._most_violation = math.inf

    def is_promising(self, band: Band) -> bool:
        """Whether the finish should cost less than the last round did."""
        left = self._growth.left
        if left is None or self._state.solver != "auto" or band.width < _NARROWEST * band.aim:
            return False
        if not (0 < left.mass <= self._most_violation and left.support_volume):
            return False
        passes = _PASSES_A_RING * left.squares / left.support_volume + _FIXED_PASSES
        return passes * left.support_edges <= self._growth.work

    def relax(self, band: Band) -> bool:
        """Relax for no more work than the last round took. On failure, y is put back."""
        region = self._state.region
        before = region.values()
        done, passes = sor_finish(region, band.aim, band.width, self._growth.work)
        self._state.ledger.note_round("sor", passes)
        if not done:
            region.assign(before)
            measure(region)
            self._most_violation = violation(region, None, band.aim, band.width).mass / _RETRY
        return done
