"""Runs the compiled loop of short queries in threads, and gives its blocks of rows in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lclust.core.graph import Graph
from lclust.diffusion._region import Region, borrow_region, return_region
from lclust.diffusion._short import Plan, short_rows

# Enough blocks that the threads end together, and that those in flight are small beside the result.
_BLOCKS_A_THREAD = 16
_LARGEST_BLOCK = 2048
# So many are queued that no thread runs out while the caller computes a block.
_JOBS_A_THREAD = 3
# On Windows, Ctrl-C does not end a wait without a timeout.
_WAIT_SECONDS = 0.1


class Block(NamedTuple):
    matrix: Any
    left: list[int]
    """The rows that need the general path, and are empty here."""


@dataclass
class _Job:
    seeds: NDArray[np.int32]
    future: Future[Block]


def short_rows_in_order(
    graph: Graph, seeds: NDArray[np.int32], plan: Plan, jobs: int
) -> Generator[Block, None, None]:
    """A row for each seed. A negative one is left. Closing the generator stops the threads."""
    size = min(_LARGEST_BLOCK, len(seeds) // (_BLOCKS_A_THREAD * jobs) + 1)
    parts = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    regions = [borrow_region(graph) for _ in range(min(jobs, len(parts)))]
    idle = regions.copy()

    def compute(part: NDArray[np.int32]) -> Block:
        region = idle.pop()
        try:
            return _block(graph, region, part, plan)
        finally:
            region.clear()
            idle.append(region)

    # The caller is one of the threads. One more would contend for the cores and the GIL.
    pool = ThreadPoolExecutor(max(1, len(regions) - 1))
    try:
        if len(regions) <= 1:
            yield from map(compute, parts)
            return
        running: deque[_Job] = deque()
        for part in parts:
            running.append(_Job(part, pool.submit(compute, part)))
            if len(running) > _JOBS_A_THREAD * jobs:
                yield _pop_first(running, compute)
        while running:
            yield _pop_first(running, compute)
    finally:
        for region in regions:
            region.cancelled = True
        pool.shutdown(cancel_futures=True)
        for region in regions:
            region.cancelled = False
            return_region(graph, region)


def _pop_first(running: deque[_Job], compute: Callable[[NDArray[np.int32]], Block]) -> Block:
    """Until the first job is done, the caller takes on those that no thread has begun."""
    for job in running:
        if running[0].future.done():
            break
        if job.future.cancel():
            job.future = Future()
            job.future.set_result(compute(job.seeds))
    first = running.popleft().future
    while not first.done():
        wait([first], _WAIT_SECONDS)
    return first.result()


def _block(graph: Graph, region: Region, seeds: NDArray[np.int32], plan: Plan) -> Block:
    lengths, columns, values = short_rows(region, seeds, plan)
    indices = np.frombuffer(columns, np.int32)
    offsets = np.zeros(len(seeds) + 1, np.int32 if len(indices) < 2**31 else np.int64)
    np.cumsum(lengths.clip(0), out=offsets[1:])
    entries = np.frombuffer(values), indices, offsets
    matrix = csr_array(entries, shape=(len(seeds), graph.node_count))
    matrix.sort_indices()
    matrix.indices = matrix.indices.astype(np.int32, copy=False)
    return Block(matrix, np.flatnonzero(lengths < 0).tolist())
