"""What to say when the vector is zero."""

from __future__ import annotations

from lclust.diffusion.goal import Goal


def zero_vector_advice(zero_level: float, goal: Goal) -> str:
    """`zero_level` is the greatest s/d. The advice is low enough for mass to spread a little."""
    option, given = ("--eps", goal.eps) if goal.xi is None else ("--rho", goal.level)
    return (
        f"The vector is zero: at {option} {given:g} no seed holds enough mass for its degree. "
        f"Use {option} {zero_level / 10:.1g} or less."
    )
