"""Any search, followed by maximum flow."""

from __future__ import annotations

from dataclasses import dataclass

from lclust.clustering.bounds import Bounds
from lclust.clustering.searches.base import Problem, Search, SearchResult
from lclust.core.graph import Graph


@dataclass(frozen=True)
class Refined(Search):
    search: Search
    grow: bool

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        return self.search.max_volume(graph, sizes)

    def run(self, problem: Problem) -> SearchResult:
        result = self.search.run(problem)
        found = problem.refine(result.found, self.grow)
        return result._replace(found=found)
