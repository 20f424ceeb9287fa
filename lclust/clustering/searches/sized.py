"""The search when the user knows roughly how many nodes the community has.

A guess and a list of examples both become a log-normal prior on the size. The size is that of the
prefix with the greatest

    prior · (1 − normalized cut)³ · √(density / (normalized cut + 1/size)).

The cube tells apart the sets of a graph that expands, and the root those behind a bottleneck.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.clustering._sweep import sweep_prefixes
from lclust.clustering.alternatives import local_dips, other_dips
from lclust.clustering.bounds import Bounds, mean_degree
from lclust.clustering.chance import normalized_cuts
from lclust.clustering.searches.base import Problem, Search, SearchResult, roomy_max_volume
from lclust.clustering.searches.community import (
    DEFAULT_ALPHA,
    covering_alpha,
    sources_of,
    with_sources_first,
)
from lclust.clustering.searches.competition import compete
from lclust.clustering.surroundings import pieces_of
from lclust.clustering.sweep import (
    Candidate,
    Sweep,
    doubling_sweeps,
    label_free_goal,
    prefix,
    prefix_cut,
    whole_prefixes,
)
from lclust.core.graph import Graph
from lclust.core.results import Scale, SweepCurve
from lclust.diffusion import Diffusion

# A guess is within a factor of 2 of the truth 19 times in 20.
_GUESS_DEVIATION = math.log(2) / 2
# Added to the examples' sum of squares, so that one example, or a few alike, still leave room.
_PRIOR_SQUARES = 0.5
# The least 1 − normalized cut, which leaves sets that do no better than chance to the prior.
_LEAST_COHESION = 1e-3
# A second vote gains a quarter of what the first does, and a third nothing.
_VOTES = 2
# The sweep must be this many times as long as the sizes that it judges.
_BEYOND = 3


@dataclass(frozen=True)
class SizePrior:
    """The mean and the standard deviation of the size's logarithm."""

    mean: float
    deviation: float

    @classmethod
    def from_guess(cls, size: int) -> SizePrior:
        return cls(math.log(size), _GUESS_DEVIATION)

    @classmethod
    def from_sizes(cls, sizes: list[int]) -> SizePrior:
        logs = np.log(sizes)
        squares = float(np.square(logs - logs.mean()).sum()) + _PRIOR_SQUARES
        return cls(float(logs.mean()), math.sqrt(squares / len(logs)))

    def likely(self, bounds: Bounds, deviations: float = 0) -> float:
        """The size that lies so far above the median, or the nearest that is allowed."""
        size = math.exp(self.mean + deviations * self.deviation)
        return min(max(size, bounds.min_size), bounds.max_size)

    def reach(self, bounds: Bounds) -> float:
        """The nodes that a sweep must have before the prior can judge it."""
        return _BEYOND * self.likely(bounds, 1)

    def plausible(self, bounds: Bounds) -> Bounds:
        """The bounds, narrowed to the sizes within two deviations."""
        least, most = self.likely(bounds, -2), self.likely(bounds, 2)
        return Bounds(bounds.volume, math.floor(least), math.ceil(most))

    def log_density(self, sizes: NDArray[np.float64]) -> NDArray[np.float64]:
        density: NDArray[np.float64] = -np.square((np.log(sizes) - self.mean) / self.deviation) / 2
        return density

    def best_prefix(
        self, curve: SweepCurve, total: float, among: NDArray[np.bool] | None = None
    ) -> int:
        sizes = np.arange(curve.first_size, curve.first_size + len(curve.cut), dtype=np.float64)
        if curve._splits_tie is not None:
            among = whole_prefixes(curve)
        return self.best(sizes, curve.volume, curve.cut, total, among)

    def best(
        self,
        sizes: NDArray[np.float64],
        volume: NDArray[np.float64],
        cut: NDArray[np.float64],
        total: float,
        among: NDArray[np.bool] | None = None,
    ) -> int:
        """The index of the best of these sets, or of those `among` them."""
        scores = self.scores(sizes, volume, cut, total)
        if among is not None:
            scores[~among] = -np.inf
        return int(np.argmax(scores >= scores.max() - RTOL))

    def scores(
        self,
        sizes: NDArray[np.float64],
        volume: NDArray[np.float64],
        cut: NDArray[np.float64],
        total: float,
    ) -> NDArray[np.float64]:
        """The logarithm of this module's formula, for nested sets by rising size."""
        normalized_cut = normalized_cuts(cut, volume, total)
        inner = np.maximum(volume - cut, RTOL * volume) / volume[0]
        density = inner / np.maximum(sizes * (sizes - 1), 1)
        cohesion = np.maximum(1 - normalized_cut, _LEAST_COHESION)
        scores: NDArray[np.float64] = 3 * np.log(cohesion) + self.log_density(sizes)
        scores += np.log(density / (normalized_cut + 1 / sizes)) / 2
        return scores


