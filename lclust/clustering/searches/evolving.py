"""A cluster with no vector: the evolving sets of Andersen, Oveis Gharan, Peres and Trevisan.

"Almost Optimal Local Graph Clustering Using Evolving Sets", Journal of the ACM 63(2), 2016.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.clustering.bounds import Bounds
from lclust.clustering.flows import Flow
from lclust.clustering.searches._evolving import Process
from lclust.clustering.searches.base import Problem, Search, SearchResult, roomy_max_volume
from lclust.clustering.searches.target import on_target
from lclust.clustering.surroundings import cut_of
from lclust.clustering.sweep import Candidate
from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.parameters import EVOLVING_SETS
from lclust.core.results import Round, Stats
from lclust.core.wording import counted, option
from lclust.diffusion._region import borrow_region, return_region

# A run that leaks out of the seeds' community seldom returns, and costs most at its end. So runs
# are cut off at a volume that doubles, as PageRank-Nibble's scale does, after this many of them.
_RUNS_PER_CEILING = 8
# A small graph or bound has few ceilings, and runs that cost little.
_FEWEST_RUNS = 64
# The first ceiling, in volumes of the seeds.
_FIRST_CEILING = 8


@dataclass(frozen=True)
class EvolvingSets(Search):
    """Restart the process from the seeds until a set that holds them has conductance `phi`.

    The random numbers follow from `random_seed` and the seeds alone, so no other query of a batch
    moves them. In `stats`, a round is a run of the process.
    """

    phi: float
    random_seed: int = 0
    flow: Flow | None = None

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        return roomy_max_volume(graph, None, sizes.min_size)

    def run(self, problem: Problem) -> SearchResult:
        seeds, phi = problem.seeds.rows, self.phi
        rows = self._evolve(problem)
        effort = f"{counted(problem.work.rounds, 'run')} up to volume {problem.bounds.volume:.7g}"
        if not len(rows):
            raise QueryError(
                f"In {effort}, no evolving set held the seeds and had a size within the bounds. "
                f"Widen {option('min_size')} and {option('max_size')}, or use the default method."
            )
        rows[: len(seeds)] = seeds
        found = Candidate(rows, on_target(cut_of(problem.graph, rows), phi))
        found, notes = problem.refine(found, self.flow), []
        if found.cut.conductance > phi:
            notes.append(
                f"No evolving set met {option('phi', phi)} in {effort}; this is the best that held "
                f"the seeds, at {found.cut.conductance:.4g}. Another {option('random_seed')} or "
                "the default method may find a better one."
            )
        return SearchResult(found, seeds, None, [], [], notes)

    def _evolve(self, problem: Problem) -> NDArray[np.int32]:
        """The first set that met the target, or else the best of all runs, in the order found."""
        graph, bounds, work = problem.graph, problem.bounds, problem.work
        sources, shares = sorted(problem.seeds.rows), problem.seeds.shares
        least, most = bounds.min_size, bounds.max_size
        target, longest = self.phi * (1 + RTOL), _longest_run(graph, self.phi, least)
        region = borrow_region(graph)
        try:
            region.start(sources, 1.0, [shares[row] for row in sources] if shares else None)
            stream = zlib.crc32(np.array(sources, dtype="<i4").tobytes())
            process = Process(region, int(self.random_seed) << 32 | stream)
            for runs, ceiling in enumerate(_ceilings(region.touched_volume, bounds.volume), 1):
                process.restart()
                steps = process.run(target, graph.volume, ceiling, least, most, longest)
                if work.trace is not None:
                    work.trace(Round(runs, process.size, process.volume, EVOLVING_SETS, steps))
                if process.best_conductance <= target:
                    break
            rows = process.rows(best=True)
            work.add(Stats(0.0, runs, region.edges_visited, [EVOLVING_SETS], []))
            return rows
        finally:
            return_region(graph, region)


def _ceilings(seed_volume: float, limit: float) -> Iterator[float]:
    """The volume at which each run is cut off."""
    ceiling, runs = _FIRST_CEILING * seed_volume, 0
    while ceiling < limit * (1 - RTOL):
        yield from [ceiling * (1 + RTOL)] * _RUNS_PER_CEILING
        ceiling, runs = 2 * ceiling, runs + _RUNS_PER_CEILING
    yield from [limit * (1 + RTOL)] * max(_RUNS_PER_CEILING, _FEWEST_RUNS - runs)


def _longest_run(graph: Graph, phi: float, size: int) -> float:
    """The steps after which a run counts as stuck.

    Within 36 ln(volume)/φ² steps, eight runs in nine pass a set of conductance φ (Andersen and
    Peres). Growing to a given size is slowest on a path, where it takes about size² steps.
    """
    return 36 * math.log(2 * graph.edge_count) / phi / phi + size**2
