"""The search from several seeds, which tell the community's size and show up the strays.

The members of a community of n nodes rank among the first n in a sweep from other members. So a
seed's rank in a sweep from the other seeds is evidence of the size, and a prior for the search by
size. A seed that ranks far beyond the cluster is a stray.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lclust.clustering.bounds import Bounds
from lclust.clustering.chance import normalized_cuts
from lclust.clustering.searches.base import Problem, Search, SearchResult
from lclust.clustering.searches.community import DEFAULT_ALPHA, CommunitySearch
from lclust.clustering.searches.sized import SizedSearch, SizePrior
from lclust.clustering.sweep import LEAST_SCALE, doubling_sweeps
from lclust.core.graph import Graph
from lclust.core.results import SweepCurve
from lclust.diffusion.goal import mean_weight

# The seeds are held out in this many groups, so the work does not grow with their number.
_FOLDS = 3
# A fold's sweeps start at this many volumes of its sources, and end at this many mean weights.
_FIRST_SCALE = 32
_MOST_VOLUME = 300_000
# The likeliest size is this quantile of the ranks, so up to a third of them may be wild.
_QUANTILE = 2 / 3
# The weight of the ranks' evidence, for each root of their number.
_EVIDENCE = 0.7
_DEVIATION = 0.3
# A prefix's bonus is the root of the factor by which the cut is worse at this many times its size.
_LOOK_AHEAD = 1.6
# A stray ranks beyond this many times the cluster's size.
_FAR = 4


@dataclass(frozen=True)
class RankPrior(SizePrior):
    """A size costs its logarithm, and the factor by which it falls short of each rank."""

    log_ranks: NDArray[np.float64]
    """In rising order."""

    @classmethod
    def from_ranks(cls, ranks: NDArray[np.float64]) -> RankPrior:
        logs = np.log(np.sort(ranks))
        return cls(logs.item(int(_QUANTILE * len(logs))), _DEVIATION, logs)

    def log_density(self, sizes: NDArray[np.float64]) -> NDArray[np.float64]:
        logs, count = np.log(sizes), len(self.log_ranks)
        above = count - self.log_ranks.searchsorted(logs)
        shortfall = np.append(0, self.log_ranks[::-1].cumsum())[above] - above * logs
        costs: NDArray[np.float64] = logs + shortfall / count / (1 - _QUANTILE)
        return -_EVIDENCE * math.sqrt(count) * costs

    def scores(
        self,
        sizes: NDArray[np.float64],
        volume: NDArray[np.float64],
        cut: NDArray[np.float64],
        total: float,
    ) -> NDArray[np.float64]:
        """Ranks are weaker evidence than a guess, so a set before a rise in the cut is favoured."""
        depth = normalized_cuts(cut, volume, total) + 1 / sizes
        ahead = depth.take(sizes.searchsorted(_LOOK_AHEAD * sizes), mode="clip")
        bonus: NDArray[np.float64] = np.log(np.maximum(ahead / depth, 1)) / 2
        return super().scores(sizes, volume, cut, total) + bonus

    def plausible(self, bounds: Bounds) -> Bounds:
        """A noisy boundary inflates the ranks, so any smaller size is plausible."""
        return super().plausible(bounds)._replace(min_size=bounds.min_size)


@dataclass(frozen=True)
class SeedSetSearch(Search):
    """`search` without the strays, and at the size that the seeds tell unless it has a prior."""

    search: CommunitySearch | SizedSearch

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        return self.search.max_volume(graph, sizes)

    def run(self, problem: Problem) -> SearchResult:
        count, has_prior = len(problem.seeds.rows), isinstance(self.search, SizedSearch)
        if count < (3 if has_prior else 2):
            return self.search.run(problem)
        ranks = _held_out_ranks(problem, _FAR * self._most_nodes(problem.bounds))
        strays = np.isinf(ranks)
        if 2 * strays.sum() >= count:
            return self.search.run(problem)
        result = self._without(problem, ranks, strays)
        far = strays | (ranks > _FAR * result.found.cut.size)
        if strays.sum() < far.sum() < count / 2:
            result, strays = self._without(problem, ranks, far), far
        if not strays.any():
            return result
        return result._replace(sources=np.array(problem.seeds.rows)[~strays].tolist())

    def _most_nodes(self, bounds: Bounds) -> float:
        search = self.search
        return (
            search.prior.likely(bounds, 2) if isinstance(search, SizedSearch) else bounds.max_size
        )

    def _without(
        self, problem: Problem, ranks: NDArray[np.float64], strays: NDArray[np.bool]
    ) -> SearchResult:
        """The strays get no mass, but still lead the sweep, so every prefix holds them."""
        search = self.search
        if isinstance(search, CommunitySearch):
            prior = RankPrior.from_ranks(ranks[~strays])
            search = SizedSearch(prior, search.compete, is_estimate=True)
        return search.run(_reweighted(problem, ~strays) if strays.any() else problem)


def _reweighted(problem: Problem, kept: NDArray[np.bool]) -> Problem:
    """The same problem with all of the mass on the seeds that are kept."""
    weights = np.where(kept, problem.seeds.weights or 1.0, 0)
    seeds = problem.seeds._replace(weights=(weights / weights.sum()).tolist())
    return problem._replace(seeds=seeds)


def _held_out_ranks(problem: Problem, most_nodes: float) -> NDArray[np.float64]:
    """Each seed's rank in a sweep from the seeds of the other folds; infinite if not reached."""
    graph, rows = problem.graph, problem.seeds.rows
    degrees = graph.degrees[rows]
    reach = max(_MOST_VOLUME * mean_weight(graph), LEAST_SCALE * degrees.sum())
    bounds = Bounds(min(reach, LEAST_SCALE * problem.bounds.volume))
    # The seeds are dealt out by degree, so that the order in which they were given matters little.
    dealt = np.lexsort((rows, np.rint(degrees / degrees.max() * 1e9))).tolist()
    unweighted = problem._replace(seeds=problem.seeds._replace(weights=None))
    ranks = np.full(len(rows), np.inf)
    for fold in range(min(len(rows), _FOLDS)):
        held = {rows[at]: at for at in dealt[fold::_FOLDS]}
        sources, wanted = [row for row in rows if row not in held], np.array(sorted(held))
        with unweighted.diffusion(sources, DEFAULT_ALPHA) as diffusion:
            first = min(_FIRST_SCALE * diffusion.seed_volume, bounds.volume)
            for sweep in doubling_sweeps(diffusion, first, bounds, [], label_free=False):
                order = sweep.curve.rows
                places = _places(sweep.curve, wanted)
                if len(order) >= most_nodes or _are_ranked(places, len(held), len(order)):
                    break
        ranks[[held[row] for row in order[places].tolist()]] = places + 1
    return ranks


def _places(curve: SweepCurve, wanted: NDArray[np.int64]) -> NDArray[np.intp]:
    """Where a sweep has any of these sorted rows."""
    return np.flatnonzero(wanted.take(wanted.searchsorted(curve.rows), mode="clip") == curve.rows)


def _are_ranked(places: NDArray[np.intp], count: int, length: int) -> bool:
    """Whether most of a fold's seeds lie well inside the support, and any others are strays."""
    at = int(_QUANTILE * count)
    return len(places) > at and (2 if len(places) == count else _FAR) * (places[at] + 1) <= length
