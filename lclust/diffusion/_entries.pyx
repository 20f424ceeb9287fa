"""Read the support out of a region, in order."""

cimport cython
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
    """Sort distinct keys without a branch, by counting the smaller ones for each."""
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


@cython.final
cdef class ErrorBounds:
    """Limits on the true PageRank of each node, from recomputed residues. They last while r does.

    The error e = pr − p solves e = αr + (1 − α)AD⁻¹e. Its first term is known. The second sums to
    less than 1 − Σp, and in an undirected graph it is at most the greatest r/d times the degree.
    """

    def __cinit__(
        self, Region region, Measurement found, int32_t skipped, double max_degree, double shrink
    ):
        """The first `skipped` nodes are not ranked. A `shrink` below 1 predicts the limits at a
        finer ε, and proves nothing."""
        cdef bint closed = region.loaded_count == region.size
        cdef double damping = 1 - region.alpha
        self.region, self.skipped = region, skipped
        self.rounding, self.unresolved = found.rounding, found.unresolved_mass
        self.missing, self.greatest = shrink * damping * found.missing_mass, INFINITY
        if not region.directed:
            self.greatest = shrink * damping * (found.max_residue + found.rounding)
            self.least = damping * max(0.0, found.min_residue - found.rounding) if closed else 0
        if not closed:
            self.untouched = min(self.missing, self.greatest * max_degree) + self.unresolved

    cdef inline double low(self, int32_t u) noexcept:
        cdef double degree = self.region.degree[u]
        cdef double first = self.region.alpha * max(0.0, self.region.r[u] - self.rounding * degree)
        return entry(self.region, u) + first + self.least * degree - self.unresolved

    cdef inline double high(self, int32_t u) noexcept:
        cdef double degree = self.region.degree[u]
        cdef double first = self.region.alpha * (self.region.r[u] + self.rounding * degree)
        cdef double second = min(self.missing, self.greatest * degree)
        return entry(self.region, u) + first + second + self.unresolved

    cdef void rate_unlisted(self, const int32_t* rows, int32_t count) noexcept:
        """Put the upper limits into `spare`, with 0 for these rows."""
        cdef int32_t i, u
        for u in range(self.region.size):
            self.region.spare[u] = self.high(u)
        for i in range(count):
            self.region.spare[self.region.slot[rows[i]] - 1] = 0

    cpdef int32_t sure_ranks(self, leaders, int32_t count, double tie) except -1:
        """How many of the first `count` rows of `leaders` are sure of their ranks: no node after
        them, in the region or outside, can exceed `tie` times their true values."""
        cdef int32_t i, u, sure = min(count, len(leaders))
        cdef const int32_t* rows = <int32_t*>address(leaders)
        cdef double rival = self.untouched
        self.rate_unlisted(rows, sure)
        for u in range(self.skipped, self.region.size):
            rival = max(rival, self.region.spare[u])
        for i in range(sure - 1, -1, -1):
            u = self.region.slot[rows[i]] - 1
            if tie * self.low(u) < rival:
                sure = i
            rival = max(rival, self.high(u))
        return sure

    def doubts(self, const int32_t[::1] leaders, double tie):
        """The least degree of an unlisted node that may belong among `leaders`, and of a listed one
        that may belong higher; and whether lower limits alone would choose the same nodes."""
        cdef int32_t u, row
        cdef double last = INFINITY, unlisted = INFINITY, listed = INFINITY, outsider = 0
        for row in leaders:
            u = self.region.slot[row] - 1
            if self.high(u) > tie * last:
                listed = min(listed, self.region.degree[u])
            last = min(last, self.low(u))
        if self.untouched > tie * last:
            unlisted = max(0.0, tie * last - self.unresolved) / self.greatest
        self.rate_unlisted(&leaders[0], len(leaders))
        for u in range(self.skipped, self.region.size):
            if self.region.spare[u] > tie * last:
                unlisted = min(unlisted, self.region.degree[u])
                outsider = max(outsider, self.low(u))
        return unlisted, listed, outsider <= tie * last
