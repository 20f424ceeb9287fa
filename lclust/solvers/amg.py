"""Conjugate gradients preconditioned by smoothed-aggregation multigrid."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lclust.solvers._cg import conjugate_gradients
from lclust.solvers.hierarchy import Hierarchy, build_hierarchy
from lclust.solvers.reuse import carried_over
from lclust.solvers.system import Solution, System

# A good hierarchy needs ten or twenty iterations. Past this many, it has stalled.
_MOST_ITERATIONS = 200
# A carried hierarchy that needs more than this has cost as much as a new one.
_CARRIED_ITERATIONS = 12


class Multigrid:
    """Solves a run of systems, and keeps its hierarchy while they stay alike."""

    def __init__(self) -> None:
        self._built: tuple[Hierarchy, NDArray[np.intp]] | None = None

    def __call__(self, system: System, rhs: NDArray[np.float64], tolerance: float) -> Solution:
        matrix = system.to_scipy()
        hierarchy = self._built and carried_over(*self._built, matrix, system.unknowns)
        carried = hierarchy is not None
        if hierarchy is None:
            self._built = None  # Free the old levels before the new ones are made.
            hierarchy = build_hierarchy(matrix)
            self._built = hierarchy, system.unknowns
        x, iterations, converged = conjugate_gradients(
            system, rhs, tolerance, _MOST_ITERATIONS, hierarchy.cycle
        )
        if carried and iterations > _CARRIED_ITERATIONS:
            self._built = None
        return Solution(x, iterations, converged, iterations * (hierarchy.entries + matrix.nnz))
