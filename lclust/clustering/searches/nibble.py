"""PageRank-Nibble: double the volume scale until a sweep meets the target conductance."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lclust.clustering import RTOL
from lclust.clustering._sweep import dip_bottom
from lclust.clustering.alternatives import best_of, is_huge, local_dips
from lclust.clustering.bounds import Bounds
from lclust.clustering.searches.base import Problem, Search, SearchResult, roomy_max_volume
from lclust.clustering.searches.sized import SizePrior, likely_volume
from lclust.clustering.sweep import (
    Candidate,
    Sweep,
    doubling_sweeps,
    prefix,
    prefix_cut,
    reaches_bound,
)
from lclust.core.graph import Graph
from lclust.core.parameters import plain_alpha
from lclust.core.results import Cut, Scale, SweepCurve
from lclust.core.wording import command, counted, option
from lclust.diffusion import Diffusion

# ACL's formula goes below this for φ under about 3e-5, where α no longer changes the sweep.
_LEAST_ALPHA = 1e-12
# A dip is over once the curve has risen by the first factor and is above the target again, or
# by the second in any case.
_RISE = 1.2
_WALL = 2
# The head of a sweep has settled once the support has this many times its nodes.
_SIZES_BEYOND = 64


def acl_alpha(phi: float, edge_count: int) -> float:
    """ACL's teleport probability for a target conductance, for the non-lazy walk."""
    lazy = phi**2 / (225 * math.log(100 * math.sqrt(edge_count)))
    return max(plain_alpha(lazy, lazy=True), _LEAST_ALPHA)


def meets(conductance: float, phi: float) -> bool:
    return conductance <= phi * (1 + RTOL)


def choose(
    diffusion: Diffusion,
    sweep: Sweep,
    bounds: Bounds,
    phi: float | None,
    prior: SizePrior | None = None,
) -> Candidate:
    """The bottom of a sweep's first dip under `phi`, or the prior's choice among the prefixes
    that meet it, or else the best prefix."""
    best = sweep.scale.sweep
    assert best is not None
    if phi is None or not meets(best.conductance, phi):
        return prefix(sweep, best)
    curve = bounds.window(sweep.curve)
    if prior is None:
        at = dip_bottom(curve.conductance, phi, _RISE, _WALL)
    else:
        at = prior.best(curve, diffusion.graph.volume, curve.conductance <= phi * (1 + RTOL))
    cut = prefix_cut(diffusion, curve, at) if at >= 0 else best
    cut = cut if meets(cut.conductance, phi) else best
    return prefix(sweep, Cut(cut.size, cut.volume, cut.cut, min(cut.conductance, phi)))


@dataclass(frozen=True)
class Nibble(Search):
    """The first dip that meets `phi`, or else the best cut of any scale."""

    phi: float
    guess: float | None = None
    """A volume to start from."""
    prior: SizePrior | None = None
    refine: bool = False
    grow: bool = False

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        size = self.prior.likely(sizes, 1) if self.prior else sizes.min_size
        return roomy_max_volume(graph, self.guess, size)

    def run(self, problem: Problem) -> SearchResult:
        alpha = acl_alpha(self.phi, problem.graph.edge_count)
        with problem.diffusion(problem.seeds.rows, alpha) as diffusion:
            return self._sweep(problem, diffusion)

    def _improved(self, problem: Problem, found: Candidate) -> Candidate:
        return problem.refine(found, self.grow) if self.refine else found

    def _sweep(self, problem: Problem, diffusion: Diffusion) -> SearchResult:
        graph, bounds, phi, prior = problem.graph, problem.bounds, self.phi, self.prior
        first, reach = min(self.guess or 0, bounds.volume), 0.0
        if prior is not None:
            first, reach = likely_volume(diffusion, prior, bounds), prior.reach(bounds)
        scales: list[Scale] = []
        passed: list[Candidate] = []
        best: Candidate | None = None
        for sweep in doubling_sweeps(diffusion, first, bounds, scales, reach):
            swept = choose(diffusion, sweep, bounds, phi, prior)
            found = self._improved(problem, swept)
            passed.append(found)
            dips = [self._improved(problem, dip) for dip in local_dips(diffusion, swept, bounds)]
            passed += dips
            if dips and dips[0].unrefined is not None and dips[0].cut.conductance <= phi:
                best = dips[0]
                break
            if best is None or found.cut.conductance < best.cut.conductance * (1 - RTOL):
                best = found
                if found.cut.conductance <= phi and not _is_cut_short(sweep.curve, swept.cut):
                    break
            elif best.cut.conductance <= phi:
                break
            if len(sweep.curve.rows) >= _SIZES_BEYOND * bounds.max_size:
                break
        assert best is not None
        is_met = best.cut.conductance <= phi
        others = best_of(graph, passed, best) if not is_met or is_huge(graph, best.cut) else []
        notes = [] if is_met else [_miss_note(graph, best.cut, sweep, phi, bounds)]
        return SearchResult(best, problem.seeds.rows, diffusion.alpha, scales, others, notes)


def _is_cut_short(curve: SweepCurve, cut: Cut) -> bool:
    """Whether the support ends inside a community, so that the dip's bottom lies beyond it.

    The sign is that the sweep ends near its best prefix, with the cut itself still shrinking.
    On a mesh the conductance falls for ever, but the cut grows.
    """
    if not cut.cut or cut.volume < 0.9 * curve.volume[-1]:
        return False
    if curve.conductance[-1] > _RISE * cut.conductance * (1 + RTOL):
        return False
    earlier = int(curve.volume.searchsorted(0.75 * cut.volume * (1 + RTOL)))
    return bool(cut.cut < 0.9 * curve.cut[earlier] * (1 - RTOL))


def _miss_note(graph: Graph, best: Cut, last: Sweep, phi: float, bounds: Bounds) -> str:
    """Say how far a search looked in vain, and what would let it look further."""
    extent = f"volume {min(last.scale.support_volume, bounds.volume):.7g}"
    if bounds.max_size < len(last.curve.rows):
        extent = counted(bounds.max_size, "node")
        further = f"Raise {option('max_size')} to look further"
    elif reaches_bound(last.scale, bounds.volume) and not bounds.is_two_thirds_cap(graph):
        further = f"Raise {option('max_volume')} to look further"
    else:
        further = f"That is all the graph allows, so a larger {option('max_volume')} would not help"
    return (
        f"No cluster met {option('phi', float(phi))}; this is the best found, at "
        f"{best.conductance:.4g}. The search looked up to {extent}. {further}. "
        f"{command('profile')} shows which targets are realistic."
    )
