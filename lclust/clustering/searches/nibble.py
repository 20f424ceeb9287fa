"""PageRank-Nibble: double the volume scale until a sweep meets the target conductance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from lclust.clustering import RTOL
from lclust.clustering._sweep import dip_bottom, least_index
from lclust.clustering.alternatives import best_of, local_dips
from lclust.clustering.bounds import HUGE_SHARE, Bounds, is_huge
from lclust.clustering.flows import Flow
from lclust.clustering.peeling import PeeledSets
from lclust.clustering.searches.base import Problem, Search, SearchResult, roomy_max_volume
from lclust.clustering.searches.sized import SizePrior, likely_volume
from lclust.clustering.sweep import (
    Candidate,
    Sweep,
    doubling_sweeps,
    is_last_scale,
    prefix,
    prefix_cut,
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
# A dip is over once the curve has risen by the first factor and is above the target again, or
# by the second in any case.
_RISE = 1.2
_WALL = 2
# The head of a sweep has settled once the support has this many times its nodes.
_SIZES_BEYOND = 64
# A sweep is peeled if its best cut is within this factor of the target.
_NEAR = 2


def acl_alpha(phi: float, edge_count: int) -> float:
    """ACL's teleport probability for a target conductance, for the non-lazy walk."""
    lazy = phi**2 / (225 * math.log(100 * math.sqrt(edge_count)))
    return max(plain_alpha(lazy, lazy=True), _LEAST_ALPHA)


def meets(conductance: float, phi: float) -> bool:
    return conductance <= phi * (1 + RTOL)


