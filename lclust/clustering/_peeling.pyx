"""Peeling: take the least attached nodes off a set, again and again.

A node's attachment is the share of its degree that leads into the set. Peeling is to the
conductance what Charikar's greedy algorithm is to the densest subgraph: it finds most of what a
minimum cut would, in linear time. Equally attached nodes leave together, so labels decide nothing.
"""

from libc.stdint cimport int32_t, int64_t

import numpy as np

from lclust.diffusion._region cimport Region, count_work, edge_weight, gather, scatter

cdef enum:
    # Attachment is ranked in this many steps. It is prime, so that few shares lie on a step.
    BUCKETS = 251


cdef struct Node:
    double inside  # The weight of its edges to the nodes that are left.
    double scale  # Turns `inside` into a bucket.
    int32_t bucket  # -1 once it is peeled, and outside the set.
    int32_t before, after  # In its bucket.


cdef struct Piece:
    double volume, cut
    double seed_edges  # The weight of its edges to the seeds.
    int32_t parent  # -1 until the node is put back.
    int32_t size
    int32_t following, last  # The members, as a list that starts at the root.


cdef inline void file_node(Node* node, int32_t* first, int32_t u, int32_t bucket) noexcept nogil:
    node[u].bucket, node[u].before, node[u].after = bucket, -1, first[bucket]
    if first[bucket] >= 0:
        node[first[bucket]].before = u
    first[bucket] = u


cdef inline void unfile_node(Node* node, int32_t* first, int32_t u) noexcept nogil:
    if node[u].before >= 0:
        node[node[u].before].after = node[u].after
    else:
        first[node[u].bucket] = node[u].after
    if node[u].after >= 0:
        node[node[u].after].before = node[u].before


cdef inline int32_t bucket_of(Node* node) noexcept nogil:
    return <int32_t>(node.inside * node.scale + 1e-6)  # Rounding must not cross a step.


cdef int peel(
    Region region, int32_t[::1] order, int32_t seeds, Node* node, char* ends_stage
) except -1 nogil:
    """Reorder all but the first `seeds`, so that the nodes which are peeled first come last."""
    cdef int32_t[BUCKETS + 1] first
    cdef int32_t i, u, v, bucket, end, lowest = 0, left = order.shape[0]
    cdef int64_t e
    for bucket in range(BUCKETS + 1):
        first[bucket] = -1
    for u in range(region.size):
        region.spare[u] = 0
        node[u].bucket = -1
    for i in range(left):
        region.spare[order[i]], ends_stage[i] = 1, i == seeds - 1
    for i in range(seeds, left):
        u = order[i]
        node[u].inside, node[u].scale = gather(region, u, region.spare), BUCKETS / region.degree[u]
        file_node(node, first, u, bucket_of(&node[u]))
    while left > seeds:
        while first[lowest] < 0:
            lowest += 1
        u, first[lowest], end = first[lowest], -1, left
        ends_stage[end - 1] = True
        while u >= 0:
            left -= 1
            order[left], node[u].bucket = u, -1
            u = node[u].after
        for i in range(left, end):
            u = order[i]
            for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
                v = region.target[e]
                if node[v].bucket >= 0:
                    node[v].inside -= edge_weight(region, e)
                    bucket = bucket_of(&node[v])
                    if bucket != node[v].bucket:
                        unfile_node(node, first, v)
                        file_node(node, first, v, bucket)
                        lowest = min(lowest, bucket)
            count_work(region, 2 * region.row[u].length)
    return 0


cdef inline int32_t root_of(Piece* piece, int32_t u) noexcept nogil:
    while piece[u].parent != u:
        piece[u].parent = piece[piece[u].parent].parent
        u = piece[u].parent
    return u


cdef inline int32_t join(Piece* piece, int32_t a, int32_t b, int32_t seeded) noexcept nogil:
    """Merge two pieces. The seeds' piece stays a root, so that its list only grows at the end."""
    if b == seeded or (a != seeded and piece[b].size > piece[a].size):
        a, b = b, a
    piece[b].parent = a
    piece[a].volume += piece[b].volume
    piece[a].cut += piece[b].cut
    piece[a].seed_edges += piece[b].seed_edges
    piece[a].size += piece[b].size
    piece[piece[a].last].following, piece[a].last = b, piece[b].last
    return a


