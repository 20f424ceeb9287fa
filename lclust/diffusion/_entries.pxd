cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t

from lclust.diffusion._region cimport Region


@cython.final
cdef class ErrorBounds:
    cdef Region region
    cdef int32_t skipped
    cdef double least, greatest, missing  # Limits on the error's second term: by degree, in all.
    cdef double untouched  # The most that a node outside the region may hold.
    cdef double rounding, unresolved

    cdef inline double low(self, int32_t u) noexcept
    cdef inline double high(self, int32_t u) noexcept
    cdef void rate_unlisted(self, const int32_t* rows, int32_t count) noexcept
    cpdef int32_t sure_ranks(self, leaders, int32_t count, double tie) except -1


cdef int sort_marks(Region region, int32_t first, int32_t count, bint exactly) except -1
cdef int32_t select_leaders(Region region, int32_t most, int32_t skipped) noexcept nogil
cpdef tuple entries(Region region, most, int32_t skipped)


cdef inline double entry(Region region, int32_t u) noexcept nogil:
    """p(u)."""
    return region.alpha * region.degree[u] * region.y[u]


cdef inline void* address(object array) except NULL:
    """Where a contiguous array's data starts. A typed view costs a microsecond more."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_WRITABLE)
    cdef void* start = view.buf
    PyBuffer_Release(&view)
    return start
