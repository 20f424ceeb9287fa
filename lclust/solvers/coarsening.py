"""One level's prolongator: pyamg's aggregates, smoothed by pyamg's damped Jacobi step."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyamg.aggregation import jacobi_prolongation_smoother, standard_aggregation
from pyamg.relaxation.relaxation import gauss_seidel
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

# Two rows may share an aggregate if their entry is at least this share of the greatest of each.
_STRONG = 0.3
# A row is smoothed along its entries of at least this share of its greatest.
_SMOOTHED = 0.5
# Smoothing a row with more entries than this would fill in the next level.
_HUB_ENTRIES = 64
# Aggregates of neighbours hold 40% or more of a mesh's links, and under 30% of an expander's.
_INNER_SHARE = 1 / 3
_SAMPLE = 2000
# Smaller aggregates hold few links in any graph.
_LEAST_SIZE = 5
# A random vector's mean on 10⁴ nodes is 1% of its size. At degree 8 a sweep halves the rest, and
# so many leave it a few hundredths of that mean.
_SWEEPS = 12
# A link is level if its ends differ by at most this share of the vector's mean size.
_LEVEL = 0.04
# In an expander nearly all links are level. In a mesh a tenth of them are.
_LEVEL_SHARE = 0.9


def has_weak_entries(matrix: Any) -> bool:
    """Whether the entries off the diagonal differ enough for their size to matter."""
    couplings = matrix.data[matrix.data < 0]
    return bool(len(couplings) and couplings.max() > _STRONG * couplings.min())


def prolongators(matrix: Any, by_strength: bool, finest: bool) -> tuple[Any, Any]:
    """The plain prolongator, with one column an aggregate, and the smoothed one."""
    if by_strength:
        plain, operator = _follow_strong_entries(matrix)
    else:
        plain, operator = standard_aggregation(matrix)[0].astype(np.float64), matrix
    if finest and expands(matrix, plain) and (whole := whole_expanders(matrix)) is not None:
        return whole, whole
    lengths = np.diff(operator.indptr)
    if lengths.max() > _HUB_ENTRIES:
        operator = _select(operator, np.repeat(lengths <= _HUB_ENTRIES, lengths))
    # Local weighting needs no spectral radius, whose estimate draws random numbers.
    return plain, jacobi_prolongation_smoother(operator, plain, None, None, weighting="local")


def _follow_strong_entries(matrix: Any) -> tuple[Any, Any]:
    """The aggregates, and the matrix to smooth with, when entries differ by orders of magnitude.

    pyamg's own measures of strength let a light row join two heavy clusters in one aggregate,
    which no smoother can then tell apart. Here a tie must be strong for both of its rows.
    """
    order = matrix.shape[0]
    rows = np.repeat(np.arange(order), np.diff(matrix.indptr))
    coupling = np.maximum(-matrix.data, 0)
    greatest = np.maximum.reduceat(coupling, matrix.indptr[:-1])
    # A row's sum ties it to zero. In an aggregate, such a row would hold all the others there.
    held = np.maximum(greatest, np.add.reduceat(matrix.data, matrix.indptr[:-1]))
    mutual = coupling > _STRONG * np.maximum(held[rows], held[matrix.indices])
    aggregates, _ = standard_aggregation(_select(matrix, mutual))

    # A row with no such tie follows its strongest entries to a row that has one.
    placed = np.diff(aggregates.indptr) > 0
    strongest = (coupling == held[rows]) & (coupling > 0) & ~placed[rows]
    leader = np.arange(order)
    leader[rows[strongest]] = matrix.indices[strongest]
    for _ in range(order.bit_length()):
        if np.array_equal(further := leader[leader], leader):
            break
        leader = further

    on_diagonal = rows == matrix.indices
    kept = on_diagonal | (coupling >= _SMOOTHED * greatest[rows])
    operator = _select(matrix, kept)
    # What is left out goes onto the diagonal, so that constant vectors stay constant.
    operator.data[on_diagonal[kept]] += np.bincount(rows[~kept], matrix.data[~kept], order)
    return aggregates[leader].astype(np.float64), operator


def _select(matrix: Any, kept: NDArray[np.bool_]) -> Any:
    indptr = np.concatenate(([0], np.cumsum(kept)))[matrix.indptr].astype(np.int32)
    return csr_array((matrix.data[kept], matrix.indices[kept], indptr), shape=matrix.shape)


def expands(matrix: Any, aggregates: Any) -> bool:
    """Whether few links stay inside these aggregates of neighbours."""
    order = matrix.shape[0]
    if order < _LEAST_SIZE * aggregates.shape[1] or not aggregates.nnz:
        return False
    entries = np.random.default_rng(0).integers(matrix.nnz, size=_SAMPLE)
    rows, columns = matrix.indptr.searchsorted(entries, "right") - 1, matrix.indices[entries]
    own, far = (aggregates.indices.take(aggregates.indptr[v], mode="clip") for v in (rows, columns))
    return bool(np.sum((own == far) & (rows != columns)) < _INNER_SHARE * np.sum(rows != columns))


def whole_expanders(matrix: Any) -> Any:
    """A plain prolongator with one column an expander, or None if the graph is not made of them.

    Relaxation evens out an expander in a few sweeps, so one coarse unknown for all of it is enough.
    An aggregate of neighbours would instead reach across a bottleneck, and hide it from the coarse
    levels. Bottlenecks show as jumps in a relaxed vector, which Ron, Safro and Brandt call
    algebraic distance (Multiscale Modeling and Simulation 9, 2011).
    """
    order = matrix.shape[0]
    x = np.random.default_rng(0).random(order) - 0.5
    gauss_seidel(matrix, x, np.zeros(order), iterations=_SWEEPS)
    rows = np.repeat(np.arange(order, dtype=np.int32), np.diff(matrix.indptr))
    level = np.abs(x[rows] - x[matrix.indices]) <= _LEVEL * np.abs(x).mean()
    if np.count_nonzero(level) - order < _LEVEL_SHARE * (matrix.nnz - order):
        return None
    # A link that is not level becomes a loop.
    ends = np.where(level, matrix.indices, rows)
    links = csr_array((matrix.data, ends, matrix.indptr), matrix.shape)
    count, labels = connected_components(links, directed=True, connection="weak")
    return csr_array((np.ones(order), labels, np.arange(order + 1, dtype=np.int32)), (order, count))
