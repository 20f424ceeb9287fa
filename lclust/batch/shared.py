"""One copy of a graph's arrays for workers that are not forks of the process that holds it."""

from __future__ import annotations

import mmap
import pickle
from contextlib import suppress
from multiprocessing.shared_memory import SharedMemory
from typing import Any, NamedTuple

import numpy as np

from lclust.batch.work import WorkerError
from lclust.core.graph import Graph

_ALIGNMENT = 64
# A binary graph starts with a checksum of its arrays, so its front tells it from any other.
_FRONT_BYTES = 4096


class _File(NamedTuple):
    """A mapped file, as another process finds it."""

    path: str
    size: int
    front: bytes

    def map(self) -> mmap.mmap | None:
        """Map the file, or return None if the path now leads to another."""
        with suppress(OSError, ValueError), open(self.path, "rb") as file:
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            if len(memory) == self.size and memory[:_FRONT_BYTES] == self.front:
                return memory
        return None


class SharedGraph:
    """Pickles as the places of the graph's arrays: its binary file, or else shared memory."""

    def __init__(self, graph: Graph) -> None:
        buffers: list[pickle.PickleBuffer] = []
        shell = pickle.dumps(graph, protocol=5, buffer_callback=buffers.append)
        parts = [memoryview(shell), *(buffer.raw() for buffer in buffers)]
        self._file, file_address = _mapped_file(graph)
        self._places: list[tuple[bool, slice]] = []
        size = 0
        for part in parts:
            offset = _address(part) - file_address
            if self._file and 0 <= offset < self._file.size:
                self._places.append((True, slice(offset, offset + part.nbytes)))
            else:
                self._places.append((False, slice(size, size + part.nbytes)))
                size += part.nbytes + -part.nbytes % _ALIGNMENT
        self._block = SharedMemory(create=True, size=size)
        assert self._block.buf is not None
        for part, (in_file, span) in zip(parts, self._places, strict=True):
            if not in_file:
                self._block.buf[span] = part

    def open(self) -> Graph:
        memory = self._file.map() if self._file else b""
        if memory is None:
            assert self._file is not None
            raise WorkerError(f"{self._file.path} changed as the workers started. Run it again.")
        assert self._block.buf is not None
        sources = {True: memoryview(memory), False: self._block.buf}
        shell, *buffers = (sources[in_file][span] for in_file, span in self._places)
        graph: Graph = pickle.loads(shell, buffers=buffers)
        return graph

    def release(self) -> None:
        self._block.close()
        self._block.unlink()


def _mapped_file(graph: Graph) -> tuple[_File | None, int]:
    """The file that holds the graph's edges, if it is still there, and its address in memory."""
    owner: Any = graph.indices
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.obj if isinstance(owner, memoryview) else owner.base
    if isinstance(owner, mmap.mmap) and graph.source.path is not None:
        file = _File(graph.source.path, len(owner), owner[:_FRONT_BYTES])
        if file.map() is not None:
            return file, _address(memoryview(owner))
    return None, 0


def _address(memory: memoryview) -> int:
    return int(np.frombuffer(memory, np.uint8).ctypes.data)
