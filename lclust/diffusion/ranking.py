"""The default ε of `ppr`: the first of 1e-4, 3e-5, 1e-5, … that settles the leading entries."""

from __future__ import annotations

import math
from decimal import ROUND_FLOOR, Context
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.core.wording import option
from lclust.diffusion._entries import Ranks, entries, judge_ranks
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
        # Light weights call for a coarser start: the vector depends on ε relative to s/d.
        orders = max(0, math.floor(math.log10(diffusion.zero_level)))
        goal = Goal.ppr(float(f"{FIRST_EPS * 10.0**orders:.0e}"))
        vector, leaders = diffusion.advance(goal), self._leaders()
        first, first_leaders, first_values = Ranked(vector, goal, []), leaders, region.values()
        while (ranks := self._judge(vector, leaders)).sure < self._wanted():
            goal = _goal_reached(vector, goal)
            if ending := self._reason_to_stop(vector, goal, leaders, ranks):
                proved = _sure_count(goal, ranks.sure, self._wanted())
                if len(leaders) == self._wanted() and not region.directed:
                    proved = _sure_degrees(goal, ranks, len(leaders))
                further = option("eps", _next_eps(_next_eps(goal.eps)))
                return Ranked(vector, goal, [f"{proved} {ending}; {further} goes further."])
            values, finer = region.values(), Goal.ppr(_next_eps(goal.eps))
            try:
                finer.check_rounding(self._noise(vector))
                vector, goal, leaders = diffusion.advance(finer), finer, self._leaders()
            except RoundingError:
                region.assign(values)
                proved = _sure_count(goal, ranks.sure, self._wanted())
                return Ranked(vector, goal, [f"{proved} Double precision allows no finer eps."])
        if vector is not first.vector and self._judge(vector, first_leaders).sure == len(leaders):
            # The finer vector has only proved that the first ranks right.
            region.assign(first_values)
            return first
        return Ranked(vector, _goal_reached(vector, goal), [])

    def notes(self, vector: Certified, goal: Goal, given: str) -> list[str]:
        """A note if the accuracy that the option `given` set leaves the ranking in doubt."""
        leaders = self._leaders()
        return doubt_note(goal, self._judge(vector, leaders).sure, len(leaders), given)

    def _leaders(self) -> NDArray[np.int32]:
        return entries(self._region, self._top, self._skipped)[0]

    def _wanted(self) -> int:
        """The number of leading entries, which is less than `top` only in a small component."""
        if self._diffusion.fills_component:
            return min(self._top, self._region.size - self._skipped)
        return self._top

    def _judge(self, vector: Certified, leaders: NDArray[np.int32], shrink: float = 1) -> Ranks:
        greatest = self._diffusion.graph._max_degree
        return judge_ranks(
            self._region,
            vector.figures,
            leaders,
            len(leaders),
            self._skipped,
            greatest,
            RANK_TIE_RATIO,
            shrink,
        )

    def _noise(self, vector: Certified) -> float:
        """The r/d below which a finer ε would only chase rounding errors."""
        figures, region = vector.figures, self._region
        if region.directed:
            return figures.rounding / region.touched_volume
        return figures.lasting_rounding + figures.unresolved_mass / region.touched_volume

    def _reason_to_stop(
        self, vector: Certified, goal: Goal, leaders: NDArray[np.int32], ranks: Ranks
    ) -> str | None:
        diffusion, region = self._diffusion, self._region
        at_bound = "The search stopped at its bound on work"
        if isinstance(diffusion, DirectedDiffusion) and region.edges_visited > diffusion.budget:
            return at_bound
        share, unit = self._allowance()
        component = region.edge_count if diffusion.fills_component else len(diffusion.graph.indices)
        finer, finest = _next_eps(goal.eps), 1 / (_MOST_INVERSE_EPS * share * unit)
        if component <= _MOST_EDGES * share or finer >= diffusion.zero_level:
            return None
        if region.edge_count > _MOST_EDGES * share or finer < finest:
            return at_bound
        looks_right = ranks.plausible and len(leaders) == self._wanted()
        if not looks_right or 1 / goal.eps < _LEAST_INVERSE_EPS * unit:
            return None
        while _next_eps(finer) >= finest:
            finer = _next_eps(finer)
        if self._judge(vector, leaders, finer / goal.eps).sure == len(leaders):
            return None
        return "The list looks right, and a full proof would touch much of the graph"

    def _allowance(self) -> tuple[float, float]:
        """The share of the bounds that this method gets, and the weight that 1/ε is counted in."""
        diffusion, region = self._diffusion, self._region
        if region.directed:
            return 1.0, 1.0
        # The other methods take about 1/α passes over the support, so they get a smaller one.
        share = 1.0 if diffusion.method == "active-set" else min(1.0, 10 * diffusion.alpha)
        nearby = region.loaded_volume / max(1, region.edge_count)
        return share, max(mean_weight(diffusion.graph), nearby)


def doubt_note(goal: Goal, sure: int, listed: int, given: str) -> list[str]:
    """The note for a vector whose accuracy the option `given` set, if `sure` is not all."""
    if sure == listed:
        return []
    return [f"{_sure_count(goal, sure, listed)} Omit {option(given)} to refine it automatically."]


def only_seeds_advice(diffusion: Diffusion, goal: Goal) -> str:
    """For a vector of which `exclude_seeds` leaves no entry."""
    region, count = diffusion.region, len(diffusion.seeds)
    if region.size == count and diffusion.fills_component:
        return "No other node can be reached from the seeds."
    ratios = region.residues() / region.degrees()
    name, given = goal.option
    suited = spreading_level(ratios[count:].max(initial=0) or ratios.min())
    return f"At {option(name, given)} only seeds have entries. Use {option(name, suited)} or less."


def _next_eps(eps: float) -> float:
    return float(f"{eps * 0.32:.0e}")


def _goal_reached(vector: Certified, goal: Goal) -> Goal:
    """`goal`, unless a directed graph's budget cut the vector short."""
    if vector.figures.max_residue <= goal.eps + vector.figures.rounding:
        return goal
    return Goal.ppr(float(f"{1.05 * vector.figures.max_residue:.1e}"))


def _sure_count(goal: Goal, sure: int, listed: int) -> str:
    if not sure:
        return f"At eps {goal.eps:g} the top {listed:,} may be misordered."
    return f"At eps {goal.eps:g} the top {listed:,} may be misordered after rank {sure:,}."


def _sure_degrees(goal: Goal, ranks: Ranks, listed: int) -> str:
    """A node's error is at most ε times its degree, so only high degrees are in doubt."""
    missing, order = "no node", "their order is right"
    if ranks.unlisted_degree < math.inf:
        missing += f" of degree under {_rounded_down(ranks.unlisted_degree)}"
    if ranks.listed_degree < math.inf:
        order = f"no listed node of degree under {_rounded_down(ranks.listed_degree)} ranks too low"
    return f"Proved at eps {goal.eps:g}: {missing} is missing from the top {listed:,}, and {order}."


def _rounded_down(degree: float) -> str:
    return f"{float(Context(prec=3, rounding=ROUND_FLOOR).create_decimal(degree)):,g}"
