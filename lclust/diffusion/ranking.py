"""The default ε of `ppr`: the first of 1e-4, 3e-5, 1e-5, … that settles the leading entries."""

from __future__ import annotations

import math
from decimal import ROUND_FLOOR, Context
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.wording import option
from lclust.diffusion._entries import ErrorBounds, entries
from lclust.diffusion.directed import DirectedDiffusion
from lclust.diffusion.goal import Goal, RoundingError, mean_weight, spreading_level
from lclust.diffusion.run import Certified, Diffusion

FIRST_EPS = 1e-4
DEFAULT_TOP = 20
# True values within this factor count as tied.
RANK_TIE_RATIO = 1.01
# The bound on the work, in edges of the support. A graph or component within it is not cut short.
_MOST_EDGES = 1e6
# One step can multiply the support, so 1/ε is bounded too, in mean edge weights. A support's volume
# is at most 2/ε, and where the mass teleports early it is many times smaller.
_MOST_INVERSE_EPS = 8e6
# Where no proof is within those bounds, a ranking that looks right is accepted from this 1/ε on.
_LEAST_INVERSE_EPS = 3e5
# Push takes about 1/α passes over a directed graph's cycles, so the edges visited are bounded too.
_MOST_DIRECTED_WORK = 2e8


class Ranked(NamedTuple):
    """The vector that stands in the region, and what to say of its ranking."""

    vector: Certified
    goal: Goal
    notes: list[str]


class Ranking:
    """The `top` leading entries of a diffusion's vectors, with or without the seeds."""

    def __init__(self, diffusion: Diffusion, top: int, exclude_seeds: bool) -> None:
        self._diffusion, self._region, self._top = diffusion, diffusion.region, top
        self._skipped = len(diffusion.seeds) if exclude_seeds else 0

    def settle(self) -> Ranked:
        """Go on to finer ε, each vector from the last, until the leading entries are sure."""
        diffusion, region = self._diffusion, self._region
        if isinstance(diffusion, DirectedDiffusion):
            diffusion.budget = _MOST_DIRECTED_WORK
        goal = _first_goal(diffusion.zero_level)
        vector, first = diffusion.advance(goal), None
        while True:
            if region.directed:
                goal = _goal_reached(vector, goal)
            leaders = entries(region, self._top, self._skipped)[0]
            wanted = self._top
            if diffusion.fills_component:
                wanted = min(wanted, region.size - self._skipped)
            if (sure := self._sure(vector, leaders)) == wanted:
                break
            if reason := self._reason_to_stop(vector, goal, leaders, wanted):
                proved = _sure_count(goal, sure, wanted)
                if len(leaders) == wanted and not region.directed:
                    doubts = self._bounds(vector).doubts(leaders, RANK_TIE_RATIO)
                    proved = _sure_degrees(goal, wanted, *doubts[:2])
                further = option("eps", _finer(_finer(goal)).eps)
                return Ranked(vector, goal, [f"{proved} {reason}; {further} goes further."])
            values, finer = region.values(), _finer(goal)
            first = first or (vector, goal, leaders, values)
            try:
                finer.check_rounding(self._noise(vector))
                vector, goal = diffusion.advance(finer), finer
            except RoundingError:
                region.assign(values)
                proved = _sure_count(goal, sure, wanted)
                return Ranked(vector, goal, [f"{proved} Double precision allows no finer eps."])
        if first and self._sure(vector, first[2]) == wanted:
            # The finer vector has only proved that the first ranks right.
            vector, goal, _, values = first
            region.assign(values)
        return Ranked(vector, goal, [])

    def notes(
        self, vector: Certified, goal: Goal, rows: NDArray[np.int32], given: str
    ) -> list[str]:
        """A note if the accuracy that the option `given` set leaves these entries in doubt."""
        leaders = rows[: self._top]
        return doubt_note(goal, self._sure(vector, leaders), len(leaders), given)

    def _bounds(self, vector: Certified, shrink: float = 1) -> ErrorBounds:
        max_degree = self._diffusion.graph._max_degree
        return ErrorBounds(self._region, vector.figures, self._skipped, max_degree, shrink)

    def _sure(self, vector: Certified, leaders: NDArray[np.int32], shrink: float = 1) -> int:
        return self._bounds(vector, shrink).sure_ranks(leaders, len(leaders), RANK_TIE_RATIO)

    def _noise(self, vector: Certified) -> float:
        """The r/d below which a finer ε would only chase rounding errors."""
        figures, region = vector.figures, self._region
        if region.directed:
            return figures.rounding / region.touched_volume
        return figures.lasting_rounding + figures.unresolved_mass / region.touched_volume

    def _reason_to_stop(
        self, vector: Certified, goal: Goal, leaders: NDArray[np.int32], wanted: int
    ) -> str | None:
        diffusion, region, graph = self._diffusion, self._region, self._diffusion.graph
        at_bound = "The search stopped at its bound on work"
        if region.directed and region.edges_visited > _MOST_DIRECTED_WORK:
            return at_bound
        # The baselines take about 1/α passes over the support, so they get a smaller one.
        is_baseline = diffusion.method != "active-set" and not region.directed
        share = min(1.0, 10 * diffusion.alpha) if is_baseline else 1.0
        component = region.edge_count if diffusion.fills_component else len(graph.indices)
        if component <= _MOST_EDGES * share or (finer := _finer(goal)).eps >= diffusion.zero_level:
            return None
        nearby_weight = region.loaded_volume / max(1, region.edge_count)
        unit = 1.0 if region.directed else max(mean_weight(graph), nearby_weight)
        least_eps = 1 / (_MOST_INVERSE_EPS * share * unit)
        if region.edge_count > _MOST_EDGES * share or finer.eps < least_eps:
            return at_bound
        if len(leaders) < wanted or 1 / goal.eps < _LEAST_INVERSE_EPS * unit:
            return None
        while _finer(finer).eps >= least_eps:
            finer = _finer(finer)
        can_be_proved = self._sure(vector, leaders, finer.eps / goal.eps) == wanted
        if can_be_proved or not self._bounds(vector).doubts(leaders, RANK_TIE_RATIO)[2]:
            return None
        return "The list looks right, and a full proof would touch much of the graph"


