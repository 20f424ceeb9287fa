"""The promises, checked against residues that were recomputed from the vector alone.

Since L is an M-matrix, r ≥ λd on the support puts x below the minimizer x*(λ): its support lies
inside the minimizer's, and Σp + Σr = 1 bounds its volume by 1/λ.
"""

from __future__ import annotations

from lclust.core.results import Certificate
from lclust.diffusion._certificate import Measurement, residues_hold
from lclust.diffusion.goal import Goal


def certify(found: Measurement, goal: Goal, alpha: float) -> Certificate:
    holds = residues_hold(found, goal.level, goal.gap, goal.most_rounding)
    bound = None
    if goal.xi is not None:
        bound = gap_bound(found, goal.level, alpha)
        # For the minimizer itself, the residues above are its optimality conditions.
        holds = holds and (goal.xi == 0 or bound <= goal.xi)
    return as_certificate(found, holds, bound)


def as_certificate(found: Measurement, holds: bool, bound: float | None = None) -> Certificate:
    least, greatest, unresolved = found.min_residue, found.max_residue, found.unresolved_mass
    return Certificate(holds, least, greatest, found.rounding, found.mass_error, bound, unresolved)


def gap_bound(found: Measurement, rho: float, alpha: float) -> float:
    """ψ(x) − ψ* ≤ α(τ − Σ(r − ρd)x), by convexity and ‖Dx*‖₁ ≤ 1, with τ = max(r/d − ρ)⁺."""
    tau = max(0.0, found.max_residue - rho)
    slack = found.residue_product - rho * found.mass
    return alpha * (max(0.0, tau - slack) + 2 * found.rounding)


def objective(found: Measurement, rho: float, alpha: float) -> float:
    """ψ(x) = ½xᵀLx − αsᵀx + αρ‖Dx‖₁, through Lx = α(s − r)."""
    return alpha * (rho * found.mass - (found.seed_product + found.residue_product) / 2)
