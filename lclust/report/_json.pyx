"""The bytes that `json.dumps` and `repr` give, several times sooner.

Spelling floats is most of a batch of short queries. The fast JSON libraries space their output
and spell small numbers otherwise, which would break scripts that match on the text.
"""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeASCII
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from lclust.core._memory cimport resize

import json

cdef object encode = json.JSONEncoder(check_circular=False, allow_nan=False).encode
cdef uint64_t[28] POWERS_OF_FIVE = [int("1" + "0" * k, 5) for k in range(28)]


cdef inline uint64_t shifted_product(uint64_t a, uint64_t b, int shift) noexcept:
    """ab / 2^shift, rounded down, for 0 < shift < 64. Both are below 2^63."""
    cdef uint64_t low = <uint64_t><uint32_t>a * <uint32_t>b
    cdef uint64_t middle = (a >> 32) * <uint32_t>b + (b >> 32) * <uint32_t>a + (low >> 32)
    cdef uint64_t high = (a >> 32) * (b >> 32) + (middle >> 32)
    return high << (64 - shift) | (middle << 32 | <uint32_t>low) >> shift


cdef uint64_t shortest_digits(double value, int* exponent) noexcept:
    """The least d, and e, for which d·10^e reads back as `value`. 0 where this cannot tell.

    As in Adams's Ryū (PLDI 2018): scale the midpoints to the neighbouring doubles to 18 digits, and
    drop digits while a number lies between them. In this range the scaling is exact without tables.
    """
    if not 1e-9 < value < 1e12:
        return 0
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(double))
    cdef uint64_t fraction = bits & ((<uint64_t>1 << 52) - 1)
    cdef uint64_t quarters = 4 * (fraction | <uint64_t>1 << 52)
    cdef int power = <int>(bits >> 52) - 1023
    cdef int scale = 17 - (<int>(power * 0.30102999566398 + 100) - 100)
    cdef int shift = 54 - power - scale
    cdef uint64_t factor = POWERS_OF_FIVE[scale]
    cdef uint64_t digits = shifted_product(quarters, factor, shift)
    cdef uint64_t above = shifted_product(quarters + 2, factor, shift)
    cdef uint64_t below = shifted_product(quarters - (2 if fraction else 1), factor, shift)
    cdef bint exact = not quarters << (64 - shift)
    cdef int dropped = 0
    while above // 10 > below // 10:
        exact &= dropped == 0
        dropped = digits % 10
        digits, above, below, scale = digits // 10, above // 10, below // 10, scale - 1
    if exact and dropped == 5:
        return 0
    exponent[0] = -scale
    return digits + (digits == below or dropped >= 5)


cdef class Writer:
    cdef char* text
    cdef Py_ssize_t size, capacity

    def __dealloc__(self):
        free(self.text)

    cdef inline int add(self, const char* text, Py_ssize_t size) except -1:
        if self.size + size >= self.capacity:
            self.capacity = 2 * (self.size + size) + 2048
            resize(<void**>&self.text, self.capacity, 1)
        memcpy(self.text + self.size, text, size)
        self.size += size
        return 0

    cdef int add_ascii(self, str text) except -1:
        cdef Py_ssize_t size
        cdef const char* start = PyUnicode_AsUTF8AndSize(text, &size)
        return self.add(start, size)

    cdef int add_float(self, double value) except -1:
        cdef char[20] room
        cdef int exponent = 0
        cdef uint64_t number = shortest_digits(value, &exponent)
        if not number:
            return self.add_ascii(repr(value) if value - value == 0 else encode(value))
        cdef int count = spell(number, room + 20), whole = count + exponent
        cdef const char* digits = room + 20 - count
        if whole < -3:
            self.add(digits, 1)
            self.add(".", count > 1)
            self.add(digits + 1, count - 1)
            self.add("e-0", 3)
            return self.add(<const char*>"0123456789" + 1 - whole, 1)
        if whole <= 0:
            self.add("0.000", 2 - whole)
            return self.add(digits, count)
        self.add(digits, min(whole, count))
        if whole >= count:
            self.add("000000000000", whole - count)
            return self.add(".0", 2)
        self.add(".", 1)
        return self.add(digits + whole, count - whole)

    cdef int add_string(self, str text) except -1:
        cdef Py_UCS4 letter
        for letter in text:
            if not " " <= letter <= "~" or letter == '"' or letter == "\\":
                return self.add_ascii(encode(text))
        self.add('"', 1)
        self.add_ascii(text)
        return self.add('"', 1)

    cdef int add_value(self, value) except -1:
        cdef char[20] room
        cdef int count = 0
        kind = type(value)
        if kind is float:
            return self.add_float(value)
        if kind is int and 0 <= value < LARGEST:
            count = spell(value, room + 20)
            return self.add(room + 20 - count, count)
        if kind is str:
            return self.add_string(value)
        if kind is list:
            self.add("[", 1)
            for item in <list>value:
                self.add(", ", count)
                self.add_value(item)
                count = 2
            return self.add("]", 1)
        if kind is dict:
            self.add("{", 1)
            for key, item in (<dict>value).items():
                self.add(", ", count)
                self.add_string(key)
                self.add(": ", 2)
                self.add_value(item)
                count = 2
            return self.add("}", 1)
        if value is None or kind is bool:
            return self.add_ascii("null" if value is None else "true" if value else "false")
        return self.add_ascii(encode(value))


cdef object LARGEST = 2**62


cdef inline int spell(uint64_t number, char* end) noexcept:
    """Write the digits before `end`, and return their number."""
    cdef int count = 0
    while number or not count:
        count += 1
        end[-count] = 48 + number % 10
        number //= 10
    return count


def dumps(value):
    """As `json.dumps(value, allow_nan=False)`, for dictionaries whose keys are strings."""
    cdef Writer writer = Writer.__new__(Writer)
    writer.add_value(value)
    return PyUnicode_DecodeASCII(writer.text, writer.size, NULL)
