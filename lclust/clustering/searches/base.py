"""What every search is given, does and returns."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import NamedTuple

from lclust.clustering.bounds import Bounds, default_max_volume, mean_degree
from lclust.clustering.flows import Flow, Flows
from lclust.clustering.sweep import Candidate
from lclust.core.graph import Graph
from lclust.core.results import Round, Scale, Stats
from lclust.core.seeds import SeedSet
from lclust.diffusion import Diffusion
from lclust.diffusion.ledger import Trace

# The default bound on volume leaves this many times the room that a guess asks for.
_ROOM = 4


@dataclass(slots=True)
class Work:
    """The work of one query, summed over its diffusions, flows and other steps."""

    trace: Trace | None
    started: float = field(default_factory=perf_counter)
    rounds: int = 0
    edges_visited: int = 0
    solvers: list[str] = field(default_factory=list)
    handovers: list[str] = field(default_factory=list)

    def add(self, stats: Stats) -> None:
        self.rounds += stats.rounds
        self.edges_visited += stats.edges_visited
        self.solvers += [name for name in stats.solvers if name not in self.solvers]
        self.handovers += [name for name in stats.handovers if name not in self.handovers]

    def trace_round(self, step: Round) -> None:
        """Trace a diffusion's round, numbered on from those of the diffusions before it."""
        assert self.trace is not None
        self.trace(replace(step, number=self.rounds + step.number))

    def stats(self) -> Stats:
        seconds = perf_counter() - self.started
        return Stats(seconds, self.rounds, self.edges_visited, self.solvers, self.handovers)


class Problem(NamedTuple):
    """One query's graph, seeds and bounds, and how the user wants its vectors computed."""

    graph: Graph
    seeds: SeedSet
    bounds: Bounds
    alpha: float | None
    """The user's α for the non-lazy walk. It outranks the search's own."""
    method: str
    solver: str
    work: Work

    @contextmanager
    def diffusion(self, sources: list[int], alpha: float) -> Iterator[Diffusion]:
        work, before = self.work, perf_counter()
        trace = None if work.trace is None else work.trace_round
        with Diffusion(
            self.graph,
            sources,
            self.alpha or alpha,
            self.method,
            self.solver,
            trace,
            self.seeds.shares,
        ) as diffusion:
            yield diffusion
            work.add(stats := diffusion.stats())
            # A diffusion's own clock stops while it imports a solver.
            work.started += perf_counter() - before - stats.seconds

    def refine(self, found: Candidate, flow: Flow | None) -> Candidate:
        """`found`, improved by maximum flow if any is asked for."""
        if flow is None:
            return found
        flows = Flows(self.graph, len(self.seeds.rows), self.bounds, flow == "grow")
        refined = flows.refine(found)
        self.work.edges_visited += flows.edges_visited
        return refined


class SearchResult(NamedTuple):
    found: Candidate
    sources: list[int]
    """The rows that the vector started from."""
    alpha: float | None
    scales: list[Scale]
    alternatives: list[Candidate]
    """Other good sets, by rising size."""
    notes: list[str]


class Search(ABC):
    """A way to choose a cluster. It is made once from the options, for any seeds."""

    @abstractmethod
    def run(self, problem: Problem) -> SearchResult: ...

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        """The bound on volume, where the user gives none."""
        return math.inf


def roomy_max_volume(graph: Graph, volume: float | None, size: float) -> float:
    """The default bound on volume, raised to leave room for a guess of the volume or the size."""
    guess = max(volume or 0, size * mean_degree(graph))
    return max(default_max_volume(graph), _ROOM * guess)
