"""A community with a noisy boundary, found as the set that outlasts its rivals in peeling.

Where half of a node's edges leave its community, PageRank ranks badly: a long prefix of the sweep
holds most of the seeds' community, among scraps of many others. Peeling removes the scraps first.
The winner replaces the sweep's cut if prefixes of two lengths agree on it, or if the sweep's cut
is little better than chance.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.clustering._peeling import with_attached
from lclust.clustering._sweep import least_index
from lclust.clustering.bounds import HUGE_SHARE, Bounds
from lclust.clustering.chance import is_poor, normalized_cut, normalized_cuts, significance
from lclust.clustering.peeling import PeeledSets
from lclust.clustering.searches.base import Problem, SearchResult
from lclust.clustering.sweep import Candidate
from lclust.diffusion import Diffusion

# Under this significance, the sweep's cut says little of the community's size or place.
_WEAK = 1.5
# Otherwise the longest prefix that is peeled has this many times the cut's nodes.
_REACH = 8
_SHORTEST_PREFIX = 8
# A winner on which no two prefixes agree may hold this share of the graph's volume.
_UNCONFIRMED_SHARE = 1 / 8
# An outsider competes if it has this share of the members' attachment, beyond that of chance.
_ENTRY_ATTACHMENT = 0.3
# Each round takes in one ring of outsiders. On meshes, where the cost falls for ever, this ends it.
_GROWTH_ROUNDS = 12
_LEAST_COHESION = 0.01


class _Winner(NamedTuple):
    cost: float
    found: Candidate


def compete(
    problem: Problem, diffusion: Diffusion, result: SearchResult, plausible: Bounds
) -> SearchResult:
    """The sweep's result, or where its cut is poor, a better set of a `plausible` size."""
    graph, swept = problem.graph, result.found
    if not is_poor(graph, swept.cut):
        return result
    bounds = problem.bounds._replace(volume=min(problem.bounds.volume, HUGE_SHARE * graph.volume))
    found = _Competition(problem, diffusion, bounds).challenger(swept)
    worst = normalized_cut(graph, swept.cut) * (1 - RTOL)
    if (
        found is None
        or not plausible.admits(found.cut)
        or normalized_cut(graph, found.cut) >= worst
    ):
        return result
    found = Candidate(found.rows, found.cut, swept.sweep, swept.unrefined or swept.cut)
    others = [other for other in result.alternatives if other.cut != found.cut]
    return result._replace(found=found, alternatives=others, notes=[])


class _Competition:
    def __init__(self, problem: Problem, diffusion: Diffusion, bounds: Bounds) -> None:
        self.graph, self.diffusion, self.bounds = problem.graph, diffusion, bounds
        self.seed_count = len(problem.seeds.rows)
        self.seed_volume = sum(map(self.graph.degrees.item, problem.seeds.rows))

    def challenger(self, swept: Candidate) -> Candidate | None:
        """A set that is better than chance, from peeling ever longer prefixes of the sweep."""
        assert swept.sweep is not None
        rows, size = swept.sweep.curve.rows, swept.cut.size
        is_weak = significance(self.graph, swept.cut, self.seed_count) < _WEAK
        longest = len(rows) if is_weak else min(len(rows), _REACH * size)
        best, length = _Winner(math.inf, swept), 0
        while length < longest:
            length = max(2 * length, 2 * size, _SHORTEST_PREFIX)
            winner = self.winner(rows[:length]) or _Winner(math.inf, swept)
            if winner.cost < best.cost * (1 - RTOL):
                best = winner
            elif winner.cost <= best.cost * (1 + RTOL) < math.inf and self.beats_chance(best.found):
                return self.grown(best)
        if not is_weak or best.cost == math.inf:
            return None
        found = self.grown(best)
        is_local = found.cut.volume <= _UNCONFIRMED_SHARE * self.graph.volume * (1 + RTOL)
        return found if is_local and self.beats_chance(found) else None

    def beats_chance(self, found: Candidate) -> bool:
        return significance(self.graph, found.cut, self.seed_count) > 1

    def winner(self, rows: NDArray[np.int32]) -> _Winner | None:
        """The peeled set of least ∛size / (cohesion³ · the seeds' attachment).

        Cohesion is 1 − normalized cut. The size keeps out a second community that is as cohesive,
        and the attachment a foreign one to which the seeds hold by an edge or two.
        """
        sets = PeeledSets.of(self.diffusion, rows, self.seed_count, self.bounds)
        if not len(sets.sizes):
            return None
        cuts = normalized_cuts(sets.cut, sets.volume, self.graph.volume)
        cohesion = np.maximum(1 - cuts, _LEAST_COHESION)
        attachment = np.minimum(sets.seed_edges / self.seed_volume + RTOL, cohesion)
        costs = np.cbrt(sets.sizes) / (cohesion**3 * attachment)
        at = least_index(costs)
        return _Winner(costs[at], sets.candidate(self.diffusion, at))

    def grown(self, best: _Winner) -> Candidate:
        """Let well attached outsiders compete, since the support may lack some of the members."""
        for _ in range(_GROWTH_ROUNDS):
            cut = best.found.cut
            least = _ENTRY_ATTACHMENT * (1 - normalized_cut(self.graph, cut))
            least = max(least, 0) + cut.volume / self.graph.volume
            rows = with_attached(self.diffusion.region, best.found.rows, least * (1 + RTOL))
            winner = self.winner(rows)
            if winner is None or winner.cost >= best.cost * (1 - RTOL):
                break
            best = winner
        return best.found
