"""The loops that turn edges into sorted CSR rows. bands.py has the plan. All release the GIL.

An entry is one end's view of an edge: its row, the neighbour, and the weight. Until repeats are
merged, the neighbour's sign bit marks an entry whose row was the edge's second end.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

import numpy as np


cdef extern from "intrinsics.h" nogil:
    void prefetch(const void*)

cdef enum:
    NEIGHBOUR = 0x7FFFFFFF
    DIGIT_BITS = 12
    MOST_NEAREST = 7

cpdef enum Merge:
    GREATEST
    LEAST
    SUM


@cython.final
cdef class Dealer:
    """Sends each entry to the bin `bins[row >> shift]`."""

    cdef const int32_t[::1] bins
    cdef int shift
    cdef int64_t nodes
    cdef bint mirrored, drops_zeros

    def __init__(
        self, const int32_t[::1] bins, int shift, int64_t nodes, bint mirrored, bint drops_zeros
    ):
        """With `mirrored`, an edge has an entry at each end, and otherwise only at its first."""
        self.bins, self.shift, self.nodes = bins, shift, nodes
        self.mirrored, self.drops_zeros = mirrored, drops_zeros

    def count(self, const int32_t[:, ::1] ends, const double[::1] weights, int64_t[::1] counts):
        """Add each bin's entries to `counts`. Returns the numbers of loops and of zero weights.

        An end of -1 is a node that is left out, with its edges.
        """
        cdef Py_ssize_t i
        cdef int64_t loops = 0, zeros = 0
        cdef int32_t first, second
        cdef int shift = self.shift
        cdef bint mirrored = self.mirrored, drops_zeros = self.drops_zeros and weights is not None
        cdef const int32_t[::1] bins = self.bins
        with nogil:
            for i in range(ends.shape[0]):
                first, second = ends[i, 0], ends[i, 1]
                if max(first, second) >= self.nodes:
                    raise IndexError("An edge's end is not a row of the graph.")
                if (first | second) < 0:
                    continue
                if first == second:
                    loops += 1
                elif drops_zeros and weights[i] == 0:
                    zeros += 1
                else:
                    counts[bins[first >> shift]] += 1
                    counts[bins[second >> shift]] += mirrored
        return loops, zeros

    def deal(
        self,
        const int32_t[:, ::1] ends,
        const double[::1] weights,
        int64_t[::1] cursors,
        uint16_t[::1] rows,
        int32_t[::1] neighbours,
        double[::1] values=None,
    ):
        """Write the entries that `count` counted at their bins' cursors. Rows keep 16 bits."""
        cdef Py_ssize_t i
        cdef int64_t at, mirror
        cdef int32_t first, second, first_bin, second_bin
        cdef int shift = self.shift
        cdef bint mirrored = self.mirrored, given = weights is not None
        cdef bint drops_zeros = self.drops_zeros and given
        cdef const int32_t[::1] bins = self.bins
        cdef double* kept = NULL if values is None else &values[0]
        cdef double weight = 1
        with nogil:
            for i in range(ends.shape[0]):
                first, second = ends[i, 0], ends[i, 1]
                if given:
                    weight = weights[i]
                if (first | second) < 0 or first == second or (drops_zeros and weight == 0):
                    continue
                first_bin, second_bin = bins[first >> shift], bins[second >> shift]
                at, mirror = cursors[first_bin], cursors[second_bin] + (first_bin == second_bin)
                cursors[first_bin] = at + 1
                if mirrored:
                    cursors[second_bin] = mirror + 1
                put(&rows[0], &neighbours[0], kept, at, first, second, weight)
                if mirrored:
                    put(&rows[0], &neighbours[0], kept, mirror, second, first | ~NEIGHBOUR, weight)


cdef inline void put(
    uint16_t* rows,
    int32_t* neighbours,
    double* weights,
    int64_t at,
    int32_t row,
    int32_t neighbour,
    double weight,
) noexcept nogil:
    rows[at], neighbours[at] = <uint16_t>row, neighbour
    # There are too many streams of writes for the processor to foresee.
    prefetch(rows + at + 32)
    prefetch(neighbours + at + 16)
    if weights:
        weights[at] = weight
        prefetch(weights + at + 8)


cdef tuple radix_sort(uint64_t[::1] keys, double[::1] values, int bits):
    """The keys and their values in stable order of `bits` bits, above a key's lowest bit."""
    cdef Py_ssize_t i, size = keys.shape[0]
    cdef int passes = (bits + DIGIT_BITS - 1) // DIGIT_BITS, width = (bits + passes - 1) // passes
    cdef int step, shift
    cdef uint64_t key, digit, mask = (<uint64_t>1 << width) - 1
    cdef int64_t at, total
    cdef bint weighted = values is not None
    cdef uint64_t[::1] spare_keys = np.empty(size, np.uint64)
    cdef double[::1] spare_values = np.empty(size) if weighted else None
    cdef int64_t[:, ::1] counts = np.zeros((passes, mask + 1), np.int64)
    cdef int64_t* places
    with nogil:
        for i in range(size):
            counts[0, keys[i] >> 1 & mask] += 1
        for step in range(passes):
            places, shift, total = &counts[step, 0], 1 + step * width, 0
            for digit in range(mask + 1):
                places[digit], total = total, total + places[digit]
            for i in range(size):
                key = keys[i]
                at = places[key >> shift & mask]
                places[key >> shift & mask] = at + 1
                if step + 1 < passes:
                    places[mask + 1 + (key >> shift >> width & mask)] += 1  # the next digit's count
                spare_keys[at] = key
                if weighted:
                    spare_values[at] = values[i]
            keys, spare_keys = spare_keys, keys
            values, spare_values = spare_values, values
    return keys, values


