"""The default ε of `ppr`: the first of 1e-4, 3e-5, 1e-5, … that settles the leading entries."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.wording import option
from lclust.diffusion._entries import entries, sure_ranks
from lclust.diffusion.goal import Goal, RoundingError, mean_weight, zero_vector_advice
from lclust.diffusion.run import Diffusion, Vector

FIRST_EPS = 1e-4
DEFAULT_TOP = 20
# True values within this factor count as tied.
TIE = 1.01
# The bound on the work, as a support volume in mean edge weights.
_MOST_VOLUME = 1e6
# One step can multiply the support, so ε is bounded too. A support's volume is at most 2/ε, and
# where the mass teleports early it is many times smaller.
_MOST_INVERSE_EPS = 8 * _MOST_VOLUME


class Ranked(NamedTuple):
    """The vector that stands in the region, and what to say of its ranking."""

    vector: Vector
    goal: Goal
    notes: list[str]


def settle_ranking(diffusion: Diffusion, top: int) -> Ranked:
    """Go on to finer ε, each vector from the last, until the `top` leading entries are sure."""
    region = diffusion.region
    goal = Goal.ppr(FIRST_EPS)
    vector = diffusion.advance(goal)
    first, first_leaders, first_values = Ranked(vector, goal, []), None, None
    while True:
        leaders = entries(region, top)[0]
        wanted = min(top, region.size) if diffusion.fills_component else top
        sure = sure_entries(diffusion, vector, leaders)
        if sure == wanted:
            break
        values = region.values()
        if first_leaders is None:
            first_leaders, first_values = leaders, values
        finer = _next_eps(goal.eps)
        if not _within_bound(diffusion, vector, finer):
            further = option("eps", _next_eps(finer))
            ending = f"The search stopped at its bound on work; {further} goes further."
            return Ranked(vector, goal, [_unsettled(goal, sure, wanted, ending)])
        try:
            Goal.ppr(finer).check_rounding(vector.figures.rounding)
            vector, goal = diffusion.advance(Goal.ppr(finer)), Goal.ppr(finer)
        except RoundingError:
            region.assign(values)
            ending = "Double precision allows no finer eps."
            return Ranked(vector, goal, [_unsettled(goal, sure, wanted, ending)])
    if first_leaders is None or first_values is None:
        return first
    if sure_entries(diffusion, vector, first_leaders) < wanted:
        return Ranked(vector, goal, [])
    # The finer vector has only proved that the first ranks right.
    region.assign(first_values)
    return first


def sure_entries(diffusion: Diffusion, vector: Vector, leaders: NDArray[np.int32]) -> int:
    """How many of these rows, from the first on, are sure of their ranks."""
    degree = diffusion.graph._max_degree
    return sure_ranks(diffusion.region, vector.figures, leaders, len(leaders), degree, TIE)


def coarseness_note(goal: Goal, zero_level: float, sure: int, listed: int, given: str) -> list[str]:
    """If the accuracy that the option `given` set leaves the entries listed in doubt, or none."""
    if not listed:
        return [zero_vector_advice(zero_level, goal)]
    if sure == listed:
        return []
    return [_unsettled(goal, sure, listed, f"Without {option(given)}, lclust goes on until it is.")]


def _next_eps(eps: float) -> float:
    return float(f"{eps * 0.32:.0e}")


def _within_bound(diffusion: Diffusion, vector: Vector, finer: float) -> bool:
    graph = diffusion.graph
    unit = mean_weight(graph)
    if diffusion.method != "active-set":
        # These take about 1/α passes over the support, so they get a smaller one.
        unit *= min(1.0, 10 * diffusion.alpha)
    component = diffusion.region.touched_volume if diffusion.fills_component else graph.volume
    if component <= _MOST_VOLUME * unit or finer >= diffusion.zero_level:
        return True
    return vector.figures.volume <= _MOST_VOLUME * unit and 1 / finer <= _MOST_INVERSE_EPS * unit


def _unsettled(goal: Goal, sure: int, listed: int, ending: str) -> str:
    which = "none" if not sure else "only the first" if sure == 1 else f"only the first {sure:,}"
    return (
        f"At eps {goal.eps:g} the ranking is not settled: {which} of the {listed:,} leading "
        f"entries {'are' if sure > 1 else 'is'} sure of {'their' if sure > 1 else 'its'} place. "
        + ending
    )
