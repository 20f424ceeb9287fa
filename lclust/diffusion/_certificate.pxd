from libc.stdint cimport int32_t

from lclust.diffusion._region cimport Region


cdef class Measurement:
    cdef readonly int32_t size
    cdef readonly double volume
    cdef readonly double mass
    cdef readonly double mass_error
    cdef readonly double missing_mass  # 1 − Σp, with the most that rounding in the sum can hide.
    cdef readonly double min_residue
    cdef readonly double max_residue
    cdef readonly double min_inside
    cdef readonly double rounding
    cdef readonly double lasting_rounding  # The part of it that no finer goal is rid of.
    cdef readonly double unresolved_mass  # The sum of the light nodes' errors in r.
    cdef readonly double seed_product
    cdef readonly double residue_product


cdef inline double summing_error() noexcept nogil:
    """The relative error allowed in a sum over all touched nodes."""
    return 1e-9


cdef int measure_into(Region region, Measurement found) except -1 nogil
cpdef bint residues_hold(
    Measurement found, double level, double gap, double most_rounding
) noexcept nogil
