"""Many vectors as the rows of one sparse matrix."""

from __future__ import annotations

import warnings
from collections.abc import Generator, Iterable
from contextlib import closing
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lclust.api.vectors import PprQuery
from lclust.batch.many import checked_batch
from lclust.batch.runner import usable_cores
from lclust.batch.work import Failure
from lclust.core import parameters
from lclust.core.errors import ParameterError, QueryError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph, graph_key
from lclust.core.parallel import in_threads
from lclust.core.results import L1Result, PprResult
from lclust.core.seeds import Seeds, lone_rows
from lclust.core.wording import counted, option
from lclust.diffusion import Goal
from lclust.diffusion._region import borrow_region, return_region
from lclust.diffusion._short import Plan, short_rows
from lclust.diffusion.goal import DefaultLevel, spreading_level
from lclust.diffusion.run import short_plan

DEFAULT_EPS = DefaultLevel(1e-4)
# Enough blocks that the threads end together, and that those in flight are small beside the result.
_BLOCKS_A_THREAD = 16
_LARGEST_BLOCK = 2048


class _Rows:
    """A CSR array in the making. It grows in place, so it never holds two copies of itself."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._lengths, self._columns, self._values = bytearray(8), bytearray(), bytearray()

    def _add(self, lengths: Any, columns: NDArray[np.int32], values: NDArray[np.float64]) -> None:
        self._lengths += np.asarray(lengths, np.int64).data
        self._columns += columns.data
        self._values += values.data

    def add_rows(self, matrix: Any, start: int, end: int) -> None:
        offsets = matrix.indptr[start : end + 1]
        part = slice(offsets[0], offsets[-1])
        self._add(np.diff(offsets), matrix.indices[part], matrix.data[part])

    def add_row(self, columns: Any, values: Any) -> None:
        order = np.argsort(columns)
        self._add(
            [len(order)], np.asarray(columns, np.int32)[order], np.asarray(values, float)[order]
        )

    def matrix(self) -> Any:
        columns, values = np.frombuffer(self._columns, np.int32), np.frombuffer(self._values)
        kind = np.int32 if len(values) < 2**31 else np.int64
        offsets = np.cumsum(np.frombuffer(self._lengths, np.int64), dtype=kind)
        return csr_array((values, columns, offsets), shape=(len(offsets) - 1, self._width))


def ppr_matrix(
    graph: Graph,
    seeds: Iterable[Seeds] | None = None,
    *,
    alpha: float | None = None,
    lazy: bool = False,
    eps: float = DEFAULT_EPS,
    top: int | None = None,
    jobs: int | None = None,
) -> Any:
    """The personalized PageRank vectors of many seeds, each certified, as one sparse matrix.

    Each row is what `ppr` gives with the same options. Short queries run in compiled threads. A
    seed set, or a query that needs a linear solver, runs in the calling thread: for many of those,
    use `ppr_many`. If some rows are empty because ε is too coarse, a warning gives one that suits.

    Parameters
    ----------
    graph : Graph
        The graph, which may be directed.
    seeds : iterable, optional
        An item for each row, as for `ppr_many`. By default every node, in the order of
        `graph.nodes`. A node with no edges has 1 at itself.
    alpha, lazy
        As for `ppr`.
    eps : float
        As for `ppr`. Below a mean edge weight of 1e-6 the default is divided by that mean, with a
        warning.
    top : int, optional
        Keep this many of each row's largest entries.
    jobs : int, optional
        The number of threads, by default the usable cores.

    Returns
    -------
    scipy.sparse.csr_array
        Column j is `graph.nodes[j]`.

    Raises
    ------
    SeedError, ParameterError, QueryError
        As for `ppr`.

    References
    ----------
    Bojchevski and others, "Scaling graph neural networks with approximate PageRank", KDD 2020.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> ppr_matrix(path, [1, 4], alpha=0.5, top=2).toarray().round(2).tolist()
    [[0.58, 0.31, 0.0, 0.0], [0.0, 0.0, 0.31, 0.58]]
    """
    check_graph(graph, allow_directed=True)
    parameters.check_positive("eps", eps, required=True)
    if eps is DEFAULT_EPS:
        eps, notes = DEFAULT_EPS.for_graph(graph, "eps")
        for text in notes:
            warnings.warn(text, stacklevel=2)
    jobs = parameters.check_count("jobs", jobs)
    query = PprQuery(alpha=alpha, lazy=lazy, eps=eps, top=top)
    plan = short_plan(parameters.plain_alpha(alpha, lazy), Goal.ppr(float(eps)), query.top)
    items: Any = None
    if seeds is None:
        rows = np.arange(graph.node_count, dtype=np.int32)
    else:
        items = checked_batch(graph, seeds)
        items = items if isinstance(items, list | range | np.ndarray) else list(items)
        rows = lone_rows(graph, items)
    built, done = _Rows(graph.node_count), 0
    short = np.where(graph.directed | (graph.degrees[rows] > 0), rows, np.int32(-1))
    with closing(_short_blocks(graph, short, plan, jobs or usable_cores())) as blocks:
        for block, unanswered in blocks:
            first = 0
            for at in unanswered:
                built.add_rows(block, first, at)
                row, first = rows.item(done + at), at + 1
                if row >= 0 and short[done + at] < 0:  # A node with no edges.
                    built.add_row([row], [1.0])
                else:
                    vector = query.run(graph, items[done + at] if row < 0 else graph.labels.at(row))
                    built.add_row(vector.rows, vector.p)
            built.add_rows(block, first, block.shape[0])
            done += block.shape[0]
    matrix = built.matrix()
    _warn_of_empty_rows(graph, matrix, rows, eps)
    return matrix


def _short_blocks(
    graph: Graph, seeds: NDArray[np.int32], plan: Plan, jobs: int
) -> Generator[tuple[Any, list[int]], None, None]:
    """The compiled loop's rows, a block at a time, each with the rows that it left empty: those of
    negative seeds, and those that need the general path. Closing the generator stops the threads.
    """
    size = min(_LARGEST_BLOCK, len(seeds) // (_BLOCKS_A_THREAD * jobs) + 1)
    parts = [seeds[start : start + size] for start in range(0, len(seeds), size)]
    regions = [borrow_region(graph) for _ in range(min(jobs, len(parts)))]
    idle = regions.copy()

    def compute(part: NDArray[np.int32]) -> tuple[Any, list[int]]:
        region = idle.pop()
        try:
            lengths, columns, values = short_rows(region, part, plan)
        finally:
            region.clear()
            idle.append(region)
        indices = np.frombuffer(columns, np.int32)
        offsets = np.zeros(len(part) + 1, np.int32 if len(indices) < 2**31 else np.int64)
        np.cumsum(lengths.clip(0), out=offsets[1:])
        block = csr_array((np.frombuffer(values), indices, offsets), (len(part), graph.node_count))
        block.sort_indices()
        block.indices = block.indices.astype(np.int32, copy=False)
        return block, np.flatnonzero(lengths < 0).tolist()

    def cancel() -> None:
        for region in regions:
            region.cancelled = True

    try:
        yield from in_threads(compute, parts, len(regions), cancel)
    finally:
        for region in regions:
            region.cancelled = False
            return_region(graph, region)


def _warn_of_empty_rows(graph: Graph, matrix: Any, rows: NDArray[np.int32], eps: float) -> None:
    empty = rows[np.diff(matrix.indptr) == 0]
    if len(empty):
        # No seed set has a lower greatest s/d than a lone seed of the graph's whole volume.
        degree = graph.volume if empty.min() < 0 else graph.degrees[empty].max()
        if graph.directed:  # There ε counts outgoing edges.
            lengths = graph.indptr[empty + 1] - graph.indptr[empty]
            degree = graph.edge_count if empty.min() < 0 else lengths.max()
        suited = option("eps", spreading_level(1 / degree))
        warnings.warn(
            f"{counted(len(empty), 'row is', 'rows are')} empty: at {option('eps', eps)} no seed "
            f"there holds enough mass for its degree. Use {suited} or less.",
            stacklevel=3,
        )


def to_sparse(
    graph: Graph,
    vectors: Iterable[PprResult | L1Result | Failure],
    *,
    failures: Literal["raise", "empty"] = "raise",
) -> Any:
    """A batch of vectors as one sparse matrix.

    Parameters
    ----------
    graph : Graph
        The graph that the vectors are of.
    vectors : iterable of PprResult, L1Result or Failure
        Such as `ppr_many` and `l1_many` give.
    failures : {"raise", "empty"}
        What a `Failure` becomes. It raises by default, since an empty row passes for a zero vector.

    Returns
    -------
    scipy.sparse.csr_array
        A row for each vector. Column j is `graph.nodes[j]`.

    Raises
    ------
    QueryError
        At a `Failure`, unless `failures` is "empty".
    ParameterError
        If a vector is of another graph.

    Examples
    --------
    >>> from lclust import ppr_many
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> to_sparse(path, ppr_many(path, [1, 99]), failures="empty").nnz
    4
    """
    check_graph(graph, allow_directed=True)
    if failures not in ("raise", "empty"):
        raise ParameterError(f"{option('failures')} must be 'raise' or 'empty', not {failures!r}.")
    built = _Rows(graph.node_count)
    for row, vector in enumerate(vectors):
        if not isinstance(vector, Failure):
            _check_vector(graph, vector, row)
            built.add_row(vector.rows, vector.p)
        elif failures == "empty":
            built.add_row([], [])
        else:
            raise QueryError(
                f"Row {row}, of seeds {vector.seeds}, has no vector. {vector.error} "
                f"With {option('failures', 'empty')} it gets an empty row."
            )
    return built.matrix()


def _check_vector(graph: Graph, vector: object, row: int) -> None:
    if not isinstance(vector, PprResult | L1Result):
        raise ParameterError(f"Row {row} is no vector, but a {type(vector).__name__}.")
    if not (
        vector.node_count == graph.node_count
        and vector._graph_key in (None, graph_key(graph))
        and vector.degrees.tobytes() == graph.degrees[vector.rows].tobytes()
        and vector.nodes == graph.labels.take(vector.rows)
    ):
        raise ParameterError(f"Row {row} is a vector of another graph.")
