"""The support's interior, eliminated once for all later rounds.

The support only grows, and on it r/d is to equal one level. So a node whose neighbours are all
in the support can be eliminated for good. A round then works on the rim, the junctions and the
new nodes alone. The right-hand side s − level·d is kept as its two terms, so any level will do.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

import numpy as np

from lclust.diffusion._region cimport Region, count_work, edge_weight, resize, seed_share
from lclust.solvers._elimination cimport Link, Row


cdef class Interior(Elimination):
    """The support's eliminated nodes. While it is in use, their y and r are stale, and y > 0."""

    def __init__(self, Region region):
        self.region = region
        self.source, self.capacity = np.zeros((2, 0))

    def __dealloc__(self):
        free(self.remaining)

    cdef int list_new_nodes(self) except -1 nogil:
        cdef int32_t v
        if self.listed < self.region.size:
            resize(<void**>&self.remaining, self.region.size, sizeof(int32_t))
            for v in range(self.listed, self.region.size):
                self.remaining[self.remaining_count] = v
                self.remaining_count += 1
            self.listed = self.region.size
        return 0

    cdef int report_work(self) except -1:
        cdef int64_t entries = self.entries_visited
        self.entries_visited = 0
        return count_work(self.region, entries)

    def lies_in_support(self):
        """Whether every eliminated node is still in the support. If not, this cannot be reused."""
        cdef int32_t k
        for k in range(self.step_count):
            if not self.region.y[self.steps[k].row] > 0:
                return False
        return True

    def absorb(self):
        """Take in the support's new nodes, and eliminate what that makes cheap."""
        cdef Region region = self.region
        cdef int32_t i, k, v, count = 0, first_step = self.step_count
        cdef int64_t start
        cdef Link* links
        cdef Row* other
        if region.size > len(self.source):
            more = np.zeros(2 * region.size - len(self.source))
            self.source = np.append(self.source, more)
            self.capacity = np.append(self.capacity, more)
        with nogil:
            self.extend(region.size)
            self.list_new_nodes()
            for k in range(self.remaining_count):
                v = self.remaining[k]
                if self.row[v].room or not region.y[v] > 0:
                    continue
                start = region.row[v].start
                links = self.make_room(v, region.row[v].length)
                for i in range(region.row[v].length):
                    links[i].weight = (1 - region.alpha) * edge_weight(region, start + i)
                    links[i].end = region.target[start + i]
                    other = self.row + links[i].end
                    other.untried = other.room > 0 and not other.eliminated
                self.row[v].length, self.row[v].untried = region.row[v].length, True
                self.row[v].ground = region.alpha * region.degree[v]
                self.source[v], self.capacity[v] = seed_share(region, v), region.degree[v]
                self.entries_visited += region.row[v].length
        self.eliminate_cheap_rows(self.remaining, self.remaining_count)
        for k in range(self.remaining_count):
            v = self.remaining[count] = self.remaining[k]
            if self.row[v].eliminated:
                self.eliminated_volume += region.degree[v]
                self.eliminated_edges += region.row[v].length
            else:
                count += 1
        self.remaining_count = count
        self.forward(&self.source[0], first_step)
        self.forward(&self.capacity[0], first_step)
        self.report_work()

    def update_residues(self, double level):
        """Recompute r at the nodes that remain, as if the others had `level`·d.

        `absorb` must have seen the whole support.
        """
        cdef Region region = self.region
        cdef const double* y = region.y
        cdef int32_t i, k, v
        cdef double outflow
        cdef Link* links
        with nogil:
            self.list_new_nodes()
            for k in range(self.remaining_count):
                region.r[self.remaining[k]] = seed_share(region, self.remaining[k])
            for k in range(self.remaining_count):
                v = self.remaining[k]
                if v < self.order and self.row[v].room:
                    links, outflow = self.links + self.row[v].start, self.row[v].ground * y[v]
                    for i in range(self.tidy(v)):
                        outflow += links[i].weight * (y[v] - y[links[i].end])
                        if not self.row[links[i].end].room:
                            region.r[links[i].end] += links[i].weight * y[v]
                    region.r[v] = self.source[v] - outflow
                    region.r[v] -= level * (self.capacity[v] - region.degree[v])
        self.report_work()

    def restore(self, double level):
        """Bring the region's y up to date at eliminated nodes."""
        values = self.region.values()
        self.back_substitute(np.asarray(self.source) - level * np.asarray(self.capacity), values)
        self.region.assign(np.maximum(values, 0))
        self.report_work()
