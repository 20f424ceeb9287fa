from libc.stdint cimport int64_t

from lclust.diffusion._certificate cimport Measurement
from lclust.diffusion._region cimport Region


cdef int push_into_band(
    Region region, double level, double ceiling, double budget, int64_t* passes
) except -1 nogil
cdef int measure_directed_into(Region region, Measurement found) except -1 nogil
cpdef bint directed_residues_hold(Measurement found, double eps) noexcept nogil
