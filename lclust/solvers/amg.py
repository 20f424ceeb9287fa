"""Conjugate gradients preconditioned by smoothed-aggregation multigrid."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lclust.solvers._cg import conjugate_gradients
from lclust.solvers.hierarchy import Hierarchy, Level, build_hierarchy
from lclust.solvers.system import Solution, System

# A good hierarchy needs ten or twenty iterations. Past this many, it has stalled.
_MOST_ITERATIONS = 200
# A new hierarchy and its solve cost at least this many iterations, so a carried one gets no more.
_CARRIED_ITERATIONS = 15
# The share of rows that may have come or gone since the hierarchy was built.
_MOST_CHANGE = 0.02


class Multigrid:
    """Solves a run of systems, and keeps its hierarchy while they stay alike."""

    def __init__(self) -> None:
        self._built: tuple[Hierarchy, NDArray[np.intp]] | None = None
        self._carries = True

    def __call__(self, system: System, rhs: NDArray[np.float64], tolerance: float) -> Solution:
        matrix = system.to_scipy()
        carried = self._built and carried_over(*self._built, matrix, system.unknowns)
        if carried is None:
            return self._solve_anew(system, matrix, rhs, tolerance)
        first = _iterate(system, rhs, tolerance, _CARRIED_ITERATIONS, carried)
        if first.converged:
            return first
        # The new rows need coarse levels of their own, as those of later systems will.
        self._carries, carried = False, None
        rest = self._solve_anew(system, matrix, rhs - matrix @ first.x, tolerance)
        return Solution(
            first.x + rest.x,
            first.iterations + rest.iterations,
            rest.converged,
            first.entries_visited + rest.entries_visited,
        )

    def _solve_anew(
        self, system: System, matrix: Any, rhs: NDArray[np.float64], tolerance: float
    ) -> Solution:
        self._built = None  # Free the old levels before the new ones are made.
        hierarchy = build_hierarchy(matrix)
        if self._carries:
            self._built = hierarchy, system.unknowns
        return _iterate(system, rhs, tolerance, _MOST_ITERATIONS, hierarchy)


def _iterate(
    system: System, rhs: NDArray[np.float64], tolerance: float, most: int, hierarchy: Hierarchy
) -> Solution:
    x, iterations, converged = conjugate_gradients(system, rhs, tolerance, most, hierarchy.cycle)
    return Solution(x, iterations, converged, iterations * (hierarchy.entries + len(system.data)))


def carried_over(
    hierarchy: Hierarchy, built_on: NDArray[np.intp], matrix: Any, unknowns: NDArray[np.intp]
) -> Hierarchy | None:
    """The hierarchy fitted to `matrix`, or None if too much has changed.

    The last rounds of a query move a handful of nodes, and set-up is half the cost of a solve. The
    finest level smooths with the new matrix, so new rows are still corrected; the coarse levels
    stay. The cycle remains symmetric and positive definite, so at worst CG takes longer.
    """
    if abs(len(unknowns) - len(built_on)) > _MOST_CHANGE * len(built_on):
        return None
    old_row = np.full(max(built_on[-1], unknowns[-1]) + 1, -1, dtype=np.int32)
    old_row[built_on] = np.arange(len(built_on), dtype=np.int32)
    old_row = old_row[unknowns]
    kept = old_row >= 0
    if len(built_on) + len(unknowns) - 2 * np.count_nonzero(kept) > _MOST_CHANGE * len(built_on):
        return None
    rows = hierarchy.levels[0].prolongator[old_row[kept]]
    # A new unknown gets an empty row.
    indptr = rows.indptr[np.concatenate(([0], np.cumsum(kept)))]
    prolongator = csr_array((rows.data, rows.indices, indptr), (len(unknowns), rows.shape[1]))
    finest = Level(matrix, prolongator, prolongator.T)
    return Hierarchy([finest, *hierarchy.levels[1:]], hierarchy.coarsest)
