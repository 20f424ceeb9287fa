"""Worker processes on this machine, which share the parent's graph.

Each worker has a pipe of its own and one chunk at a time. The standard library's pools share one
pipe for results, and wait for ever when a worker is killed while it writes to it.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from typing import Any, NoReturn

from threadpoolctl import ThreadpoolController

from lclust.batch.schedule import HELD_CHUNKS
from lclust.batch.shared import SharedGraph
from lclust.batch.work import Finished, Task, WorkerError, answer_chunk
from lclust.core.graph import Graph
from lclust.core.seeds import Seeds
from lclust.core.wording import option, spells_flags

# A fork shares the graph at no cost. It is not safe with the system libraries of macOS.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_CHUNK_SECONDS = 0.02
# On Windows one wait takes at most 63 handles, and Python keeps some for itself.
_MOST_PIPES = 60 if sys.platform == "win32" else sys.maxsize
# A pipe that another thread's fork inherited would stay open when its own worker dies.
_starting = threading.Lock()


class LocalPool:
    chunk_seconds = _CHUNK_SECONDS

    def __init__(self, graph: Graph, task: Task[Any], jobs: int) -> None:
        self.slots = jobs
        self.window = (1 + HELD_CHUNKS) * jobs
        self._graph = graph if START_METHOD == "fork" else SharedGraph(graph)
        self._task = task
        self._workers: dict[Connection, Any] = {}
        self._idle: list[Connection] = []
        self._busy: dict[Connection, int] = {}

    def start_all(self) -> None:
        """Start the workers ahead of their first chunks. Submit none until `is_ready`."""
        for _ in range(self.slots):
            self.submit(-1, [])

    def is_ready(self) -> bool:
        self.collect(0)
        return not self._busy

    def submit(self, key: int, chunk: list[Seeds]) -> None:
        pipe = self._idle.pop() if self._idle else self._start()
        self._busy[pipe] = key
        try:
            pipe.send(chunk)
        except OSError:
            self._report_death(pipe)

    def collect(self, timeout: float | None) -> list[tuple[int, Finished]]:
        ready = _readable(list(self._busy), timeout)
        return [(self._busy.pop(pipe), self._receive(pipe)) for pipe in ready]

    def close(self) -> None:
        for worker in self._workers.values():
            worker.kill()
        for pipe, worker in self._workers.items():
            worker.join()
            pipe.close()
        if isinstance(self._graph, SharedGraph):
            self._graph.release()

    def _start(self) -> Connection:
        context: Any = multiprocessing.get_context(START_METHOD)
        try:
            with _starting, warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
                ours, theirs = multiprocessing.Pipe()
                arguments = (theirs, self._graph, self._task)
                worker = context.Process(target=_serve, args=arguments, daemon=True)
                with theirs, _deaf_to_ctrl_c():
                    worker.start()
                    self._workers[ours] = worker
        except OSError as error:
            raise WorkerError(
                f"Cannot start worker {len(self._workers) + 1}: {error.strerror}. "
                f"Lower {option('jobs')}."
            ) from error
        return ours

    def _receive(self, pipe: Connection) -> Finished:
        try:
            reply: Finished | Exception = pipe.recv()
        except (EOFError, OSError):
            self._report_death(pipe)
        if isinstance(reply, Exception):
            raise reply
        self._idle.append(pipe)
        return reply

    def _report_death(self, pipe: Connection) -> NoReturn:
        worker = self._workers[pipe]
        worker.join(1)
        status = worker.exitcode or 0
        how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        advice = f"If memory ran out, lower {option('jobs')}."
        if status == 1 and START_METHOD == "spawn" and not spells_flags():
            advice += ' A script must start its batches under `if __name__ == "__main__":`.'
        raise WorkerError(f"A worker {how}. {advice}") from None


def _readable(pipes: list[Connection], timeout: float | None) -> list[Any]:
    if len(pipes) <= _MOST_PIPES:
        return wait(pipes, timeout)
    groups = [pipes[start : start + _MOST_PIPES] for start in range(0, len(pipes), _MOST_PIPES)]
    started = time.monotonic()
    while True:
        ready = [pipe for group in groups for pipe in wait(group, 0)]
        if ready or (timeout is not None and time.monotonic() - started >= timeout):
            return ready
        time.sleep(0.001)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Block SIGINT. A new worker inherits that, so Ctrl-C cannot hit it as it starts."""
    if sys.platform == "win32":
        yield
    else:
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Connection, source: Graph | SharedGraph, task: Task[Any]) -> None:
    # What a fork inherits is the parent's to collect.
    gc.freeze()
    # Ctrl-C reaches the whole process group; the parent answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    # The variables reach a BLAS that loads later, as SciPy's does.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    for blas in ThreadpoolController().lib_controllers:
        # Setting it, even to what it is, starts OpenBLAS's threads anew, and they spin for 0.1 s.
        if blas.num_threads != 1:
            blas.set_num_threads(1)
    graph = None
    try:
        while True:
            chunk = pipe.recv()
            try:
                if graph is None:
                    graph = source.open() if isinstance(source, SharedGraph) else source
                pipe.send(answer_chunk(graph, task, chunk, 3 * _CHUNK_SECONDS))
            except Exception as error:
                pipe.send(error)
    except (EOFError, OSError):
        os._exit(1)


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
