"""The edges at a set of nodes, and its connected pieces."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

from lclust.diffusion._entries cimport address
from lclust.diffusion._region cimport Region, count_work, edge_weight


cdef int load_seeds(Region region) except -1 nogil:
    cdef int32_t u
    for u in range(region.seed_count):
        if region.row[u].start < 0:
            region.load(u)
            count_work(region, region.row[u].length)
    return 0


def edges_at_seeds(Region region):
    """The graph's row of each local number; then each edge's lower end, higher end and weight."""
    load_seeds(region)
    cdef int32_t[::1] lower = np.empty(region.edge_count, dtype=np.int32)
    cdef int32_t[::1] higher = np.empty(region.edge_count, dtype=np.int32)
    cdef double[::1] weights = np.empty(region.edge_count)
    cdef int32_t u
    cdef int64_t e, count = 0
    with nogil:
        for u in range(region.seed_count):
            for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
                if u < region.target[e]:
                    lower[count] = u
                    higher[count] = region.target[e]
                    weights[count] = edge_weight(region, e)
                    count += 1
            count_work(region, region.row[u].length)
    rows = np.array(<int32_t[:region.size]>region.node)
    return rows, np.asarray(lower[:count]), np.asarray(higher[:count]), np.asarray(weights[:count])


def measure_pieces(Region region):
    """The connected pieces that the region's seeds form.

    Returns, for each seed, the first seed of its piece; and for each piece, that first seed with
    the piece's size, volume and cut.
    """
    load_seeds(region)
    numbers, figures = np.empty(region.seed_count, dtype=np.int32), []
    cdef int32_t* piece = <int32_t*>address(numbers)
    cdef int32_t* queue = region.marks
    cdef int32_t first, u, v, done, size
    cdef int64_t e
    cdef long double volume, cut
    for u in range(region.seed_count):
        piece[u] = -1
    for first in range(region.seed_count):
        if piece[first] >= 0:
            continue
        piece[first] = queue[0] = first
        done, size, volume, cut = 0, 1, 0, 0
        with nogil:
            while done < size:
                u = queue[done]
                done += 1
                volume += region.degree[u]
                for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
                    v = region.target[e]
                    if v >= region.seed_count:
                        cut += edge_weight(region, e)
                    elif piece[v] < 0:
                        piece[v], queue[size] = first, v
                        size += 1
                count_work(region, region.row[u].length)
        figures.append((first, size, <double>volume, <double>cut))
    return numbers, figures
