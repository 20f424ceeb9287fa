"""Look-ups in sorted text labels. The arrays may come from a damaged file."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp

from lclust.core.errors import InputError

DAMAGED = "The graph's labels are damaged. Convert the graph again."


@cython.final
cdef class TextTable:
    cdef const int64_t[::1] offsets
    cdef const uint8_t[::1] text
    cdef Py_ssize_t count

    def __init__(self, const int64_t[::1] offsets, const uint8_t[::1] text):
        self.offsets = offsets
        self.text = text
        self.count = offsets.shape[0] - 1

    cdef const char* label(self, Py_ssize_t row, Py_ssize_t* size) except NULL:
        cdef int64_t start = self.offsets[row], end = self.offsets[row + 1]
        if not 0 <= start <= end <= self.text.shape[0]:
            raise InputError(DAMAGED)
        size[0] = end - start
        if start == end:
            return ""
        return <const char*>&self.text[start]

    cdef Py_ssize_t search(self, str name, bint* found) except -1:
        cdef bytes key = name.encode("utf-8", "surrogatepass")
        cdef Py_ssize_t low = 0, high = self.count, middle, size, order
        cdef const char* label
        found[0] = False
        while low < high:
            middle = (low + high) // 2
            label = self.label(middle, &size)
            order = memcmp(label, <const char*>key, min(size, len(key))) or size - len(key)
            if order == 0:
                found[0] = True
                return middle
            if order < 0:
                low = middle + 1
            else:
                high = middle
        return low

    def find(self, name):
        cdef bint found
        cdef Py_ssize_t row = self.search(str.__str__(name), &found)
        return row if found else None

    def position(self, name):
        cdef bint found
        return self.search(str.__str__(name), &found)

    def take(self, const int64_t[::1] rows):
        cdef Py_ssize_t i, size
        cdef const char* label
        cdef list labels = []
        try:
            for i in range(rows.shape[0]):
                if not 0 <= rows[i] < self.count:
                    raise IndexError(f"The graph has no row {rows[i]}.")
                label = self.label(rows[i], &size)
                labels.append(PyUnicode_DecodeUTF8(label, size, "surrogatepass"))
        except UnicodeDecodeError:
            raise InputError(DAMAGED) from None
        return labels
