"""A seed's companions: the neighbours that move in the same circle as it does.

A vector from the seed alone escapes along its edges to other communities. From the seed and its
companions together less escapes, and their community is ranked more sharply.
"""

from libc.math cimport rint, sqrt
from libc.stdint cimport int32_t, int64_t, uint32_t

from lclust.diffusion._region cimport Region, damaged, edge_weight

from lclust import clustering

cdef double RTOL = clustering.RTOL
cdef double SHARE_OF_BEST = 0.75
# A larger hub belongs to no one circle, and counting its triangles would cost the square of this.
cdef int64_t MOST_NEIGHBOURS = 1000
# Closeness is ranked in this many steps, so that the weights' unit breaks no tie.
cdef double STEPS = 1e9
# A binary search in a neighbour's row costs about as much as reading this many of its entries.
cdef int64_t SEARCH_COST = 16


cdef int64_t triangles(Region region, int64_t start, int64_t end) noexcept nogil:
    """The neighbours that a row shares with the seed. A hub's row is searched, and never scanned."""
    cdef const int32_t* row = &region.graph_indices[start]
    cdef int64_t i, middle, high, low = 0, common = 0
    cdef uint32_t node_count = region.graph_degrees.shape[0]
    if end - start <= SEARCH_COST * region.size:
        for i in range(end - start):
            # The region holds the seed, in slot 1, and its neighbours.
            common += <uint32_t>row[i] < node_count and region.slot[row[i]] > 1
        return common
    for i in range(1, region.size):
        high = end - start - 1
        while low < high:
            middle = (low + high) // 2
            if row[middle] < region.node[i]:
                low = middle + 1
            else:
                high = middle
        common += row[low] == region.node[i]
    return common


def seed_and_companions(Region region, double volume):
    """The rows of a new region's one seed and its companions, the closest first, up to `volume`.

    A neighbour's closeness is the edge's weight times the cosine of the two closed
    neighbourhoods. A companion has most of the best closeness, and a triangle with the seed.
    """
    cdef int32_t v, seed = region.node[0]
    cdef int64_t e, start, end
    cdef double closeness, best = 0
    rows = [seed]
    if region.graph_indptr[seed + 1] - region.graph_indptr[seed] > MOST_NEIGHBOURS:
        return rows
    region.load(0)
    for e in range(region.row[0].length):
        v = region.target[e]
        start, end = region.graph_indptr[region.node[v]], region.graph_indptr[region.node[v] + 1]
        if not 0 <= start < end <= region.graph_indices.shape[0]:
            damaged(region.node[v], "impossible offsets")
        region.marks[v] = triangles(region, start, end)
        region.spare[v] = edge_weight(region, e) * (region.marks[v] + 2) / sqrt(end - start + 1)
        best = max(best, region.spare[v])
    close = []
    for v in range(1, region.size):
        closeness = rint(region.spare[v] / best * STEPS)
        if region.marks[v] and closeness >= SHARE_OF_BEST * STEPS:
            close.append((-closeness, v))
    close.sort()
    volume = volume * (1 + RTOL) - region.degree[0]
    for _, v in close:
        volume -= region.degree[v]
        if volume < 0:
            break
        rows.append(region.node[v])
    return rows
