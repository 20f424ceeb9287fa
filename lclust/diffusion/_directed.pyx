"""Push along the edges of a directed graph, and the certificate of its vector.

The walk returns from a dead end to the seeds, so with y = p/(αd) the residue is

    r = s·(1 + (1 − α)·Σy over the dead ends) + (1 − α)Aᵀy − Dy.

Where r ≥ 0 everywhere, p lies below the PageRank, and 1 − Σp is its whole error.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

from lclust.diffusion._certificate cimport Measurement, summing_error
from lclust.diffusion._region cimport Region, count_work, edge_weight, graph_degree, scatter

# A recomputed residue is a difference of two terms, and wrong by at most this share of their sum.
cdef double ROUNDING = 8 * DBL_EPSILON
# Each node keeps this share of what it pushes, so that r ≥ 0 shows through rounding at any ε.
cdef double MARGIN = 1024 * DBL_EPSILON


def push_directed(Region region, double level, double ceiling, double budget):
    """Push until r ≤ `ceiling`·d, and leave `level`·d behind. It needs recomputed residues.

    Gives up once the query's work has passed `budget`. Returns whether it finished, and its passes.
    """
    cdef int64_t passes
    cdef bint done
    with nogil:
        done = push_into_band(region, level, ceiling, budget, &passes)
    return done, passes


cdef int32_t gather_due(Region region, int32_t first, double ceiling) noexcept nogil:
    """List in `marks` the nodes from `first` on that must push. No branch could predict them.

    A dead end has length 0, and so is always emptied. Below 0, rounding has pushed too much.
    """
    cdef int32_t u, count = 0, size = region.size
    for u in range(first, size):
        region.marks[count] = u
        count += (region.r[u] > ceiling * region.row[u].length) | (
            (region.r[u] < 0) & (region.y[u] > 0)
        )
    return count


cdef int push_into_band(
    Region region, double level, double ceiling, double budget, int64_t* passes
) except -1 nogil:
    """Mass at a dead end is dropped, and y is scaled up at the end by the share that was `kept`.

    That gives the vector that sending it back to the seeds would, in fewer passes.
    """
    cdef int32_t i, u, first, count
    cdef int64_t work
    cdef double kept = 1, left, step, damping = 1 - region.alpha
    cdef bint busy = True
    for u in range(region.size):
        region.r[u] -= MARGIN * region.degree[u] * region.y[u]
    passes[0] = 0
    while busy:
        busy, work, first = False, 0, 0
        # Nodes that join during a pass are part of it.
        while first < region.size:
            count, first = gather_due(region, first, ceiling * kept), region.size
            for i in range(count):
                u = region.marks[i]
                if region.row[u].start < 0:
                    region.load(u)
                left = level * kept * region.row[u].length
                step = max((region.r[u] - left) / region.degree[u], -region.y[u]) * (1 - MARGIN)
                region.y[u] += step
                region.r[u] = left
                scatter(region, u, damping * step, region.r)
                kept = max(kept - damping * step * (region.row[u].length == 0), region.alpha)
                busy, work = True, work + region.row[u].length
        passes[0] += busy
        # Looking at a node costs about a quarter of what an edge does.
        count_work(region, work + region.size // 4 + 1)
        if region.edges_visited > budget:
            break
    if kept != 1:
        for u in range(region.size):
            region.y[u] /= kept
    return not busy


cdef inline void add_exactly(double* total, double* lost, double term) noexcept nogil:
    """Knuth's two-sum: `lost` gathers the rounding errors, which grow with the in-degree."""
    cdef double before = total[0], after = before + term, added = after - before
    lost[0] += (before - (after - added)) + (term - added)
    total[0] = after


def measure_directed(Region region):
    """Replace the region's residues by ones recomputed from y alone, and summarize them."""
    cdef Measurement found = Measurement.__new__(Measurement)
    with nogil:
        measure_directed_into(region, found)
    return found


cdef int measure_directed_into(Region region, Measurement found) except -1 nogil:
    """Only the support's residues can be negative, so rounding counts against `min_inside`."""
    cdef int32_t i, u, size = 0
    cdef int64_t e, work = 0
    cdef const int32_t* target = region.target
    cdef double* r = region.r
    cdef double* lost = region.spare
    cdef double sent, outflow, ratio, error, volume = 0, residue = 0
    cdef double walked = 0, walked_lost = 0, returned = 1, returned_lost = 0
    cdef double least = INFINITY, greatest = -INFINITY, least_inside = INFINITY, rounding = 0
    for u in range(region.size):
        r[u] = lost[u] = 0
        region.marks[size] = u
        size += region.y[u] > 0
    for i in range(size):
        u = region.marks[i]
        sent = (1 - region.alpha) * region.y[u]
        for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
            add_exactly(r + target[e], lost + target[e], sent * edge_weight(region, e))
        add_exactly(&returned, &returned_lost, sent * (region.row[u].length == 0))
        work += region.row[u].length
    for u in range(region.seed_count):
        lost[u] += region.share[u] * (returned + returned_lost)
    for i in range(size):
        u = region.marks[i]
        outflow = region.degree[u] * region.y[u]
        error = ROUNDING * (r[u] + lost[u] + outflow)
        r[u] -= outflow
        least_inside = min(least_inside, (r[u] + lost[u] - error) / region.degree[u])
        rounding = max(rounding, error / region.degree[u])
        add_exactly(&walked, &walked_lost, outflow)
        volume += graph_degree(region, u)
    for u in range(region.size):
        r[u] += lost[u]
        residue += r[u]
        ratio = r[u] / region.degree[u]
        least, greatest = min(least, ratio), max(greatest, ratio)
    count_work(region, work)

    found.size, found.volume = size, volume
    found.mass = region.alpha * (walked + walked_lost)
    found.missing_mass = 1 - found.mass + ROUNDING
    # A NaN anywhere in y reaches this sum, and then no promise holds.
    found.mass_error = fabs(found.mass + residue - 1)
    found.min_residue, found.max_residue, found.min_inside = least, greatest, least_inside
    # The margin counts as rounding: r/d may pass ε by it. No goal is too fine, so none of it lasts.
    found.rounding = rounding * MARGIN / ROUNDING
    return 0


cpdef bint directed_residues_hold(Measurement found, double eps) noexcept nogil:
    """r ≥ 0 with rounding counted against it, r ≤ εd to within rounding, and Σp + Σr = 1."""
    return (
        found.min_inside >= 0
        and found.max_residue <= eps + found.rounding
        and found.mass_error <= summing_error()
    )
