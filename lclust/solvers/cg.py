"""Conjugate gradients with the diagonal as preconditioner."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lclust.solvers._cg import conjugate_gradients
from lclust.solvers.system import Solution, System


def solve_cg(
    system: System, rhs: NDArray[np.float64], tolerance: float, budget: int | None = None
) -> Solution:
    """Iterate at most `budget` times. Without rounding, one iteration an unknown would do."""
    budget = 4 * len(rhs) + 100 if budget is None else budget
    x, iterations, converged = conjugate_gradients(system, rhs, tolerance, budget)
    return Solution(x, iterations, converged, iterations * len(system.data))
