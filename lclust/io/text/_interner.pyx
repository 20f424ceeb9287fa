"""Labels to provisional codes while a file streams by, and codes to rows at its end.

A small plain integer is its own code and is never hashed. Any other label gets ~id, where ids
count the distinct ones in order of appearance.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

import os

import numpy as np


cdef extern from "intrinsics.h" nogil:
    uint64_t load_word(const uint8_t*)
    void prefetch(const void*)

cdef enum:
    SMALL = 1 << 27
    RING = 64
    NARROW = 12  # the bytes that a slot holds
    WIDE = 28
    SIGNAL_STEP = 1 << 18

# In place of a code, for a label that has none yet. It is ~id for an id that is never given.
UNKNOWN = INT32_MIN


cdef inline int32_t small_integer(const uint8_t* text, Py_ssize_t size) noexcept nogil:
    cdef uint32_t value = 0
    cdef Py_ssize_t at
    if not 0 < size <= 9 or (text[0] == 48 and size > 1):
        return -1
    for at in range(size):
        if <uint8_t>(text[at] - 48) > 9:
            return -1
        value = value * 10 + (text[at] - 48)
    return <int32_t>value if value < SMALL else -1


cdef inline int32_t short_integer(const uint8_t* text, Py_ssize_t size) noexcept nogil:
    """`small_integer` without a loop, for 1 to 8 bytes at which 8 can be read."""
    cdef uint64_t digits = (load_word(text) ^ 0x3030303030303030ULL) << (64 - 8 * size)
    if ((digits + 0x7676767676767676ULL) | digits) & 0x8080808080808080ULL:
        return -1
    if text[0] == 48 and size > 1:
        return -1
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return <int32_t>(digits * 10000 + (digits >> 32))


def small_integers(bytes text, const int32_t[:, ::1] spans):
    """Each span's code if it is a small integer, or else UNKNOWN; whether all are small integers;
    and the greatest code."""
    codes = np.empty(spans.shape[0], dtype=np.int32)
    cdef int32_t[::1] out = codes
    cdef const uint8_t* start = text
    cdef Py_ssize_t i, at, size, length = len(text)
    cdef int32_t code, least = 0, greatest = 0
    with nogil:
        for i in range(spans.shape[0]):
            at, size = spans[i, 0], spans[i, 1] - spans[i, 0]
            if not 0 <= at <= at + size <= length:
                raise IndexError("A span is outside its text.")
            if 0 < size <= 8 and at + 8 <= length:
                code = short_integer(start + at, size)
            else:
                code = small_integer(start + at, size)
            out[i] = code if code >= 0 else INT32_MIN
            least, greatest = min(least, code), max(greatest, code)
    return codes, least >= 0, greatest


cdef inline uint64_t mixed(uint64_t state) noexcept nogil:
    state *= 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 32)


cdef inline uint64_t word_at(const uint8_t* text, Py_ssize_t size, Py_ssize_t room) noexcept nogil:
    """The first `size` bytes, up to eight, as a number. `room` bytes can be read."""
    cdef uint64_t word = 0
    cdef Py_ssize_t at
    if size <= 0:
        return 0
    if room >= 8:
        return load_word(text) & (~<uint64_t>0 >> (64 - 8 * min(size, 8)))
    for at in range(size):
        word |= <uint64_t>text[at] << (8 * at)
    return word


cdef struct Slot:
    # A short label is held here whole, so that finding it misses the cache only once.
    # For a long one, `head` is the place of its record and `tail` is part of its hash.
    uint64_t head
    uint32_t tail
    int32_t mark  # 0 when free, id + 1 for a short label, ~id for a long one
    uint64_t[2] rest  # present only in a wide table

cdef struct Key:
    uint64_t hash
    uint64_t head
    uint64_t[2] rest
    uint32_t tail
    bint is_short


@cython.final
cdef class Interner:
    """A hash table of labels. Each record in `store` is a length, then the bytes."""

    cdef uint64_t[::1] table
    cdef uint64_t* slots
    cdef uint32_t[::1] store
    cdef Py_ssize_t used, mask
    cdef uint64_t seed
    cdef bint wide, is_snapshot
    cdef object store_array
    cdef readonly Py_ssize_t count, text_bytes
    cdef readonly Interner snapshot
    """The labels as of the last `encode`, which other threads may look up while more are added.

    It shares the arrays, and needs no lock: a slot is written only once, and the way to a label's
    slot leads only through older ones. So whatever it meets of a newer slot counts as a miss.
    """

    def __init__(self):
        self.store = self.store_array = np.empty(1024, dtype=np.uint32)
        # Rows are numbered in label order at the end, so the seed never shows in a result.
        self.seed = int.from_bytes(os.urandom(8), "little")

    cdef inline Slot* slot(self, uint64_t at) noexcept nogil:
        return <Slot*>(self.slots + ((at & self.mask) << (1 + self.wide)))

    cdef inline void describe(
        self, Key* key, const uint8_t* text, Py_ssize_t size, Py_ssize_t room
    ) noexcept nogil:
        cdef Py_ssize_t at = 0
        key.head = key.rest[0] = key.rest[1] = 0
        key.is_short = 0 < size <= (WIDE if self.wide else NARROW) and text[size - 1] != 0
        if key.is_short:
            key.head = word_at(text, size, room)
            key.tail = <uint32_t>word_at(text + 8, size - 8, room - 8)
            key.hash = mixed(mixed(key.head ^ self.seed) ^ key.tail)
            if self.wide:
                key.rest[0] = word_at(text + 12, size - 12, room - 12)
                key.rest[1] = word_at(text + 20, size - 20, room - 20)
                key.hash = mixed(mixed(mixed(key.hash ^ key.rest[0])) ^ key.rest[1])
            return
        key.hash = self.seed + size
        while at < size:
            key.hash = mixed(mixed(key.hash ^ word_at(text + at, size - at, room - at)))
            at += 8
        key.tail = <uint32_t>(key.hash >> 32)

    def encode(self, bytes text, const int32_t[:, ::1] spans, codes=None):
        """Each span's code as text, unless it has one in `codes`. A snapshot adds no label."""
        codes = np.full(spans.shape[0], UNKNOWN, dtype=np.int32) if codes is None else codes
        cdef int32_t[::1] out = codes
        cdef const uint8_t* start = text
        cdef Py_ssize_t length = len(text)
        cdef int32_t[::1] waiting = np.flatnonzero(codes == UNKNOWN).astype(np.int32)
        if not self.count:
            sizes = np.diff(np.asarray(spans)[waiting])
            self.wide = np.count_nonzero((sizes > NARROW) & (sizes <= WIDE)) > len(sizes) // 3
            self.rehash(1024)
        with nogil:
            self.look_up(start, length, spans, waiting, out)
        if self.count and not self.is_snapshot:
            self.take_snapshot()
        return codes

    cdef take_snapshot(self):
        cdef Interner twin = Interner.__new__(Interner)
        twin.table, twin.slots, twin.mask, twin.store = self.table, self.slots, self.mask, self.store
        twin.seed, twin.wide, twin.count, twin.is_snapshot = self.seed, self.wide, self.count, True
        self.snapshot = twin

    cdef int look_up(
        self,
        const uint8_t* start,
        Py_ssize_t length,
        const int32_t[:, ::1] spans,
        int32_t[::1] waiting,
        int32_t[::1] out,
    ) except -1 nogil:
        """Slots, and then records, are fetched well ahead, so that their cache misses overlap."""
        cdef Key[RING] keys
        cdef Key* key
        cdef Slot* slot
        cdef Py_ssize_t k, i, count = waiting.shape[0]
        for k in range(count + RING):
            key = &keys[k & (RING - 1)]
            if k >= RING:
                i = waiting[k - RING]
                out[i] = ~self.intern(start + spans[i, 0], spans[i, 1] - spans[i, 0], key)
            if k < count:
                i = spans[waiting[k], 0]
                if not 0 <= i <= spans[waiting[k], 1] <= length:
                    raise IndexError("A span is outside its text.")
                self.describe(key, start + i, spans[waiting[k], 1] - i, length - i)
                prefetch(self.slot(key.hash))
                prefetch(self.slot(key.hash + 2 - self.wide))
            key = &keys[(k + RING // 2) & (RING - 1)]
            if RING // 2 <= k < count and not key.is_short:
                slot = self.slot(self.probe(key, key.hash))
                prefetch(&self.store[0] + slot.head)
                prefetch(&self.store[0] + slot.head + 6)
        return 0

    cdef inline uint64_t probe(self, const Key* key, uint64_t at) noexcept nogil:
        """The first slot from `at` on that is free or may hold this key."""
        cdef Slot* slot = self.slot(at)
        cdef uint64_t differs
        while slot.mark:
            differs = (slot.tail ^ key.tail) | ((slot.mark > 0) ^ key.is_short)
            if key.is_short:
                differs |= slot.head ^ key.head
                if self.wide:
                    differs |= (slot.rest[0] ^ key.rest[0]) | (slot.rest[1] ^ key.rest[1])
            if not differs:
                break
            at += 1
            slot = self.slot(at)
        return at

    cdef inline const uint8_t* label(self, Py_ssize_t place) noexcept nogil:
        return <const uint8_t*>(&self.store[0] + place + 1)

    cdef inline int32_t intern(
        self, const uint8_t* text, Py_ssize_t size, const Key* key
    ) except -1 nogil:
        cdef uint64_t at = self.probe(key, key.hash)
        cdef Slot* slot = self.slot(at)
        cdef int32_t mark = slot.mark
        while mark and -self.count <= mark <= self.count:
            if key.is_short:
                return mark - 1
            if self.store[slot.head] == size and memcmp(self.label(slot.head), text, size) == 0:
                return ~mark
            at = self.probe(key, at + 1)
            slot = self.slot(at)
            mark = slot.mark
        return INT32_MAX if self.is_snapshot else self.insert(text, size, key, slot)

    cdef inline void fill(
        self, Slot* slot, const Key* key, Py_ssize_t place, int32_t number
    ) noexcept nogil:
        slot.head = key.head if key.is_short else place
        slot.tail = key.tail
        slot.mark = number + 1 if key.is_short else ~number
        if key.is_short and self.wide:
            slot.rest[0], slot.rest[1] = key.rest[0], key.rest[1]

    cdef int32_t insert(
        self, const uint8_t* text, Py_ssize_t size, const Key* key, Slot* slot
    ) except -1 nogil:
        cdef Py_ssize_t place = self.used
        if self.count == INT32_MAX:
            raise OverflowError
        self.used += 1 + (size + 3) // 4
        if self.used > self.store.shape[0]:
            with gil:
                self.grow_store(place)
        self.store[place] = <uint32_t>size
        memcpy(<void*>self.label(place), text, size)
        self.fill(slot, key, place, <int32_t>self.count)
        self.count += 1
        self.text_bytes += size
        if 5 * self.count > 3 * self.mask:
            with gil:
                self.rehash(2 * (self.mask + 1))
        return <int32_t>(self.count - 1)

    cdef int grow_store(self, Py_ssize_t filled) except -1:
        grown = np.empty(2 * self.used, dtype=np.uint32)
        grown[:filled] = self.store_array[:filled]
        self.store = self.store_array = grown
        return 0

    cdef int rehash(self, Py_ssize_t slots) except -1:
        """Fill a fresh table from the records, so the old one is freed first."""
        cdef Py_ssize_t place = 0, i
        cdef Key key
        self.snapshot = None
        self.table = np.zeros((slots << (1 + self.wide)) + 8, dtype=np.uint64)
        self.slots = &self.table[(64 - <size_t>&self.table[0] % 64) // 8]  # on a cache line
        self.mask = slots - 1
        for i in range(self.count):
            self.describe(&key, self.label(place), self.store[place], 4 * (self.used - place - 1))
            while self.slot(key.hash).mark:
                key.hash += 1
            self.fill(self.slot(key.hash), &key, place, <int32_t>i)
            place += 1 + (self.store[place] + 3) // 4
            if i % SIGNAL_STEP == 0:
                PyErr_CheckSignals()
        return 0

    def labels(self):
        """The labels by id, as offsets and text."""
        offsets_array = np.zeros(self.count + 1, dtype=np.int64)
        text_array = np.empty(self.text_bytes + 1, dtype=np.uint8)
        cdef int64_t[::1] offsets = offsets_array
        cdef uint8_t[::1] text = text_array
        cdef Py_ssize_t i, size, place = 0
        for i in range(self.count):
            size = self.store[place]
            memcpy(&text[offsets[i]], self.label(place), size)
            offsets[i + 1] = offsets[i] + size
            place += 1 + (size + 3) // 4
        return offsets_array, text_array[: self.text_bytes]


cdef inline int32_t bit_count(uint32_t bits) noexcept nogil:
    bits -= (bits >> 1) & 0x55555555U
    bits = (bits & 0x33333333U) + ((bits >> 2) & 0x33333333U)
    return (((bits + (bits >> 4)) & 0x0F0F0F0FU) * 0x01010101U) >> 24


@cython.final
cdef class SmallIntegers:
    """The set of codes that are their own labels, as a bitmap that also gives their ranks."""

    cdef uint32_t[:, ::1] words  # 32 members, then the number of members before them
    cdef bint has_few_gaps  # so few that a test for a full word is nearly always predicted

    def __init__(self, Py_ssize_t greatest):
        self.words = np.zeros((max(greatest, 0) // 32 + 1, 2), dtype=np.uint32)

    def add(self, const int32_t[::1] codes):
        cdef Py_ssize_t i, size = self.words.shape[0]
        cdef int32_t code
        cdef uint32_t* words = &self.words[0, 0]
        with nogil:
            for i in range(codes.shape[0]):
                code = codes[i]
                if code >= 0 and code >> 5 < size:
                    words[2 * (code >> 5)] |= <uint32_t>1 << (code & 31)

    def members(self):
        """The members in order. Call it after the last `add` and before `renumber`."""
        cdef Py_ssize_t word, bit, count = 0
        for word in range(self.words.shape[0]):
            if self.words[word, 0]:
                self.words[word, 1] = <uint32_t>count
                count += bit_count(self.words[word, 0])
        self.has_few_gaps = 32 * self.words.shape[0] - count < self.words.shape[0] // 4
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
        cdef uint32_t word
        cdef bint ranked = by_rank is None
        cdef const uint32_t* words = &self.words[0, 0]
        with nogil:
            for i in range(codes.shape[0]):
                code = codes[i]
                if code < 0:
                    codes[i] = by_id[~code]
                    continue
                word, rank = words[2 * (code >> 5)], words[2 * (code >> 5) + 1]
                if self.has_few_gaps and word == 0xFFFFFFFFU:
                    rank += code & 31
                else:
                    rank += bit_count(word & ((<uint32_t>1 << (code & 31)) - 1))
                codes[i] = rank if ranked else by_rank[rank]
