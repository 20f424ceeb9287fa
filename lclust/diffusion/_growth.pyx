"""The leap: follow the front of the excess residue as it floods the nodes outside the support.

Each outer node receives mass at a steady rate. When it holds `level`·d it joins the set, and its
inflow passes on to its neighbours that are still outside. Filling in order of time, not ring by
ring, keeps the front as round as the graph is.
"""

from libc.math cimport cosh, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

import numpy as np

from lclust.diffusion._interior cimport Interior, Nodes, node_at, nodes_in_play
from lclust.diffusion._region cimport Region, count_work, edge_weight, resize

# Splitting at each junction would starve the far branches, which in truth get what dead ends
# cannot take. So a node passes on at least this share of the front's mean rate for its degree.
cdef double LEAST_RATE = 0.5
# The total rate is a running sum. Once dead ends have cut it to this share, it is summed anew.
cdef double SPENT = 1e-4
# An edge to a full node still draws this share, so that inflow always finds a way out.
cdef double LEAST_PULL = 1e-3
# Mass teleports as it walks: across an edge of weight w to a node of degree d, it goes √(αd/w)
# decay lengths. That is exact on a path. On a mesh, where routes merge, this share of it counts.
cdef double DECAY = 0.6
# Past this many decay lengths no mass is left, and times would overflow.
cdef double FARTHEST = 60
# A chain may run ahead of the front by this share of the time so far, far below a leap's error.
cdef double HEAD_START = 0.05
cdef float AT_ONCE = -1  # The time of the nodes that join however short the leap.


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

cdef struct Front:
    Heap heap
    double level
    double now
    double rate  # Of all outer nodes together.
    double volume  # Of the outer nodes that receive any.
    double room  # The volume that may still join.
    double joined  # The volume that has.
    double* distance  # By node that receives any: how far its inflow has come, in decay lengths.
    int64_t distance_room


cdef inline int cover(Region region, Front* front) except -1 nogil:
    if front.distance_room < region.size:
        front.distance_room = region.node_capacity
        resize(<void**>&front.distance, front.distance_room, sizeof(double))
    return 0


cdef inline double distance_across(Region region, int64_t e) noexcept nogil:
    return DECAY * sqrt(region.alpha * region.degree[region.target[e]] / edge_weight(region, e))


cdef inline double need_at(Region region, Front* front, int32_t v, double x) noexcept nogil:
    """The mass that fills v, with what teleports over distance x: on a path, a factor of cosh."""
    return front.level * region.degree[v] * (1 + x * x / 2 if x < 0.5 else cosh(min(x, FARTHEST)))


cdef inline double need(Region region, Front* front, int32_t v) noexcept nogil:
    return need_at(region, front, v, front.distance[v] if region.spare[v] else 0)


cdef inline int schedule(Region region, Front* front, int32_t v) except -1 nogil:
    cdef float time = (need(region, front, v) - region.r[v]) / region.spare[v]
    return heap_add(&front.heap, Event(time, v))


cdef inline bint is_inside(Region region, int32_t v) noexcept nogil:
    return region.marks[v] != 0 or region.y[v] > 0  # Eliminated nodes have no mark.


cdef inline double pull(Region region, Front* front, int64_t e) noexcept nogil:
    """How strongly an edge draws inflow: by its weight, and by how empty its far end is.

    A neighbour along the front is nearly full, so the inflow keeps to the front's normal.
    """
    cdef int32_t v = region.target[e]
    if is_inside(region, v):
        return 0
    cdef double held = region.r[v] + region.spare[v] * front.now
    return edge_weight(region, e) * max(LEAST_PULL, 1 - held / need(region, front, v))


cdef int pass_on(Region region, Front* front, int32_t u, double rate) except -1 nogil:
    """Share `rate` among u's outer neighbours from now on, if it has any."""
    cdef int64_t e, start = region.row[u].start, end = start + region.row[u].length
    cdef int32_t v
    cdef double share, distance, outward = 0
    for e in range(start, end):
        outward += pull(region, front, e)
    count_work(region, end - start)
    if outward == 0:
        return 0
    for e in range(start, end):
        v = region.target[e]
        share = rate * pull(region, front, e) / outward
        if share > 0:
            distance = front.distance[u] + distance_across(region, e)
            if region.spare[v] == 0:
                front.volume += region.degree[v]
                front.distance[v] = distance
            region.spare[v] += share
            front.distance[v] += (distance - front.distance[v]) * share / region.spare[v]
            region.r[v] -= share * front.now
            schedule(region, front, v)
    front.rate += rate
    return 0


cdef inline int join(Region region, Front* front, int32_t u) except -1 nogil:
    region.marks[u] = True
    front.joined += region.degree[u]
    if region.row[u].start < 0:
        region.load(u)
        cover(region, front)
    return 0


cdef int run_along_chain(Region region, Front* front, int32_t u, double rate) except -1 nogil:
    """Fill a stretch of a chain at once, and pass the rate on from its end.

    Its nodes then get numbers in a row, so that every later pass reads memory in order.
    """
    cdef double distance, time, now = front.now, latest = (1 + HEAD_START) * now
    cdef int64_t e
    cdef int32_t v
    while region.row[u].length == 2:
        e = region.row[u].start
        e += is_inside(region, region.target[e])
        v = region.target[e]
        # Its other neighbour, from which the mass came, is inside.
        if is_inside(region, v):
            break
        distance = front.distance[u] + distance_across(region, e)
        time = front.now + need_at(region, front, v, distance) / rate
        if region.spare[v] or not time < latest or region.degree[v] >= front.room:
            break
        join(region, front, v)
        front.room -= region.degree[v]
        front.distance[v], front.now, u = distance, time, v
        count_work(region, 2)
    pass_on(region, front, u, rate)
    front.now = now
    return 0


