"""PageRank-Nibble: double the volume scale until a sweep meets the target conductance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

import numpy as np

from lclust.clustering import RTOL
from lclust.clustering.alternatives import best_of, local_dips
from lclust.clustering.bounds import HUGE_SHARE, Bounds, is_huge
from lclust.clustering.flows import Flow
from lclust.clustering.searches.base import Problem, Search, SearchResult, roomy_max_volume
from lclust.clustering.searches.sized import SizePrior, likely_volume
from lclust.clustering.searches.target import DIP_RISE, NearMisses, Target, meets
from lclust.clustering.sweep import (
    Candidate,
    Sweep,
    doubling_sweeps,
    is_last_scale,
    reaches_bound,
)
from lclust.core.graph import Graph
from lclust.core.parameters import plain_alpha
from lclust.core.results import Cut, Scale, SweepCurve
from lclust.core.wording import command, counted, option
from lclust.diffusion import Diffusion
from lclust.diffusion.goal import RoundingError

# ACL's formula goes below this for φ under about 3e-5, where α no longer changes the sweep.
_LEAST_ALPHA = 1e-12
# The head of a sweep has settled once the support has this many times its nodes or volume.
_SIZES_BEYOND = 64
# A sweep is peeled if its best cut is within this factor of the target.
_NEAR = 2
# That cut must hold at most this share of the sweep's volume, unless it is huge.
_DIP_SHARE = 0.5


def acl_alpha(phi: float, edge_count: int) -> float:
    """ACL's teleport probability for a target conductance, for the non-lazy walk."""
    lazy = phi**2 / (225 * math.log(100 * math.sqrt(edge_count)))
    return max(plain_alpha(lazy, lazy=True), _LEAST_ALPHA)


@dataclass(frozen=True)
class Nibble(Search):
    """The first dip that meets `phi`, or else the best cut of any scale."""

    phi: float
    guess: float | None = None
    """A volume to start from."""
    prior: SizePrior | None = None
    peel: bool = False
    """Improve the sweeps that come near `phi` by peeling."""
    flow: Flow | None = None
    """Improve every scale's cut by maximum flow."""

    def max_volume(self, graph: Graph, sizes: Bounds) -> float:
        size = self.prior.likely(sizes, 1) if self.prior else sizes.min_size
        return roomy_max_volume(graph, self.guess, size)

    def run(self, problem: Problem) -> SearchResult:
        graph, phi, bounds = problem.graph, self.phi, problem.bounds
        scales: list[Scale] = []
        passed: list[Candidate] = []
        with problem.diffusion(problem.seeds.rows, acl_alpha(phi, graph.edge_count)) as diffusion:
            near_misses = NearMisses(problem, diffusion, Target(phi, self.prior), self.flow)
            best, last = self._climb(problem, diffusion, near_misses, scales, passed)
            is_complete = is_last_scale(diffusion.region, last.scale, bounds.volume)
        is_met, notes = best.cut.conductance <= phi, []
        others = best_of(graph, passed, best) if not is_met or is_huge(graph, best.cut) else []
        if foreign := near_misses.foreign(best):
            best, others = foreign, [*others[-4:], best]
            notes.append(
                "Under half of the seeds' edges lead into this cluster, so it may be a "
                "neighbouring community. The alternatives are nearer to the seeds, and so is the "
                f"cluster of a higher {option('phi')}."
            )
        elif not is_met:
            notes.append(_miss_note(graph, best.cut, last, phi, bounds, is_complete))
        return SearchResult(best, problem.seeds.rows, diffusion.alpha, scales, others, notes)

    def _climb(
        self,
        problem: Problem,
        diffusion: Diffusion,
        near_misses: NearMisses,
        scales: list[Scale],
        passed: list[Candidate],
    ) -> tuple[Candidate, Sweep]:
        """The cluster and the last sweep. Every set that was considered goes into `passed`."""
        graph, bounds, phi = problem.graph, problem.bounds, self.phi
        target = Target(phi, self.prior)
        best: Candidate | None = None
        peeled = near_misses.found
        for sweep in _while_certified(self._sweeps(diffusion, bounds, scales)):
            swept = target.best_prefix(diffusion, sweep, bounds)
            found = problem.refine(swept, self.flow)
            dips = [problem.refine(x, self.flow) for x in local_dips(diffusion, swept, bounds)]
            passed += [found, *dips]
            if self.flow and dips and target.is_met(dips[0]):
                best, is_done = dips[0], True
            elif best is None or found.cut.conductance < best.cut.conductance * (1 - RTOL):
                best = found
                is_done = target.is_met(found) and not _is_cut_short(sweep.curve, swept.cut)
            else:
                is_done = target.is_met(best)
            is_waiting = bool(peeled) and target.is_met(peeled[-1])
            if self.peel and not is_waiting and self._is_worth_peeling(graph, swept, best):
                near_misses.peel(sweep, is_huge(graph, swept.cut))
            if peeled and target.is_met(peeled[-1]):
                is_done |= not _may_be_undercut(graph, peeled[-1].cut, swept)
            if is_done or len(sweep.curve.rows) >= _SIZES_BEYOND * bounds.max_size:
                break
        assert best is not None and best.sweep is not None
        was_peeled = is_huge(graph, best.cut) and any(x.sweep is best.sweep for x in peeled)
        if self.peel and not (was_peeled or any(map(target.is_met, (best, *peeled)))):
            near_misses.peel(best.sweep, cut_too=True)
        passed += peeled
        return reduce(target.better, peeled, best), sweep

    def _is_worth_peeling(self, graph: Graph, swept: Candidate, best: Candidate) -> bool:
        """Whether a sweep's cut is a near miss, or the target is met only by a huge cluster."""
        if best.cut.conductance <= self.phi:
            return is_huge(graph, best.cut)
        assert swept.sweep is not None
        if not meets(swept.cut.conductance, _NEAR * self.phi):
            return False
        # On a mesh the conductance falls until the sweep ends, and peeling gains little.
        curve = swept.sweep.curve
        is_dip = swept.cut.volume <= _DIP_SHARE * curve.volume[-1] * (1 + RTOL)
        return is_dip or (is_huge(graph, swept.cut) and not _is_cut_short(curve, swept.cut))

    def _sweeps(self, diffusion: Diffusion, bounds: Bounds, scales: list[Scale]) -> Iterator[Sweep]:
        first, reach = min(self.guess or 0, bounds.volume), 0.0
        if self.prior is not None:
            first, reach = likely_volume(diffusion, self.prior, bounds), self.prior.reach(bounds)
        return doubling_sweeps(diffusion, first, bounds, scales, reach, label_free=False)


