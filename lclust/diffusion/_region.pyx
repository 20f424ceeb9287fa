"""The part of a graph that a query has touched, renumbered from 0 in the order it was found.

Every diffusion kernel works on this copy. `load` and `adopt` read the graph for them, and trust
none of it. The state is y = x/α = p/(αd) with its residue r = s − Ly. The seeds come first.

In a directed graph each row's weights are scaled to a mean of 1, which leaves the walk as it is. So
d is the number of outgoing edges, whatever their unit or spread, and 1 at a dead end.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint32_t
from libc.stdlib cimport calloc, free

import numpy as np

from lclust.core.errors import InputError

cdef int64_t EDGES_BETWEEN_POLLS = 1 << 21
# After a query with more edges than this, the buffers go back to the system.
cdef int64_t EDGES_KEPT = 1 << 22
# A node of a weighted graph is light if its degree is under this share of the mean.
cdef double LIGHT = 1e-3


cdef int damaged(int64_t row, const char* fault) except -1 with gil:
    raise InputError(
        f"The graph is damaged: row {row} has {fault.decode()}. "
        "If it is a binary file, convert it again from its source."
    )


cdef class Region:
    def __cinit__(self, graph):
        self.graph_indptr = graph.indptr
        self.graph_indices = graph.indices
        self.graph_degrees = graph.degrees
        self.weighted = graph.weights is not None
        if self.weighted:
            self.graph_weights = graph.weights
            self.light_degree = LIGHT * graph.volume / graph.node_count
        self.directed = graph.directed
        if len(graph.indptr) != len(graph.degrees) + 1 or (
            self.weighted and len(graph.weights) != len(graph.indices)
        ):
            raise InputError("The graph is damaged: its arrays disagree in length.")
        # The system maps these pages only when they are touched.
        self.slot = <int32_t*>calloc(len(graph.degrees) + 1, sizeof(int32_t))
        if self.slot == NULL:
            raise MemoryError()

    def __dealloc__(self):
        self.release()
        free(self.slot)

    cdef void release(self) noexcept nogil:
        free(self.node); free(self.row); free(self.degree); free(self.y); free(self.r)
        free(self.share); free(self.spare); free(self.marks); free(self.target); free(self.weight)
        self.node = self.marks = self.target = NULL
        self.degree = self.y = self.r = self.share = self.spare = self.weight = NULL
        self.row = NULL
        self.node_capacity = self.edge_capacity = self.seed_capacity = 0

    cdef int reserve(self, int64_t nodes, int64_t edges) except -1 nogil:
        """Make room. This moves the arrays, so kernels hold no pointer across a `load`."""
        if nodes >= self.node_capacity:
            nodes += nodes // 2 + 1024
            resize(<void**>&self.node, nodes, sizeof(int32_t))
            resize(<void**>&self.row, nodes, sizeof(Row))
            resize(<void**>&self.degree, nodes, sizeof(double))
            resize(<void**>&self.y, nodes, sizeof(double))
            resize(<void**>&self.r, nodes, sizeof(double))
            resize(<void**>&self.spare, nodes, sizeof(double))
            resize(<void**>&self.marks, nodes, sizeof(int32_t))
            self.node_capacity = nodes
        if edges >= self.edge_capacity:
            edges += edges // 2 + 4096
            resize(<void**>&self.target, edges, sizeof(int32_t))
            if self.weighted:
                resize(<void**>&self.weight, edges, sizeof(double))
            self.edge_capacity = edges
        return 0

    cdef int adopt(self, int32_t first, int32_t depth) except -1 nogil:
        """Set up the nodes numbered from `first` on."""
        cdef int32_t v
        cdef int64_t length = 0
        cdef double degree, volume = 0
        for v in range(first, self.size):
            if self.directed:
                length = self.graph_indptr[self.node[v] + 1] - self.graph_indptr[self.node[v]]
                degree = max(1, length)
            else:
                degree = self.graph_degrees[self.node[v]]
            if not 0 < degree < INFINITY:
                damaged(self.node[v], "an impossible degree")
            self.degree[v] = degree
            volume += degree
            self.y[v] = self.r[v] = self.spare[v] = 0
            self.marks[v] = 0
            self.row[v] = Row(-1, length, depth)
        self.touched_volume += volume
        if first < self.size and depth > self.depth:
            self.depth = depth
        return 0

    cdef int load(self, int32_t u) except -1 nogil:
        """Copy u's row, and number its new neighbours."""
        cdef int32_t row = self.node[u]
        cdef int64_t e, start = self.graph_indptr[row], end = self.graph_indptr[row + 1]
        cdef uint32_t v, node_count = self.graph_degrees.shape[0]
        cdef int64_t length = end - start, shortest = 0 if self.directed else 1
        if not (0 <= start <= end <= self.graph_indices.shape[0] and shortest <= length < node_count):
            damaged(row, "impossible offsets")
        if (
            self.size + length >= self.node_capacity
            or self.edge_count + length >= self.edge_capacity
        ):
            self.reserve(self.size + length, self.edge_count + length)

        cdef const int32_t* neighbours = &self.graph_indices[0] + start
        cdef int32_t* target = self.target + self.edge_count
        cdef int32_t* slot = self.slot
        cdef int32_t* node = self.node
        cdef int32_t number, is_new, first = self.size, size = self.size
        for e in range(length):
            v = neighbours[e]
            if v >= node_count or v == <uint32_t>row:
                self.size = size
                damaged(row, "an impossible neighbour")
            # No branch: whether a neighbour is new cannot be predicted.
            number = slot[v]
            is_new = number == 0
            node[size] = v
            size += is_new
            number |= size & -is_new
            slot[v] = number
            target[e] = number - 1
        self.size = size
        self.adopt(first, self.row[u].depth + 1)

        cdef double weight, total = length, degree = self.graph_degrees[row]
        if self.weighted:
            total = 0
            for e in range(length):
                weight = self.graph_weights[start + e]
                if not weight > 0:
                    damaged(row, "an impossible weight")
                self.weight[self.edge_count + e] = weight
                total += weight
        if not fabs(total - degree) <= (length + 4) * 2.3e-16 * degree < INFINITY:
            damaged(row, "a degree that is not the sum of its weights")
        if self.directed and self.weighted:
            for e in range(self.edge_count, self.edge_count + length):
                self.weight[e] = self.weight[e] / degree * length
        self.row[u].start = self.edge_count
        self.row[u].length = length
        self.edge_count += length
        self.loaded_volume += total
        self.loaded_count += 1
        return 0

    cdef int poll(self) except -1 nogil:
        self.next_poll = self.edges_visited + EDGES_BETWEEN_POLLS
        with gil:
            PyErr_CheckSignals()
            if self.cancelled:
                raise KeyboardInterrupt
        return 0

    def start(self, list seeds, double alpha, list shares=None):
        """Begin a query at y = 0. `seeds` are distinct rows of the graph, and `shares` their
        entries of s, which are equal by default."""
        cdef int32_t u, count = len(seeds)
        self.reserve(count, 0)
        for u in range(count):
            self.marks[u] = seeds[u]
            self.spare[u] = 1.0 / count if shares is None else shares[u]
        self.begin(self.marks, self.spare, count, alpha)

    cdef int begin(
        self, const int32_t* seeds, const double* shares, int32_t count, double alpha
    ) except -1 nogil:
        cdef int32_t u
        self.alpha = alpha
        self.seed_count = count
        self.most_rounding = INFINITY
        self.edges_visited = 0
        self.plain_after = 8
        self.next_poll = EDGES_BETWEEN_POLLS
        self.reserve(count, 0)
        if count > self.seed_capacity:
            resize(<void**>&self.share, count, sizeof(double))
            self.seed_capacity = count
        for u in range(count):
            if not 0 <= seeds[u] < self.graph_degrees.shape[0]:
                damaged(seeds[u], "a label but no place in the graph")
            self.node[u] = seeds[u]
            self.share[u] = shares[u]
            self.size += 1
            self.slot[seeds[u]] = self.size
        self.adopt(0, 0)
        for u in range(count):
            self.r[u] = self.share[u]
        return 0

    def clear(self):
        self.forget()

    cdef void forget(self) noexcept nogil:
        cdef int32_t u
        for u in range(self.size):
            self.slot[self.node[u]] = 0
        if self.edge_count > EDGES_KEPT:
            self.release()
        self.size = self.depth = self.loaded_count = self.edge_count = 0
        self.touched_volume = self.loaded_volume = 0

    def add_work(self, int64_t edges):
        self.edges_visited += edges

    def support_figures(self):
        """The number and the volume of the nodes where y > 0."""
        cdef int32_t u, count = 0
        cdef double volume = 0
        for u in range(self.size):
            if self.y[u] > 0:
                count += 1
                volume += graph_degree(self, u)
        return count, volume

    # Copies, since the arrays move as the region grows.

    def values(self):
        return np.array(<double[:self.size]>self.y)

    def residues(self):
        return np.array(<double[:self.size]>self.r)

    def degrees(self):
        return np.array(<double[:self.size]>self.degree)

    def assign(self, const double[::1] values):
        """Replace y, by zero past `values`. The residues are stale until they are measured."""
        cdef int32_t u
        if values.shape[0] > self.size:
            raise ValueError("more values than nodes")
        for u in range(values.shape[0]):
            if values[u] > 0 and self.row[u].start < 0:
                self.load(u)
            self.y[u] = values[u]
        for u in range(values.shape[0], self.size):
            self.y[u] = 0


cpdef Region borrow_region(graph):
    """An empty region that no other thread holds. The graph keeps its regions between queries,
    since making one is work of order n."""
    try:
        return graph._scratch.pop()
    except IndexError:
        return Region(graph)


cpdef void return_region(graph, Region region):
    region.forget()
    graph._scratch.append(region)
