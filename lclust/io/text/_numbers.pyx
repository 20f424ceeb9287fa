"""Spans of text to numbers. Floats are correctly rounded, as Python's are."""

from cpython.object cimport PyObject
from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcmp

import numpy as np


cdef extern from "float.h":
    const int LDBL_MANT_DIG

cdef extern from "Python.h":
    double PyOS_string_to_double(const char*, char**, PyObject*) except? -1.0

cdef enum:
    LONGEST = 120

cdef double[23] EXACT_POWERS
cdef long double[28] WIDE_POWERS
WIDE_POWERS[0] = EXACT_POWERS[0] = 1
for power in range(1, 28):
    WIDE_POWERS[power] = WIDE_POWERS[power - 1] * 10
for power in range(1, 23):
    EXACT_POWERS[power] = EXACT_POWERS[power - 1] * 10


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - 48) < 10


cdef inline double scaled(uint64_t digits, int64_t exponent) noexcept nogil:
    """digits × 10^exponent where one rounding gives it, otherwise NaN."""
    cdef long double wide, mirrored
    cdef double value
    if digits <= (<uint64_t>1 << 53) and -22 <= exponent <= 22:
        if exponent < 0:
            return digits / EXACT_POWERS[-exponent]
        return digits * EXACT_POWERS[exponent]
    if LDBL_MANT_DIG != 64 and LDBL_MANT_DIG != 113 or not -27 <= exponent <= 27:
        return NAN
    wide = digits / WIDE_POWERS[-exponent] if exponent < 0 else digits * WIDE_POWERS[exponent]
    value = <double>wide
    # A second rounding errs only from exactly halfway, where the mirror image is a double too.
    mirrored = wide + (wide - value)
    return NAN if wide != value and <double>mirrored == mirrored else value


cdef double number(const uint8_t* text, Py_ssize_t size, uint8_t mark) except? -1.0 nogil:
    """The number that is all of the text, or NaN."""
    cdef Py_ssize_t at = 0, seen = 0, significant = 0, start
    cdef uint64_t digits = 0
    cdef int64_t exponent = 0, written = 0
    cdef bint fraction = False, lowering = False
    cdef double value = NAN
    cdef char[LONGEST + 1] copy
    if not 0 < size <= LONGEST:
        return NAN
    at += text[0] == c"-" or text[0] == c"+"
    while at < size:
        if is_digit(text[at]):
            digits = digits * 10 + (text[at] - 48)
            significant += significant > 0 or text[at] != 48
            exponent -= fraction
            seen += 1
        elif text[at] == mark and not fraction:
            fraction = True
        else:
            break
        at += 1
    if seen == 0:
        return NAN
    if at < size:
        if text[at] | 32 != c"e":
            return NAN
        at += 1
        if at < size and (text[at] == c"-" or text[at] == c"+"):
            lowering = text[at] == c"-"
            at += 1
        start = at
        while at < size and is_digit(text[at]):
            written = min(written * 10 + (text[at] - 48), 100000)
            at += 1
        if at == start or at < size:
            return NAN
    if significant <= 19:
        value = scaled(digits, exponent - written if lowering else exponent + written)
    if value == value:
        return -value if text[0] == c"-" else value
    for at in range(size):
        copy[at] = c"." if text[at] == mark else text[at]
    copy[size] = 0
    with gil:
        return PyOS_string_to_double(copy, NULL, NULL)


cdef inline int check(int32_t start, int32_t end, Py_ssize_t size) except -1 nogil:
    if not 0 <= start <= end <= size:
        raise IndexError("A span is outside its text.")
    return 0


def floats(bytes text, const int32_t[:, ::1] spans, uint8_t mark):
    """Each span's number, bare or as `{'weight': 2}`, or NaN. `mark` is the decimal mark."""
    values = np.empty(spans.shape[0])
    cdef double[::1] out = values
    cdef const uint8_t* start = text
    cdef const uint8_t* field
    cdef Py_ssize_t i, size, length = len(text)
    with nogil:
        for i in range(spans.shape[0]):
            check(spans[i, 0], spans[i, 1], length)
            field, size = start + spans[i, 0], spans[i, 1] - spans[i, 0]
            if size > 12 and field[size - 1] == c"}" and memcmp(field, b"{'weight': ", 11) == 0:
                out[i] = number(field + 11, size - 12, c".")
            else:
                out[i] = number(field, size, mark)
    return values


def equal(bytes text, const int32_t[:, ::1] spans, bytes word):
    """Which spans are exactly `word`."""
    matches = np.zeros(spans.shape[0], dtype=np.uint8)
    cdef uint8_t[::1] out = matches
    cdef Py_ssize_t i, size = len(word)
    cdef const char* start = text
    cdef const char* wanted = word
    for i in range(spans.shape[0]):
        check(spans[i, 0], spans[i, 1], len(text))
        if spans[i, 1] - spans[i, 0] == size and (size == 0 or start[spans[i, 0]] == wanted[0]):
            out[i] = memcmp(start + spans[i, 0], wanted, size) == 0
    return matches.view(np.bool_)
