"""One pass over a whole graph that checks its rows and finds its components.

SciPy's `connected_components` trusts the rows, which may come from a damaged file, and would copy
a mapped graph into a float64 matrix and its transpose. This takes 8 bytes a node.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef inline int32_t root(int32_t* parents, int32_t node) noexcept nogil:
    while parents[node] >= 0:
        if parents[parents[node]] >= 0:
            parents[node] = parents[parents[node]]
        node = parents[node]
    return node


cdef inline void join(int32_t* parents, int32_t node, int32_t other) noexcept nogil:
    cdef int32_t big = root(parents, node), small = root(parents, other)
    if big != small:
        if parents[big] > parents[small]:
            big, small = small, big
        parents[big] += parents[small]
        parents[small] = big


def component_sizes(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const double[::1] weights,
    const double[::1] degrees,
    bint directed,
):
    """The size of each component, whatever the arcs' directions.

    Raises ValueError with the fault if the rows are no graph.
    """
    cdef Py_ssize_t nodes = degrees.shape[0], row
    # A root holds minus the size of its component.
    forest = np.full(nodes, -1, dtype=np.int32)
    cdef int32_t[::1] parents = forest
    # Rows are sorted, so each edge's mirror is the next unmatched entry of its higher end.
    cdef int32_t[::1] matched = np.zeros(nodes, dtype=np.int32)
    cdef bint weighted = weights is not None
    cdef int64_t at, mirror
    cdef int32_t other, previous
    cdef double total, weight
    with nogil:
        for row in range(nodes):
            if not 0 <= indptr[row] <= indptr[row + 1] <= indices.shape[0]:
                raise ValueError("a row's offset is out of range")
        for row in range(nodes):
            total, previous = 0, -1
            for at in range(indptr[row], indptr[row + 1]):
                other = indices[at]
                if not previous < other < nodes or other == row:
                    raise ValueError("a neighbour is out of range or out of order")
                weight = weights[at] if weighted else 1
                if not 0 < weight < INFINITY:
                    raise ValueError("a weight is not positive and finite")
                total += weight
                previous = other
                if at % (1 << 20) == 0:
                    with gil:
                        PyErr_CheckSignals()
                if at < indptr[row] + matched[row]:
                    continue
                if not directed:
                    mirror = indptr[other] + matched[other]
                    if other < row or mirror >= indptr[other + 1] or indices[mirror] != row:
                        raise ValueError("an edge is missing from one of its ends")
                    if weighted and weights[mirror] != weight:
                        raise ValueError("an edge has two weights")
                    matched[other] += 1
                join(&parents[0], <int32_t>row, other)
            if not fabs(total - degrees[row]) <= 1e-6 * total:
                raise ValueError("a degree is not the sum of its row")
    return -forest[forest < 0]
