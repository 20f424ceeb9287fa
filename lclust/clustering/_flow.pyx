"""A local minimum cut, by push and relabel.

The region's seeds each supply a given amount of flow. Every other node absorbs up to a multiple
of its degree, and its row is loaded only once it overflows, so the work follows the flow.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

import numpy as np

from lclust.diffusion._region cimport Region, count_work, edge_weight, resize

cdef enum:
    CUT_OFF = 0x3FFFFFFF  # The height of a node from which no flow can be absorbed.


cdef struct Node:
    double excess  # Negative while the node can still absorb.
    int32_t height  # At most the number of hops to a node that can absorb.
    int32_t arc  # The next arc of its row to try; -1 until the node is opened.
    int32_t behind  # The next node in the queue.


cdef struct Arc:
    double room
    int64_t mate  # The opposite arc; -1 until the far end is opened.


cdef class Network:
    cdef Region region
    cdef Node* node
    cdef Arc* arc
    cdef int32_t* order
    cdef int32_t size, first, last
    cdef int64_t node_capacity, arc_capacity, open_arcs
    cdef double absorption

    def __cinit__(self, Region region, double absorption):
        self.region = region
        self.absorption = absorption
        self.first = self.last = -1

    def __dealloc__(self):
        free(self.node); free(self.arc); free(self.order)

    cdef int catch_up(self) except -1 nogil:
        """Take in the nodes and edges that the region has gained."""
        if self.node_capacity < self.region.node_capacity:
            resize(<void**>&self.node, self.region.node_capacity, sizeof(Node))
            resize(<void**>&self.order, self.region.node_capacity, sizeof(int32_t))
            self.node_capacity = self.region.node_capacity
        if self.arc_capacity < self.region.edge_capacity:
            resize(<void**>&self.arc, self.region.edge_capacity, sizeof(Arc))
            self.arc_capacity = self.region.edge_capacity
        while self.size < self.region.size:
            self.node[self.size] = Node(-self.absorption * self.region.degree[self.size], 0, -1, -1)
            self.size += 1
        return 0

    cdef int64_t find_arc(self, int32_t u, int32_t v) noexcept nogil:
        """The arc from u to v. Rows are sorted by the graph's numbering; -1 if it is damaged."""
        cdef int64_t middle, low = self.region.row[u].start
        cdef int64_t high = low + self.region.row[u].length - 1
        while low < high:
            middle = (low + high) // 2
            if self.region.node[self.region.target[middle]] < self.region.node[v]:
                low = middle + 1
            else:
                high = middle
        return low if self.region.target[low] == v else -1

    cdef int open(self, int32_t u) except -1 nogil:
        """Give u its arcs, each paired with the one that an open neighbour already has."""
        cdef int64_t e, mate
        cdef int32_t v
        if self.region.row[u].start < 0:
            self.region.load(u)
            self.catch_up()
        cdef int64_t start = self.region.row[u].start, length = self.region.row[u].length
        for e in range(start, start + length):
            v = self.region.target[e]
            mate = self.find_arc(v, u) if self.node[v].arc >= 0 else -1
            self.arc[e] = Arc(edge_weight(self.region, e), mate)
            if mate >= 0:
                self.arc[e].room += edge_weight(self.region, mate) - self.arc[mate].room
                self.arc[mate].mate = e
        self.node[u].arc = 0
        self.open_arcs += length
        return count_work(self.region, length)

    cdef void enqueue(self, int32_t u) noexcept nogil:
        self.node[u].behind = -1
        if self.first < 0:
            self.first = u
        else:
            self.node[self.last].behind = u
        self.last = u

    cdef int measure_heights(self) except -1 nogil:
        """Make every height exact, and queue the nodes with excess, the highest first."""
        cdef int32_t u, v, done, count = 0
        cdef int64_t e, start
        for u in range(self.size):
            if self.node[u].arc >= 0:
                self.node[u].arc = 0
                self.node[u].height = 0 if self.node[u].excess < 0 else CUT_OFF
            if self.node[u].height == 0:
                self.order[count] = u
                count += 1
        # A node that is not open has no arcs to walk back along, so the first hop goes forward.
        done = count
        for u in range(self.size):
            if self.node[u].height == CUT_OFF:
                start = self.region.row[u].start
                for e in range(start, start + self.region.row[u].length):
                    if self.arc[e].room > 0 and self.node[self.region.target[e]].height == 0:
                        self.node[u].height = 1
                        self.order[count] = u
                        count += 1
                        break
                count_work(self.region, self.region.row[u].length)
        while done < count:
            u = self.order[done]
            done += 1
            start = self.region.row[u].start
            for e in range(start, start + self.region.row[u].length):
                v = self.region.target[e]
                if self.node[v].height == CUT_OFF and self.arc[e].mate >= 0:
                    if self.arc[self.arc[e].mate].room > 0:
                        self.node[v].height = self.node[u].height + 1
                        self.order[count] = v
                        count += 1
            count_work(self.region, self.region.row[u].length)
        self.first = -1
        for done in range(count - 1, -1, -1):
            if self.node[self.order[done]].excess > 0:
                self.enqueue(self.order[done])
        return 0

    cdef int discharge(self, int32_t u) except -1 nogil:
        """Push u's excess downhill, lifting u whenever no arc leads down."""
        if self.node[u].arc < 0:
            self.open(u)
        cdef Node* node = &self.node[u]
        cdef Node* far
        cdef int32_t lowest, length = self.region.row[u].length
        cdef int64_t e, start = self.region.row[u].start
        cdef double amount
        while node.height < CUT_OFF:
            for e in range(start + node.arc, start + length):
                far = &self.node[self.region.target[e]]
                if self.arc[e].room > 0 and far.height < node.height:
                    # One of the two ends at exactly zero, so rounding cannot keep a push alive.
                    amount = min(node.excess, self.arc[e].room)
                    node.excess -= amount
                    self.arc[e].room -= amount
                    if self.arc[e].mate >= 0:
                        self.arc[self.arc[e].mate].room += amount
                    if far.excess <= 0 < far.excess + amount:
                        self.enqueue(self.region.target[e])
                    far.excess += amount
                    if node.excess == 0:
                        count_work(self.region, e - start - node.arc + 1)
                        node.arc = e - start
                        return 0
            lowest = CUT_OFF
            for e in range(start, start + length):
                if self.arc[e].room > 0:
                    lowest = min(lowest, self.node[self.region.target[e]].height)
            node.height = lowest + 1 if lowest < self.size else CUT_OFF
            node.arc = 0
            count_work(self.region, 2 * length)
        return 0

    cdef int route(self) except -1 nogil:
        cdef int32_t u
        cdef int64_t due
        self.measure_heights()
        while self.first >= 0:
            due = self.region.edges_visited + 4 * self.open_arcs
            while self.first >= 0 and self.region.edges_visited < due:
                u = self.first
                self.first = self.node[u].behind
                self.discharge(u)
            self.measure_heights()
        return 0


def source_side(Region region, const double[::1] supply, double absorption):
    """The graph's rows of the largest set S that minimizes

        cut(S) + supply(seeds outside S) + absorption · vol(S outside the seeds).

    A negative supply absorbs. With an infinite `absorption`, S lies within the seeds.
    The seeds in S come first, in their order; their number is returned too.
    """
    if supply.shape[0] != region.seed_count:
        raise ValueError("one supply for each seed")
    cdef Network network = Network(region, absorption)
    cdef int32_t u, count = 0, seeds = 0
    with nogil:
        network.catch_up()
        for u in range(region.seed_count):
            network.node[u].excess = supply[u]
            network.open(u)
        network.route()
    found = np.empty(network.size, dtype=np.int32)
    cdef int32_t[::1] rows = found
    for u in range(network.size):
        if network.node[u].height == CUT_OFF:
            rows[count] = region.node[u]
            count += 1
            seeds += u < region.seed_count
    return found[:count].copy(), seeds
