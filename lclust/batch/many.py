"""The library's batches: lazy iterators over results."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

from lclust.api.cluster import ClusterQuery, cluster
from lclust.api.vectors import DEFAULT_RHO, L1Query, PprQuery
from lclust.batch.runner import Batch, Workers
from lclust.batch.schedule import Feed
from lclust.batch.work import Answer, Failure, Task
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.results import ClusterResult, L1Result, PprResult, Round
from lclust.core.seeds import Seeds, plain_seeds
from lclust.diffusion.ledger import Trace


def checked_batch(graph: Graph, seeds: Any) -> Any:
    """The items of a batch, one for each query, as plain Python objects."""
    check_graph(graph, allow_directed=True)
    seeds = plain_seeds(graph, seeds, in_batch=True)
    if isinstance(seeds, str | bytes) or not isinstance(seeds, Iterable):
        raise ParameterError(f"A batch takes one item for each query, such as [{seeds!r}].")
    if isinstance(seeds, Mapping) and any(isinstance(x, Real) for x in islice(seeds.values(), 1)):
        warnings.warn(
            "Each key of this mapping is a query, and its value is not used. For one query with "
            "weighted seeds, put the mapping in a list.",
            stacklevel=2,
        )
    return seeds


def run_many(
    graph: Graph,
    task: Task[Answer],
    seeds: Iterable[Seeds],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Generator[Answer | Failure, None, None]:
    """`task.run(graph, item)` for each item of `seeds`, in order. Task and answers must pickle."""
    seeds = checked_batch(graph, seeds)
    batch = Batch(graph, task, Workers(jobs, scheduler))

    def answers() -> Generator[Answer | Failure, None, None]:
        with batch:
            for run in batch.run(Feed(seeds)):
                yield from run

    return answers()


@dataclass(frozen=True)
class _Traced:
    """A query that brings its rounds back with it, since a callback cannot go to a worker."""

    query: PprQuery | L1Query | ClusterQuery

    def run(self, graph: Graph, seeds: Seeds) -> tuple[list[Round], Any]:
        rounds: list[Round] = []
        return rounds, self.query.run(graph, seeds, rounds.append)


def _query_many(
    kind: type[PprQuery | L1Query | ClusterQuery],
    graph: Graph,
    seeds: Iterable[Seeds],
    trace: Trace | None,
    jobs: int | None,
    scheduler: str | None,
    **options: Any,
) -> Generator[Any, None, None]:
    query = kind(**options).for_graph(graph)
    check_graph(graph, allow_directed=kind is PprQuery)
    task: Task[Any] = query if trace is None else _Traced(query)
    answers = run_many(graph, task, seeds, jobs=jobs, scheduler=scheduler)
    return answers if trace is None else _replaying(answers, trace)


def _replaying(answers: Generator[Any, None, None], trace: Trace) -> Generator[Any, None, None]:
    with closing(answers):
        for answer in answers:
            rounds, result = ([], answer) if isinstance(answer, Failure) else answer
            for step in rounds:
                trace(step)
            yield result


def cluster_many(
    graph: Graph,
    seeds: Iterable[Seeds],
    *,
    trace: Trace | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Generator[ClusterResult | Failure, None, None]:
    """`cluster` for each item of `seeds`, lazily and in order. It reads `like` once.

    Parameters
    ----------
    graph, seeds, trace, jobs, scheduler
        As for `ppr_many`.
    phi, size, like, min_size, max_size, alternative, alpha, lazy, eps, rho, volume, max_volume
        As for `cluster`.
    refine, refine_grow, method, solver, random_seed, skip_unknown
        As for `cluster`.

    Returns
    -------
    iterator of ClusterResult or Failure
        A query with no answer gives a `Failure` in its place.

    Raises
    ------
    ParameterError, WorkerError
        As for `ppr_many`.

    Examples
    --------
    >>> triangles = Graph.from_edges([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)])
    >>> [sorted(found.nodes) for found in cluster_many(triangles, [1, 6], phi=0.2)]
    [[1, 2, 3], [4, 5, 6]]
    """
    return _query_many(ClusterQuery, graph, seeds, trace, jobs, scheduler, **options)


# `help` and `inspect` show the options by name.
_KEYWORDS = {**inspect.signature(cluster).parameters, **inspect.signature(cluster_many).parameters}
del _KEYWORDS["options"]
cluster_many.__signature__ = inspect.signature(cluster_many).replace(  # type: ignore[attr-defined]
    parameters=list(_KEYWORDS.values())
)


def ppr_many(
    graph: Graph,
    seeds: Iterable[Seeds],
    *,
    alpha: float | None = None,
    lazy: bool = False,
    eps: float | None = None,
    tolerance: float | None = None,
    method: str = "active-set",
    solver: str = "auto",
    top: int | None = None,
    exclude_seeds: bool = False,
    skip_unknown: bool = False,
    trace: Trace | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Generator[PprResult | Failure, None, None]:
    """`ppr` for each item of `seeds`, lazily and in order.

    Workers read a bounded number of items ahead, and stop when the iterator is closed or dropped.
    For a matrix of many short vectors, `ppr_matrix` is faster.

    Parameters
    ----------
    graph : Graph
        The graph. Workers share it.
    seeds : iterable
        An item for each query: a label, a list of labels, or a mapping from label to weight.
    alpha, lazy, eps, tolerance, method, solver, top, exclude_seeds, skip_unknown
        As for `ppr`.
    trace : callable, optional
        Called in this process with each `Round` of a query, just before its result is given.
    jobs : int, optional
        The number of processes: by default the usable cores, once the batch has shown that it is
        long enough to gain.
    scheduler : str, optional
        The address of a Dask scheduler, or its scheduler file, to use instead.

    Returns
    -------
    iterator of PprResult or Failure
        A query with no answer gives a `Failure` in its place.

    Raises
    ------
    ParameterError
        At once, if an option is out of range or conflicts with another.
    WorkerError
        If a worker dies, or the cluster cannot run the batch.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> [vector.nodes for vector in ppr_many(path, [1, {3: 1, 4: 9}], alpha=0.5, top=2)]
    [[1, 2], [4, 3]]
    """
    return _query_many(PprQuery, **locals())


def l1_many(
    graph: Graph,
    seeds: Iterable[Seeds],
    *,
    alpha: float | None = None,
    lazy: bool = False,
    rho: float = DEFAULT_RHO,
    xi: float | None = None,
    exact: bool = False,
    method: str = "active-set",
    solver: str = "auto",
    top: int | None = None,
    exclude_seeds: bool = False,
    skip_unknown: bool = False,
    trace: Trace | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Generator[L1Result | Failure, None, None]:
    """`l1` for each item of `seeds`, lazily and in order.

    Parameters
    ----------
    graph, seeds, trace, jobs, scheduler
        As for `ppr_many`.
    alpha, lazy, rho, xi, exact, method, solver, top, exclude_seeds, skip_unknown
        As for `l1`.

    Returns
    -------
    iterator of L1Result or Failure
        A query with no answer gives a `Failure` in its place.

    Raises
    ------
    ParameterError, WorkerError
        As for `ppr_many`.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> [vector.nodes for vector in l1_many(path, [1, 4], alpha=0.5, rho=0.1)]
    [[1, 2], [4, 3]]
    """
    return _query_many(L1Query, **locals())
