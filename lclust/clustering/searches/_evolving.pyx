"""The volume-biased evolving set process, coupled to a lazy walker as by Diaconis and Fill.

A step costs the set's boundary, plus the volume of the nodes that join or leave.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

import numpy as np

from lclust.diffusion._region cimport Region, count_work, edge_weight, resize

from lclust import clustering

cdef double RTOL = clustering.RTOL


cdef struct Node:
    double attached  # The weight of its edges into the set.
    int32_t links  # Their number, which tells exactly whether it has none or all.
    char inside
    char listed  # It is in `boundary`.
    char in_best
    char unsaved  # It is in `unsaved`.


cdef struct List:
    int32_t* items
    int32_t size


cdef class Process:
    """A set S, a walker in it, and the best S so far that held the region's seeds."""

    cdef Region region
    cdef uint64_t random_state
    cdef Node* node
    cdef int32_t known, capacity
    cdef List boundary  # Each node with an edge across the cut, and some that had one.
    cdef List changing  # The nodes that join or leave in this step.
    cdef List unsaved  # The nodes that have joined or left since the best set was saved.
    cdef int32_t walker, seeds_inside
    cdef int64_t cut_edges
    cdef long double cut
    cdef readonly long double volume
    cdef readonly int32_t size
    cdef readonly double best_conductance

    def __cinit__(self, Region region, uint64_t random_state):
        self.region = region
        self.random_state = random_state
        self.best_conductance = INFINITY

    def __dealloc__(self):
        free(self.node); free(self.boundary.items)
        free(self.changing.items); free(self.unsaved.items)

    cdef double uniform(self) noexcept nogil:
        """In (0, 1], by Steele, Lea and Flood's SplitMix64, which is the same on every machine."""
        self.random_state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t z = self.random_state
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
        return (((z ^ (z >> 31)) >> 11) + 1) / 9007199254740992.0

    cdef int follow_region(self) except -1 nogil:
        """Set up the nodes that the region has numbered since the last call."""
        if self.region.size > self.capacity:
            self.capacity = min(self.region.node_capacity, 0x7FFFFFFF)
            resize(<void**>&self.node, self.capacity, sizeof(Node))
            resize(<void**>&self.boundary.items, self.capacity, sizeof(int32_t))
            resize(<void**>&self.changing.items, self.capacity, sizeof(int32_t))
            resize(<void**>&self.unsaved.items, self.capacity, sizeof(int32_t))
        while self.known < self.region.size:
            self.node[self.known] = Node(0, 0, False, False, False, False)
            self.known += 1
        return 0

    cdef int flip(self, int32_t u) except -1 nogil:
        """Move u into the set, or out of it."""
        if self.region.row[u].start < 0:
            self.region.load(u)
            self.follow_region()
        cdef Node* own = &self.node[u]
        cdef Node* other
        cdef int sign = -1 if own.inside else 1
        cdef int64_t e, start = self.region.row[u].start, length = self.region.row[u].length
        for e in range(start, start + length):
            other = &self.node[self.region.target[e]]
            other.links += sign
            other.attached += sign * edge_weight(self.region, e)
            enlist(&self.boundary, &other.listed, self.region.target[e])
        own.inside = not own.inside
        enlist(&self.boundary, &own.listed, u)
        enlist(&self.unsaved, &own.unsaved, u)
        self.size += sign
        self.seeds_inside += sign * (u < self.region.seed_count)
        self.volume += sign * self.region.degree[u]
        self.cut += sign * (self.region.degree[u] - 2 * own.attached)
        self.cut_edges += sign * (length - 2 * own.links)
        return count_work(self.region, length)

    cdef double chance(self, int32_t u) noexcept nogil:
        """p(u, S): that a lazy step from u ends in the set."""
        # Below zero by rounding, it would let the walker fall out of the set.
        cdef double attached = max(0.0, self.node[u].attached)
        return (self.node[u].inside + attached / self.region.degree[u]) / 2

    cdef void move_walker(self) noexcept nogil:
        cdef double left = (2 * self.uniform() - 1) * self.region.degree[self.walker]
        if left <= 0:
            return
        cdef int64_t e = self.region.row[self.walker].start
        cdef int64_t last = e + self.region.row[self.walker].length - 1
        if self.region.weighted:
            while e < last and left > self.region.weight[e]:
                left -= self.region.weight[e]
                e += 1
        else:
            e = min(e + <int64_t>left, last)
        self.walker = self.region.target[e]

    cdef int advance(self, double ceiling) except -1 nogil:
        """One step: S becomes {u : p(u, S) ≥ Z}, with Z uniform up to the walker's p(·, S).

        Returns false, and reads no new row, if that set's volume would pass `ceiling`.
        """
        self.move_walker()
        cdef double threshold = self.uniform() * self.chance(self.walker), joining = 0
        cdef int32_t i, u, count = self.boundary.size
        cdef Node* own
        self.boundary.size = self.changing.size = 0
        for i in range(count):
            u = self.boundary.items[i]
            own = &self.node[u]
            if own.links == (self.region.row[u].length if own.inside else 0):
                own.listed = False
                own.attached = self.region.degree[u] * own.inside  # Sheds the rounding errors.
                continue
            self.boundary.items[self.boundary.size] = u
            self.boundary.size += 1
            self.changing.items[self.changing.size] = u
            if (self.chance(u) >= threshold) != own.inside:
                self.changing.size += 1
                joining += 0 if own.inside else self.region.degree[u]
        count_work(self.region, count + 1)
        if self.volume + joining > ceiling:
            return False
        for i in range(self.changing.size):
            self.flip(self.changing.items[i])
        return True

    cdef void save_best(self, double conductance) noexcept nogil:
        cdef int32_t i
        cdef Node* own
        for i in range(self.unsaved.size):
            own = &self.node[self.unsaved.items[i]]
            own.in_best, own.unsaved = own.inside, False
        self.unsaved.size = 0
        self.best_conductance = conductance

    def restart(self):
        """Make the seeds the set. The walker starts at one, drawn by degree times share."""
        cdef int32_t u
        cdef double left = 0
        cdef Region region = self.region
        self.follow_region()
        for u in range(self.known):
            if self.node[u].inside:
                enlist(&self.unsaved, &self.node[u].unsaved, u)
            self.node[u] = Node(0, 0, False, False, self.node[u].in_best, self.node[u].unsaved)
        self.boundary.size = self.size = self.seeds_inside = self.cut_edges = 0
        self.volume = self.cut = 0
        for u in range(region.seed_count):
            self.flip(u)
            left += region.share[u] * region.degree[u]
        left *= self.uniform()
        for u in range(region.seed_count):
            self.walker = u
            left -= region.share[u] * region.degree[u]
            if left <= 0:
                break

    def run(
        self, double target, double total, double ceiling, double least, double most, double limit
    ):
        """Take up to `limit` steps in a graph of volume `total`, and return their number.

        Sets count if they hold the seeds and have `least` to `most` nodes. The run ends when the
        conductance is down to `target` in a set that is not too small, or when the set outgrows
        `most` nodes or the volume `ceiling`.
        """
        cdef int64_t steps = 0
        cdef double conductance
        with nogil:
            while self.size <= most:
                conductance = 0
                if self.cut_edges:
                    conductance = self.cut / min(self.volume, total - self.volume)
                if self.size >= least:
                    if self.seeds_inside == self.region.seed_count and (
                        conductance < self.best_conductance * (1 - RTOL)
                    ):
                        self.save_best(conductance)
                    if conductance <= target:
                        break
                if steps >= limit or not self.cut_edges or not self.advance(ceiling):
                    break
                steps += 1
        return steps

    def rows(self, bint best):
        """The graph's rows of the best set or of the present one, in the region's order."""
        cdef int32_t u
        return np.array(
            [
                self.region.node[u]
                for u in range(self.known)
                if (self.node[u].in_best if best else self.node[u].inside)
            ],
            dtype=np.int32,
        )


cdef inline void enlist(List* nodes, char* listed, int32_t u) noexcept nogil:
    if not listed[0]:
        listed[0] = True
        nodes.items[nodes.size] = u
        nodes.size += 1
