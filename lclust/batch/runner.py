"""Chooses where a batch runs."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, Self

from lclust.batch.dask import is_address, is_scheduler_file
from lclust.batch.schedule import Feed, Pool, in_order
from lclust.batch.work import Answer, Failure, Task, answer
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.parallel import available_cores
from lclust.core.parameters import check_counts
from lclust.core.wording import option, spelling, spells_flags

# Without `jobs`, workers start once the queries so far have taken longer than starting them does.
_WORTH_FORK_SECONDS = 0.05
# A spawned worker is a new Python, which imports NumPy and perhaps SciPy.
_WORTH_SPAWN_SECONDS = 1.0


@dataclass(frozen=True)
class Workers:
    """Where a batch runs: in `jobs` processes, or on the Dask cluster of `scheduler`."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        check_counts(self, "jobs")
        if self.scheduler is None:
            return
        if self.jobs is not None:
            raise ParameterError(
                f"{option('jobs')} starts local workers and {option('scheduler')} uses none. "
                "Give one."
            )
        if isinstance(self.scheduler, os.PathLike):
            object.__setattr__(self, "scheduler", os.fspath(self.scheduler))
        named = self.scheduler
        if not isinstance(named, str) or not (is_address(named) or is_scheduler_file(named)):
            raise ParameterError(
                f"{option('scheduler')} must be tcp://HOST:PORT or a scheduler file, not {named!r}."
            )


@dataclass(frozen=True)
class _Spelled(Generic[Answer]):
    """A task whose messages name options as the batch's caller does, in whatever process."""

    task: Task[Answer]
    flags: bool

    def run(self, graph: Graph, seeds: Any) -> Answer:
        if self.flags == spells_flags():
            return self.task.run(graph, seeds)
        with spelling(flags=self.flags):
            return self.task.run(graph, seeds)


class Batch(Generic[Answer]):
    """Runs a task over seeds. Entering it reaches the cluster; leaving it stops every worker."""

    def __init__(self, graph: Graph, task: Task[Answer], workers: Workers) -> None:
        self._graph = graph
        self._task = _Spelled(task, spells_flags())
        self._workers = workers
        self._pool: Pool | None = None
        self._seconds_here = 0.0

    def __enter__(self) -> Self:
        if self._workers.scheduler is not None:
            from lclust.batch.dask.pool import DaskPool

            self._pool = DaskPool(self._graph, self._task, self._workers.scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.close()

    def run(self, feed: Feed) -> Iterator[list[Answer | Failure]]:
        """Runs of answers in the feed's order, each as soon as it is ready."""
        if self._pool is None:
            yield from self._choose_local_pool(feed)
        yield from in_order(self._pool, feed) if self._pool else self._run_here(feed, lambda: True)
        if feed.error is not None:
            raise feed.error

    def _choose_local_pool(self, feed: Feed) -> Iterator[list[Answer | Failure]]:
        """Start local workers. Without `jobs`, first answer here until they are worth starting."""
        chosen = self._workers.jobs
        if chosen is None:
            yield from self._run_here(feed, lambda: self._seconds_here < _WORTH_FORK_SECONDS)
        jobs = chosen or (1 if feed.ended else usable_cores())
        if jobs == 1:
            return
        from lclust.batch import local

        if chosen or local.START_METHOD == "fork":
            self._pool = local.LocalPool(self._graph, self._task, jobs)
            return
        yield from self._run_here(feed, lambda: self._seconds_here < _WORTH_SPAWN_SECONDS)
        if not feed.ended:
            self._pool = pool = local.LocalPool(self._graph, self._task, jobs)
            pool.start_all()
            yield from self._run_here(feed, lambda: not pool.is_ready())

    def _run_here(self, feed: Feed, go_on: Callable[[], bool]) -> Iterator[list[Answer | Failure]]:
        while go_on() and not feed.ended:
            answers: list[Answer | Failure] = []
            started = now = time.perf_counter()
            while not answers or now - started < feed.run_seconds:
                if not (chunk := feed.take(1, wait=True)):
                    break
                answers.append(answer(self._graph, self._task, chunk[0]))
                now = time.perf_counter()
            self._seconds_here += now - started
            if answers:
                yield answers


def usable_cores() -> int:
    """The cores that this process may keep busy with workers."""
    import multiprocessing

    return 1 if multiprocessing.current_process().daemon else available_cores()
