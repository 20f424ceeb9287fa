"""pyamg's smoothed aggregation, composed from its parts so that every level stays in CSR.

`pyamg.smoothed_aggregation_solver` spends most of its time on block matrices, and by default
draws from NumPy's global random state.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyamg.aggregation import jacobi_prolongation_smoother, standard_aggregation
from pyamg.relaxation.relaxation import gauss_seidel

from lclust.solvers.direct import factorize

_COARSEST_ORDER = 400
# Smoothing a row with more entries than this would fill in the next level.
_HUB_ENTRIES = 64
# An entry is strong when it is at least this share of its row's greatest.
_STRENGTH = 0.25


class Level(NamedTuple):
    matrix: Any
    prolongator: Any
    restrictor: Any


class Hierarchy(NamedTuple):
    levels: list[Level]
    coarsest: Any
    """The factors of the last coarse matrix, or None when there is nothing left to correct."""

    @property
    def entries(self) -> int:
        """The matrix entries that one cycle visits."""
        return sum(3 * level.matrix.nnz + 2 * level.prolongator.nnz for level in self.levels)

    def cycle(self, rhs: NDArray[np.float64], depth: int = 0) -> NDArray[np.float64]:
        """One V-cycle. It is symmetric and positive definite, as CG needs."""
        if depth == len(self.levels):
            return np.zeros_like(rhs) if self.coarsest is None else self.coarsest.solve(rhs)
        matrix, prolongator, restrictor = self.levels[depth]
        x = np.zeros_like(rhs)
        gauss_seidel(matrix, x, rhs, sweep="forward")
        residual = matrix @ x
        np.subtract(rhs, residual, out=residual)
        x += prolongator @ self.cycle(restrictor @ residual, depth + 1)
        gauss_seidel(matrix, x, rhs, sweep="backward")
        return x


def build_hierarchy(matrix: Any) -> Hierarchy:
    levels: list[Level] = []
    while not levels or matrix.shape[0] > _COARSEST_ORDER:
        aggregates, roots = standard_aggregation(matrix)
        prolongator = jacobi_prolongation_smoother(
            matrix, aggregates.astype(np.float64), None, None, weighting="local"
        )
        levels.append(Level(matrix, prolongator, prolongator.T.tocsr()))
        if not len(roots):
            return Hierarchy(levels, None)
        matrix = levels[-1].restrictor @ (matrix @ prolongator)
    return Hierarchy(levels, factorize(matrix))
