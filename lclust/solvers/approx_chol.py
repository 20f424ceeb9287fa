"""Conjugate gradients preconditioned by randomized approximate Cholesky factors.

This is the kind of nearly linear solver that Wei and Yang's theorem assumes (Kyng and Sachdeva,
arXiv 1605.02353), in the practical form of Gao, Kyng and Spielman (arXiv 2303.00709).
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import ParameterError
from lclust.core.wording import option
from lclust.solvers._cg import conjugate_gradients
from lclust.solvers.system import Solution, System

try:
    import approx_chol
except ImportError as error:
    raise ParameterError(
        f"{option('solver', 'approx-chol')} needs the package of that name. "
        'In a clone of lclust, run: pip install ".[approx-chol]"'
    ) from error

# A fixed random seed, so that a query repeats. No dense blocks, whose failure would warn.
_CONFIG = approx_chol.Config(seed=0, backend=approx_chol.Backend.Approximate())
# These factors need tens of iterations. Past this many, they have stalled.
_MOST_ITERATIONS = 300
# The package does not report its factors' size, so counted work takes them as twice the matrix.
_FILL = 2


def solve_approx_chol(system: System, rhs: NDArray[np.float64], tolerance: float) -> Solution:
    """Factor, then iterate. The package holds the GIL, so Ctrl-C waits for the factors."""
    entries = len(system.data)
    try:
        factors = approx_chol.factorize(system.to_scipy(), _CONFIG)
    except ValueError:
        # Rounding has left a row short of diagonal dominance.
        return Solution(np.zeros_like(rhs), 0, False, entries)
    x, iterations, converged = conjugate_gradients(
        system, rhs, tolerance, _MOST_ITERATIONS, factors.solve
    )
    return Solution(x, iterations, converged, (iterations + 1) * (1 + _FILL) * entries)
