"""Improve a set by maximum flow.

For a set R, both methods find the S that holds the seeds and has the least

    cut(S) / (vol(S ∩ R) − σ vol(S ∖ R)).

With σ = ∞ this is Lang and Rao's MQI, and with σ above vol(R) / vol(V ∖ R) it is Orecchia and
Zhu's local flow improvement, which visits a volume of at most vol(R) (1 + 1/σ). Dinkelbach's
iteration finds S by a few minimum cuts.

That S may be a far-off set with the seeds stuck on, or break a bound on size. Then the answer is
the best that the minimum cuts pass, each taken without its pieces that hold no seed.

The maximum flow is our own (`_flow.pyx`). SciPy's takes only integer capacities, so it would
round the weights; NetworkX's is pure Python; and no library's can load the graph as the flow
spreads, which is what keeps the work local.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.clustering._flow import source_side
from lclust.clustering.bounds import Bounds
from lclust.clustering.surroundings import cut_of, pieces_of, region_of
from lclust.clustering.sweep import Candidate
from lclust.core.graph import Graph

# σ's excess over the least value that keeps the method sound. The set grows at most fivefold.
_LOCALITY = 0.25
# Each flow aims this far past the ratio, so that tied sets merge whatever the rounding.
_MARGIN = 10 * RTOL


Flow: TypeAlias = Literal["within", "grow"]
"""MQI, or local flow improvement."""


@dataclass
class Flows:
    """Each set begins with the `seed_count` seeds, which stay. Other rows keep their order.

    With no seeds, this is plain MQI, and a set may be in any pieces.
    """

    graph: Graph
    seed_count: int
    bounds: Bounds
    grow: bool = False
    edges_visited: int = 0

    def refine(self, start: Candidate) -> Candidate:
        """A set of lower conductance within the bounds, or else `start`, marked as refined."""
        best = self.seeded(start)
        for found in self.candidates(start) if best.cut.cut else ():
            is_better = found.cut.conductance < best.cut.conductance * (1 - _MARGIN)
            if is_better and self.bounds.admits(found.cut):
                best = found
        # Only where `start` itself has a piece with no seed.
        if best.cut.conductance > start.cut.conductance or not self.bounds.admits(best.cut):
            best = start
        return Candidate(best.rows, best.cut, start.sweep, start.unrefined or start.cut)

    def candidates(self, start: Candidate) -> Iterator[Candidate]:
        yield from self.subsets(start)
        if not self.grow:
            return
        penalty = start.cut.volume / (self.graph.volume - start.cut.volume) + _LOCALITY
        while True:
            chain = [self.seeded(found) for found in self.descend(start, penalty)]
            yield from chain
            last = chain[-1] if chain else start
            volume, size = self.bounds.volume * (1 + RTOL), self.bounds.max_size
            if last is start or (last.cut.volume <= volume and last.cut.size <= size):
                break
            # The set has grown too large, so outsiders are made dearer.
            penalty *= 4
        if chain:
            yield from self.subsets(last)

    def subsets(self, start: Candidate) -> Iterator[Candidate]:
        """Good subsets, among them the best of all if it is allowed and under half the graph."""
        least = kept = start
        for least in self.descend(start, math.inf):
            yield (kept := self.seeded(least))
        if 2 * least.cut.volume > self.graph.volume:
            # Past half the graph the other side's volume counts, and no flow finds the optimum.
            seeds = start.rows[: self.seed_count]
            yield (small := Candidate(seeds, cut_of(self.graph, seeds)))
            yield from self.bisect(small, least, self.is_under_half)
        if self.is_cut_off(least, kept):
            yield from self.bisect(least, start, self.is_cut_off)

    def is_under_half(self, found: Candidate, kept: Candidate) -> bool:
        return 2 * found.cut.volume < self.graph.volume or kept.cut.size < self.bounds.min_size

    def is_cut_off(self, found: Candidate, kept: Candidate) -> bool:
        """Whether the seeds keep too few nodes, or too little of the set."""
        return kept.cut.size < self.bounds.min_size or 2 * kept.cut.volume < found.cut.volume

    def bisect(
        self, small: Candidate, large: Candidate, is_small: Callable[[Candidate, Candidate], bool]
    ) -> Iterator[Candidate]:
        """The sets that minimize cut − rate · volume are nested. Close in from both sides on the
        rate where `is_small(set, its seeded pieces)` turns, as Eisner and Severance do."""
        while small.cut.size < large.cut.size and small.cut.volume < large.cut.volume:
            rate = (large.cut.cut - small.cut.cut) / (large.cut.volume - small.cut.volume)
            found, _ = self.least(large.rows, rate - _MARGIN * max(abs(rate), 1e-3), math.inf)
            yield (kept := self.seeded(found))
            if not small.cut.size < found.cut.size < large.cut.size:
                break
            small, large = (found, large) if is_small(found, kept) else (small, found)

    def seeded(self, found: Candidate) -> Candidate:
        """Without the pieces that hold no seed."""
        if not self.seed_count:
            return found
        rows = found.rows[pieces_of(self.graph, found.rows) < self.seed_count]
        return found if len(rows) == len(found.rows) else Candidate(rows, cut_of(self.graph, rows))

    def descend(self, start: Candidate, penalty: float) -> Iterator[Candidate]:
        """Dinkelbach's iteration: sets of ever lower ratio, of which the last has the least."""
        within, ratio = start.rows, start.cut.cut / start.cut.volume
        while ratio > 0:
            found, overlap = self.least(within, ratio * (1 + _MARGIN), ratio * penalty)
            outside = self.graph.degrees[found.rows[overlap:]].sum()
            credit = found.cut.volume - (outside * (1 + penalty) if outside else 0)
            # Only weights that span more digits than a double has can make this fail.
            if not found.cut.cut <= ratio * credit * (1 + 4 * _MARGIN) or credit <= 0:
                return
            yield found
            if found.cut.cut >= ratio * credit * (1 - _MARGIN):
                return
            ratio = float(found.cut.cut / credit)
            if penalty == math.inf:
                within = found.rows  # The best subset lies within each of these.

    def least(
        self, rows: NDArray[np.int32], rate: float, absorption: float
    ) -> tuple[Candidate, int]:
        """The S of least cut(S) − rate · vol(S ∩ rows) + absorption · vol(S ∖ rows), and the
        number of its nodes that are among `rows`, which come first."""
        with region_of(self.graph, rows) as region:
            degrees = region.degrees()
            supply = rate * degrees
            # More than its edges can carry off, so a seed stays on the source's side.
            supply[: self.seed_count] = 2 * degrees[: self.seed_count]
            found, overlap = source_side(region, supply, absorption)
            self.edges_visited += region.edges_visited
        # The flow's own order of the newcomers depends on rounding.
        found[overlap:].sort()
        return Candidate(found, cut_of(self.graph, found)), overlap
