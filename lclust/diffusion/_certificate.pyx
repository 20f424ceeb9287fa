"""Recompute the residue from y alone, in one pass over the support's edges."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

from lclust.diffusion._region cimport Region, count_work, seed_share

# Light nodes may leave this much of the mass unresolved in all. More is no longer mere rounding.
cdef double MOST_UNRESOLVED = 1e-6


cdef class Measurement:
    """The figures of a vector that its certificate rests on. Residues are given as r/d."""


cdef inline double inner_residue(Region region, int32_t u, double* error) noexcept nogil:
    """(s − Ly)(u), from differences of y: at small α, d·y and A·y agree in most digits.

    Also sends u's share to its neighbours' `r`, which counts for those outside the support.
    `error` becomes a bound on the rounding error of r/d, in units of 2⁻⁵².
    """
    cdef int64_t e, length = region.row[u].length
    cdef const int32_t* target = region.target + region.row[u].start
    cdef const double* weight = region.weight + region.row[u].start if region.weighted else NULL
    cdef const double* y = region.y
    cdef double* r = region.r
    cdef double own = y[u], sent = (1 - region.alpha) * y[u], flow, outflow = 0, magnitude = 0
    cdef int32_t v
    for e in range(length):
        v = target[e]
        flow = (own - y[v]) * weight[e] if weight else own - y[v]
        outflow += flow
        magnitude += fabs(flow)
        r[v] += sent * weight[e] if weight else sent
    cdef double source = seed_share(region, u)
    cdef double settled = region.alpha * region.degree[u] * own
    error[0] = (length + 4) * (source + settled + magnitude) / region.degree[u]
    return source - settled - (1 - region.alpha) * outflow


def measure(Region region):
    """Replace the region's residues by recomputed ones, and summarize them."""
    cdef Measurement found = Measurement.__new__(Measurement)
    with nogil:
        measure_into(region, found)
    return found


cdef int measure_into(Region region, Measurement found) except -1 nogil:
    """As `measure`.

    A light node near the seeds may hold so much mass for its degree that rounding its p alone moves
    r by more than εd. If its residue is within that error of the band, it is set to the band's
    middle. The error and the shift go into `unresolved_mass`, so the vector is certified for an s
    that differs from the given one by that much.
    """
    cdef int32_t u, i, size = 0
    cdef int64_t work = 0
    cdef double ratio, y, volume = 0, walked = 0, residue = 0
    cdef double least = INFINITY, greatest = -INFINITY, least_inside = INFINITY
    cdef double error, greatest_error = 0, greatest_y = 0, seed_y = 0, residue_y = 0
    cdef double degree, slack, offset, light_rounding = 0, unresolved = 0
    for u in range(region.size):
        region.r[u] = 0
        region.marks[size] = u
        size += region.y[u] > 0
    for u in range(region.seed_count):
        region.r[u] = region.share[u]
        seed_y += region.y[u] * region.share[u]
    for i in range(size):
        u = region.marks[i]
        region.spare[i] = inner_residue(region, u, &error)
        work += region.row[u].length
        degree = region.degree[u]
        if degree < region.light_degree:
            slack = DBL_EPSILON * (4 * region.y[u] + error) * degree
            if 4 * slack > region.most_rounding * degree and unresolved < MOST_UNRESOLVED - slack:
                unresolved += slack
                offset = region.spare[i] - region.aim * degree
                # The band is at most twice the allowed rounding wide, on each side of the aim.
                if fabs(offset) <= slack + 2 * region.most_rounding * degree:
                    region.spare[i] = region.aim * degree
                    unresolved += fabs(offset)
            else:
                light_rounding = max(light_rounding, slack / degree)
        else:
            greatest_error = max(greatest_error, error)
            greatest_y = max(greatest_y, region.y[u])
    for i in range(size):
        u = region.marks[i]
        y = region.y[u]
        region.r[u] = region.spare[i]
        least_inside = min(least_inside, region.r[u] / region.degree[u])
        volume += region.degree[u]
        walked += region.degree[u] * y
        residue_y += region.r[u] * y
    for u in range(region.size):
        ratio = region.r[u] / region.degree[u]
        least = min(least, ratio)
        greatest = max(greatest, ratio)
        residue += region.r[u]
    count_work(region, work)

    found.size = size
    found.volume = volume
    found.mass = region.alpha * walked
    found.missing_mass = 1 - found.mass + (size + 4) * DBL_EPSILON
    # A NaN anywhere in y reaches this sum, and then no promise holds.
    found.mass_error = fabs(found.mass + residue - 1)
    found.unresolved_mass = unresolved
    found.min_residue = least
    found.max_residue = greatest
    found.min_inside = least_inside
    found.seed_product = region.alpha * seed_y
    found.residue_product = region.alpha * residue_y
    # Rounding y into p, the sums inside the support, and the sums of positive terms outside it.
    found.lasting_rounding = DBL_EPSILON * (4 * greatest_y + greatest_error)
    found.rounding = max(found.lasting_rounding, light_rounding)
    error = DBL_EPSILON * size * fabs(greatest)
    # A residue far above the band fails the vector anyway. Its error goes once it is spread, so
    # it must not make the goal look hopeless.
    found.rounding += min(error, region.most_rounding / 4) if greatest > 2 * region.aim else error
    return 0


cpdef bint residues_hold(
    Measurement found, double level, double gap, double most_rounding
) noexcept nogil:
    """The promises that every vector makes, for λ = `level` and κ = `gap`."""
    cdef double rounding = found.rounding
    return (
        rounding <= most_rounding
        and found.min_residue >= 0
        and found.min_inside >= level - rounding
        and found.max_residue <= min(level + gap + rounding, 2 * level - rounding)
        and found.volume * level <= 1 + summing_error()
        and found.mass_error <= summing_error() + rounding * found.volume + found.unresolved_mass
    )
