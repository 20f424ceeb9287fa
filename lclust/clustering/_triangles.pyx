"""The triangles on each of a node's edges, counted without scanning any hub's row."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

from lclust.diffusion._region cimport Region, damaged, edge_weight


cdef int64_t count_common(
    const int32_t* few, int64_t few_count, const int32_t* many, int64_t many_count
) noexcept nogil:
    """Both lists are sorted. Their entries are only compared, so a damaged one does no harm."""
    cdef int64_t i, middle, high, low = 0, common = 0
    if few_count > many_count:
        return count_common(many, many_count, few, few_count)
    for i in range(few_count):
        high = many_count - 1
        while low < high:
            middle = (low + high) // 2
            if many[middle] < few[i]:
                low = middle + 1
            else:
                high = middle
        common += many[low] == few[i]
    return common


def triangles_at_seed(Region region):
    """For each neighbour of the first seed: its row, the edge's weight, the neighbours that the
    two share, and its own number of neighbours."""
    if region.row[0].start < 0:
        region.load(0)
    cdef int64_t i, start, end, first = region.row[0].start, count = region.row[0].length
    cdef int32_t[::1] rows = np.empty(count, dtype=np.int32)
    cdef double[:, ::1] figures = np.empty((3, count))
    for i in range(count):
        rows[i] = region.node[region.target[first + i]]
    for i in range(count):
        start, end = region.graph_indptr[rows[i]], region.graph_indptr[rows[i] + 1]
        if not 0 <= start < end <= region.graph_indices.shape[0]:
            damaged(rows[i], "impossible offsets")
        figures[0, i] = edge_weight(region, first + i)
        figures[1, i] = count_common(&rows[0], count, &region.graph_indices[start], end - start)
        figures[2, i] = end - start
    return np.asarray(rows), *np.asarray(figures)
