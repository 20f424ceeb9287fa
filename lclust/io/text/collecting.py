"""Gathers a file's edges chunk by chunk: in memory, or on disk once they exceed the bound."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lclust.core.bands import Block, SpilledBlocks
from lclust.core.workspace import allocate, current_workspace, shortened

_FIRST_BLOCK = 1 << 15
_BLOCK = 1 << 20
_ENDLESS = 1 << 56
"""A block on disk takes no room until it is filled."""


class Collector:
    def __init__(self) -> None:
        self.count = 0
        self._blocks: list[Block] = []
        self._filled = 0
        """The edges in the last block."""
        self._weighted = self._on_disk = False

    def add(self, ends: NDArray[np.int32], weights: NDArray[np.float64] | None = None) -> None:
        if not len(ends):
            return
        self.count += len(ends)
        self._weighted = self._weighted or (weights is not None and bool((weights != 1).any()))
        if not (self._on_disk or current_workspace().holds(self.count, self._weighted)):
            held, self._on_disk = self.finish(), True
            while held:
                self._append(*held.pop(0))
        self._append(ends, weights)

    def finish(self) -> list[Block]:
        """Hand over the blocks. Use them only in `for` loops, since they may be on disk."""
        self._trim()
        blocks, self._blocks = self._blocks, []
        return SpilledBlocks(blocks) if self._on_disk else blocks

    def _append(self, ends: NDArray[np.int32], weights: NDArray[np.float64] | None) -> None:
        last = self._blocks[-1] if self._blocks else None
        fits = last and self._filled + len(ends) <= len(last.ends)
        if not (last and fits and self._weighted == (last.weights is not None)):
            self._trim()
            room = _ENDLESS if self._on_disk else max(len(ends), _BLOCK if last else _FIRST_BLOCK)
            stored = allocate((room,), np.float64, self._on_disk) if self._weighted else None
            last = Block(allocate((room, 2), np.int32, self._on_disk), stored)
            self._blocks.append(last)
            self._filled = 0
        part = slice(self._filled, self._filled + len(ends))
        last.ends[part] = ends
        if last.weights is not None:
            last.weights[part] = np.ones(len(ends)) if weights is None else weights
        self._filled += len(ends)

    def _trim(self) -> None:
        if self._blocks:
            ends, weights = self._blocks[-1]
            weights = None if weights is None else shortened(weights, self._filled)
            self._blocks[-1] = Block(shortened(ends, self._filled), weights)