def _may_be_undercut(graph: Graph, peeled: Cut, swept: Candidate) -> bool:
    """Whether a later sweep may yet meet the target with less volume than a peeled set has."""
    assert swept.sweep is not None
    support = swept.sweep.scale.support_volume * (1 + RTOL)
    if support > HUGE_SHARE * graph.volume and 2 * peeled.volume <= swept.cut.volume * (1 + RTOL):
        return False
    return support < _SIZES_BEYOND * peeled.volume


def _while_certified(sweeps: Iterator[Sweep]) -> Iterator[Sweep]:
    """End the search, and keep its cuts, once double precision cannot certify a finer vector."""
    yield next(sweeps)
    with suppress(RoundingError):
        yield from sweeps


def _is_cut_short(curve: SweepCurve, cut: Cut) -> bool:
    """Whether the support ends inside a community, so that the dip's bottom lies beyond it.

    The sign is that the sweep ends near its best prefix, with the cut itself still shrinking.
    On a mesh the conductance falls for ever, but the cut grows.
    """
    if not cut.cut or cut.volume < 0.9 * curve.volume[-1]:
        return False
    if curve.conductance[-1] > DIP_RISE * cut.conductance * (1 + RTOL):
        return False
    earlier = int(curve.volume.searchsorted(0.75 * cut.volume * (1 + RTOL)))
    return bool(cut.cut < 0.9 * curve.cut[earlier] * (1 - RTOL))


def _miss_note(
    graph: Graph, best: Cut, last: Sweep, phi: float, bounds: Bounds, is_complete: bool
) -> str:
    """Say how far a search looked in vain, and what would let it look further."""
    extent = f"volume {min(last.scale.support_volume, bounds.volume):.7g}"
    smaller = last.curve.conductance[: max(bounds.min_size - last.curve.first_size, 0)]
    if len(smaller) and meets(smaller.min(), phi):
        size = last.curve.first_size + int(np.flatnonzero(smaller <= phi * (1 + RTOL))[-1])
        return (
            f"No cluster that keeps {option('min_size', bounds.min_size)} met "
            f"{option('phi', float(phi))}; this is the best found, at {best.conductance:.4g}. "
            f"A smaller one does: give {option('min_size', size)}."
        )
    if bounds.max_size < len(last.curve.rows):
        extent = counted(bounds.max_size, "node")
        further = f"Raise {option('max_size')} to look further"
    elif not is_complete:
        further = (
            f"Rounding allows no finer vector: give a larger {option('alpha')} to look further"
        )
    elif reaches_bound(last.scale, bounds.volume) and not bounds.is_two_thirds_cap(graph):
        further = f"Raise {option('max_volume')} to look further"
    else:
        further = f"That is all the graph allows, so a larger {option('max_volume')} would not help"
    return (
        f"No cluster met {option('phi', float(phi))}; this is the best found, at "
        f"{best.conductance:.4g}. The search looked up to {extent}. {further}. "
        f"{command('profile')} shows which targets are realistic."
    )
