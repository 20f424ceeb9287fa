"""Shares a batch out in chunks, and gives the answers back in order, in bounded memory."""

from __future__ import annotations

import heapq
import queue
import threading
from collections.abc import Iterable, Iterator
from contextvars import copy_context
from typing import Any, Protocol

from lclust.batch.work import Finished
from lclust.core.seeds import Seeds

_LARGEST_CHUNK = 4096
# Finished chunks that may wait for their turn in the output, for each that keeps a worker busy.
HELD_CHUNKS = 7
# How often a pool with an idle slot looks for newly arrived seeds.
_POLL_SECONDS = 0.005
_READ_AHEAD = 4096


class Pool(Protocol):
    """Workers that hold the graph and the task."""

    chunk_seconds: float
    """A chunk this long makes the cost of sending it small."""

    @property
    def slots(self) -> int:
        """How many chunks may be running."""

    @property
    def window(self) -> int:
        """How many chunks may be running or waiting for their turn in the output."""

    def submit(self, key: int, chunk: list[Seeds]) -> None: ...

    def collect(self, timeout: float | None) -> list[tuple[int, Finished]]:
        """The chunks that have finished, by key. Waits up to `timeout` for the first."""

    def close(self) -> None:
        """Stop at once, whatever is running."""


def in_order(pool: Pool, feed: Feed) -> Iterator[list[Any]]:
    """Runs of answers, in the order of the feed. A chunk's key is its first seed's position."""
    running: dict[int, list[Seeds]] = {}
    handed_back: list[tuple[int, list[Seeds]]] = []
    done: dict[int, list[Any]] = {}
    taken = given = 0
    size = 1

    while True:
        starved = False
        while len(running) < pool.slots:
            room = len(running) + len(done) < pool.window
            if handed_back and (room or handed_back[0][0] == given):
                key, chunk = heapq.heappop(handed_back)
                if len(chunk) > size:
                    heapq.heappush(handed_back, (key + size, chunk[size:]))
                    del chunk[size:]
            elif room:
                key, chunk = taken, feed.take(size, wait=given == taken)
                taken += len(chunk)
                if not chunk:
                    starved = not feed.ended
                    break
            else:
                break
            running[key] = chunk
            pool.submit(key, chunk)

        if given == taken:
            return
        timeout = 0 if given in done else _POLL_SECONDS if starved else None
        if given in done:
            answers = done.pop(given)
            given += len(answers)
            yield answers
        for key, (answers, seconds) in pool.collect(timeout) if running else ():
            chunk = running.pop(key)
            done[key] = answers
            if len(answers) < len(chunk):
                heapq.heappush(handed_back, (key + len(answers), chunk[len(answers) :]))
            fitting = int(len(answers) * pool.chunk_seconds / max(seconds, 1e-9))
            size = max(1, min(fitting, 4 * size, _LARGEST_CHUNK))


class Feed:
    """The seeds of a batch, from a source that never blocks, taken a chunk at a time."""

    def __init__(self, seeds: Iterable[Seeds], run_seconds: float = 0.0) -> None:
        self._seeds = iter(seeds)
        self.run_seconds = run_seconds
        """For how long answers may be gathered, to be handed on together."""
        self.ended = False
        self.error: Exception | None = None
        """What ended the seeds early. It is raised once those before it are answered."""

    def take(self, count: int, wait: bool) -> list[Seeds]:
        """Up to `count` seeds. With `wait`, at least one unless they have ended."""
        chunk: list[Seeds] = []
        try:
            while not self.ended and len(chunk) < count:
                chunk.append(self._next(wait and not chunk))
        except queue.Empty:
            pass
        except StopIteration:
            self.ended = True
        except Exception as error:
            self.ended, self.error = True, error
        return chunk

    def _next(self, wait: bool) -> Seeds:
        return next(self._seeds)


class LiveFeed(Feed):
    """Seeds from a pipe. A thread waits for the next line, so that no answer waits for it."""

    def __init__(self, seeds: Iterable[Seeds]) -> None:
        super().__init__(seeds)
        self._arrived: queue.Queue[Seeds | Exception] = queue.Queue(_READ_AHEAD)
        # A new thread would forget how messages spell their options.
        threading.Thread(target=copy_context().run, args=(self._read,), daemon=True).start()

    def _read(self) -> None:
        try:
            while True:
                self._arrived.put(next(self._seeds))
        except Exception as end:
            self._arrived.put(end)

    def _next(self, wait: bool) -> Seeds:
        seeds = self._arrived.get(wait)
        if isinstance(seeds, Exception):
            raise seeds
        return seeds
