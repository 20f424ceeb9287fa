"""Exact Gaussian elimination of the rows that cost little: trees, chains, cliques and the like.

The matrix is kept as a graph, by its links and each row's sum. Eliminating a row replaces the
star of its links by a clique. Every figure is then a sum of positive terms, so nothing cancels,
however near to singular the matrix is.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport free
from libc.string cimport memcpy

import numpy as np

from lclust.core._memory cimport resize

cdef extern from *:
    """
    #if defined(__GNUC__) || defined(__clang__)
    #define prefetch(address) __builtin_prefetch(address)
    #else
    #define prefetch(address) ((void)0)
    #endif
    """
    void prefetch(const void* address) nogil

# Neighbours lie up to a front's length apart, in an order that the processor cannot foresee.
cdef int32_t AHEAD = 4096
cdef int32_t ROWS_BETWEEN_POLLS = 1 << 16


cdef class Elimination:
    """Rows may be given at any time. One is eliminated only once its neighbours are given."""

    def __dealloc__(self):
        free(self.row); free(self.steps); free(self.links); free(self.columns)

    cdef int extend(self, int32_t order) except -1 nogil:
        cdef int32_t v
        resize(<void**>&self.row, order + 1, sizeof(Row))
        resize(<void**>&self.steps, order + 1, sizeof(Step))
        for v in range(self.order, order):
            self.row[v] = Row(0, 0, 0, 0, -1, False, False)
        self.order = order
        return 0

    cdef Link* make_room(self, int32_t v, int32_t room) except NULL nogil:
        """Move v's links to a place for `room` of them, and return it."""
        cdef Row* row = self.row + v
        if self.link_count + room > self.link_room:
            self.link_room = 2 * (self.link_count + room)
            resize(<void**>&self.links, self.link_room + 1, sizeof(Link))
        if row.length:
            memcpy(self.links + self.link_count, self.links + row.start, row.length * sizeof(Link))
        row.start, row.room = self.link_count, room
        self.link_count += room
        return self.links + row.start

    cdef int32_t tidy(self, int32_t v) noexcept nogil:
        """Leave v one link to each neighbour that remains, and count them."""
        cdef Link* links = self.links + self.row[v].start
        cdef Row* other
        cdef int32_t i, count = 0
        for i in range(self.row[v].length):
            other = self.row + links[i].end
            if other.eliminated:
                continue
            if other.place >= 0:
                links[other.place].weight += links[i].weight
            else:
                other.place = count
                links[count] = links[i]
                count += 1
        for i in range(count):
            self.row[links[i].end].place = -1
        self.entries_visited += self.row[v].length
        self.row[v].length = count
        return count

    cdef int append(self, int32_t u, int32_t v, double weight) except -1 nogil:
        """A row is tidied only when it is full, so a hub does not pay for each neighbour."""
        cdef Row* row = self.row + u
        if row.length == row.room and 4 * <int64_t>self.tidy(u) > 3 * <int64_t>row.room:
            self.make_room(u, 2 * row.room)
        self.links[row.start + row.length] = Link(weight, v)
        row.length += 1
        return 0

    cdef bint is_cheap(self, int32_t v) noexcept nogil:
        cdef int32_t i, j, u, joined = 0, count = self.tidy(v)
        cdef Link* star = self.links + self.row[v].start
        cdef Link* links
        if count > MOST_NEIGHBOURS:
            return False
        for i in range(count):
            if not self.row[star[i].end].room:
                return False
        if adds_few_links(count, 0):
            return True
        # Each neighbour counts its links to later ones. `place` is the last that counted one.
        for i in range(count):
            self.row[star[i].end].place = count
        for i in range(count):
            u = star[i].end
            self.row[u].place = -1
            if self.row[u].length > LONG_ROW:
                continue
            if not adds_few_links(count, joined + (count - i) * (count - i - 1) // 2):
                continue
            links = self.links + self.row[u].start
            for j in range(self.row[u].length):
                if self.row[links[j].end].place >= 0 and self.row[links[j].end].place != i:
                    self.row[links[j].end].place = i
                    joined += 1
            self.entries_visited += self.row[u].length
        return adds_few_links(count, joined)

    cdef Link* eliminate(self, int32_t v) except NULL nogil:
        """Make the tidy row v the next step, and return its column."""
        cdef int32_t i, j, count = self.row[v].length
        if self.column_count + count >= self.column_room:
            self.column_room = 2 * (self.column_count + count) + 1
            resize(<void**>&self.columns, self.column_room + 1, sizeof(Link))
        cdef Link* star = self.columns + self.column_count
        cdef double share, fill, pivot = self.row[v].ground
        for i in range(count):
            star[i] = self.links[self.row[v].start + i]
            pivot += star[i].weight
        self.row[v].eliminated = True
        self.steps[self.step_count] = Step(pivot, v, count)
        self.step_count += 1
        self.column_count += count
        for i in range(count):
            share = star[i].weight / pivot
            self.row[star[i].end].ground += share * self.row[v].ground
            for j in range(i + 1, count):
                fill = share * star[j].weight
                self.append(star[i].end, star[j].end, fill)
                self.append(star[j].end, star[i].end, fill)
        self.entries_visited += count * count
        return star

    cdef int eliminate_cheap_rows(self, const int32_t* rows, int32_t count) except -1:
        """Try the untried rows from last to first: in a region, from the rim inward.

        `rows` lists all that remain, in rising order. NULL stands for every row.
        """
        cdef int32_t[::1] stack = np.empty(count + 1, np.int32)
        cdef int32_t i, k, u, v, size, last
        cdef Link* star
        with nogil:
            for k in range(count - 1, -1, -1):
                last = rows[k] if rows else k
                if k >= AHEAD:
                    v = rows[k - AHEAD] if rows else k - AHEAD
                    prefetch(self.links + self.row[v].start)
                if (k + 1) % ROWS_BETWEEN_POLLS == 0:
                    with gil:
                        PyErr_CheckSignals()
                stack[0], size = last, self.row[last].untried
                while size:
                    size -= 1
                    v = stack[size]
                    self.row[v].untried = False
                    if not self.is_cheap(v):
                        continue
                    star = self.eliminate(v)
                    for i in range(self.row[v].length):
                        u = star[i].end
                        if not self.row[u].untried and self.row[u].length <= LONG_ROW:
                            self.row[u].untried = True
                            stack[size] = u
                            size += u > last
        return 0

    cdef void forward(self, double* x, int32_t first_step) noexcept nogil:
        """Pass a right-hand side on from the rows eliminated since `first_step`."""
        cdef int32_t i, k
        cdef Link* column = self.columns + self.column_count
        cdef double value
        for k in range(first_step, self.step_count):
            column -= self.steps[k].length
        for k in range(first_step, self.step_count):
            value = x[self.steps[k].row] / self.steps[k].pivot
            for i in range(self.steps[k].length):
                x[column[i].end] += column[i].weight * value
            column += self.steps[k].length
            self.entries_visited += self.steps[k].length

    def back_substitute(self, const double[::1] rhs, double[::1] x):
        """Fill in x at the eliminated rows, from the core's x and what `forward` made of `rhs`."""
        cdef int32_t i, k
        cdef Link* column = self.columns + self.column_count
        cdef double base, total
        cdef Step step
        with nogil:
            for k in range(self.step_count - 1, -1, -1):
                step = self.steps[k]
                column -= step.length
                # From differences, or rounding would pile up along a chain.
                base = x[column[0].end] if step.length else 0
                total = rhs[step.row] - self.row[step.row].ground * base
                for i in range(1, step.length):
                    total += column[i].weight * (x[column[i].end] - base)
                x[step.row] = base + total / step.pivot
        self.entries_visited += self.column_count


cdef class Reduction(Elimination):
    """A whole system, less its cheap rows. What remains is its core."""

    def __init__(self, system):
        cdef const int32_t[::1] indptr = system.indptr, indices = system.indices
        cdef const double[::1] data = system.data, sums = system.row_sums
        cdef int32_t v, e, count
        cdef Link* links
        with nogil:
            self.extend(sums.shape[0])
            self.link_room = 2 * <int64_t>data.shape[0]
            resize(<void**>&self.links, self.link_room + 1, sizeof(Link))
            for v in range(self.order):
                links, count = self.make_room(v, indptr[v + 1] - indptr[v]), 0
                for e in range(indptr[v], indptr[v + 1]):
                    links[count] = Link(-data[e], indices[e])
                    count += indices[e] != v
                self.row[v].length, self.row[v].ground, self.row[v].untried = count, sums[v], True
        self.entries_visited += data.shape[0]
        self.eliminate_cheap_rows(NULL, self.order)

    def reduced(self, rhs):
        """A copy of `rhs`, in which the core's rows hold the core's right-hand side."""
        result = np.array(rhs)
        cdef double[::1] x = result
        with nogil:
            self.forward(&x[0], 0)
        return result

    def core(self):
        """The rows that remain, and the CSR arrays, diagonal and row sums of their system."""
        rows = np.empty(self.order - self.step_count, np.intp)
        cdef Py_ssize_t[::1] kept = rows
        cdef int32_t[::1] number = np.empty(self.order, np.int32)
        cdef int32_t i = 0, v, order = len(rows)
        cdef int64_t e, at = order
        for v in range(self.order):
            if not self.row[v].eliminated:
                number[v], kept[i] = i, v
                at += self.tidy(v)
                i += 1
        arrays = np.zeros(order + 1, np.int32), np.empty(at, np.int32), np.empty(at)
        vectors = np.empty(order), np.empty(order)
        cdef int32_t[::1] indptr = arrays[0], indices = arrays[1]
        cdef double[::1] data = arrays[2], diagonal = vectors[0], sums = vectors[1]
        with nogil:
            for i in range(order):
                v, at = kept[i], indptr[i] + 1
                diagonal[i] = sums[i] = self.row[v].ground
                for e in range(self.row[v].start, self.row[v].start + self.row[v].length):
                    indices[at], data[at] = number[self.links[e].end], -self.links[e].weight
                    diagonal[i] += self.links[e].weight
                    at += 1
                indices[indptr[i]], data[indptr[i]] = i, diagonal[i]
                indptr[i + 1] = at
        return rows, arrays + vectors
