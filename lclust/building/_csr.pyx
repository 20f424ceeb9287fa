# distutils: include_dirs = lclust/building
"""Edges to sorted CSR rows, in place and in steps short enough to interrupt.

Each edge is first filed under its lower end alone. Those half rows are sorted and merged, and
then mirrored within the same arrays, so no second copy of the graph is ever held.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

import numpy as np


cdef extern from "prefetch.h" nogil:
    void prefetch(const void*)


cdef enum:
    AHEAD = 24
    SHORT_ROW = 48
    SIGNAL_STEP = 1 << 20


@cython.final
cdef class Rows:
    """Call `count` on every block of edges, `reserve`, `place` on every block, then the rest."""

    cdef int64_t[::1] starts
    cdef int32_t[::1] indices, spare_indices
    cdef double[::1] weights, spare_weights
    cdef Py_ssize_t nodes
    cdef bint weighted
    cdef readonly int64_t loops, zeros, repeats, conflicts

    def __init__(self, int64_t[::1] starts, bint weighted):
        self.starts = starts
        self.nodes = starts.shape[0] - 1
        self.weighted = weighted

    def count(self, int32_t[:, ::1] ends, const double[::1] weights):
        """Put the lower end first, and mark a dropped edge by equal ends."""
        cdef Py_ssize_t i, size = ends.shape[0]
        cdef int32_t low, high
        cdef bint weighed = weights is not None
        for i in range(size):
            if i + AHEAD < size:
                prefetch(&self.starts[0] + min(ends[i + AHEAD, 0], ends[i + AHEAD, 1]))
            low, high = min(ends[i, 0], ends[i, 1]), max(ends[i, 0], ends[i, 1])
            if low < 0 or high >= self.nodes:
                raise IndexError("An edge's end is not a row of the graph.")
            if low == high:
                self.loops += 1
            elif weighed and weights[i] == 0:
                self.zeros += 1
                high = low
            else:
                self.starts[low] += 1
            ends[i, 0], ends[i, 1] = low, high

    def reserve(self, int32_t[::1] indices, double[::1] weights):
        """Take arrays with room for two entries an edge. `starts` now holds each row's end."""
        cdef Py_ssize_t row
        cdef int64_t total = 0, longest = 0
        for row in range(self.nodes + 1):
            longest = max(longest, self.starts[row])
            total += self.starts[row]
            self.starts[row] = total
        self.indices, self.weights = indices, weights
        self.spare_indices = np.empty(longest, dtype=np.int32)
        self.spare_weights = np.empty(longest if self.weighted else 0)

    def place(self, const int32_t[:, ::1] ends, const double[::1] weights):
        """Fill rows from the back: given the blocks last to first, they keep the file's order."""
        cdef Py_ssize_t i
        cdef int64_t at
        cdef bint weighed = weights is not None
        if self.indices.shape[0] == 0:
            return
        for i in range(ends.shape[0] - 1, -1, -1):
            if i >= 2 * AHEAD:
                prefetch(&self.starts[ends[i - 2 * AHEAD, 0]])
                self.expect(self.starts[ends[i - AHEAD, 0]] - 1)
            if ends[i, 0] != ends[i, 1]:
                at = self.starts[ends[i, 0]] - 1
                self.starts[ends[i, 0]] = at
                self.indices[at] = ends[i, 1]
                if self.weighted:
                    self.weights[at] = weights[i] if weighed else 1.0

    cdef inline void expect(self, int64_t at) noexcept:
        prefetch(&self.indices[0] + at)
        if self.weighted:
            prefetch(&self.weights[0] + at)

    def merge(self, bint add):
        """Sort each half row and merge its repeats. Returns the number of edges."""
        cdef Py_ssize_t row
        cdef int64_t at, start, end, kept = 0, checked = 0
        for row in range(self.nodes):
            start, end = self.starts[row], self.starts[row + 1]
            self.sort(start, end)
            self.starts[row] = kept
            for at in range(start, end):
                if at == start or self.indices[at] != self.indices[kept - 1]:
                    self.move(at, kept)
                    kept += 1
                    continue
                self.repeats += 1
                if add:
                    self.weights[kept - 1] += self.weights[at]
                elif self.weighted and self.weights[at] != self.weights[kept - 1]:
                    self.conflicts += 1
                    self.weights[kept - 1] = max(self.weights[kept - 1], self.weights[at])
            if end - checked > SIGNAL_STEP:
                checked = end
                PyErr_CheckSignals()
        self.starts[self.nodes] = kept
        self.spare_indices = self.spare_weights = None
        return kept

    cdef inline int move(self, int64_t source, int64_t target) except -1:
        self.indices[target] = self.indices[source]
        if self.weighted:
            self.weights[target] = self.weights[source]
        return 0

    cdef int sort(self, int64_t start, int64_t end) except -1:
        cdef int64_t at, other, size = end - start
        cdef int32_t index
        cdef int shift = 0, rank
        for at in range(start + 1, end):
            if self.indices[at - 1] > self.indices[at]:
                break
        else:
            return 0
        if size > SHORT_ROW:
            while (self.nodes - 1) >> shift:
                self.sort_by_byte(start, end, shift)
                shift += 8
            return 0
        # Counting the smaller entries has no branch to mispredict, unlike an insertion sort.
        for at in range(start, end):
            index, rank = self.indices[at], 0
            for other in range(start, at):
                rank += self.indices[other] <= index
            for other in range(at + 1, end):
                rank += self.indices[other] < index
            self.set_aside(at, rank)
        return self.take_back(start, end)

    cdef int sort_by_byte(self, int64_t start, int64_t end, int shift) except -1:
        cdef int64_t[257] places
        cdef int64_t at
        cdef int digit
        memset(places, 0, sizeof(places))
        for at in range(start, end):
            places[((self.indices[at] >> shift) & 255) + 1] += 1
        for digit in range(256):
            places[digit + 1] += places[digit]
        for at in range(start, end):
            digit = (self.indices[at] >> shift) & 255
            self.set_aside(at, places[digit])
            places[digit] += 1
        return self.take_back(start, end)

    cdef inline int set_aside(self, int64_t at, int64_t rank) except -1:
        self.spare_indices[rank] = self.indices[at]
        if self.weighted:
            self.spare_weights[rank] = self.weights[at]
        return 0

    cdef inline int take_back(self, int64_t start, int64_t end) except -1:
        cdef int64_t at
        for at in range(start, end):
            self.indices[at] = self.spare_indices[at - start]
        if self.weighted:
            for at in range(start, end):
                self.weights[at] = self.spare_weights[at - start]
        return 0

    def mirror(self):
        """Spread the half rows out, last first, and enter each edge in its higher end's row."""
        cdef int64_t edges = self.starts[self.nodes], end = edges, cursor = 2 * edges
        cdef int64_t at, start, target
        cdef Py_ssize_t row
        cdef int32_t other
        # Until a row is moved, this counts its lower neighbours. Then it is where the next goes.
        cdef int64_t[::1] lower = np.zeros(self.nodes, dtype=np.int64)
        for at in range(edges):
            if at + AHEAD < edges:
                prefetch(&lower[self.indices[at + AHEAD]])
            lower[self.indices[at]] += 1
            if at % SIGNAL_STEP == 0:
                PyErr_CheckSignals()
        self.starts[self.nodes] = cursor
        for row in range(self.nodes - 1, -1, -1):
            start = self.starts[row]
            for at in range(end - 1, start - 1, -1):
                if at >= 2 * AHEAD:
                    prefetch(&lower[self.indices[at - 2 * AHEAD]])
                    self.expect(lower[self.indices[at - AHEAD]] - 1)
                other = self.indices[at]
                target = lower[other] - 1
                lower[other] = target
                cursor -= 1
                self.move(at, target)
                self.move(at, cursor)
                self.indices[target] = <int32_t>row
                if at % SIGNAL_STEP == 0:
                    PyErr_CheckSignals()
            lower[row], cursor = cursor, cursor - lower[row]
            self.starts[row] = cursor
            end = start


def row_sums(const int64_t[::1] indptr, const double[::1] weights):
    """Each row's sum, by Neumaier's compensated summation."""
    sums = np.empty(indptr.shape[0] - 1)
    cdef double[::1] out = sums
    cdef Py_ssize_t row
    cdef int64_t at
    cdef double total, lost, grown
    for row in range(out.shape[0]):
        total = lost = 0
        for at in range(indptr[row], indptr[row + 1]):
            grown = total + weights[at]
            lost += (max(total, weights[at]) - grown) + min(total, weights[at])
            total = grown
        out[row] = total + lost
        if row % 4096 == 0:
            PyErr_CheckSignals()
    return sums