def on_target(cut: Cut, phi: float) -> Cut:
    """A conductance that is above `phi` only by rounding is reported as `phi`."""
    is_rounding = phi < cut.conductance <= phi * (1 + RTOL)
    return replace(cut, conductance=phi) if is_rounding else cut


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
        at = prior.best_prefix(curve, diffusion.graph.volume, curve.conductance <= phi * (1 + RTOL))
    cut = prefix_cut(diffusion, curve, at) if at >= 0 else best
    cut = cut if meets(cut.conductance, phi) else best
    return prefix(sweep, on_target(cut, phi))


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
        graph, phi = problem.graph, self.phi
        scales: list[Scale] = []
        passed: list[Candidate] = []
        with problem.diffusion(problem.seeds.rows, acl_alpha(phi, graph.edge_count)) as diffusion:
            best, last = self._climb(problem, diffusion, scales, passed)
            is_complete = is_last_scale(diffusion.region, last.scale, problem.bounds.volume)
        is_met = best.cut.conductance <= phi
        others = best_of(graph, passed, best) if not is_met or is_huge(graph, best.cut) else []
        notes = (
            [] if is_met else [_miss_note(graph, best.cut, last, phi, problem.bounds, is_complete)]
        )
        return SearchResult(best, problem.seeds.rows, diffusion.alpha, scales, others, notes)

    def _climb(
        self, problem: Problem, diffusion: Diffusion, scales: list[Scale], passed: list[Candidate]
    ) -> tuple[Candidate, Sweep]:
        """The cluster and the last sweep. Every set that was considered goes into `passed`."""
        graph, bounds, phi, prior = problem.graph, problem.bounds, self.phi, self.prior
        first, reach = min(self.guess or 0, bounds.volume), 0.0
        if prior is not None:
            first, reach = likely_volume(diffusion, prior, bounds), prior.reach(bounds)
        best: Candidate | None = None
        peeled: list[Candidate] = []
        sweeps = doubling_sweeps(diffusion, first, bounds, scales, reach, label_free=False)
        for sweep in _while_certified(sweeps):
            swept = choose(diffusion, sweep, bounds, phi, prior)
            found = problem.refine(swept, self.flow)
            dips = [problem.refine(x, self.flow) for x in local_dips(diffusion, swept, bounds)]
            passed += [found, *dips]
            is_cut_short = _is_cut_short(sweep.curve, swept.cut)
            is_done = len(sweep.curve.rows) >= _SIZES_BEYOND * bounds.max_size
            if self.flow and dips and dips[0].cut.conductance <= phi:
                best, is_done = dips[0], True
            elif best is None or found.cut.conductance < best.cut.conductance * (1 - RTOL):
                best = found
                is_done |= found.cut.conductance <= phi and not is_cut_short
            else:
                is_done |= best.cut.conductance <= phi
            if peeled and peeled[-1].cut.conductance <= phi:
                break
            is_near = meets(swept.cut.conductance, _NEAR * phi) and not is_cut_short
            if self.peel and (is_huge(graph, best.cut) if best.cut.conductance <= phi else is_near):
                peeled += self._peeled(problem, diffusion, sweep, is_huge(graph, swept.cut))
                # While scales are cheap, the next sweep gets its chance to find a smaller set.
                is_wide = sweep.scale.support_volume > HUGE_SHARE * graph.volume * (1 + RTOL)
                is_done |= is_wide and any(x.cut.conductance <= phi for x in peeled)
            if is_done:
                break
        assert best is not None and best.sweep is not None
        if self.peel and all(x.cut.conductance > phi for x in (best, *peeled)):
            peeled += self._peeled(problem, diffusion, best.sweep, True)
        passed += peeled
        return reduce(self._better, peeled, best), sweep

    def _peeled(
        self, problem: Problem, diffusion: Diffusion, sweep: Sweep, cut_too: bool
    ) -> list[Candidate]:
        """The best set, if any, that is left in peeling the sweep, and with `cut_too` its cut."""
        rows, cut = sweep.curve.rows, sweep.scale.sweep
        assert cut is not None
        found = []
        for start in (rows, rows[: cut.size]) if cut_too and cut.size < len(rows) else (rows,):
            sets = PeeledSets.of(diffusion, start, len(diffusion.seeds), problem.bounds)
            if len(sets.sizes):
                peeled = sets.candidate(diffusion, self._choose_peeled(problem.graph, sets))
                found.append(peeled._replace(cut=on_target(peeled.cut, self.phi)))
        if not found:
            return []
        best = reduce(self._better, found)
        if cut.conductance < best.cut.conductance:
            # The set is smaller and not a better cut, so a prefix of its size stands beside it.
            cut = prefix_cut(diffusion, sweep.curve, best.cut.size - sweep.curve.first_size)
        return [problem.refine(Candidate(best.rows, best.cut, sweep, cut), self.flow)]

    def _choose_peeled(self, graph: Graph, sets: PeeledSets) -> int:
        if not meets(sets.conductance[least := least_index(sets.conductance)], self.phi):
            return least
        meeting = sets.conductance <= self.phi * (1 + RTOL)
        if self.prior is not None:
            return self.prior.best(sets.sizes, sets.volume, sets.cut, graph.volume, meeting)
        # Far-off pieces deepen a dip of peeled sets for ever, so its depth is set against volume.
        end = dip_bottom(sets.conductance, self.phi, _RISE, _WALL) + 1
        local = sets.volume <= HUGE_SHARE * graph.volume * (1 + RTOL)
        meeting &= local if (meeting & local).any() else True
        return least_index(np.where(meeting, sets.conductance**3 * sets.volume, np.inf)[:end])

    def _better(self, first: Candidate, second: Candidate) -> Candidate:
        """The smaller if both meet the target, and otherwise the one of lower conductance."""
        a, b = first.cut, second.cut
        if max(a.conductance, b.conductance) <= self.phi:
            return second if b.volume < a.volume * (1 - RTOL) else first
        is_lower = b.conductance <= self.phi or b.conductance < a.conductance * (1 - RTOL)
        return second if is_lower else first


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
    if curve.conductance[-1] > _RISE * cut.conductance * (1 + RTOL):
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
