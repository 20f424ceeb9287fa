"""What runs on a Dask worker. It keeps each batch's graph and task between chunks."""

from __future__ import annotations

import pickle
import threading
import time
from dataclasses import dataclass, field
from typing import Any

from lclust.batch.work import Task, answer_chunk
from lclust.core.errors import LclustError
from lclust.core.graph import Graph
from lclust.io.reading import read_graph

# A killed client releases nothing, so an idle batch is dropped. A live client sends it again.
_IDLE_SECONDS = 600.0


@dataclass(frozen=True)
class MappedGraph:
    """Stands for a binary graph that each worker maps for itself."""

    path: str
    fingerprint: str
    unweighted: bool

    def open(self) -> Graph:
        try:
            graph = read_graph(self.path, unweighted=self.unweighted)
        except LclustError as error:
            raise LclustError(f"{error} Every worker needs this file, at this path.") from error
        if graph.fingerprint() != self.fingerprint:
            raise LclustError(f"Its {self.path} is another graph. Copy the client's file there.")
        return graph


def graph_to_send(graph: Graph) -> Graph | MappedGraph:
    """What a worker is sent: the path of a binary graph, or else the graph itself."""
    path = graph.source.path
    if graph.source.format == "lcg" and path is not None:
        return MappedGraph(path, graph.fingerprint(), graph.weights is None)
    return graph


@dataclass
class _Batch:
    graph: Graph
    task: Task[Any]
    used: float = field(default_factory=time.monotonic)
    released: threading.Event = field(default_factory=threading.Event)


_batches: dict[str, _Batch] = {}


def install(token: str, payload: bytes) -> str | None:
    """Store a batch's graph and task on this worker. Returns an error message, or None."""
    graph, task = pickle.loads(payload)
    try:
        _batches[token] = _Batch(graph.open() if isinstance(graph, MappedGraph) else graph, task)
    except LclustError as error:
        return str(error)
    threading.Thread(target=_drop_when_idle, args=(token, _batches[token]), daemon=True).start()
    return None


def holds(token: str) -> bool:
    return token in _batches


def answer(token: str, chunk: bytes, limit: float) -> bytes | None:
    """A pickled `Finished` or error, or None if this worker does not hold the batch."""
    batch = _batches.get(token)
    if batch is None:
        return None
    batch.used = time.monotonic()
    try:
        return pickle.dumps(answer_chunk(batch.graph, batch.task, pickle.loads(chunk), limit))
    except (LclustError, MemoryError) as error:
        return pickle.dumps(error)
    finally:
        batch.used = time.monotonic()


def release(token: str) -> None:
    if batch := _batches.pop(token, None):
        batch.released.set()


def _drop_when_idle(token: str, batch: _Batch) -> None:
    while not batch.released.wait(_IDLE_SECONDS):
        if time.monotonic() - batch.used > _IDLE_SECONDS:
            release(token)
