"""One copy of a graph's arrays for workers that are not forks of the process that holds it."""

from __future__ import annotations

import pickle
from multiprocessing.shared_memory import SharedMemory

from lclust.graph import Graph

_ALIGNMENT = 64


class SharedGraph:
    """Pickles as the name of a block of shared memory, and the graph without its arrays."""

    def __init__(self, graph: Graph) -> None:
        arrays: list[pickle.PickleBuffer] = []
        self._shell = pickle.dumps(graph, protocol=5, buffer_callback=arrays.append)
        self._spans: list[slice] = []
        size = 0
        for array in arrays:
            self._spans.append(slice(size, size + array.raw().nbytes))
            size = -(-self._spans[-1].stop // _ALIGNMENT) * _ALIGNMENT
        self._block = SharedMemory(create=True, size=max(size, 1))
        for array, view in zip(arrays, self._views(), strict=True):
            view[:] = array.raw()

    def open(self) -> Graph:
        graph: Graph = pickle.loads(self._shell, buffers=self._views())
        return graph

    def release(self) -> None:
        self._block.close()
        self._block.unlink()

    def _views(self) -> list[memoryview]:
        assert self._block.buf is not None
        return [self._block.buf[span] for span in self._spans]
