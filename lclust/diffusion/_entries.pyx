"""Read the support out of a region, in order."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from lclust.diffusion._region cimport Region


cdef int sort_marks(Region region, int32_t first, int32_t count, bint exactly) except -1:
    """Order the nodes in `marks[first:first + count]` by falling `spare`, which is positive.

    Each key is the value's leading bits with the node's number below them, since NumPy sorts
    plain integers several times faster than it sorts by a key. Unless `exactly`, values within
    about 1e-9 count as ties, which go to the node found first.
    """
    cdef int32_t i
    cdef int32_t* nodes = region.marks + first
    cdef uint64_t bits, mask = (1 << 22) - 1
    if count < 2:
        return 0
    while mask < <uint64_t>region.size:
        mask = 2 * mask + 1
    array = np.empty(count, np.uint64)
    cdef uint64_t[::1] keys = array
    for i in range(count):
        memcpy(&bits, &region.spare[nodes[i]], sizeof(double))
        # Rounded to nearest, so that round numbers lie far from a change of key.
        keys[i] = (~(bits + mask // 2) & ~mask) | nodes[i]
    array.sort()
    cdef bint falling = True
    for i in range(count):
        nodes[i] = keys[i] & mask
        falling &= i == 0 or region.spare[nodes[i]] <= region.spare[nodes[i - 1]]
    if exactly and not falling:
        order = np.asarray(<int32_t[:count]>nodes)
        values = np.asarray(<double[:region.size]>region.spare)[order]
        order[:] = order[np.argsort(-values, kind="stable")]
    return 0


def entries(Region region, int32_t most):
    """The rows, p and degrees of the `most` greatest entries of p."""
    cdef int32_t i, u, count = 0
    for u in range(region.size):
        region.marks[count] = u
        count += region.y[u] > 0
        region.spare[u] = region.alpha * region.degree[u] * region.y[u]
    sort_marks(region, 0, count, True)
    count = min(count, most)
    arrays = np.empty(count, np.int32), np.empty(count), np.empty(count)
    cdef int32_t[::1] rows = arrays[0]
    cdef double[::1] p = arrays[1], degrees = arrays[2]
    for i in range(count):
        u = region.marks[i]
        rows[i] = region.node[u]
        p[i] = region.spare[u]
        degrees[i] = region.degree[u]
    return arrays
