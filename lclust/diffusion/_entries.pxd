from libc.stdint cimport int32_t

from lclust.diffusion._region cimport Region


cdef int sort_marks(Region region, int32_t first, int32_t count, bint exactly) except -1
