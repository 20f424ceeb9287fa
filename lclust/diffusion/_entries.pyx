"""Read the support out of a region, in order."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

import numpy as np

from lclust.diffusion._certificate cimport Measurement
from lclust.diffusion._region cimport Region, graph_degree

cdef object empty = np.empty
cdef object INT32 = np.dtype(np.int32), UINT64 = np.dtype(np.uint64)


cdef enum:
    FEW = 40  # Up to here, counting ranks costs less than a call to NumPy.


cdef void sort_few(uint64_t* keys, int32_t count) noexcept nogil:
    """Each of the distinct keys goes to its rank, which takes no branch."""
    cdef uint64_t[FEW] given
    cdef int32_t i, j, rank
    memcpy(given, keys, count * sizeof(uint64_t))
    for i in range(count):
        rank = 0
        for j in range(count):
            rank += given[j] < given[i]
        keys[rank] = given[i]


cdef bint settle_near_ties(int32_t* nodes, int32_t count, const double* values) noexcept nogil:
    """Insertion sort by falling value. Gives up, and says so, if the order is far from it."""
    cdef int32_t i, at, u
    cdef int64_t moves = 0
    for i in range(1, count):
        u, at = nodes[i], i
        while at and values[nodes[at - 1]] < values[u]:
            nodes[at] = nodes[at - 1]
            at -= 1
        nodes[at] = u
        moves += i - at
        if moves > 16 * <int64_t>count:
            return False
    return True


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
    cdef uint64_t[FEW] few
    array = empty(count, UINT64) if count > FEW else None
    cdef uint64_t* keys = <uint64_t*>address(array) if count > FEW else few
    for i in range(count):
        memcpy(&bits, &region.spare[nodes[i]], sizeof(double))
        # Rounded to nearest, so that round numbers lie far from a change of key.
        keys[i] = (~(bits + mask // 2) & ~mask) | nodes[i]
    if count > FEW:
        array.sort()
    else:
        sort_few(keys, count)
    for i in range(count):
        nodes[i] = keys[i] & mask
    if exactly and not settle_near_ties(nodes, count, region.spare):
        order = np.asarray(<int32_t[:count]>nodes)
        values = np.asarray(<double[:region.size]>region.spare)[order]
        order[:] = order[np.argsort(-values, kind="stable")]
    return 0


cdef double kth_greatest(double* values, int32_t count, int32_t k) noexcept nogil:
    """Quickselect, with k counted from 0. Its swaps need no branch, which could not be predicted."""
    cdef int32_t i, above, level
    cdef double pivot, value, a, b, c
    while count > 1:
        a, b, c = values[count // 4], values[count // 2], values[count - 1 - count // 4]
        pivot = max(min(a, b), min(max(a, b), c))
        above = 0
        for i in range(count):
            value = values[i]
            values[i], values[above] = values[above], value
            above += value > pivot
        if k < above:
            count = above
            continue
        level = above
        for i in range(above, count):
            value = values[i]
            values[i], values[level] = values[level], value
            level += not value < pivot
        if k < level:
            return pivot
        values, count, k = values + level, count - level, k - level
    return values[0]


cdef int32_t select_leaders(Region region, int32_t most, int32_t skipped) noexcept nogil:
    """Put the nodes of the `most` greatest entries of p into `marks`, and return their number.

    The first `skipped` nodes are left out. Ties go to the node found first.
    """
    cdef int32_t i, u, count = 0, kept = 0, ties = most
    cdef double value, least
    for u in range(skipped, region.size):
        region.marks[count] = u
        count += region.y[u] > 0
    if count <= most:
        return count
    for i in range(count):
        region.spare[i] = entry(region, region.marks[i])
    least = kth_greatest(region.spare, count, most - 1)
    for i in range(most):
        ties -= region.spare[i] > least
    for i in range(count):
        u = region.marks[kept] = region.marks[i]
        value = entry(region, u)
        kept += (value > least) | ((value == least) & (ties > 0))
        ties -= value == least
    return kept


cpdef tuple entries(Region region, most, int32_t skipped):
    """The rows, p and degrees of the `most` greatest entries of p, which is at least 1.

    The first `skipped` nodes, such as the seeds, are left out.
    """
    cdef int32_t i, u, count = select_leaders(region, min(most, region.size), skipped)
    for i in range(count):
        region.spare[region.marks[i]] = entry(region, region.marks[i])
    sort_marks(region, 0, count, True)
    arrays = empty(count, INT32), empty(count), empty(count)
    cdef int32_t* rows = <int32_t*>address(arrays[0])
    cdef double* p = <double*>address(arrays[1])
    cdef double* degrees = <double*>address(arrays[2])
    for i in range(count):
        u = region.marks[i]
        rows[i] = region.node[u]
        p[i] = region.spare[u]
        degrees[i] = graph_degree(region, u)
    return arrays


cdef class Ranks:
    """What the certificate proves of a list of leading entries."""


cdef struct Bounds:
    # Limits on (pr − p)/d and on the sum of pr − p, and the rounding errors of r/d and of s.
    double least, greatest, missing, rounding, unresolved


cdef inline double at_least(Region region, int32_t u, Bounds bounds) noexcept nogil:
    """The error e = pr − p solves e = αr + (1 − α)AD⁻¹e, so r gives its first term exactly."""
    cdef double own = region.r[u] - bounds.rounding * region.degree[u]
    cdef double further = bounds.least * region.degree[u]
    return entry(region, u) + region.alpha * max(0.0, own) + further - bounds.unresolved


cdef inline double at_most(Region region, int32_t u, Bounds bounds) noexcept nogil:
    cdef double own = region.r[u] + bounds.rounding * region.degree[u]
    cdef double further = min(bounds.missing, bounds.greatest * region.degree[u])
    return entry(region, u) + region.alpha * own + further + bounds.unresolved


cpdef Ranks judge_ranks(
    Region region,
    Measurement found,
    leaders,
    int32_t count,
    int32_t skipped,
    double max_degree,
    double tie,
    double shrink,
):
    """Judge the first `count` rows of `leaders`, against all nodes but the first `skipped`.

    An entry is sure if no node after it, in the region or outside, can exceed `tie` times it. It
    needs recomputed residues. A `shrink` below 1 predicts the outcome at a finer ε, and proves
    nothing.
    """
    cdef Ranks ranks = Ranks.__new__(Ranks)
    cdef int32_t i, u
    cdef const int32_t* rows = <int32_t*>address(leaders)
    cdef bint closed = region.loaded_count == region.size
    cdef double damping = 1 - region.alpha, high, last = INFINITY, outsider = 0
    cdef Bounds bounds = Bounds(
        0, INFINITY, shrink * damping * found.missing_mass, found.rounding, found.unresolved_mass
    )
    if not region.directed:
        bounds.greatest = shrink * damping * (found.max_residue + found.rounding)
        if closed:
            bounds.least = damping * max(0.0, found.min_residue - found.rounding)
    ranks.sure = count = min(count, len(leaders))
    ranks.listed_degree = ranks.unlisted_degree = INFINITY

    for u in range(region.size):
        region.marks[u] = u >= skipped
    for i in range(count):
        u = region.slot[rows[i]] - 1
        region.marks[u] = False
        if at_most(region, u, bounds) > tie * last:
            ranks.listed_degree = min(ranks.listed_degree, region.degree[u])
        last = min(last, at_least(region, u, bounds))

    cdef double rival = 0
    if not closed:  # A node that the query has not touched may have any degree.
        rival = min(bounds.missing, bounds.greatest * max_degree) + bounds.unresolved
    if rival > tie * last:
        ranks.unlisted_degree = max(0.0, tie * last - bounds.unresolved) / bounds.greatest
    for u in range(region.size):
        if region.marks[u]:
            high = at_most(region, u, bounds)
            rival = max(rival, high)
            if high > tie * last:
                ranks.unlisted_degree = min(ranks.unlisted_degree, region.degree[u])
                outsider = max(outsider, at_least(region, u, bounds))
    ranks.plausible = outsider <= tie * last

    for i in range(count - 1, -1, -1):
        u = region.slot[rows[i]] - 1
        if tie * at_least(region, u, bounds) < rival:
            ranks.sure = i
        rival = max(rival, at_most(region, u, bounds))
    return ranks
