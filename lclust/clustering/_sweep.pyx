"""The sweep's loops over edges and prefixes."""

from cpython.object cimport PyObject_GenericSetAttr as fill
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

import numpy as np

from lclust.clustering._frozen cimport frozen
from lclust.diffusion._entries cimport address, sort_marks
from lclust.diffusion._region cimport Region, count_work, gather, resize

from lclust import clustering
from lclust.core.results import Cut, SweepCurve

cdef object new = object.__new__, empty = np.empty, zeros = np.zeros
cdef object INT32 = np.dtype(np.int32), BOOL = np.dtype(np.bool)
cdef double RTOL = clustering.RTOL
# A complement with a smaller share of the volume than this is lost in the rounding of the total.
cdef double LEAST_COMPLEMENT = 1e-6
# Values within this share of the band's aim differ only by rounding.
cdef double ROUNDING_TIE = 1e-6
# So do values within this share of the least one.
cdef double LAST_DIGITS = 1e-15


cdef inline double rank_value(Region region, int32_t u, double aim) noexcept nogil:
    """y, or given the band's `aim`, y after one more Jacobi step.

    That step takes out most of what the order of relaxation left in y. Nodes with the same
    neighbours then get the same value.
    """
    return region.y[u] + region.r[u] / region.degree[u] - aim if aim else region.y[u]


cdef int32_t put_in_order(Region region, double aim) except -1:
    """Fill `marks` with the seeds and then the support by falling x. Returns their number."""
    cdef int32_t u, i, count = region.seed_count
    cdef double above, least = INFINITY
    for u in range(region.seed_count):
        if region.row[u].start < 0:
            region.load(u)
    for u in range(region.seed_count):
        region.marks[u] = u
    for u in range(region.seed_count, region.size):
        region.marks[count] = u
        count += region.y[u] > 0
    for i in range(region.seed_count, count):
        u = region.marks[i]
        region.spare[u] = rank_value(region, u, aim)
        least = min(least, region.spare[u])
    # In a component that has filled up, the values differ only in their last digits.
    for i in range(region.seed_count, count):
        u = region.marks[i]
        above = region.spare[u] - least
        region.spare[u] = aim + (above if above > LAST_DIGITS * least else 0)
    sort_marks(region, region.seed_count, count - region.seed_count, False)
    return count


cdef int32_t vote(Region region, int32_t voters, double aim, double width) except -1:
    """Order the support anew: by x times the weight of a node's edges to the last sweep's first
    `voters` nodes, over the root of its degree. Returns the number of seeds and support."""
    cdef int32_t i, u, first = region.seed_count, count = region.seed_count
    for u in range(region.size):
        region.spare[u] = 0
        count += u >= first and region.y[u] > 0
    cdef double[::1] votes = np.empty(count)
    for i in range(voters):
        region.spare[region.marks[i]] = 1
    for i in range(first, count):
        u = region.marks[i]
        # Nodes with no vote come last, and are still ranked.
        votes[i] = gather(region, u, region.spare) + RTOL * region.degree[u]
        count_work(region, region.row[u].length)
    for i in range(first, count):
        u = region.marks[i]
        region.spare[u] = max(rank_value(region, u, aim), width) * votes[i] / sqrt(region.degree[u])
    sort_marks(region, first, count - first, False)
    return count


cdef bint are_tied(Region region, int32_t u, int32_t v, double aim, double width) noexcept:
    """Whether two nodes have the same value, to within what the band leaves between twins.

    Twins that are not adjacent differ by rounding. Adjacent ones differ by their one edge's share
    of the band.
    """
    cdef double slack = ROUNDING_TIE * aim
    if fabs(region.degree[u] - region.degree[v]) <= RTOL * region.degree[u]:
        slack += 2 * width / region.row[u].length
    return fabs(rank_value(region, u, aim) - rank_value(region, v, aim)) <= slack


cdef int32_t add_up(
    Region region, int32_t count, double total, double limit, int32_t* rows, double* table
) except -1 nogil:
    """Sweep the first `count` of `marks` up to the volume `limit`, and return how many that is.

    `table` has three rows, of volumes, cuts and conductances, and a column for each prefix that
    holds the seeds.
    """
    cdef int32_t i, u, first = region.seed_count - 1
    cdef double* cuts = table + (count - first)
    cdef double* conductances = cuts + (count - first)
    cdef int64_t work = 0
    # The running sums are long doubles where the machine has them.
    cdef long double volume = 0, cut = 0
    limit = min(limit * (1 + RTOL), total * (1 - LEAST_COMPLEMENT))
    for u in range(region.size):
        region.spare[u] = 0
    for i in range(count):
        u = region.marks[i]
        volume += region.degree[u]
        if volume > limit:
            count = i
            break
        cut += region.degree[u] - 2 * gather(region, u, region.spare)
        region.spare[u] = 1
        rows[i] = region.node[u]
        work += region.row[u].length
        if i >= first:
            table[i - first] = volume
            cuts[i - first] = cut if cut > 1e-15 * volume else 0
    for i in range(count - first):
        conductances[i] = min(cuts[i] / min(table[i], total - table[i]), 1)
    count_work(region, work)
    return count


