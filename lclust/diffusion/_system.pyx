"""Cut L[S,S] out of a region, or its Schur complement if the interior is eliminated, and put the
solution back."""

from libc.stdint cimport INT32_MAX, int32_t, int64_t

import numpy as np

from lclust.diffusion._interior cimport Interior, Nodes, node_at, nodes_in_play
from lclust.diffusion._region cimport Region, count_work, edge_weight
from lclust.core.errors import QueryError
from lclust.solvers._elimination cimport Link
from lclust.core.wording import option


def principal_submatrix(Region region, members):
    """The CSR arrays of L on these nodes."""
    return system_arrays(region, members, None)[:3]


def system_arrays(Region region, const Py_ssize_t[::1] members, Interior interior):
    """The CSR arrays on these nodes, with each row's diagonal first; that diagonal; the row sums.

    The sums are of positive terms, since at a small α a row's entries nearly cancel.
    `interior` may be None.
    """
    cdef int32_t u, column, count = members.shape[0]
    cdef int32_t absorbed = 0 if interior is None else interior.order
    cdef int64_t i, e, entries = count
    cdef Nodes nodes = nodes_in_play(region, interior)
    for i in range(nodes.count):
        region.marks[node_at(nodes, i)] = 0
    for i in range(count):
        u = members[i]
        if region.row[u].start < 0:
            region.load(u)
        region.marks[u] = i + 1
        if u < absorbed and interior.row[u].room:
            entries += interior.tidy(u)
        else:
            entries += region.row[u].length
    if entries >= INT32_MAX:
        raise QueryError(
            "The active set has over 2^31 entries, more than the solvers index. "
            f"Use a larger {option('eps')} or {option('rho')}."
        )
    arrays = np.empty(count + 1, np.int32), np.empty(entries, np.int32), np.empty(entries)
    vectors = np.empty(count), np.empty(count)
    cdef int32_t[::1] indptr = arrays[0], indices = arrays[1]
    cdef double[::1] data = arrays[2], diagonal = vectors[0], sums = vectors[1]
    cdef double total, outside, damping = 1 - region.alpha
    cdef Link* links
    with nogil:
        indptr[0] = entries = 0
        for i in range(count):
            u = members[i]
            entries += 1
            outside = 0
            if u < absorbed and interior.row[u].room:
                links, total = interior.links + interior.row[u].start, interior.row[u].ground
                for e in range(interior.row[u].length):
                    column = region.marks[links[e].end]
                    indices[entries], data[entries] = column - 1, -links[e].weight
                    entries += column > 0
                    outside += (column == 0) * links[e].weight
                    total += links[e].weight
                sums[i] = interior.row[u].ground + outside
            else:
                for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
                    column = region.marks[region.target[e]]
                    # In a damaged graph an edge may lead to an eliminated node, with any mark.
                    column *= column <= count
                    indices[entries], data[entries] = column - 1, -damping * edge_weight(region, e)
                    entries += column > 0
                    outside += (column == 0) * edge_weight(region, e)
                total = region.degree[u]
                sums[i] = region.alpha * total + damping * outside
            indices[indptr[i]] = i
            data[indptr[i]] = diagonal[i] = total
            indptr[i + 1] = entries
        count_work(region, entries)
    return arrays[0], arrays[1][:entries], arrays[2][:entries], vectors[0], vectors[1]


def right_hand_side(Region region, const Py_ssize_t[::1] members, double level):
    """r − `level`·d on these nodes, and d."""
    arrays = np.empty(members.shape[0]), np.empty(members.shape[0])
    cdef double[::1] excess = arrays[0], degrees = arrays[1]
    cdef Py_ssize_t i
    for i in range(members.shape[0]):
        degrees[i] = region.degree[members[i]]
        excess[i] = region.r[members[i]] - level * degrees[i]
    return arrays


def add_clipped(
    Region region, const Py_ssize_t[::1] members, const double[::1] change, bint monotone
):
    """Add to y on these loaded nodes, and clip at zero.

    With `monotone`, a change that needs clipping lowers no entry at all.
    """
    cdef Py_ssize_t i
    cdef bint clips = False
    for i in range(members.shape[0]):
        clips |= region.y[members[i]] + change[i] < 0
    for i in range(members.shape[0]):
        if not (monotone and clips and change[i] < 0):
            region.y[members[i]] = max(region.y[members[i]] + change[i], 0.0)
