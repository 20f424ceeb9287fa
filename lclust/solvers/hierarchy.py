"""pyamg's smoothed aggregation, composed from its parts so that every level stays in CSR.

`pyamg.smoothed_aggregation_solver` spends most of its time on block matrices, and by default
draws from NumPy's global random state.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyamg.relaxation.relaxation import gauss_seidel

from lclust.solvers.coarsening import has_weak_entries, prolongators
from lclust.solvers.direct import factorize, interruptibly

_COARSEST_ORDER = 400
# On a graph that expands fast, smoothing multiplies the entries. Past this factor it is left out.
_MOST_FILL = 2.5
# A level with at most this share of the entries of the one above is visited twice.
_W_SHARE = 0.4
# Up to this size, each step of the set-up returns to Python in a fraction of a second.
_QUICK_ENTRIES = 2_000_000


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
        entries = 0
        for depth, level in reversed(list(enumerate(self.levels))):
            entries *= 1 + self._revisits(depth)
            entries += 3 * level.matrix.nnz + 2 * level.prolongator.nnz
        return entries

    def _revisits(self, depth: int) -> bool:
        """A W-cycle keeps the iterations from rising with the size, where it costs little."""
        below = self.levels[depth + 1 : depth + 2]
        return bool(below) and below[0].matrix.nnz <= _W_SHARE * self.levels[depth].matrix.nnz

    def cycle(self, rhs: NDArray[np.float64], depth: int = 0) -> NDArray[np.float64]:
        """One multigrid cycle. It is symmetric and positive definite, as CG needs."""
        if depth == len(self.levels):
            return np.zeros_like(rhs) if self.coarsest is None else self.coarsest.solve(rhs)
        matrix, prolongator, restrictor = self.levels[depth]
        x = np.zeros_like(rhs)
        gauss_seidel(matrix, x, rhs, sweep="forward")
        residual = matrix @ x
        np.subtract(rhs, residual, out=residual)
        coarse_rhs = restrictor @ residual
        correction = self.cycle(coarse_rhs, depth + 1)
        if self._revisits(depth):
            coarse_rhs -= self.levels[depth + 1].matrix @ correction
            correction += self.cycle(coarse_rhs, depth + 1)
        x += prolongator @ correction
        gauss_seidel(matrix, x, rhs, sweep="backward")
        return x


def build_hierarchy(matrix: Any) -> Hierarchy:
    coarsen = partial(_coarsen, matrix)
    levels, coarsest = coarsen() if matrix.nnz <= _QUICK_ENTRIES else interruptibly(coarsen)
    return Hierarchy(levels, None if coarsest is None else factorize(coarsest))


def _coarsen(matrix: Any) -> tuple[list[Level], Any]:
    """The levels, and the matrix below the last of them, if there is one."""
    by_strength = has_weak_entries(matrix)
    levels: list[Level] = []
    while not levels or matrix.shape[0] > _COARSEST_ORDER:
        plain, prolongator = prolongators(matrix, by_strength, finest=not levels)
        product = matrix @ prolongator
        if product.nnz > _MOST_FILL * matrix.nnz:
            prolongator, product = plain, matrix @ plain
        levels.append(Level(matrix, prolongator, prolongator.T.tocsr()))
        if not plain.nnz or plain.shape[1] == matrix.shape[0]:
            return levels, None
        matrix = levels[-1].restrictor @ product
        if not np.all(matrix.diagonal() > 0):
            # Rounding has eaten a diagonal entry: this level would do harm.
            return levels, None
    return levels, matrix
