"""Wei and Yang's active-set method, with leaps in place of single rings."""

from __future__ import annotations

from lclust.diffusion._certificate import measure
from lclust.diffusion.goal import Goal
from lclust.diffusion.growth import Growth
from lclust.diffusion.relaxation import relax_from_start, relax_to_finish
from lclust.diffusion.state import State

# Rounds without progress after which a solver counts as stalled.
_PATIENCE = 8


def advance(state: State, goal: Goal) -> None:
    if not (state.solver == "auto" and relax_from_start(state, goal.band())):
        solve_rounds(state, goal)


def solve_rounds(state: State, goal: Goal) -> None:
    """Leap and solve until every residue lies in the band. Any y ≥ 0 will do as a start."""
    growth = Growth(state.region)
    found = measure(state.region)
    band = goal.band(found.rounding)
    while not band.miss(found) <= 0:
        # A setback may come from the solve's own error, so each one tightens it.
        tolerance = band.width / 2 / 4**growth.setbacks
        clipped = state.solve_on(growth.leap(band), band.aim, tolerance)
        found = growth.review(band, clipped)
        band = goal.band(found.rounding)
        if growth.setbacks == _PATIENCE:
            state.choice.retire_current()
            growth.setbacks = 0
        elif state.solver == "auto" and relax_to_finish(state, band, found, growth.stray):
            return
