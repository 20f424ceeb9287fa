"""Improve a set by maximum flow.

For a set R, both methods find the S that holds the seeds and has the least

    cut(S) / (vol(S ∩ R) − σ vol(S ∖ R)).

With σ = ∞ this is Lang and Rao's MQI, and with σ above vol(R) / vol(V ∖ R) it is Orecchia and
Zhu's local flow improvement, which visits a volume of at most vol(R) (1 + 1/σ). Dinkelbach's
iteration finds S by a few minimum cuts.

The maximum flow is our own (`_flow.pyx`). SciPy's takes only integer capacities, so it would
round the weights; NetworkX's is pure Python; and no library's can load the graph as the flow
spreads, which is what keeps the work local.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering._flow import source_side
from lclust.clustering.surroundings import count_pieces, cut_of, region_of
from lclust.graph import Graph
from lclust.results import ClusterResult, Cut

# σ's excess over the least value that keeps the method sound. The set grows at most fivefold.
_LOCALITY = 0.25
# Each flow aims this far past the ratio, so that tied sets merge whatever the rounding.
_MARGIN = 1e-10


class Candidate(NamedTuple):
    rows: NDArray[np.int32]
    cut: Cut


def refine_result(graph: Graph, result: ClusterResult, limit: float, grow: bool) -> ClusterResult:
    """The result with its cluster refined, and the sweep's own figures in `unrefined`."""
    started = perf_counter()
    before = Cut(result.size, result.volume, result.cut, result.conductance)
    flows = Flows(graph, len(result.seeds))
    rows, after = flows.refine(Candidate(result.rows, before), limit, grow)
    notes = list(result.notes)
    if (pieces := count_pieces(graph, rows)) > 1:
        notes.append(f"The refined cluster is not connected: it is in {pieces:,} pieces.")
    return replace(
        result,
        **asdict(after),
        nodes=graph.labels.take(rows),
        rows=rows,
        met=None if result.phi is None else bool(after.conductance <= result.phi),
        whole_component=not after.cut,
        unrefined=before,
        notes=notes,
        stats=replace(
            result.stats,
            seconds=result.stats.seconds + perf_counter() - started,
            edges_visited=result.stats.edges_visited + flows.edges_visited,
        ),
    )


def _better(old: Candidate, new: Candidate) -> Candidate:
    return new if new.cut.conductance < old.cut.conductance * (1 - _MARGIN) else old


@dataclass
class Flows:
    """Each set begins with the `seed_count` seeds, which stay. Other rows keep their order."""

    graph: Graph
    seed_count: int
    edges_visited: int = 0

    def refine(self, start: Candidate, limit: float, grow: bool) -> Candidate:
        """A set of lower conductance and of volume at most `limit`, or else `start`."""
        best = self.best_subset(start)
        if grow and best.cut.cut:
            best = _better(best, self.best_subset(self.grown(start, limit)))
        return best

    def best_subset(self, start: Candidate) -> Candidate:
        *_, least = start, *self.descend(start, math.inf)
        if least.cut.volume <= self.graph.volume / 2:
            return _better(start, least)
        return self.balance(_better(start, least), least)

    def grown(self, start: Candidate, limit: float) -> Candidate:
        """The best set near `start`. If it is too large, outsiders are made dearer."""
        penalty = start.cut.volume / (self.graph.volume - start.cut.volume) + _LOCALITY
        while True:
            *_, found = start, *self.descend(start, penalty)
            if found.cut.volume <= max(limit * (1 + _MARGIN / 10), start.cut.volume):
                return found
            penalty *= 4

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

    def balance(self, best: Candidate, large: Candidate) -> Candidate:
        """Past half the graph the other side's volume counts, and no flow finds the optimum.
        Try the subsets that minimize cut − rate · volume, closing in on the half from both sides.
        """
        seeds = large.rows[: self.seed_count]
        small = Candidate(seeds, cut_of(self.graph, seeds))
        best = _better(best, small)
        while small.cut.size < large.cut.size and small.cut.volume < large.cut.volume:
            rate = (large.cut.cut - small.cut.cut) / (large.cut.volume - small.cut.volume)
            found, _ = self.least(large.rows, rate - _MARGIN * max(abs(rate), 1e-3), math.inf)
            best = _better(best, found)
            if not small.cut.size < found.cut.size < large.cut.size:
                break
            small, large = (
                (found, large) if 2 * found.cut.volume < self.graph.volume else (small, found)
            )
        return best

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
