from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t

from lclust.diffusion._certificate cimport Measurement
from lclust.diffusion._region cimport Region


cdef class Ranks:
    cdef readonly int32_t sure  # How many entries, from the first on, are sure of their ranks.
    cdef readonly bint plausible  # No unlisted node's lower bound passes a listed one's.
    # In an undirected graph, only nodes of at least these degrees may belong higher.
    cdef readonly double listed_degree, unlisted_degree


cdef int sort_marks(Region region, int32_t first, int32_t count, bint exactly) except -1
cdef int32_t select_leaders(Region region, int32_t most, int32_t skipped) noexcept nogil
cpdef tuple entries(Region region, most, int32_t skipped)
cpdef Ranks judge_ranks(
    Region region,
    Measurement found,
    leaders,
    int32_t count,
    int32_t skipped,
    double max_degree,
    double tie,
    double shrink,
)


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
