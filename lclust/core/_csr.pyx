"""Edges to sorted CSR rows, in place and in steps short enough to interrupt.

Each edge is first filed under its lower end alone. Those half rows are sorted and merged, and
then mirrored within the same arrays, so no second copy of the graph is ever held. Both steps deal
edges into bands of rows first, and then order one band at a time, which fits in the cache.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

import numpy as np


cdef enum:
    SHORT_ROW = 48
    BAND_EDGES = 1 << 15
    MOST_BANDS = 1024
    ROW = 0x7FFFFFFF  # Until rows are merged, the sign bit marks an edge listed from its higher end.


@cython.final
cdef class Rows:
    """Call `count` on every block of edges, `reserve`, `place` on every block, then the rest."""

    cdef int64_t[::1] starts, band_starts, band_cursors, band_fronts, row_cursors
    cdef int32_t[::1] indices, spare_indices
    cdef double[::1] weights, spare_weights
    cdef Py_ssize_t nodes, bands
    cdef int shift
    cdef bint weighted
    cdef double least
    cdef readonly int64_t counted, loops, zeros, light
    cdef readonly int64_t repeats, conflicts
    cdef int64_t two_way  # the edges that are listed from both their ends

    def __init__(self, int64_t[::1] starts, int64_t edges, bint weighted, double least):
        """Merged edges lighter than `least` are dropped. A negative `least` asks for none."""
        self.starts, self.nodes, self.weighted = starts, starts.shape[0] - 1, weighted
        self.least = least
        while self.nodes >> self.shift > min(edges // BAND_EDGES, MOST_BANDS):
            self.shift += 1
        self.bands = (self.nodes >> self.shift) + 1
        self.band_cursors = np.zeros(self.bands, dtype=np.int64)
        self.row_cursors = np.empty(min(<int64_t>1 << self.shift, self.nodes), dtype=np.int64)

    @property
    def one_way(self):
        return self.counted - self.repeats - self.two_way

    @property
    def same_way_repeats(self):
        return self.repeats - self.two_way

    cdef inline Py_ssize_t first_row(self, Py_ssize_t band) noexcept:
        return min(band << self.shift, self.nodes)

    cdef int open_bands(self) except -1:
        """Turn the counts in `band_cursors` into places."""
        counts = np.asarray(self.band_cursors)
        self.band_starts = np.concatenate([[0], counts.cumsum()])
        self.spare_indices = np.empty(counts.max(), dtype=np.int32)
        self.spare_weights = np.empty(counts.max() if self.weighted else 0)
        counts[:] = self.band_starts[: self.bands]
        return 0

    def count(self, int32_t[:, ::1] ends, const double[::1] weights):
        """Count each band's edges, and mark a dropped edge by equal ends."""
        cdef Py_ssize_t i
        cdef int32_t low, high
        cdef bint weighed = weights is not None
        for i in range(ends.shape[0]):
            low = min(ends[i, 0], ends[i, 1])
            high = ends[i, 0] ^ ends[i, 1] ^ low
            if low < 0 or high >= self.nodes:
                raise IndexError("An edge's end is not a row of the graph.")
            if low == high:
                self.loops += 1
            elif weighed and weights[i] == 0 and self.least < 0:
                self.zeros += 1
                ends[i, 1] = ends[i, 0]
            else:
                self.band_cursors[low >> self.shift] += 1
        self.counted = np.sum(self.band_cursors)

    def reserve(self, int32_t[::1] indices, double[::1] weights):
        """Take arrays with room for two entries for each edge counted."""
        self.indices, self.weights = indices, weights
        self.open_bands()

    def place(self, const int32_t[:, ::1] ends, const double[::1] weights):
        """Deal edges into bands. The second half of `indices` holds their lower ends for now."""
        cdef Py_ssize_t i
        cdef int64_t at
        cdef int32_t low, high
        cdef bint weighed = weights is not None
        for i in range(ends.shape[0]):
            if ends[i, 0] != ends[i, 1]:
                low = min(ends[i, 0], ends[i, 1])
                high = ends[i, 0] ^ ends[i, 1] ^ low
                at = self.band_cursors[low >> self.shift]
                self.band_cursors[low >> self.shift] = at + 1
                self.indices[at] = high | ((ends[i, 1] - ends[i, 0]) & ~ROW)
                self.indices[self.counted + at] = low
                if self.weighted:
                    self.weights[at] = weights[i] if weighed else 1.0

    def merge(self, bint add):
        """Sort each half row and merge its repeats. Returns the number of edges."""
        cdef Py_ssize_t band, row
        cdef int64_t start, end, kept = 0
        self.band_cursors[:] = 0
        for band in range(self.bands):
            start = self.band_starts[band]
            self.group_by_row(band)
            for row in range(self.first_row(band), self.first_row(band + 1)):
                end = self.band_starts[band] + self.row_cursors[row - self.first_row(band)]
                self.sort(start, end)
                self.starts[row] = kept
                kept = self.keep(start, end, kept, add)
                start = end
            PyErr_CheckSignals()
        self.starts[self.nodes] = kept
        return kept

    cdef int group_by_row(self, Py_ssize_t band) except -1:
        """Order a band by lower end. `row_cursors` is left with each row's end in the band."""
        cdef int64_t at, total = 0, start = self.band_starts[band], end = self.band_starts[band + 1]
        cdef Py_ssize_t row, first = self.first_row(band)
        self.row_cursors[:] = 0
        for at in range(start, end):
            self.row_cursors[self.indices[self.counted + at] - first] += 1
        for row in range(self.row_cursors.shape[0]):
            self.row_cursors[row], total = total, total + self.row_cursors[row]
        for at in range(start, end):
            row = self.indices[self.counted + at] - first
            self.set_aside(at, self.row_cursors[row])
            self.row_cursors[row] += 1
        return self.take_back(start, end)

    cdef inline int64_t keep(self, int64_t start, int64_t end, int64_t kept, bint add) except -1:
        """Move a sorted row down to `kept`, without its repeats. Returns its new end."""
        cdef int64_t at = start, first, backward
        cdef int32_t index
        cdef double total = 1, greatest = 1, weight
        while at < end:
            first, index, backward = at, self.index(at), self.indices[at] < 0
            if self.weighted:
                total = greatest = self.weights[at]
            at += 1
            while at < end and self.index(at) == index:
                backward += self.indices[at] < 0
                if self.weighted:
                    self.conflicts += self.weights[at] != greatest
                    total, greatest = total + self.weights[at], max(greatest, self.weights[at])
                at += 1
            if at - first > 1:
                self.two_way += 0 < backward < at - first
                self.repeats += at - first - 1
            weight = total if add else greatest
            if weight < self.least or weight <= 0:
                self.light += 1
                continue
            self.band_cursors[index >> self.shift] += 1
            self.indices[kept] = index
            if self.weighted:
                self.weights[kept] = weight
            kept += 1
        return kept

    cdef inline int32_t index(self, int64_t at) except -1:
        return self.indices[at] & ROW

    cdef inline int move(self, int64_t source, int64_t target) except -1:
        self.indices[target] = self.indices[source]
        if self.weighted:
            self.weights[target] = self.weights[source]
        return 0

    cdef int sort(self, int64_t start, int64_t end) except -1:
        cdef int64_t at, size = end - start
        cdef int32_t[SHORT_ROW] keys
        cdef int32_t index, other, rank
        cdef int shift = 0
        for at in range(start + 1, end):
            if self.index(at - 1) > self.index(at):
                break
        else:
            return 0
        if size > SHORT_ROW:
            while (self.nodes - 1) >> shift:
                self.sort_by_byte(start, end, shift)
                shift += 8
            return 0
        # Counting the smaller entries has no branch to mispredict, unlike an insertion sort.
        for at in range(size):
            keys[at] = self.index(start + at)
        for at in range(size):
            index, rank = keys[at], 0
            for other in range(<int32_t>size):
                rank += keys[other] < index + (other < <int32_t>at)
            self.set_aside(start + at, rank)
        return self.take_back(start, end)

    cdef int sort_by_byte(self, int64_t start, int64_t end, int shift) except -1:
        cdef int64_t[257] places
        cdef int64_t at
        cdef int digit
        memset(places, 0, sizeof(places))
        for at in range(start, end):
            places[((self.index(at) >> shift) & 255) + 1] += 1
        for digit in range(256):
            places[digit + 1] += places[digit]
        for at in range(start, end):
            digit = (self.index(at) >> shift) & 255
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
        """Enter each edge in its higher end's row too."""
        cdef int64_t edges = self.starts[self.nodes]
        cdef int32_t[::1] owners = np.empty(edges, dtype=np.int32)
        cdef Py_ssize_t band
        self.open_bands()
        self.band_cursors[:] = self.band_starts[1:]
        self.band_fronts = np.array(self.starts[:: <int64_t>1 << self.shift])
        for band in range(self.bands - 1, -1, -1):
            self.deal_mirrors(band, owners)
            PyErr_CheckSignals()
        for band in range(self.bands):
            self.interleave(band, owners)
            PyErr_CheckSignals()
        self.starts[self.nodes] = 2 * edges

    cdef int deal_mirrors(self, Py_ssize_t band, int32_t[::1] owners) except -1:
        """Move a band's half rows to the back of its final place, and their mirrors to the fronts.

        Bands go last first, so nothing is overwritten, and mirrors end up in rising order.
        """
        cdef Py_ssize_t row, other, first = self.first_row(band), last = self.first_row(band + 1)
        cdef int64_t at, mirror, target, gap = self.band_starts[band + 1]
        for at in range(self.starts[last] - 1, self.starts[first] - 1, -1):
            self.move(at, at + gap)
        for row in range(last - 1, first - 1, -1):
            for at in range(self.starts[row + 1] + gap - 1, self.starts[row] + gap - 1, -1):
                other = self.indices[at] >> self.shift
                mirror = self.band_cursors[other] - 1
                self.band_cursors[other] = mirror
                target = self.band_fronts[other] + mirror
                owners[mirror], self.indices[target] = self.indices[at], <int32_t>row
                if self.weighted:
                    self.weights[target] = self.weights[at]
        return 0

    cdef int interleave(self, Py_ssize_t band, int32_t[::1] owners) except -1:
        """Give each row of a band its mirrors, then its own half."""
        cdef Py_ssize_t row, first = self.first_row(band), last = self.first_row(band + 1)
        cdef int64_t start = self.band_starts[band], end = self.band_starts[band + 1]
        cdef int64_t at, old, target, cursor = self.band_fronts[band] + start
        self.row_cursors[:] = 0
        for at in range(start, end):
            self.set_aside(self.band_fronts[band] + at, at - start)
            self.row_cursors[owners[at] - first] += 1
        for row in range(first, last):
            old, self.starts[row] = self.starts[row], cursor
            self.row_cursors[row - first], cursor = cursor, cursor + self.row_cursors[row - first]
            for at in range(old + end, self.starts[row + 1] + end):
                self.move(at, cursor)
                cursor += 1
        for at in range(start, end):
            target = self.row_cursors[owners[at] - first]
            self.row_cursors[owners[at] - first] = target + 1
            self.indices[target] = self.spare_indices[at - start]
            if self.weighted:
                self.weights[target] = self.spare_weights[at - start]
        return 0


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
