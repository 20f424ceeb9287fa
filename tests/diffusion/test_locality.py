"""A query's memory and reads follow what it touches. The operating system is the witness, since
`tracemalloc` sees neither a kernel's `malloc` nor a scan of the graph's arrays.
"""

import ctypes
import faulthandler
import mmap
import sys
from functools import partial

import numpy as np
import psutil
import pytest

import lclust
from lclust.core.labels import RangeLabels
from lclust.core.parameters import L1_METHODS, SOLVERS
from lclust.diffusion._region import borrow_region, return_region
from tests.cli.processes import ENVIRONMENT, finished
from tests.oracles import grid_graph

SIDE = 40
# The isolated nodes before the grid. Their rows are zeros, which take no memory.
PADDING = 1 << 26
QUERIES = [
    lclust.ppr,
    partial(lclust.ppr, method="push", eps=1e-4),
    partial(lclust.ppr, method="reference", eps=1e-3),
    *(partial(lclust.ppr, alpha=1e-4, eps=1e-3, solver=name) for name in SOLVERS),
    *(partial(lclust.l1, rho=1e-3, method=name) for name in L1_METHODS),
    partial(lclust.ppr, tolerance=1e-3),
    lclust.cluster,
    partial(lclust.cluster, size=50),
    partial(lclust.cluster, phi=0.2, method="evolving-sets"),
    partial(lclust.cluster, phi=0.1),
    partial(lclust.cluster, phi=0.1, refine=True),
]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on memory")
def test_no_query_allocates_or_reads_in_proportion_to_the_graph():
    program = [sys.executable, "-c", f"import {__name__} as test; test.query_under_limits()"]
    # Each further arena reserves 64 MB of addresses.
    status, _, errors = finished(program=program, env={**ENVIRONMENT, "MALLOC_ARENA_MAX": "1"})
    assert status == 0, errors


def query_under_limits():
    import resource

    faulthandler.enable()
    grid, centre = grid_graph(SIDE), SIDE * SIDE // 2 + SIDE // 2
    expected = [query(grid, centre) for query in QUERIES]
    large = lclust.Graph(
        padded(grid.indptr),
        grid.indices + np.int32(PADDING),
        None,
        padded(grid.degrees),
        grid.volume,
        RangeLabels(PADDING + grid.node_count, -PADDING),
    )

    # Each scratch region reserves addresses for a table by node, and must leave them untouched.
    process = psutil.Process()
    before = process.memory_info().rss
    for region in [borrow_region(large) for _ in grid._scratch]:
        return_region(large, region)
    lclust.ppr(large, centre)
    assert process.memory_info().rss - before < PADDING / 4

    # From here on a byte for each node cannot be had, and a far row cannot be read.
    room = process.memory_info().vms + PADDING // 2
    resource.setrlimit(resource.RLIMIT_AS, (room, room))
    libc = ctypes.CDLL(None)
    libc.malloc.restype = ctypes.c_void_p
    assert libc.malloc(ctypes.c_size_t(PADDING)) is None
    for array in large.indptr, large.degrees:
        start, length = ctypes.c_void_p(array.ctypes.data), PADDING * array.itemsize
        assert libc.mprotect(start, ctypes.c_size_t(length), 0) == 0

    for query, small in zip(QUERIES, expected, strict=True):
        found = query(large, centre)
        assert len(found.nodes) == len(small.nodes), query
        assert found.stats.edges_visited <= 2 * small.stats.edges_visited, query


def padded(array):
    memory = mmap.mmap(-1, array.itemsize * (PADDING + len(array)), flags=mmap.MAP_PRIVATE)
    whole = np.frombuffer(memory, array.dtype)
    whole[PADDING:] = array
    return whole