cdef int restart_clock(Region region, Front* front) except -1 nogil:
    """Make now time 0, and scale the rates to a total of 1."""
    cdef Event* events = front.heap.events
    cdef int64_t i, count = 0
    cdef int32_t v
    cdef double rate = 0
    for i in range(front.heap.size):
        v = events[i].node
        if not region.marks[v]:
            region.marks[v], events[count].node = True, v
            rate += region.spare[v]
            count += 1
    count_work(region, front.heap.size)
    front.heap.size, front.volume = 0, 0
    for i in range(count):
        v = events[i].node  # The heap grows back behind i.
        region.marks[v] = False
        region.r[v] += region.spare[v] * front.now
        region.spare[v] /= rate
        front.volume += region.degree[v]
        schedule(region, front, v)
    front.now, front.rate = 0, 1
    return 0


cdef int open_front(
    Region region, Nodes nodes, Front* front, double ceiling, double* excess
) except -1 nogil:
    """Start the rates from the residues. Nodes above the ceiling join: that is the paper's step."""
    cdef int32_t i, u
    cdef double level = front.level, total = 0
    cover(region, front)
    for i in range(nodes.count):
        u = node_at(nodes, i)
        region.marks[u] = region.y[u] > 0
        if region.marks[u]:
            region.spare[u] = region.r[u] - level * region.degree[u]
            total += region.spare[u]
            continue
        region.spare[u] = max(0.0, region.r[u])
        region.r[u] = 0
        if region.spare[u] > 0:
            front.distance[u] = 0
            total += region.spare[u]
            front.rate += region.spare[u]
            front.volume += region.degree[u]
            if region.spare[u] > ceiling * region.degree[u]:
                heap_add(&front.heap, Event(AT_ONCE, u))
                total -= level * region.degree[u]
            else:
                schedule(region, front, u)
    for i in range(nodes.count):
        u = node_at(nodes, i)
        if region.spare[u] > (ceiling - level) * region.degree[u] and region.marks[u]:
            front.distance[u] = 0
            pass_on(region, front, u, region.spare[u])
    excess[0] = max(0.0, total)
    return 0


cdef int run_front(Region region, Front* front, double supply) except -1 nogil:
    """Let nodes join until the supply is spent."""
    cdef double degree, least, full_rate = front.rate
    cdef Event event
    cdef int32_t u
    front.room = supply / front.level
    while front.heap.size:
        event = heap_pop(&front.heap)
        u = event.node
        if region.marks[u]:
            continue
        degree = region.degree[u]
        if event.time > front.now:
            # Inflow that met a dead end is not lost: the rest of the front runs longer.
            supply -= front.rate * (event.time - front.now)
            front.now = event.time
        if event.time != AT_ONCE:
            # Times that tie cost no supply, so the volume is bounded too.
            front.room -= degree
            if not (supply > 0 and front.room > 0):
                break
        join(region, front, u)
        least = LEAST_RATE * front.rate * degree / max(front.volume, degree)
        front.rate -= region.spare[u]
        front.volume -= degree
        run_along_chain(region, front, u, max(region.spare[u], least))
        if front.rate < SPENT * full_rate and event.time != AT_ONCE:
            restart_clock(region, front)
            full_rate = 1
    return 0


def flood(Region region, Interior interior, double level, double ceiling, double fraction):
    """The next active set, and the volume that is new in it. The residues are stale afterwards.

    It has the support, the nodes above `ceiling`·d, and all that `fraction` of the excess floods,
    but none that `interior` has eliminated.
    """
    cdef Front front = Front(Heap(NULL, 0, 0), level, 0, 0, 0, 0, 0, NULL, 0)
    cdef Nodes nodes = nodes_in_play(region, interior)
    cdef double excess
    try:
        with nogil:
            open_front(region, nodes, &front, ceiling, &excess)
            run_front(region, &front, fraction * excess)
    finally:
        free(front.heap.events)
        free(front.distance)
    nodes = nodes_in_play(region, interior)
    result = np.empty(nodes.count + 1, np.intp)
    cdef Py_ssize_t[::1] members = result
    cdef int32_t i, count = 0
    for i in range(nodes.count):
        members[count] = node_at(nodes, i)
        count += region.marks[members[count]] != 0
    return result[:count], front.joined


cdef class Violation:
    """How far a region's residues lie from a band, in the figures that steer the rounds."""

    cdef readonly double mass  # The residue that lies outside the band, summed over the nodes.
    cdef readonly double squares  # Σ d·k², for nodes that lie k half-widths outside.
    cdef readonly bint deficit  # Whether any node of the support lies below the band.
    cdef readonly double support_volume
    cdef readonly int64_t support_edges


def violation(Region region, Interior interior, double aim, double width):
    """The `Violation` of the region's present residues. `interior` may be None."""
    cdef Violation found = Violation.__new__(Violation)
    cdef Nodes nodes = nodes_in_play(region, interior)
    cdef int32_t i, u
    cdef int64_t edges = 0
    cdef double degree, offset, beyond, volume = 0
    if interior is not None:
        volume, edges = interior.eliminated_volume, interior.eliminated_edges
    with nogil:
        for i in range(nodes.count):
            u = node_at(nodes, i)
            degree = region.degree[u]
            offset = region.r[u] - aim * degree
            if region.y[u] > 0:
                volume += degree
                edges += region.row[u].length
                beyond = abs(offset) - width * degree
            else:
                beyond = offset - width * degree
            if beyond > 0:
                found.mass += beyond
                found.squares += (beyond / (width * degree)) ** 2 * degree
                found.deficit |= offset < 0
    found.support_volume, found.support_edges = volume, edges
    return found
