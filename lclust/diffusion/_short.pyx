"""Queries that end by relaxation: the kernels of `Diffusion`, with no Python between them."""

from cpython.bytearray cimport PyByteArray_FromStringAndSize as as_bytes
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

import numpy as np

from lclust.diffusion._certificate cimport Measurement, measure_into, residues_hold
from lclust.diffusion._directed cimport directed_residues_hold, measure_directed_into, push_into_band
from lclust.diffusion._entries cimport entry, select_leaders
from lclust.diffusion._region cimport Region, resize
from lclust.diffusion._relaxation cimport Progress, relax_into_band

# About a hundredth of a second.
cdef int64_t WORK_BETWEEN_POLLS = 1 << 21


cdef class Plan:
    """The options of a short query as C numbers, shared by all of its seeds."""

    def __init__(self, alpha, top, goal, least_rounding, limits):
        self.alpha, self.top, self.least_rounding = alpha, top, least_rounding
        self.level, self.gap, self.most_rounding = goal.level, goal.gap, goal.most_rounding
        self.aim, self.width = goal.band()
        self.trusted, self.limit, self.budget = limits


cdef int is_certified(
    Region region, int32_t seed, Plan plan, Measurement found, int64_t* passes
) except -1 nogil:
    """As `Diffusion.advance`, as far as one relaxation or push goes."""
    cdef Progress progress
    cdef double share = 1
    progress.passes = 0
    region.begin(&seed, &share, 1, plan.alpha)
    if region.directed:
        push_into_band(region, plan.aim - plan.width, plan.aim + plan.width, INFINITY, passes)
        measure_directed_into(region, found)
        return directed_residues_hold(found, 2 * plan.level)
    cdef double zero_level = 1 / region.degree[0]
    if zero_level > plan.level + plan.gap and not (
        plan.least_rounding * zero_level <= plan.most_rounding
        and relax_into_band(
            region, plan.aim, plan.width, plan.trusted, plan.limit, plan.budget, &progress
        )
    ):
        return False
    passes[0] = progress.passes
    measure_into(region, found)
    return residues_hold(found, plan.level, plan.gap, plan.most_rounding)


def short_rows(Region region, const int32_t[::1] seeds, Plan plan not None):
    """Each seed's number of entries, and all their columns and values, as bytes.

    The number is -1 for a negative seed, and for a query that needs the general path.
    """
    cdef Measurement found = Measurement.__new__(Measurement)
    counts = np.full(len(seeds), -1, np.int64)
    cdef int64_t[::1] lengths = counts
    cdef int32_t* columns = NULL
    cdef double* values = NULL
    cdef int32_t k, count
    cdef int64_t i, passes, size = 0, capacity = 0, work = 0
    try:
        with nogil:
            for i in range(seeds.shape[0]):
                if seeds[i] < 0:
                    continue
                if is_certified(region, seeds[i], plan, found, &passes):
                    count = select_leaders(region, plan.top, 0)
                    if size + count > capacity:
                        capacity = 2 * (size + count)
                        resize(<void**>&columns, capacity, sizeof(int32_t))
                        resize(<void**>&values, capacity, sizeof(double))
                    for k in range(count):
                        columns[size + k] = region.node[region.marks[k]]
                        values[size + k] = entry(region, region.marks[k])
                    size += count
                    lengths[i] = count
                work += region.edges_visited
                region.forget()
                if work > WORK_BETWEEN_POLLS:
                    work = 0
                    region.poll()
        return counts, as_bytes(<char*>columns, 4 * size), as_bytes(<char*>values, 8 * size)
    finally:
        free(columns)
        free(values)