cdef double recount(Region region, const int32_t* rows, int32_t size) noexcept nogil:
    """The cut of some rows of the support, as a sum of positive terms."""
    cdef int32_t i
    cdef long double cut = 0
    for i in range(region.size):
        region.spare[i] = 1
    for i in range(size):
        region.spare[region.slot[rows[i]] - 1] = 0
    for i in range(size):
        cut += gather(region, region.slot[rows[i]] - 1, region.spare)
    return <double>cut


cdef object as_cut(
    Region region, double total, const int32_t* rows, int32_t size, double volume, double cut
):
    """With weights the sweep's cut is a difference of large sums, so it is added up anew."""
    if region.weighted:
        cut = recount(region, rows, size)
    # The dict that `frozen` takes would add a twentieth to the shortest queries.
    figures = new(Cut)
    fill(figures, "size", size)
    fill(figures, "volume", volume)
    fill(figures, "cut", cut)
    fill(figures, "conductance", min(cut / min(volume, total - volume), 1))
    return figures


cdef Py_ssize_t first_least(const double* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i, best = 0
    for i in range(count):
        if values[i] < values[best] * (1 - RTOL):
            best = i
    return best


def sweep_prefixes(Region region, double total, double limit, band=None, int32_t voters=0):
    """The curve of the prefixes that hold the seeds and have volume at most `limit`, in the
    sweep's order, or with `voters` in that of their vote.

    Given the vector's `band`, the order barely depends on the labels, and ties are marked.
    """
    cdef double aim, width
    aim, width = band or (0, 0)
    cdef int32_t i, first = region.seed_count - 1
    cdef int32_t count = vote(region, voters, aim, width) if voters else put_in_order(region, aim)
    cdef Py_ssize_t columns = count - first
    order, table = empty(count, INT32), empty(3 * columns)
    cdef int32_t* rows = <int32_t*>address(order)
    cdef double* figures = <double*>address(table)
    with nogil:
        count = add_up(region, count, total, limit, rows, figures)
    cdef int32_t prefixes = max(0, count - first)
    ties = None if band is None else zeros(prefixes, BOOL)
    cdef char* is_tied = <char*>address(ties) if band and prefixes else NULL
    for i in range(1, min(prefixes, columns - 1) if is_tied else 0):
        is_tied[i] = are_tied(region, region.marks[first + i], region.marks[first + i + 1], aim, width)
    curve = {
        "_splits_tie": ties,
        "rows": order[:count],
        "first_size": region.seed_count,
        "volume": table[:prefixes],
        "cut": table[columns : columns + prefixes],
        "conductance": table[2 * columns : 2 * columns + prefixes],
    }
    return frozen(SweepCurve, curve)


def least_prefix(Region region, double total):
    """The figures of the sweep's best prefix, or None if it has none."""
    cdef int32_t first = region.seed_count - 1, count = put_in_order(region, 0)
    cdef Py_ssize_t at, columns = count - first
    cdef double* table = NULL
    resize(<void**>&table, 3 * columns + count, sizeof(double))
    cdef int32_t* rows = <int32_t*>(table + 3 * columns)
    try:
        with nogil:
            count = add_up(region, count, total, INFINITY, rows, table)
        if count <= first:
            return None
        at = first_least(table + 2 * columns, count - first)
        return as_cut(region, total, rows, first + 1 + at, table[at], table[columns + at])
    finally:
        free(table)


def prefix_figures(Region region, double total, curve, Py_ssize_t index):
    """The figures of a prefix of any sweep of this region."""
    if not 0 <= index < len(curve.cut):
        raise IndexError("no such prefix")
    cdef int32_t size = curve.first_size + index
    cdef double volume = (<double*>address(curve.volume))[index]
    cdef double cut = (<double*>address(curve.cut))[index]
    return as_cut(region, total, <int32_t*>address(curve.rows), size, volume, cut)


def set_figures(Region region, double total, rows, double volume, double cut):
    """The figures of some rows of the support, from running sums of their volume and cut."""
    return as_cut(region, total, <int32_t*>address(rows), len(rows), volume, cut)


def least_index(conductance):
    """The first prefix of least conductance."""
    return first_least(<double*>address(conductance), len(conductance))


def dip_bottom(const double[::1] conductance, double target, double rise, double wall):
    """The bottom of the first dip that meets `target`, or -1.

    The dip ends where the curve is back above the target and `rise` times the bottom, or above
    `wall` times the bottom.
    """
    cdef Py_ssize_t i, best = -1
    target *= 1 + RTOL
    for i in range(conductance.shape[0]):
        if best < 0:
            if conductance[i] <= target:
                best = i
        elif conductance[i] < conductance[best] * (1 - RTOL):
            best = i
        elif conductance[i] > (1 + RTOL) * min(
            max(target, rise * conductance[best]), wall * conductance[best]
        ):
            break
    return best
