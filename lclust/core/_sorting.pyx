"""Sorts strings into byte order, which for UTF-8 is code point order. The GIL is released."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

import numpy as np


@cython.final
cdef class Sorter:
    """A radix sort on seven bytes at a time, kept beside each id so that it stays in cache."""

    cdef const int64_t[::1] offsets
    cdef const uint8_t[::1] text
    cdef int32_t[::1] ids, spare_ids
    cdef uint64_t[::1] keys, spare_keys
    cdef Py_ssize_t unchecked  # the labels handled since the last look for Ctrl-C

    def __init__(self, const int64_t[::1] offsets, const uint8_t[::1] text):
        count = offsets.shape[0] - 1
        self.offsets, self.text = offsets, text
        self.ids, self.spare_ids = np.arange(count, dtype=np.int32), np.empty(count, np.int32)
        self.keys, self.spare_keys = np.empty(count, np.uint64), np.empty(count, np.uint64)

    cdef inline int count_work(self, Py_ssize_t labels) except -1 nogil:
        self.unchecked += labels
        if self.unchecked > 1 << 22:
            self.unchecked = 0
            with gil:
                PyErr_CheckSignals()
        return 0

    cdef uint64_t key(self, int32_t label, Py_ssize_t depth) except? 0 nogil:
        """Seven bytes from `depth` on, then how many are left, up to eight."""
        cdef int64_t start = self.offsets[label] + depth, left = self.offsets[label + 1] - start, at
        cdef uint64_t key = min(left, 8)
        for at in range(min(left, 7)):
            key |= <uint64_t>self.text[start + at] << (56 - 8 * at)
        return key

    cdef int by_key(self, Py_ssize_t low, Py_ssize_t high, int shift) except -1 nogil:
        cdef Py_ssize_t[257] places
        cdef Py_ssize_t at, to, digit
        if high - low <= 24:
            for at in range(low + 1, high):
                while at > low and self.keys[at - 1] > self.keys[at]:
                    self.keys[at - 1], self.keys[at] = self.keys[at], self.keys[at - 1]
                    self.ids[at - 1], self.ids[at] = self.ids[at], self.ids[at - 1]
                    at -= 1
            return 0
        self.count_work(high - low)
        memset(places, 0, sizeof(places))
        for at in range(low, high):
            places[(self.keys[at] >> shift & 255) + 1] += 1
        if places[(self.keys[low] >> shift & 255) + 1] == high - low:  # a shared prefix
            return self.by_key(low, high, shift - 8) if shift else 0
        places[0] = low
        for digit in range(256):
            places[digit + 1] += places[digit]
        for at in range(low, high):
            digit = self.keys[at] >> shift & 255
            to = places[digit]
            places[digit] += 1
            self.spare_keys[to], self.spare_ids[to] = self.keys[at], self.ids[at]
        for at in range(low, high):
            self.keys[at], self.ids[at] = self.spare_keys[at], self.spare_ids[at]
        for digit in range(256 if shift else 0):
            if places[digit] - low > 1:
                self.by_key(low, places[digit], shift - 8)
            low = places[digit]
        return 0

    cdef int sort(self) except -1:
        cdef Py_ssize_t low, high, depth, at, waiting = 1
        # A stack of the ranges that tie up to some depth. Each has two labels or more.
        cdef int64_t[:, ::1] ties = np.empty((self.ids.shape[0] // 2 + 1, 3), np.int64)
        ties[0, 0], ties[0, 1], ties[0, 2] = 0, self.ids.shape[0], 0
        with nogil:
            while waiting:
                waiting -= 1
                low, high, depth = ties[waiting, 0], ties[waiting, 1], ties[waiting, 2]
                for at in range(low, high):
                    self.keys[at] = self.key(self.ids[at], depth)
                self.count_work(high - low)
                self.by_key(low, high, 56)
                for at in range(low + 1, high + 1):
                    if at == high or self.keys[at] != self.keys[low]:
                        if at - low > 1 and self.keys[low] & 255 == 8:
                            ties[waiting, 0], ties[waiting, 1] = low, at
                            ties[waiting, 2] = depth + 7
                            waiting += 1
                        low = at
        self.keys = self.spare_keys = None
        return 0


def sort_labels(const int64_t[::1] offsets, const uint8_t[::1] text):
    """The sorted offsets and text, and the row that each label has in them."""
    cdef Sorter sorter = Sorter(offsets, text)
    sorter.sort()
    new_offsets, new_text = np.zeros_like(offsets), np.empty_like(text)
    cdef int64_t[::1] starts = new_offsets
    cdef uint8_t[::1] out = new_text
    cdef Py_ssize_t row, size
    cdef int32_t label
    with nogil:
        for row in range(sorter.ids.shape[0]):
            label = sorter.ids[row]
            size = offsets[label + 1] - offsets[label]
            if size:
                memcpy(&out[starts[row]], &text[offsets[label]], size)
            starts[row + 1] = starts[row] + size
            sorter.spare_ids[label] = <int32_t>row
            sorter.count_work(1)
    return new_offsets, new_text, np.asarray(sorter.spare_ids)