def merge(
    Py_ssize_t first_row,
    int64_t[::1] starts,
    int64_t nodes,
    Merge rule,
    bint final,
    uint16_t[::1] rows,
    int32_t[::1] neighbours,
    double[::1] weights=None,
):
    """Sort a band's entries and merge their repeats, in place. `starts` gets each row's start.

    Returns the numbers of repeats, of repeats with another weight, and of edges that were listed
    from both ends. Unless this is `final`, more entries will be appended and merged: an edge that
    was listed from both ends then keeps an entry for each, so that no count depends on the steps.
    """
    cdef Py_ssize_t i, size = rows.shape[0], kept = 0, row
    cdef int bits = (<object>nodes).bit_length()
    cdef bint weighted = weights is not None
    # A key is the row within the band, the neighbour, and a bit for the end that was listed first.
    cdef uint64_t[::1] keys = np.empty(size, np.uint64)
    cdef double[::1] values = np.array(weights) if weighted else None
    cdef uint64_t key, following, sides, mask = (<uint64_t>1 << bits) - 1
    cdef int64_t repeats = 0, conflicts = 0, two_way = 0
    cdef double weight = 1, extreme = 1
    with nogil:
        for i in range(size):
            key = <uint64_t><uint16_t>(rows[i] - first_row) << bits | (neighbours[i] & NEIGHBOUR)
            keys[i] = key << 1 | (neighbours[i] < 0)
    keys, values = radix_sort(keys, values, bits + (<object>starts.shape[0]).bit_length())
    with nogil:
        starts[:] = 0
        i, following = 0, keys[0]
        while i < size:
            key, sides = following, 0
            if weighted:
                weight = extreme = values[i]
            while True:
                i += 1
                following = keys[i] if i < size else ~key
                if following ^ key > 1:
                    break
                sides |= following ^ key
                repeats += 1
                if weighted:
                    conflicts += values[i] != extreme and (rule != SUM or values[i] != 0)
                    extreme = min(extreme, values[i]) if rule == LEAST else max(extreme, values[i])
                    weight = weight + values[i] if rule == SUM else extreme
            row = key >> 1 >> bits
            neighbours[kept] = <int32_t>(key >> 1 & mask)
            if weighted:
                weights[kept] = weight
            if final:
                two_way += sides
            else:
                rows[kept] = <uint16_t>(row + first_row)
                neighbours[kept] |= <int32_t>(<uint32_t>key << 31)
                if sides:
                    kept += 1
                    repeats -= 1
                    rows[kept], neighbours[kept] = rows[kept - 1], neighbours[kept - 1] ^ ~NEIGHBOUR
                    if weighted:
                        weights[kept] = 0 if rule == SUM else weight
            kept += 1
            starts[row + 1] = kept
        for row in range(1, starts.shape[0]):
            starts[row] = max(starts[row], starts[row - 1])
    return {"repeats": repeats, "conflicts": conflicts, "two_way": two_way}


def local_scales(const int64_t[::1] starts, const double[::1] distances, double[::1] scales):
    """Each row's k-th least distance, or -1. k is the rounded root of its length, up to 7."""
    cdef double[MOST_NEAREST + 1] nearest
    cdef Py_ssize_t row, k, held, place
    cdef int64_t at
    with nogil:
        for row in range(scales.shape[0]):
            k, held, nearest[0] = 1, 0, -1
            while k < MOST_NEAREST and k * (k + 1) < starts[row + 1] - starts[row]:
                k += 1
            for at in range(starts[row], starts[row + 1]):
                place = held
                while place and nearest[place - 1] > distances[at]:
                    nearest[place] = nearest[place - 1]
                    place -= 1
                nearest[place] = distances[at]
                held = min(held + 1, k)
            scales[row] = nearest[k - 1]


def row_sums(const int64_t[::1] indptr, const double[::1] weights):
    """Each row's sum, by Neumaier's compensated summation."""
    sums = np.empty(indptr.shape[0] - 1)
    cdef double[::1] out = sums
    cdef Py_ssize_t row
    cdef int64_t at
    cdef double total, lost, grown
    with nogil:
        for row in range(out.shape[0]):
            total = lost = 0
            for at in range(indptr[row], indptr[row + 1]):
                grown = total + weights[at]
                lost += (max(total, weights[at]) - grown) + min(total, weights[at])
                total = grown
            out[row] = total + lost
    return sums
