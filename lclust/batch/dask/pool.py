"""A batch's chunks on the workers of an existing dask.distributed cluster."""

from __future__ import annotations

import math
import pickle
import queue
import time
import uuid
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lclust.batch.dask import remote
from lclust.batch.dask.connection import CONNECT_SECONDS, Connection, refusal, target_seconds
from lclust.batch.schedule import HELD_CHUNKS
from lclust.batch.work import Finished, Task
from lclust.core.graph import Graph
from lclust.core.seeds import Seeds

_POLL_SECONDS = 1.0
# One chunk runs while the next one travels.
_CHUNKS_A_THREAD = 2
# With this many times `target_seconds` of work for each thread, an adaptive cluster doubles.
_GROWTH = 2


@dataclass
class _Sent:
    key: int
    chunk: bytes
    future: Any
    time: float


class DaskPool:
    chunk_seconds = 0.2

    def __init__(self, graph: Graph, task: Task[Any], scheduler: str) -> None:
        self._token = uuid.uuid4().hex
        self._content = (remote.graph_to_send(graph), task)
        self._sent: dict[str, _Sent] = {}
        self._ready: queue.Queue[str] = queue.Queue()
        self._checked: set[str] = set()
        self._worked = 0.0
        self._connection = Connection(scheduler)
        try:
            self._longest_backlog = _GROWTH * target_seconds()
            with self._connection.as_worker_errors():
                self._poll_workers()
                with self._connection.keeping_threads(self._threads):
                    while not self._poll_workers():
                        time.sleep(0.1)
                    self._admit()
        except BaseException:
            self.close()
            raise

    @property
    def slots(self) -> int:
        """More chunks are queued as the batch goes on, so only a long one makes a cluster grow."""
        backlog = min(self._worked, self._longest_backlog * self._threads)
        return max(_CHUNKS_A_THREAD * self._threads, math.ceil(backlog / self.chunk_seconds))

    @property
    def window(self) -> int:
        return self.slots + HELD_CHUNKS * _CHUNKS_A_THREAD * self._threads

    def submit(self, key: int, chunk: list[Seeds]) -> None:
        with self._connection.as_worker_errors():
            self._send(key, pickle.dumps(chunk))

    def collect(self, timeout: float | None) -> list[tuple[int, Finished]]:
        finished = []
        with self._connection.as_worker_errors():
            if time.monotonic() - self._polled > _POLL_SECONDS:
                self._poll_workers()
            with suppress(queue.Empty):
                name = self._ready.get(timeout=_POLL_SECONDS if timeout is None else timeout)
                finished = self._receive(name)
        return finished

    def close(self) -> None:
        with suppress(Exception):
            self._connection.client.cancel([sent.future for sent in self._sent.values()])
            self._connection.run(
                None, remote.release, self._token, callback_timeout=CONNECT_SECONDS
            )
        self._connection.close()

    @property
    def _threads(self) -> int:
        return max(1, sum(self._connection.threads.values()))

    def _poll_workers(self) -> bool:
        self._polled = time.monotonic()
        return self._connection.poll_workers()

    def _admit(self) -> None:
        """Check each new worker's versions, then give the batch to those that lack it."""
        self._admitted = time.monotonic()
        self._poll_workers()
        cluster, workers = self._connection, list(self._connection.threads)
        cluster.check_versions([worker for worker in workers if worker not in self._checked])
        self._checked.update(workers)
        holders = cluster.run(workers, remote.holds, self._token)
        if lacking := [worker for worker, holds in holders.items() if holds is not True]:
            faults = cluster.run(lacking, remote.install, self._token, pickle.dumps(self._content))
            for worker, fault in faults.items():
                if fault:
                    raise refusal(worker, fault if isinstance(fault, str) else repr(fault))

    def _send(self, key: int, chunk: bytes) -> None:
        name, now = f"lclust-{uuid.uuid4().hex}", time.monotonic()
        arguments = (self._token, chunk, 3 * self.chunk_seconds)
        future = self._connection.submit(remote.answer, *arguments, key=name, priority=-key)
        self._sent[name] = _Sent(key, chunk, future, now)
        future.add_done_callback(lambda _: self._ready.put(name))

    def _receive(self, name: str) -> list[tuple[int, Finished]]:
        sent = self._sent[name]
        try:
            reply = sent.future.result(timeout=CONNECT_SECONDS)
        except TimeoutError:
            # The worker died with the answer, which the scheduler now has computed again.
            self._ready.put(name)
            return []
        except (ImportError, AttributeError, TypeError):
            self._admit()  # The cause may be a new worker without this lclust.
            raise
        del self._sent[name]
        self._connection.note_workers()
        if reply is None:
            # A worker that joined later. Its other chunks bounce too, and need no second check.
            if self._admitted <= sent.time:
                self._poll_workers()
                with self._connection.keeping_threads(self._threads):
                    self._admit()
            self._send(sent.key, sent.chunk)
            return []
        finished = pickle.loads(reply)
        if isinstance(finished, Exception):
            raise finished
        self._worked += finished.seconds
        return [(sent.key, finished)]
