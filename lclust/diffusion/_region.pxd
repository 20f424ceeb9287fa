from libc.stdint cimport int32_t, int64_t

from lclust.core._memory cimport resize


cdef struct Row:
    int64_t start  # Into `target` and `weight`; -1 until the row is loaded.
    int32_t length  # 0 until the row is loaded, except in a directed graph.
    int32_t depth  # Hops from a seed along the path by which the node was found.


cdef class Region:
    cdef const int64_t[::1] graph_indptr
    cdef const int32_t[::1] graph_indices
    cdef const double[::1] graph_weights
    cdef const double[::1] graph_degrees
    cdef int32_t* slot  # By graph row: the local number plus one, or 0.

    cdef readonly bint weighted
    cdef readonly bint directed
    cdef readonly double alpha
    cdef readonly int32_t seed_count
    cdef readonly int32_t size
    cdef readonly int32_t depth
    cdef readonly double touched_volume
    cdef readonly double loaded_volume
    cdef readonly int32_t loaded_count
    cdef readonly int64_t edges_visited
    cdef int64_t next_poll
    cdef public int32_t plain_after  # Relaxation's passes before it may turn to plain ones.
    cdef public bint cancelled  # Ctrl-C reaches only the main thread, which passes it on here.

    # Below this degree a node is light: see `measure_into`, which also needs the present goal's
    # r/d to aim at, and the rounding error that it allows.
    cdef readonly double light_degree
    cdef public double aim, most_rounding

    cdef double* share  # s, by seed.
    cdef int32_t seed_capacity

    cdef int64_t node_capacity
    cdef int32_t* node
    cdef Row* row
    cdef double* degree
    cdef double* y
    cdef double* r
    cdef double* spare  # Any kernel may overwrite these two.
    cdef int32_t* marks

    cdef int64_t edge_capacity
    cdef readonly int64_t edge_count  # In the loaded rows.
    cdef int32_t* target
    cdef double* weight

    cdef int reserve(self, int64_t nodes, int64_t edges) except -1 nogil
    cdef int adopt(self, int32_t first, int32_t depth) except -1 nogil
    cdef int load(self, int32_t u) except -1 nogil
    cdef int poll(self) except -1 nogil
    cdef int begin(
        self, const int32_t* seeds, const double* shares, int32_t count, double alpha
    ) except -1 nogil
    cdef void forget(self) noexcept nogil
    cdef void release(self) noexcept nogil


cpdef Region borrow_region(graph)
cpdef void return_region(graph, Region region)
cdef int damaged(int64_t row, const char* fault) except -1 with gil


cdef inline int count_work(Region region, int64_t edges) except -1 nogil:
    """Count visited edges, and now and then let Ctrl-C through."""
    region.edges_visited += edges
    if region.edges_visited >= region.next_poll:
        region.poll()
    return 0


cdef inline void scatter(Region region, int32_t u, double amount, double* values) noexcept nogil:
    """Add `amount` times each edge's weight to the value at its far end."""
    cdef int64_t e, start = region.row[u].start
    cdef int64_t end = start + region.row[u].length
    cdef const int32_t* target = region.target
    if region.weighted:
        for e in range(start, end):
            values[target[e]] += amount * region.weight[e]
    else:
        for e in range(start, end):
            values[target[e]] += amount


cdef inline double gather(Region region, int32_t u, const double* values) noexcept nogil:
    """The sum of the values at the far ends of u's edges, by weight."""
    cdef int64_t e, start = region.row[u].start
    cdef int64_t end = start + region.row[u].length
    cdef double total = 0
    if region.weighted:
        for e in range(start, end):
            total += region.weight[e] * values[region.target[e]]
    else:
        for e in range(start, end):
            total += values[region.target[e]]
    return total


cdef inline double seed_share(Region region, int32_t u) noexcept nogil:
    """s(u)."""
    return region.share[u] if u < region.seed_count else 0


cdef inline double graph_degree(Region region, int32_t u) noexcept nogil:
    """u's degree in the graph, which in a directed graph is not `degree[u]`."""
    return region.graph_degrees[region.node[u]]


cdef inline double edge_weight(Region region, int64_t e) noexcept nogil:
    return region.weight[e] if region.weighted else 1.0
