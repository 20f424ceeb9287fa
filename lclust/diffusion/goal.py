"""What a vector must satisfy, the band of residues that methods steer into, and advice on ε and ρ.

ε and ρ are absolute, so a value that suits one graph's degrees and weights may not suit another's.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.wording import option
from lclust.diffusion._certificate import Measurement

# A band's half-width is the greater of two. Write e for the bound on each r/d's rounding error.
# With room, it is _GAP_SHARE·κ − e: just inside the gap's ends, whatever the rounding.
_GAP_SHARE = 0.49
# Without, it is _ROUNDING_SHARE·e. That is below e, which the certificate allows beyond the gap,
# and far above the actual errors, since e is a worst case.
_ROUNDING_SHARE = 0.75
# With ξ = αρ/5 the gap is a tenth of ρ.
_DEFAULT_XI_DIVISOR = 5
# With a mean weight this large, a level acts as one that is most of an order coarser.
_HEAVY_WEIGHT = 5
# With one this small, a default level would be close to the limit of double precision.
_TINY_WEIGHT = 1e-6


class Band(NamedTuple):
    """r/d within `width` of `aim` on the support, and at most `ceiling` everywhere."""

    aim: float
    width: float

    @property
    def floor(self) -> float:
        return self.aim - self.width

    @property
    def ceiling(self) -> float:
        return self.aim + self.width

    def miss(self, found: Measurement) -> float:
        """How far the worst residue lies outside. Not positive when all lie inside."""
        return max(found.max_residue - self.ceiling, self.floor - found.min_inside)


class Goal(NamedTuple):
    """λ ≤ r/d on the support and r/d ≤ λ + κ everywhere, with λ the `level` and κ the `gap`."""

    level: float
    gap: float
    xi: float | None = None
    """The tolerance of the l1 objective, 0 for the minimizer itself; None for PageRank."""
    narrowing: float = 1.0
    """The share of the gap that the band takes. A narrow band costs more, and leaves less of the
    vector to the order in which the nodes are relaxed."""

    @classmethod
    def ppr(cls, eps: float) -> Goal:
        return cls(eps / 2, eps / 2)

    @classmethod
    def l1(cls, alpha: float, rho: float, xi: float | None = None) -> Goal:
        """The goal of `l1`. ψ − ψ* ≤ ακ plus rounding, so κ = ξ/2α leaves half for that."""
        xi = alpha * rho / _DEFAULT_XI_DIVISOR if xi is None else xi
        return cls(rho, min(rho, xi / (2 * alpha)), xi)

    @property
    def eps(self) -> float:
        """The vector is an ε-approximate PageRank vector for this ε."""
        return 2 * self.level

    @property
    def option(self) -> tuple[str, float]:
        """The keyword and the value by which a user asks for this goal."""
        return ("eps", self.eps) if self.xi is None else ("rho", self.level)

    @property
    def most_rounding(self) -> float:
        """The greatest e for which 0 ≤ r ≤ εd can be shown: ε/8 when the gap is ε/2.

        A residue may lie e from the middle of the gap, and be measured e wrong. That must stay
        under ε = 2λ, so 2e ≤ λ − κ/2; and then it stays above 0 too.
        """
        return (self.level - self.gap / 2) / 2

    def band(self, rounding: float = 0.0) -> Band:
        """The middle of the gap, clear of its ends by the rounding error where there is room."""
        self.check_rounding(rounding)
        rounding = max(rounding, math.ulp(self.level))
        width = max(_GAP_SHARE * self.narrowing * self.gap - rounding, _ROUNDING_SHARE * rounding)
        return Band(self.level + self.gap / 2, width)

    def check_rounding(self, rounding: float) -> None:
        if not rounding <= self.most_rounding:
            raise RoundingError(self, rounding)

    def scaled(self, level: float) -> Goal:
        """The same kind of goal at another level."""
        factor = level / self.level
        return Goal(level, factor * self.gap, self.xi and factor * self.xi)


class RoundingError(QueryError):
    """A goal is finer than double precision can certify. `Diffusion` adds the advice."""

    def __init__(self, goal: Goal, rounding: float) -> None:
        super().__init__(goal, rounding)
        self.goal, self.rounding = goal, rounding

    def __str__(self) -> str:
        return (
            f"Rounding errors in the residue reach {self.rounding:.2g}, so this vector cannot be "
            "certified in double precision."
        )


class DefaultLevel(float):
    """The default of ε or ρ, which unlike a given value may yield to the graph's weights."""

    def for_graph(self, graph: Graph, name: str) -> tuple[float, list[str]]:
        """The level to use, and a note if it is not this one."""
        unit = mean_weight(graph)
        if unit >= _TINY_WEIGHT or graph.directed:
            return float(self), []
        suited = float(f"{self / unit:.0e}")
        return suited, [
            f"The mean edge weight is {unit:.3g}, too light for the default {name} {self:g}. "
            f"Used {option(name, suited)}, which suits these weights."
        ]


def mean_weight(graph: Graph) -> float:
    return graph.volume / len(graph.indices)


def spreading_level(zero_level: float) -> float:
    """An ε or ρ at which mass spreads a little, given the greatest s/d."""
    return float(f"{zero_level / 10:.1g}")


def zero_vector_advice(zero_level: float, goal: Goal) -> str:
    name, given = goal.option
    return (
        f"The vector is zero: at {option(name, given)} no seed holds enough mass for its degree. "
        f"Use {option(name, spreading_level(zero_level))} or less."
    )


def heavy_weights_advice(graph: Graph, rho: float, zero_level: float) -> list[str]:
    """A note if `rho`, which suits weights near 1, is coarse for this graph's."""
    unit = mean_weight(graph)
    if unit < _HEAVY_WEIGHT:
        return []
    suited = min(float(f"{rho / unit:.0e}"), spreading_level(zero_level))
    return [
        f"The mean edge weight is {unit:.3g}, so the default rho {rho:g} acts as {rho * unit:.2g} "
        f"does without weights. {option('rho', suited)} suits these weights."
    ]
