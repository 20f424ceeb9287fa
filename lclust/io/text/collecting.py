"""Edges gathered chunk by chunk, in blocks large enough to go back to the system when freed."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lclust.core.csr import Block

_FIRST_BLOCK = 1 << 15
_BLOCK = (1 << 22) + 1024
"""Above 32 MiB, the C library maps memory afresh and unmaps it when it is freed."""


class Collector:
    def __init__(self) -> None:
        self.count = 0
        self._blocks: list[Block] = []
        self._filled = 0

    def add(self, ends: NDArray[np.int32], weights: NDArray[np.float64] | None = None) -> None:
        if not len(ends):
            return
        if not self._blocks or self._filled + len(ends) > len(self._blocks[-1].ends):
            self._trim()
            room = max(len(ends), _BLOCK if self._blocks else _FIRST_BLOCK)
            self._blocks.append(Block(np.empty((room, 2), dtype=np.int32), None))
            self._filled = 0
        block, part = self._blocks[-1], slice(self._filled, self._filled + len(ends))
        block.ends[part] = ends
        if block.weights is None and weights is not None and (weights != 1).any():
            stored = np.empty(len(block.ends))
            stored[: self._filled] = 1
            block = self._blocks[-1] = Block(block.ends, stored)
        if block.weights is not None:
            block.weights[part] = 1 if weights is None else weights
        self._filled += len(ends)
        self.count += len(ends)

    def finish(self) -> list[Block]:
        """Hand over the blocks."""
        self._trim()
        blocks, self._blocks = self._blocks, []
        return blocks

    def _trim(self) -> None:
        if self._blocks:
            ends, weights = self._blocks[-1]
            kept = slice(self._filled)
            self._blocks[-1] = Block(ends[kept], None if weights is None else weights[kept])
