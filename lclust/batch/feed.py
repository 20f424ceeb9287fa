"""The seeds of a batch, taken a chunk at a time."""

from __future__ import annotations

import queue
import threading
from collections.abc import Iterable
from contextvars import copy_context

from lclust.core.seeds import Seeds

_READ_AHEAD = 4096


class Feed:
    """Seeds that are at hand whenever they are asked for."""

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