cdef int32_t put_back(Region region, int32_t u, Piece* piece, int32_t seeded) except -1 nogil:
    """Join u, a piece by itself, to the pieces of its neighbours that are back."""
    cdef int32_t v, other, own = root_of(piece, u)
    cdef int64_t e
    cdef double inside = 0
    for e in range(region.row[u].start, region.row[u].start + region.row[u].length):
        v = region.target[e]
        if piece[v].parent >= 0:
            inside += edge_weight(region, e)
            if piece[v].parent != own:
                other = root_of(piece, v)
                if other != own:
                    own = join(piece, own, other, seeded)
    piece[own].cut -= 2 * inside
    return count_work(region, region.row[u].length)


def peeled_sets(Region region, const int32_t[::1] rows, int32_t seeds, double total):
    """Nested sets within `rows`, which the region has touched and whose first `seeds` stay.

    Each set is what is connected to the seeds at one stage of the peeling. Returns an order of the
    places in `rows`, and a table with a column for each of its prefixes that is such a set: the
    size, volume, cut, conductance, and the weight of the seeds' edges into it.
    """
    cdef int32_t i, u, seeded, sets = 0, count = rows.shape[0]
    places, figures = np.empty(count, np.int32), np.empty((5, count))
    cdef int32_t[::1] order = places
    cdef double[:, ::1] table = figures
    for i in range(count):
        u = order[i] = region.slot[rows[i]] - 1
        if region.row[u].start < 0:
            region.load(u)
        region.marks[u] = i
    # A Node for each of the region's nodes and afterwards a Piece, then a flag for each place.
    cdef int64_t flags = region.size * max(sizeof(Node), sizeof(Piece))
    cdef char[::1] memory = np.empty(flags + count, np.int8)
    cdef Piece* piece = <Piece*>&memory[0]
    with nogil:
        peel(region, order, seeds, <Node*>&memory[0], &memory[flags])
        # Put the nodes back in the reverse order, and follow the pieces by union and find.
        for u in range(region.size):
            piece[u].parent, region.spare[u] = -1, 0
        for i in range(seeds):
            scatter(region, order[i], 1, region.spare)
        seeded = order[0]
        for i in range(count):
            u = order[i]
            piece[u] = Piece(region.degree[u], region.degree[u], region.spare[u], u, 1, -1, u)
            if 0 < i < seeds:
                join(piece, seeded, u, seeded)
            put_back(region, u, piece, seeded)
            if memory[flags + i] and not (sets and table[0, sets - 1] == piece[seeded].size):
                write_column(table, sets, &piece[seeded], total)
                sets += 1
        u = seeded
        for i in range(piece[seeded].size):
            order[i], u = region.marks[u], piece[u].following
    return places, figures[:, :sets]


cdef void write_column(double[:, ::1] table, int32_t at, Piece* piece, double total) noexcept nogil:
    cdef double cut = piece.cut if piece.cut > 1e-15 * piece.volume else 0
    table[0, at], table[1, at], table[2, at] = piece.size, piece.volume, cut
    table[3, at] = min(cut / min(piece.volume, total - piece.volume), 1)
    table[4, at] = piece.seed_edges


def with_attached(Region region, const int32_t[::1] rows, double least):
    """`rows`, which have been peeled, and then the other nodes with this attachment to them."""
    cdef int32_t i, u, count = rows.shape[0]
    for u in range(region.size):
        region.spare[u] = 0
    for i in range(count):
        u = region.marks[i] = region.slot[rows[i]] - 1
        scatter(region, u, 1, region.spare)
        count_work(region, region.row[u].length)
    for i in range(count):
        region.spare[region.marks[i]] = 0
    for u in range(region.size):
        if region.spare[u] > least * region.degree[u]:
            region.marks[count] = u
            count += 1
    return np.asarray(<int32_t[:region.size]>region.node)[np.asarray(<int32_t[:count]>region.marks)]
