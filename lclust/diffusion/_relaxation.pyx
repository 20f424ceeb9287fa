"""Projected successive over-relaxation: push that overshoots, and takes mass back if need be.

On the way y is no subsolution. It is one at the end, when every residue lies in the band.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int32_t, int64_t

from lclust.diffusion._region cimport Region, count_work, gather, scatter, seed_share

# The plain passes in a row, after which the support may grow again.
cdef int PLAIN_PASSES = 8


cdef inline double relaxation_factor(double walk) noexcept nogil:
    """Young's optimal ω, given the mean number of steps that the mass has walked.

    The spectral gap of L[S,S] is about 1/walk, in any dimension and at any α. The walk so far
    understates the final one, and too large an ω costs less than too small, so it counts twice.
    """
    cdef double gap = 1 / max(1.0, 2 * walk)
    return 2 / (1 + sqrt(gap * (2 - gap)))


cdef int relax_once(
    Region region, double aim, double width, double walk, int32_t start, Progress* progress
) except -1 nogil:
    """One pass over the nodes outside the band, from `start` on and new ones included.

    Returns whether it met any.
    """
    cdef int32_t u = start
    cdef int64_t work = 0
    cdef double degree, excess, step, walked = 0
    cdef double omega = relaxation_factor(walk), damping = 1 - region.alpha
    while u < region.size:
        degree = region.degree[u]
        excess = region.r[u] - aim * degree
        if (excess > width * degree) | ((excess < -width * degree) & (region.y[u] > 0)):
            if not work:
                progress.first_moved = u
            if region.row[u].start < 0:
                if region.loaded_volume + degree > progress.volume_limit:
                    progress.spent = INFINITY
                    work += 1
                    break
                region.load(u)
            step = max(omega / degree * excess, -region.y[u])
            region.y[u] += step
            region.r[u] -= step * degree
            walked += step * degree
            scatter(region, u, damping * step, region.r)
            work += region.row[u].length
        u += 1
    progress.passes += 1
    progress.walked += walked
    progress.spent += work + (region.size - start) / 4.0
    region.next_poll -= region.size
    count_work(region, work)
    return work > 0


cdef int relax_plainly(Region region, double aim, Progress* progress) except -1 nogil:
    """Passes over every loaded node, then new residues.

    They test no node and keep no residue, so an edge costs under half of what it does above.
    """
    cdef int32_t u
    cdef double omega, scale, y, walked
    cdef double damping = 1 - region.alpha
    for _ in range(PLAIN_PASSES):
        omega, walked = relaxation_factor(progress.walked), 0
        for u in range(region.size):
            if region.row[u].length:
                scale = omega / region.degree[u]
                y = (1 - omega) * region.y[u] - omega * aim
                y += seed_share(region, u) * scale
                region.y[u] = max(0.0, y + damping * scale * gather(region, u, region.y))
                walked += region.y[u] * region.degree[u]
        progress.walked = walked
        progress.passes += 1
        count_work(region, region.edge_count)
    for u in range(region.size):
        region.r[u] = seed_share(region, u) - region.degree[u] * region.y[u]
    for u in range(region.size):
        scatter(region, u, damping * region.y[u], region.r)
    progress.spent += (PLAIN_PASSES + 1) * region.edge_count
    return count_work(region, region.edge_count)


cdef inline bint mostly_in_motion(Region region, int64_t visited, int64_t loaded) noexcept nogil:
    """Whether a pass that began at these counts of edges moved half the nodes, and added few."""
    return (
        2 * (region.edges_visited - visited) > region.edge_count
        and 50 * (region.edge_count - loaded) < loaded
    )


cdef inline bint affordable(Region region, Progress* progress, double budget) noexcept nogil:
    return progress.spent <= budget * (region.edge_count + region.size)


def spread(Region region, double aim, double width, double trusted, double limit, double budget):
    """Relax until r/d is within `width` of `aim` on the support, and not above that elsewhere.

    Once the walk is `trusted` steps long, its final length is projected from the share of the
    mass that has found room. Gives up if that passes `limit`, or the work passes `budget` full
    passes. Returns whether it finished, its passes, and that share.
    """
    cdef Progress progress
    cdef bint done
    with nogil:
        done = relax_into_band(region, aim, width, trusted, limit, budget, &progress)
    return done, progress.passes, progress.settled


cdef int relax_into_band(
    Region region,
    double aim,
    double width,
    double trusted,
    double limit,
    double budget,
    Progress* progress,
) except -1 nogil:
    cdef int32_t u
    cdef int64_t visited, loaded
    cdef bint busy = True
    progress[0] = Progress(0, 0, region.loaded_volume + 3 / aim, 0, 0, 0)
    for u in range(region.size):
        progress.walked += region.degree[u] * region.y[u]
    while busy and affordable(region, progress, budget):
        progress.settled = min(1.0, region.alpha * progress.walked + aim * region.touched_volume)
        if progress.walked > max(trusted, limit * progress.settled):
            break
        # In a component that has filled up, the mass left over must walk until it teleports.
        if region.loaded_count == region.size and 1 - progress.settled > limit * region.alpha:
            break
        visited, loaded = region.edges_visited, region.edge_count
        busy = relax_once(region, aim, width, progress.walked, 0, progress)
        if progress.passes > region.plain_after and mostly_in_motion(region, visited, loaded):
            relax_plainly(region, aim, progress)
    return not busy


cdef int32_t earliest_around(Region region, int32_t u) noexcept nogil:
    cdef int64_t e, start = region.row[u].start
    for e in range(start, start + region.row[u].length):
        u = min(u, region.target[e])
    return u


def sor_finish(Region region, double aim, double width, double budget):
    """SOR on the residual that a solve left, for `budget` entries. Returns (converged, passes).

    The excess's own short walk sets ω. The excess lies at the rim, among the nodes found
    last, so passes skip the still interior.
    """
    cdef Progress progress = Progress(0, 0, region.loaded_volume + 3 / aim, 0, 0, 0)
    cdef int32_t u, start = 0
    cdef double excess = 1e-300
    cdef bint busy = True
    with nogil:
        for u in range(region.size):
            excess += max(0.0, region.r[u] - (aim + width) * region.degree[u])
        while busy and progress.spent < budget:
            if relax_once(region, aim, width, progress.walked / excess, start, &progress):
                start = earliest_around(region, progress.first_moved)
            else:
                # Only a whole pass can tell that no node is left.
                busy, start = start > 0, 0
    return not busy, progress.passes
