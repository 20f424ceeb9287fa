"""Runs a function over items on the usable cores, and gives the results in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextvars import copy_context
from itertools import islice
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_THREADS = 8
"""Reading and building are bound by memory traffic and by their serial parts beyond this."""
_SERIAL_ITEMS = 4
"""So many items run before any thread starts, so that small inputs never pay for threads."""
QUEUED_PER_THREAD = 2
# On Windows, Ctrl-C does not end a wait without a timeout.
_WAIT_SECONDS = 0.1


def available_cores() -> int:
    """The cores that this process may run on, within its container's share of the processor."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        with open("/sys/fs/cgroup/cpu.max") as file:
            quota, period = map(int, file.read().split())
    except (OSError, ValueError):
        return cores or 1
    return min(cores or 1, -(-quota // period))


def thread_count() -> int:
    return min(available_cores(), _MOST_THREADS)


def ordered_map(
    function: Callable[[_Item], _Result], items: Iterable[_Item]
) -> Generator[_Result, None, None]:
    """Like `map`, for a function that releases the GIL and returns soon.

    The caller's thread takes the items, a few ahead of the results. An error of `function` or of
    `items` is raised where `map` would raise it, so the outcome never depends on the cores.
    """
    items = iter(items)
    yield from map(function, islice(items, _SERIAL_ITEMS))
    for first in items:
        if (threads := thread_count()) == 1:
            yield function(first)
            yield from map(function, items)
        else:
            yield from _in_threads(function, first, items, threads)


def _in_threads(
    function: Callable[[_Item], _Result], first: _Item, rest: Iterable[_Item], threads: int
) -> Generator[_Result, None, None]:
    from concurrent.futures import Future, ThreadPoolExecutor, wait

    def oldest_result() -> _Result:
        """Until the oldest job is done, the caller takes on those that no thread has begun."""
        for job in jobs:
            if jobs[0][0].done():
                break
            if job[0].cancel():
                job[0] = Future()
                try:
                    job[0].set_result(function(job[1]))
                except Exception as error:
                    job[0].set_exception(error)
        future: Future[_Result] = jobs.popleft()[0]
        while not future.done():
            wait([future], _WAIT_SECONDS)
        return future.result()

    def submit(item: _Item) -> None:
        jobs.append([pool.submit(copy_context().run, function, item), item])

    jobs: deque[list[Any]] = deque()
    # The caller is one of the threads. One more would contend for the cores and the GIL.
    pool, items, failure = ThreadPoolExecutor(threads - 1), iter(rest), None
    try:
        submit(first)
        del first
        while jobs:
            try:
                for item in islice(items, QUEUED_PER_THREAD * threads - len(jobs)):
                    submit(item)
            except Exception as error:
                items, failure = iter(()), error
            yield oldest_result()
        if failure:
            raise failure
    finally:
        pool.shutdown(cancel_futures=True)
