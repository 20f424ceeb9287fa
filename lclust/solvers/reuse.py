"""Carry a hierarchy over to a system that differs from its own by a few rows.

The last rounds of a query move a handful of nodes, and set-up is half the cost of a solve. The
finest level smooths with the new matrix, so new rows are still corrected; the coarse levels
stay. The cycle remains symmetric and positive definite, so at worst CG takes longer.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lclust.solvers.hierarchy import Hierarchy, Level

# The share of rows that may have come or gone since the hierarchy was built.
_MOST_CHANGE = 0.02


def carried_over(
    hierarchy: Hierarchy, built_on: NDArray[np.intp], matrix: Any, unknowns: NDArray[np.intp]
) -> Hierarchy | None:
    """The hierarchy fitted to `matrix`, or None if too much has changed."""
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
