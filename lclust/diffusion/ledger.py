"""The account of one query's work."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from time import perf_counter
from typing import TypeAlias

from lclust.core.results import Round, Stats
from lclust.diffusion._region import Region

Trace: TypeAlias = Callable[[Round], object]


class Ledger:
    def __init__(self, region: Region, trace: Trace | None) -> None:
        self._started = perf_counter()
        self._region = region
        self._trace = trace
        self._rounds = 0
        self._solvers: list[str] = []
        self._handovers: list[str] = []

    def note_round(self, solver: str, iterations: int) -> None:
        self._rounds += 1
        self.note_solver(solver)
        if self._trace is not None:
            self._trace(Round(self._rounds, *self._region.support_figures(), solver, iterations))

    def note_solver(self, solver: str) -> None:
        if solver not in self._solvers:
            self._solvers.append(solver)

    def note_handover(self, stalled: str, successor: str) -> None:
        self.note_solver(stalled)
        if (handover := f"{stalled} -> {successor}") not in self._handovers:
            self._handovers.append(handover)

    def load(self, module: str) -> None:
        """Import a module off the clock: loading code is no part of a query."""
        if module not in sys.modules:
            before = perf_counter()
            importlib.import_module(module)
            self._started += perf_counter() - before

    def stats(self) -> Stats:
        seconds = perf_counter() - self._started
        edges = self._region.edges_visited
        return Stats(seconds, self._rounds, edges, self._solvers, self._handovers)