def doubt_note(goal: Goal, sure: int, listed: int, given: str) -> list[str]:
    """The note for a vector whose accuracy the option `given` set, if `sure` is not all."""
    if sure == listed:
        return []
    return [f"{_sure_count(goal, sure, listed)} Omit {option(given)} to refine it automatically."]


def only_seeds_advice(diffusion: Diffusion, goal: Goal) -> str:
    """The note for a vector in which `exclude_seeds` leaves no entry to list."""
    region, count = diffusion.region, len(diffusion.seeds)
    if region.size == count and diffusion.fills_component:
        return "No other node can be reached from the seeds."
    ratios = region.residues() / region.degrees()
    name, given = goal.option
    suited = spreading_level(ratios[count:].max(initial=0) or ratios.min())
    return f"At {option(name, given)} only seeds have entries. Use {option(name, suited)} or less."


def _first_goal(zero_level: float) -> Goal:
    """ε = 1e-4, or coarser for light weights, since a vector depends on ε relative to s/d."""
    if zero_level < 10:
        return Goal.ppr(FIRST_EPS)
    return Goal.ppr(float(f"{FIRST_EPS * 10.0 ** math.floor(math.log10(zero_level)):.0e}"))


@lru_cache(maxsize=64)
def _finer(goal: Goal) -> Goal:
    return Goal.ppr(float(f"{goal.eps * 0.32:.0e}"))


def _goal_reached(vector: Certified, goal: Goal) -> Goal:
    """`goal`, unless a directed graph's budget cut the vector short."""
    if vector.figures.max_residue <= goal.eps + vector.figures.rounding:
        return goal
    return Goal.ppr(float(f"{1.05 * vector.figures.max_residue:.1e}"))


def _sure_count(goal: Goal, sure: int, listed: int) -> str:
    if not sure:
        return f"At eps {goal.eps:g} the top {listed:,} may be misordered."
    return f"At eps {goal.eps:g} the top {listed:,} may be misordered after rank {sure:,}."


def _sure_degrees(goal: Goal, top: int, unlisted: float, listed: float) -> str:
    """What is proved, by degree: a node's error is at most εd, so only large d are in doubt."""
    missing, order = "no node", "their order is right"
    if unlisted < math.inf:
        missing += f" of degree under {_rounded_down(unlisted)}"
    if listed < math.inf:
        order = f"no listed node of degree under {_rounded_down(listed)} ranks too low"
    return f"Proved at eps {goal.eps:g}: {missing} is missing from the top {top:,}, and {order}."


def _rounded_down(degree: float) -> str:
    return f"{float(Context(prec=3, rounding=ROUND_FLOOR).create_decimal(degree)):,g}"
