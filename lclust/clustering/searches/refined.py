"""Any search, followed by maximum flow."""

from __future__ import annotations

from dataclasses import dataclass

from lclust.clustering.bounds import Bounds
from lclust.clustering.flows import Flow
from lclust.clustering.searches.base import Problem, Search, SearchResult
from lclust.core.graph import Graph


@dataclass(frozen=True)
class Refined(Search):
    search: Search
    flow: Flow

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        return self.search.max_volume(graph, sizes)

    def run(self, problem: Problem) -> SearchResult:
        result = self.search.run(problem)
        found = problem.refine(result.found, self.flow)
        # What is listed is what `alternative` returns. Flows may take several sets to one.
        others = {x.cut: x for x in (problem.refine(x, self.flow) for x in result.alternatives)}
        others.pop(found.cut, None)
        by_size = sorted(others.values(), key=lambda other: other.cut.size)
        return result._replace(found=found, alternatives=by_size)
