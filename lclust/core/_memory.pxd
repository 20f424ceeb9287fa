from libc.stdint cimport int64_t
from libc.stdlib cimport realloc


cdef inline int resize(void** array, int64_t count, size_t item) except -1 nogil:
    """Make room for `count` items of `item` bytes. On failure the array stays as it is."""
    cdef void* moved = realloc(array[0], count * item)
    if moved == NULL:
        with gil:
            raise MemoryError()
    array[0] = moved
    return 0
