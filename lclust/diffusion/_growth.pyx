"""The leap: follow the front of the excess residue as it floods the nodes outside the support.

Each outer node receives mass at a steady rate. When it holds `level`·d it joins the set, and its
inflow passes on to its neighbours that are still outside. Filling in order of time, not ring by
ring, keeps the front as round as the graph is.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

import numpy as np

from lclust.diffusion._region cimport Region, count_work, edge_weight, resize


cdef struct Event:
    float time  # Single precision: times that tie must still tie when all weights are scaled.
    int32_t node


cdef struct Heap:
    Event* events
    int64_t size
    int64_t capacity


cdef int heap_add(Heap* heap, Event event) except -1 nogil:
    if heap.size == heap.capacity:
        resize(<void**>&heap.events, 2 * heap.size + 1024, sizeof(Event))
        heap.capacity = 2 * heap.size + 1024
    cdef int64_t at = heap.size
    heap.size += 1
    while at and event.time < heap.events[(at - 1) >> 1].time:
        heap.events[at] = heap.events[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap.events[at] = event
    return 0


cdef Event heap_pop(Heap* heap) noexcept nogil:
    heap.size -= 1
    cdef Event first = heap.events[0], last = heap.events[heap.size]
    cdef int64_t at = 0, child = 1
    while child < heap.size:
        child += heap.events[child + 1].time < heap.events[child].time
        if last.time <= heap.events[child].time:
            break
        heap.events[at] = heap.events[child]
        at, child = child, 2 * child + 1
    heap.events[at] = last
    return first


# During a leap `marks` flags the set, and an outer node holds r + spare·t at time t.

cdef inline int schedule(Region region, Heap* heap, int32_t v, double level) except -1 nogil:
    cdef float time = (level * region.degree[v] - region.r[v]) / region.spare[v]
    return heap_add(heap, Event(time, v))


cdef inline double pull(Region region, int64_t e, double now, double level) noexcept nogil:
    """How strongly an edge draws inflow: by its weight, and by how empty its far end is.

    A neighbour along the front is nearly full, so the inflow keeps to the front's normal.
    """
    cdef int32_t v = region.target[e]
    if region.marks[v]:
        return 0
    cdef double held = region.r[v] + region.spare[v] * now
    return edge_weight(region, e) * max(1e-3, 1 - held / (level * region.degree[v]))


cdef double pass_on(
    Region region, Heap* heap, int32_t u, double rate, double now, double level
) except -1 nogil:
    """Share `rate` among u's outer neighbours from `now` on. Returns the rate that found one."""
    cdef int64_t e, start = region.row[u].start, end = start + region.row[u].length
    cdef int32_t v
    cdef double share, outward = 0
    for e in range(start, end):
        outward += pull(region, e, now, level)
    count_work(region, end - start)
    if outward == 0:
        return 0
    for e in range(start, end):
        v = region.target[e]
        share = rate * pull(region, e, now, level) / outward
        if share > 0:
            region.spare[v] += share
            region.r[v] -= share * now
            schedule(region, heap, v, level)
    return rate


cdef int run_front(
    Region region, Heap* heap, double level, double ceiling, double reach
) except -1 nogil:
    cdef int32_t u, size = region.size
    cdef double inflow = 0, supply = 0, now = 0
    cdef Event event
    for u in range(size):
        region.marks[u] = region.y[u] > 0
        if region.marks[u]:
            region.spare[u] = region.r[u] - level * region.degree[u]
            supply += region.spare[u]
            continue
        region.spare[u] = max(0.0, region.r[u])
        supply += region.spare[u]
        inflow += region.spare[u]
        region.r[u] = 0
        if region.spare[u] > ceiling * region.degree[u]:
            # The paper's step: these join, however short the leap.
            heap_add(heap, Event(0, u))
            supply -= level * region.degree[u]
        elif region.spare[u] > 0:
            schedule(region, heap, u, level)
    for u in range(size):
        if region.marks[u] and region.spare[u] > (ceiling - level) * region.degree[u]:
            inflow += pass_on(region, heap, u, region.spare[u], 0, level)

    supply = max(0.0, supply * reach)
    while heap.size:
        event = heap_pop(heap)
        u = event.node
        if region.marks[u]:
            continue
        if event.time > now:
            # Inflow that met a dead end is not lost: the rest of the front runs longer.
            supply -= max(inflow, region.spare[u]) * (event.time - now)
            now = event.time
            if supply <= 0:
                break
        region.marks[u] = True
        if region.row[u].start < 0:
            region.load(u)
        inflow += pass_on(region, heap, u, region.spare[u], now, level) - region.spare[u]
    return 0


def flood(Region region, double level, double ceiling, double reach):
    """The next active set: the support, the nodes above `ceiling`·d, and all that `reach` times
    the excess floods. The residues are stale afterwards."""
    cdef Heap heap = Heap(NULL, 0, 0)
    try:
        with nogil:
            run_front(region, &heap, level, ceiling, reach)
    finally:
        free(heap.events)
    return np.flatnonzero(<int32_t[:region.size]>region.marks)
