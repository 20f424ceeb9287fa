"""Labels to provisional codes while a file streams by, and codes to rows at its end.

A small plain integer is its own code and is never hashed. Any other label gets ~id, where ids
count the distinct ones in order of appearance.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

import os

import numpy as np


cdef extern from "hints.h" nogil:
    uint64_t load_word(const uint8_t*)
    void prefetch(const void*)

cdef enum:
    SMALL = 1 << 27
    AHEAD = 16
    PLACE_BITS = 40
    SIGNAL_STEP = 1 << 18


cdef inline int32_t small_integer(const uint8_t* text, Py_ssize_t size) noexcept:
    cdef uint32_t value = 0
    cdef Py_ssize_t at
    if not 0 < size <= 9 or (text[0] == 48 and size > 1):
        return -1
    for at in range(size):
        if <uint8_t>(text[at] - 48) > 9:
            return -1
        value = value * 10 + (text[at] - 48)
    return <int32_t>value if value < SMALL else -1


cdef inline int32_t short_integer(const uint8_t* text, Py_ssize_t size) noexcept:
    """`small_integer` without a loop, for 1 to 8 bytes at which 8 can be read."""
    cdef uint64_t digits = (load_word(text) ^ 0x3030303030303030ULL) << (64 - 8 * size)
    if ((digits + 0x7676767676767676ULL) | digits) & 0x8080808080808080ULL:
        return -1
    if text[0] == 48 and size > 1:
        return -1
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return <int32_t>(digits * 10000 + (digits >> 32))


cdef inline uint64_t mixed(uint64_t state) noexcept:
    state *= 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 32)


cdef inline uint64_t hashed(const uint8_t* text, Py_ssize_t size, uint64_t seed) noexcept:
    cdef uint64_t state = seed + size, word = 0
    cdef Py_ssize_t at = 0
    if size < 8:
        for at in range(size):
            word = word << 8 | text[at]
        return mixed(mixed(state ^ word))
    while at + 8 < size:
        memcpy(&word, text + at, 8)
        state = mixed(mixed(state ^ word))
        at += 8
    memcpy(&word, text + size - 8, 8)
    return mixed(mixed(state ^ word))


cdef inline bint same(const uint8_t* first, const uint8_t* second, Py_ssize_t size) noexcept:
    if 8 <= size <= 16:
        return not (
            load_word(first) ^ load_word(second)
            | load_word(first + size - 8) ^ load_word(second + size - 8)
        )
    return memcmp(first, second, size) == 0


@cython.final
cdef class Interner:
    """A hash table of labels. Each record in `store` is an id, a length, and the bytes."""

    cdef uint64_t[::1] slots  # the hash's top bits, then the record's place; 0 when free
    cdef uint32_t[::1] store
    cdef Py_ssize_t used
    cdef uint64_t seed
    cdef object store_array
    cdef readonly Py_ssize_t count, text_bytes

    def __init__(self):
        self.slots = np.zeros(1024, dtype=np.uint64)
        self.store = self.store_array = np.empty(1024, dtype=np.uint32)
        self.used = 1
        # Rows are numbered in label order at the end, so the seed never shows in a result.
        self.seed = int.from_bytes(os.urandom(8), "little")

    def encode(self, bytes text, const int32_t[:, ::1] spans, bint all_text=False):
        """The code of each span."""
        codes = np.empty(spans.shape[0], dtype=np.int32)
        cdef int32_t[::1] out = codes, waiting = np.empty_like(codes)
        cdef uint64_t[::1] hashes = np.empty(spans.shape[0], dtype=np.uint64)
        cdef const uint8_t* start = text
        cdef Py_ssize_t i, k, size, mask, count = 0, length = len(text)
        for i in range(spans.shape[0]):
            if not 0 <= spans[i, 0] <= spans[i, 1] <= length:
                raise IndexError("A span is outside its text.")
            size = spans[i, 1] - spans[i, 0]
            if all_text:
                out[i] = -1
            elif 0 < size <= 8 and spans[i, 0] + 8 <= length:
                out[i] = short_integer(start + spans[i, 0], size)
            else:
                out[i] = small_integer(start + spans[i, 0], size)
            if out[i] < 0:
                hashes[count] = hashed(start + spans[i, 0], size, self.seed)
                waiting[count] = <int32_t>i
                count += 1
        # Slots and records are fetched well ahead, so that their cache misses overlap.
        for k in range(count):
            mask = self.slots.shape[0] - 1
            if k + 2 * AHEAD < count:
                prefetch(&self.slots[hashes[k + 2 * AHEAD] & mask])
                i = self.place(self.probe(hashes[k + AHEAD], hashes[k + AHEAD] & mask))
                prefetch(&self.store[0] + i)
                prefetch(&self.store[0] + i + 6)
            i = waiting[k]
            out[i] = ~self.intern(start + spans[i, 0], spans[i, 1] - spans[i, 0], hashes[k])
        return codes

    cdef inline Py_ssize_t place(self, Py_ssize_t slot) except -1:
        return self.slots[slot] & ((<uint64_t>1 << PLACE_BITS) - 1)

    cdef inline Py_ssize_t probe(self, uint64_t hash, Py_ssize_t slot) except -1:
        """The first slot from `slot` on that is free or may hold this hash."""
        while self.slots[slot] and (self.slots[slot] ^ hash) >> PLACE_BITS:
            slot = (slot + 1) & (self.slots.shape[0] - 1)
        return slot

    cdef inline const uint8_t* label(self, Py_ssize_t place) noexcept:
        return <const uint8_t*>(&self.store[0] + place + 2)

    cdef inline int32_t intern(self, const uint8_t* text, Py_ssize_t size, uint64_t hash) except -1:
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, slot = self.probe(hash, hash & mask), place
        while self.slots[slot]:
            place = self.place(slot)
            if self.store[place + 1] == size and same(self.label(place), text, size):
                return self.store[place]
            slot = self.probe(hash, (slot + 1) & mask)
        return self.insert(text, size, hash, slot)

    cdef int32_t insert(
        self, const uint8_t* text, Py_ssize_t size, uint64_t hash, Py_ssize_t slot
    ) except -1:
        cdef Py_ssize_t place = self.used
        if self.count == 2**31 - 1:
            raise OverflowError
        self.used += 2 + (size + 3) // 4
        if self.used > self.store.shape[0]:
            grown = np.empty(2 * self.used, dtype=np.uint32)
            grown[:place] = self.store_array[:place]
            self.store = self.store_array = grown
        self.store[place], self.store[place + 1] = <uint32_t>self.count, <uint32_t>size
        memcpy(<void*>self.label(place), text, size)
        self.slots[slot] = hash >> PLACE_BITS << PLACE_BITS | place
        self.count += 1
        self.text_bytes += size
        if 2 * self.count > self.slots.shape[0]:
            self.rehash()
        return <int32_t>(self.count - 1)

    cdef int rehash(self) except -1:
        cdef Py_ssize_t mask = 2 * self.slots.shape[0] - 1, place = 1, slot, i
        cdef uint64_t hash
        self.slots = np.zeros(mask + 1, dtype=np.uint64)
        for i in range(self.count):
            hash = hashed(self.label(place), self.store[place + 1], self.seed)
            slot = hash & mask
            while self.slots[slot]:
                slot = (slot + 1) & mask
            self.slots[slot] = hash >> PLACE_BITS << PLACE_BITS | place
            place += 2 + (self.store[place + 1] + 3) // 4
            if i % SIGNAL_STEP == 0:
                PyErr_CheckSignals()
        return 0

    def labels(self):
        """The labels by id, as offsets and text."""
        offsets_array = np.zeros(self.count + 1, dtype=np.int64)
        text_array = np.empty(self.text_bytes + 1, dtype=np.uint8)
        cdef int64_t[::1] offsets = offsets_array
        cdef uint8_t[::1] text = text_array
        cdef Py_ssize_t i, size, place = 1
        for i in range(self.count):
            size = self.store[place + 1]
            memcpy(&text[offsets[i]], self.label(place), size)
            offsets[i + 1] = offsets[i] + size
            place += 2 + (size + 3) // 4
        return offsets_array, text_array[: self.text_bytes]


cdef inline int32_t bit_count(uint32_t bits) noexcept:
    bits -= (bits >> 1) & 0x55555555U
    bits = (bits & 0x33333333U) + ((bits >> 2) & 0x33333333U)
    return (((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U) >> 24


@cython.final
cdef class SmallIntegers:
    """The set of codes that are their own labels, as a bitmap that also gives their ranks."""

    cdef uint32_t[:, ::1] words  # 32 members, then the number of members before them

    def __init__(self, Py_ssize_t greatest):
        self.words = np.zeros((max(greatest, 0) // 32 + 1, 2), dtype=np.uint32)

    def add(self, const int32_t[::1] codes):
        cdef Py_ssize_t i
        for i in range(codes.shape[0]):
            if codes[i] >= 0:
                self.words[codes[i] >> 5, 0] |= <uint32_t>1 << (codes[i] & 31)

    def members(self):
        """The members in order. Call it after the last `add` and before `renumber`."""
        cdef Py_ssize_t word, bit, count = 0
        for word in range(self.words.shape[0]):
            if self.words[word, 0]:
                self.words[word, 1] = <uint32_t>count
                count += bit_count(self.words[word, 0])
        members = np.empty(count, dtype=np.int64)
        cdef int64_t[::1] out = members
        count = 0
        for word in range(self.words.shape[0]):
            if self.words[word, 0]:
                for bit in range(32):
                    if self.words[word, 0] >> bit & 1:
                        out[count] = 32 * word + bit
                        count += 1
        return members

    def renumber(self, int32_t[::1] codes, const int32_t[::1] by_rank, const int32_t[::1] by_id):
        """Replace each code by its row. Without `by_rank`, a small integer's row is its rank."""
        cdef Py_ssize_t i
        cdef int32_t code, rank
        cdef uint32_t below
        cdef bint ranked = by_rank is None
        for i in range(codes.shape[0]):
            code = codes[i]
            if code < 0:
                codes[i] = by_id[~code]
                continue
            below = self.words[code >> 5, 0] & ((<uint32_t>1 << (code & 31)) - 1)
            rank = self.words[code >> 5, 1] + bit_count(below)
            codes[i] = rank if ranked else by_rank[rank]
