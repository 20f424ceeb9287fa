"""Cut L[S,S] out of a region."""

from libc.stdint cimport INT32_MAX, int32_t, int64_t

import numpy as np

from lclust.diffusion._region cimport Region, count_work, edge_weight
from lclust.errors import QueryError


def principal_submatrix(Region region, const Py_ssize_t[::1] members):
    """The CSR arrays of L on these nodes, with each row's diagonal entry first."""
    cdef int32_t u, column, count = members.shape[0]
    cdef int64_t i, e, entries = count
    for u in range(region.size):
        region.marks[u] = 0
    for i in range(count):
        u = members[i]
        if region.row[u].start < 0:
            region.load(u)
        region.marks[u] = i + 1
        entries += region.row[u].length
    if entries >= INT32_MAX:
        raise QueryError(
            "The active set has over 2^31 entries, more than the solvers index. "
            "Use a larger --eps or --rho."
        )
    arrays = np.empty(count + 1, np.int32), np.empty(entries, np.int32), np.empty(entries)
    cdef int32_t[::1] indptr = arrays[0], indices = arrays[1]
    cdef double[::1] data = arrays[2]
    cdef double coupling = region.alpha - 1
    with nogil:
        indptr[0] = entries = 0
        for i in range(count):
            u = members[i]
            indices[entries] = i
            data[entries] = region.degree[u]
            entries += 1
            for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
                column = region.marks[region.target[e]]
                indices[entries] = column - 1
                data[entries] = coupling * edge_weight(region, e)
                entries += column > 0
            indptr[i + 1] = entries
        count_work(region, entries)
    return arrays[0], arrays[1][:entries], arrays[2][:entries]
