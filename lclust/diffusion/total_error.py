"""`tolerance`: a vector whose total error 1 − Σp, which is Σr, is at most a given value."""

from __future__ import annotations

from lclust.core.errors import QueryError
from lclust.core.wording import option
from lclust.diffusion.goal import Goal, RoundingError
from lclust.diffusion.run import Certified, Diffusion

# The first vector only shows how far the mass reaches, and how large its rounding errors are.
_FIRST_LEVEL_SHARE = 1e-2
# A support's volume is at most about 1/ceiling. Where the graph's is this share of that, steps on
# the way to the last ceiling would keep nothing local.
_VACUOUS = 1e-2
# An error that outlasts this share of a sufficient ceiling is all rounding.
_FUTILE = 1e-2
# With κ = λ/4, `Goal.most_rounding` is 7λ/16. So a level this many roundings high can be certified.
_NARROW_GAP = 0.25
_LEAST_LEVEL_IN_ROUNDINGS = 2.4
# The usual κ = λ takes fewer passes, and serves where the level is this many roundings high.
_ROOMY_LEVEL_IN_ROUNDINGS = 16


def meet_tolerance(diffusion: Diffusion, tolerance: float) -> tuple[Certified, Goal]:
    """Lower the ceiling on r/d in proportion to the error left, each vector from the last."""
    # Σr is at most the ceiling times the volume, so this one is low enough on any graph.
    graph = diffusion.graph
    volume = len(graph.indices) if graph.directed else graph.volume
    enough = 0.999 * tolerance / volume
    goal = Goal.ppr(max(enough, diffusion.zero_level * max(_FIRST_LEVEL_SHARE, tolerance / 2)))
    vector = diffusion.advance(goal)
    rounding = 0.0
    while (error := vector.figures.missing_mass) > tolerance:
        rounding = max(rounding, vector.figures.lasting_rounding)
        ceiling = (goal.level + goal.gap) * min(0.5, 0.9 * tolerance / error)
        if goal.level + goal.gap > enough and (ceiling < enough or ceiling * volume < _VACUOUS):
            ceiling = enough
        finer = _goal_under(ceiling, rounding)
        if finer.level + finer.gap > 0.95 * (goal.level + goal.gap) or ceiling < _FUTILE * enough:
            raise _below_rounding(tolerance, error)
        try:
            vector, goal = diffusion.advance(finer), finer
        except RoundingError as refusal:
            # It grows with the vector. The next goal leaves it room.
            rounding = 1.05 * max(rounding, refusal.rounding)
    return vector, goal


def _below_rounding(tolerance: float, error: float) -> QueryError:
    reachable = float(f"{2 * error:.1e}")
    way = f"{option('tolerance', reachable)} or more"
    return QueryError(
        f"Rounding errors allow a total error of about {error:.1g} from these seeds, not "
        f"{tolerance:g}. Use {way if reachable < 1 else 'a larger ' + option('alpha')}."
    )


def _goal_under(ceiling: float, rounding: float) -> Goal:
    """A goal with r/d at most `ceiling`, or else the finest that this rounding allows."""
    if ceiling / 2 >= _ROOMY_LEVEL_IN_ROUNDINGS * rounding:
        return Goal.ppr(ceiling)
    level = max(ceiling / (1 + _NARROW_GAP), _LEAST_LEVEL_IN_ROUNDINGS * rounding)
    return Goal(level, _NARROW_GAP * level)