@dataclass(frozen=True)
class SizedSearch(Search):
    prior: SizePrior
    compete: bool = False
    """Let communities compete where the sweep's cut is poor."""
    is_estimate: bool = False
    """The prior is lclust's own, so the default's α, sweep and alternatives stand."""

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        return roomy_max_volume(graph, None, self.prior.likely(sizes, 1))

    def run(self, problem: Problem) -> SearchResult:
        prior, bounds = self.prior, problem.bounds
        sources = sources_of(problem, round(prior.likely(bounds, 1)))
        alpha = covering_alpha(problem.graph, None, prior.likely(bounds))
        with problem.diffusion(sources, DEFAULT_ALPHA if self.is_estimate else alpha) as diffusion:
            result = with_sources_first(self._sweep(diffusion, bounds), sources)
            if self.compete:
                return compete(problem, diffusion, result, prior.plausible(bounds))
            return result

    def _sweep(self, diffusion: Diffusion, bounds: Bounds) -> SearchResult:
        prior = self.prior
        scales: list[Scale] = []
        first = likely_volume(diffusion, prior, bounds)
        for sweep in doubling_sweeps(diffusion, first, bounds, scales, prior.reach(bounds)):
            curve = bounds.window(sweep.curve)
            at = prior.best_prefix(curve, diffusion.graph.volume)
            if len(sweep.curve.rows) >= _BEYOND * (curve.first_size + at):
                break
        found = prefix(sweep, prefix_cut(diffusion, curve, at))
        # A vote needs this sweep's vector, which a later one with no allowed prefix may replace.
        may_vote = sweep.scale is scales[-1] and (self.compete or not self.is_estimate)
        voted = _voted(diffusion, found, sweep, bounds) if may_vote else found
        if self.is_estimate:
            others = other_dips(diffusion, sweep, found, bounds)
            if voted.cut != found.cut:
                found = Candidate(voted.rows, voted.cut, sweep, found.cut)
        else:
            found, others = voted, local_dips(diffusion, voted, bounds)
        return SearchResult(found, diffusion.seeds, diffusion.alpha, scales, others, [])


def likely_volume(diffusion: Diffusion, prior: SizePrior, bounds: Bounds) -> float:
    """A low estimate, to start from: the seeds may be hubs, or lie in a sparse part."""
    graph = diffusion.graph
    degree = min(diffusion.seed_volume / len(diffusion.seeds), mean_degree(graph))
    return min(prior.reach(bounds) * degree, bounds.volume)


def _voted(diffusion: Diffusion, found: Candidate, sweep: Sweep, bounds: Bounds) -> Candidate:
    """Re-rank the boundary nodes by their edge weight into the set, and keep the set's size."""
    graph, size, sources = diffusion.graph, found.cut.size, len(diffusion.seeds)
    band = label_free_goal(sweep.scale.eps).band()
    for _ in range(_VOTES):
        curve = sweep_prefixes(diffusion.region, graph.volume, bounds.volume, band, size)
        if len(curve.rows) < size:
            break
        allowed = bounds.window(curve)
        sizes = allowed.first_size + np.flatnonzero(whole_prefixes(allowed))
        size = int(sizes[np.abs(sizes - size).argmin()])
        if pieces_of(graph, curve.rows[:size]).max() >= sources:
            break
        found = prefix(sweep._replace(curve=curve), prefix_cut(diffusion, curve, size - sources))
    return found
