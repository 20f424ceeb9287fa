"""A cluster with no vector: the evolving sets of Andersen, Oveis Gharan, Peres and Trevisan.

"Almost Optimal Local Graph Clustering Using Evolving Sets", Journal of the ACM 63(2), 2016.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering._evolving import Process
from lclust.clustering.surroundings import cut_of
from lclust.clustering.ties import TIE
from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.parameters import EVOLVING_SETS
from lclust.core.results import Cut, Round, Stats
from lclust.core.seeds import SeedSet
from lclust.core.wording import counted, option
from lclust.diffusion.ledger import Trace
from lclust.diffusion.scratch import borrow_region, return_region

# A run that leaks out of the seeds' community seldom returns, and costs most at its end. So runs
# are cut off at a volume that doubles, as PageRank-Nibble's scale does, after this many of them.
_RUNS_PER_CEILING = 8
# A small graph or bound has few ceilings, and runs that cost little.
_FEWEST_RUNS = 64
# The first ceiling, in volumes of the seeds.
_FIRST_CEILING = 8


class Evolved(NamedTuple):
    """The first set that met the target, or else the best of all runs."""

    rows: NDArray[np.int32]
    """The seeds as given, then the other members in the order in which they were found."""
    cut: Cut
    """Counted in the graph."""
    stats: Stats
    """A round is a run of the process."""
    notes: list[str]
    """Why the target was missed, if it was."""


def evolve(
    graph: Graph,
    seeds: SeedSet,
    phi: float,
    limit: float,
    random_seed: int = 0,
    *,
    min_size: int | None = None,
    max_size: int | None = None,
    trace: Trace | None = None,
) -> Evolved:
    """Restart the process from the seeds until a set that holds them has conductance `phi`.

    `limit` bounds the volume; it is at least the seeds' and below the graph's. The random numbers
    follow from `random_seed` and the seeds alone, so no other query of a batch moves them.
    """
    started = perf_counter()
    sources, shares = sorted(seeds.rows), seeds.shares
    least, most = min_size or 1, max_size or math.inf
    target, longest = phi * (1 + TIE), _longest_run(graph, phi, least)
    region = borrow_region(graph)
    try:
        region.start(sources, 1.0, [shares[row] for row in sources] if shares else None)
        stream = zlib.crc32(np.array(sources, dtype="<i4").tobytes())
        process = Process(region, int(random_seed) << 32 | stream)
        for runs, ceiling in enumerate(_ceilings(region.touched_volume, limit), 1):
            process.restart()
            steps = process.run(target, graph.volume, ceiling, least, most, longest)
            if trace is not None:
                trace(Round(runs, process.size, process.volume, EVOLVING_SETS, steps))
            if process.best_conductance <= target:
                break
        rows, work = process.rows(best=True), region.edges_visited
    finally:
        return_region(graph, region)
    effort = f"{counted(runs, 'run')} up to volume {limit:.7g}"
    if not len(rows):
        raise QueryError(
            f"In {effort}, no evolving set held the seeds and had a size within the bounds. "
            f"Widen {option('min_size')} and {option('max_size')}, or use the default method."
        )
    rows[: len(sources)] = seeds.rows
    cut, notes = cut_of(graph, rows), []
    if cut.conductance <= target:
        cut = Cut(cut.size, cut.volume, cut.cut, min(cut.conductance, phi))
    else:
        notes.append(
            f"No evolving set met {option('phi', phi)} in {effort}; this is the best that held "
            f"the seeds, at {cut.conductance:.4g}. Another {option('random_seed')} or the default "
            "method may find a better one."
        )
    stats = Stats(perf_counter() - started, runs, work, [EVOLVING_SETS], [])
    return Evolved(rows, cut, stats, notes)


def _ceilings(seed_volume: float, limit: float) -> Iterator[float]:
    """The volume at which each run is cut off."""
    ceiling, runs = _FIRST_CEILING * seed_volume, 0
    while ceiling < limit * (1 - TIE):
        yield from [ceiling * (1 + TIE)] * _RUNS_PER_CEILING
        ceiling, runs = 2 * ceiling, runs + _RUNS_PER_CEILING
    yield from [limit * (1 + TIE)] * max(_RUNS_PER_CEILING, _FEWEST_RUNS - runs)


def _longest_run(graph: Graph, phi: float, size: int) -> float:
    """The steps after which a run counts as stuck.

    Within 36 ln(volume)/φ² steps, eight runs in nine pass a set of conductance φ (Andersen and
    Peres). Growing to a given size is slowest on a path, where it takes about size² steps.
    """
    return 36 * math.log(2 * graph.edge_count) / phi / phi + size**2
