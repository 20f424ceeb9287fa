"""The default search: look ever further, until the sweep reaches well past its own choice."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lclust.clustering import RTOL
from lclust.clustering._dips import Dips
from lclust.clustering.bounds import Bounds, default_max_volume, is_huge
from lclust.clustering.searches._companions import seed_and_companions
from lclust.clustering.searches.base import Problem, Search, SearchResult, roomy_max_volume
from lclust.clustering.searches.competition import compete
from lclust.clustering.surroundings import region_of
from lclust.clustering.sweep import doubling_sweeps, prefix, prefix_cut
from lclust.core.graph import Graph
from lclust.core.results import Scale
from lclust.core.wording import option
from lclust.diffusion import Diffusion
from lclust.diffusion.goal import mean_weight

DEFAULT_ALPHA = 0.02
_LEAST_ALPHA = 1e-9
# A walk of 1/α steps spreads along a path over a volume of about this many times 1/√α.
_SPREAD = 8
# The first scale, in volumes of the sources.
_FIRST_SCALE = 64


@dataclass(frozen=True)
class CommunitySearch(Search):
    """The seeds' nearest community, or one near a guess of its volume."""

    guess: float | None = None
    compete: bool = False
    """Let communities compete where the sweep's cut is poor."""

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        return roomy_max_volume(graph, self.guess, sizes.min_size)

    def run(self, problem: Problem) -> SearchResult:
        sources = sources_of(problem, problem.bounds.max_size, self.guess or math.inf)
        alpha = covering_alpha(problem.graph, self.guess, problem.bounds.min_size)
        with problem.diffusion(sources, alpha) as diffusion:
            result = with_sources_first(self._sweep(diffusion, problem.bounds), sources)
            if self.compete and self.guess is None:
                return compete(problem, diffusion, result, problem.bounds)
            return result

    def _sweep(self, diffusion: Diffusion, bounds: Bounds) -> SearchResult:
        """Bounds on the size take effect only where the answer without them would break them."""
        graph, guess = diffusion.graph, self.guess
        if guess is None:
            most = max(bounds.volume, default_max_volume(graph))
            first = min(_FIRST_SCALE * diffusion.seed_volume, most)
        else:
            first = min(guess, bounds.volume)
        scales: list[Scale] = []
        bound = False
        for sweep in doubling_sweeps(diffusion, first, bounds, scales):
            curve, dips = sweep.curve, Dips(sweep.curve, graph.volume)
            chosen = free = dips.pick(guess)
            size = curve.first_size + free
            done = dips.support_is_large_enough(sweep.scale, guess)
            if bound or not bounds.min_size <= size <= bounds.max_size:
                bound = bound or done
                curve = bounds.window(curve)
                dips = Dips(curve, graph.volume)
                chosen = dips.pick(guess)
                done = bound and (
                    size > bounds.max_size or dips.support_is_large_enough(sweep.scale, guess)
                )
            if done:
                break
        found = prefix(sweep, prefix_cut(diffusion, curve, chosen))
        others = [prefix(sweep, prefix_cut(diffusion, curve, at)) for at in dips.alternatives()]
        if size < bounds.min_size == found.cut.size:
            # A set that was only padded to the least size gives way to a better one around it.
            worst = sweep.curve.conductance[free] * (1 + RTOL)
            better = [other for other in others if other.cut.conductance <= worst]
            if better and not is_huge(graph, better[0].cut):
                found = better[0]
                others = [other for other in others if other is not found]
        notes = [_featureless_note()] if dips.featureless and curve is sweep.curve else []
        others = [other for other in others if bounds.admits(other.cut)]
        return SearchResult(found, diffusion.seeds, diffusion.alpha, scales, others, notes)


def sources_of(problem: Problem, size: int, volume: float = math.inf) -> list[int]:
    """Where a vector starts: the seeds, and up to this size and volume a lone seed's companions."""
    graph, rows = problem.graph, problem.seeds.rows
    if len(rows) > 1:
        return rows
    volume = min(problem.bounds.volume, graph.volume / 2, volume)
    return with_companions(graph, rows[0], volume)[:size]


def with_companions(graph: Graph, seed: int, volume: float) -> list[int]:
    """The seed's row, then its companions', the closest first, up to this volume."""
    with region_of(graph, [seed]) as region:
        return seed_and_companions(region, volume)


def with_sources_first(result: SearchResult, sources: list[int]) -> SearchResult:
    """A diffusion sorts its sources. Every prefix holds them all, so they may be reordered."""
    if sources == result.sources:
        return result
    assert result.found.sweep is not None
    # The alternatives' rows are views of the curve's.
    for rows in (result.found.rows, result.found.sweep.curve.rows):
        rows[: len(sources)] = sources
    return result._replace(sources=sources)


def covering_alpha(graph: Graph, guess: float | None, size: float) -> float:
    """Small enough for the walk to cover a guessed volume, or `size` nodes, even along a path."""
    edges = 2 * size if guess is None else guess / mean_weight(graph)
    alpha = (_SPREAD / max(edges, 1)) ** 2
    # Rounded, so that the weights' unit does not change it.
    return DEFAULT_ALPHA if alpha >= DEFAULT_ALPHA else float(f"{max(alpha, _LEAST_ALPHA):.2g}")


def _featureless_note() -> str:
    return (
        "No community stands out: the conductance never rises far after this cut, as on a mesh or "
        f"road map. Choose a scale with {option('size')} or {option('volume')}, or a target with "
        f"{option('phi')}."
    )
