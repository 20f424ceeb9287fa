"""Runs a function over items on the usable cores, and gives the results in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextvars import copy_context
from itertools import chain, islice
from typing import Any, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_THREADS = 8
"""Reading and building are bound by memory traffic and by their serial parts beyond this."""
_SERIAL_ITEMS = 4
"""So many items run before any thread starts, so that small inputs never pay for threads."""
_QUEUED_PER_THREAD = 3
_PIECES_AHEAD = 16
# On Windows, Ctrl-C does not end a wait without a timeout.
_WAIT_SECONDS = 0.1
_reading_ahead: set[object] = set()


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
    """The threads to share work among. Each one that reads ahead keeps a core to itself."""
    return max(min(available_cores(), _MOST_THREADS) - len(_reading_ahead), 1)


def ordered_map(
    function: Callable[[_Item], _Result], items: Iterable[_Item]
) -> Generator[_Result, None, None]:
    """Like `map`, for a function that releases the GIL and returns soon.

    The caller's thread takes the items, a few ahead of the results. An error of `function` or of
    `items` is raised where `map` would raise it, so the outcome never depends on the cores.
    """
    items = iter(items)
    yield from map(function, islice(items, _SERIAL_ITEMS))
    for item in items:
        yield from in_threads(function, chain([item], items), thread_count())


def in_threads(
    function: Callable[[_Item], _Result],
    items: Iterable[_Item],
    threads: int,
    stop: Callable[[], None] = lambda: None,
) -> Generator[_Result, None, None]:
    """`ordered_map` on so many threads. `stop` should make the calls that still run return."""
    if threads <= 1:
        yield from map(function, items)
        return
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

    jobs: deque[list[Any]] = deque()
    # The caller is one of the threads. One more would contend for the cores and the GIL.
    pool, items, failure = ThreadPoolExecutor(threads - 1), iter(items), None
    try:
        while True:
            try:
                for item in islice(items, _QUEUED_PER_THREAD * threads - len(jobs)):
                    jobs.append([pool.submit(copy_context().run, function, item), item])
            except Exception as error:
                items, failure = iter(()), error
            if not jobs:
                break
            yield oldest_result()
        if failure:
            raise failure
    finally:
        stop()
        pool.shutdown(cancel_futures=True)


def read_ahead(read: Callable[[], bytes]) -> Generator[bytes, None, None]:
    """What `read` returns until it is empty. Another thread calls it, a few pieces ahead."""
    pieces, pool = iter(read, b""), None
    if thread_count() == 1:
        yield from pieces
        return
    _reading_ahead.add(pieces)
    try:
        yield from islice(pieces, _SERIAL_ITEMS)
        if piece := next(pieces, b""):
            from concurrent.futures import ThreadPoolExecutor

            pool = ThreadPoolExecutor(1)
            jobs = deque(pool.submit(next, pieces, b"") for _ in range(_PIECES_AHEAD))
            while piece:
                yield piece
                jobs.append(pool.submit(next, pieces, b""))
                piece = jobs.popleft().result()
    finally:
        _reading_ahead.discard(pieces)
        if pool:
            pool.shutdown(cancel_futures=True)
