"""What a vector must satisfy, and the band of residues that the methods steer into."""

from __future__ import annotations

import math
from typing import NamedTuple

from lclust.diffusion._certificate import Measurement
from lclust.errors import QueryError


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

    @classmethod
    def ppr(cls, eps: float) -> Goal:
        return cls(eps / 2, eps / 2)

    @classmethod
    def l1(cls, alpha: float, rho: float, xi: float | None = None) -> Goal:
        xi = alpha * rho / 5 if xi is None else xi
        return cls(rho, min(rho, xi / (2 * alpha)), xi)

    @property
    def eps(self) -> float:
        """The vector is an ε-approximate PageRank vector for this ε."""
        return 2 * self.level

    def band(self, rounding: float = 0.0) -> Band:
        """The middle of the gap, clear of its ends by the rounding error where there is room."""
        if not rounding <= self.eps / 8:
            option, least = ("--eps", 8) if self.xi is None else ("--rho", 4)
            raise QueryError(
                f"Rounding errors in the residue reach {rounding:.2g}, so this vector cannot be "
                f"certified in double precision. Use a larger --alpha, or {option} above "
                f"{2 * least * rounding:.2g}."
            )
        rounding = max(rounding, math.ulp(self.level))
        return Band(self.level + self.gap / 2, max(0.49 * self.gap - rounding, 0.75 * rounding))
