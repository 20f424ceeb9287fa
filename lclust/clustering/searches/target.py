"""Which set to take for a target conductance: of a sweep's prefixes, or of its peeled sets."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from lclust.clustering import RTOL
from lclust.clustering._sweep import dip_bottom, least_index
from lclust.clustering.bounds import HUGE_SHARE, Bounds, is_huge
from lclust.clustering.flows import Flow
from lclust.clustering.peeling import PeeledSets
from lclust.clustering.searches.base import Problem
from lclust.clustering.searches.sized import SizePrior
from lclust.clustering.sweep import Candidate, Sweep, prefix, prefix_cut
from lclust.core.results import Cut
from lclust.diffusion import Diffusion

DIP_RISE = 1.2
"""A dip is over once the curve has risen by this factor and is above the target again."""
# It is over in any case once the curve has risen by this factor.
_WALL = 2
# A sweep's cut is peeled by itself too, if the sweep is this many times as long.
_DEEP_INSIDE = 3
# The seeds belong to a peeled set if this share of their degree leads into it.
_LEAST_ATTACHMENT = 1 / 2


def meets(conductance: float, phi: float) -> bool:
    return conductance <= phi * (1 + RTOL)


def on_target(cut: Cut, phi: float) -> Cut:
    """A conductance that is above `phi` only by rounding is reported as `phi`."""
    is_rounding = phi < cut.conductance <= phi * (1 + RTOL)
    return replace(cut, conductance=phi) if is_rounding else cut


class Target(NamedTuple):
    phi: float
    prior: SizePrior | None = None
    """It chooses among the sets that meet `phi`."""

    def is_met(self, found: Candidate) -> bool:
        return found.cut.conductance <= self.phi

    def better(self, first: Candidate, second: Candidate) -> Candidate:
        """The smaller if both meet the target, and otherwise the one of lower conductance."""
        a, b = first.cut, second.cut
        if max(a.conductance, b.conductance) <= self.phi:
            return second if b.volume < a.volume * (1 - RTOL) else first
        is_lower = b.conductance <= self.phi or b.conductance < a.conductance * (1 - RTOL)
        return second if is_lower else first

    def best_prefix(self, diffusion: Diffusion, sweep: Sweep, bounds: Bounds) -> Candidate:
        """The bottom of the first dip under the target, or else the prefix of least conductance."""
        best, phi = sweep.scale.sweep, self.phi
        assert best is not None
        if not meets(best.conductance, phi):
            return prefix(sweep, best)
        curve = bounds.window(sweep.curve)
        if self.prior is None:
            at = dip_bottom(curve.conductance, phi, DIP_RISE, _WALL)
        else:
            meeting = curve.conductance <= phi * (1 + RTOL)
            at = self.prior.best_prefix(curve, diffusion.graph.volume, meeting)
        cut = prefix_cut(diffusion, curve, at) if at >= 0 else best
        return prefix(sweep, on_target(cut if meets(cut.conductance, phi) else best, phi))


class NearMisses:
    """The sets that peeling leaves of a search's sweeps, where those come near the target.

    Peeling may leave a foreign community, to which the seeds hold by an edge or two. Such a set
    serves only in place of a miss or a huge cluster.
    """

    def __init__(
        self, problem: Problem, diffusion: Diffusion, target: Target, flow: Flow | None
    ) -> None:
        self._problem, self._diffusion, self._target, self._flow = problem, diffusion, target, flow
        self.found: list[Candidate] = []
        """The best set of each peeling, of those to which the seeds are attached."""
        self._foreign: list[Candidate] = []

    def peel(self, sweep: Sweep, cut_too: bool) -> None:
        """Peel a sweep, and with `cut_too` its best cut by itself."""
        rows, cut, diffusion = sweep.curve.rows, sweep.scale.sweep, self._diffusion
        assert cut is not None
        # A cut that is most of its sweep, as on a mesh, would be peeled to much the same sets.
        cut_too = cut.size < len(rows) and (cut_too or _DEEP_INSIDE * cut.size <= len(rows))
        least = _LEAST_ATTACHMENT * diffusion.seed_volume * (1 - RTOL)
        attached = []
        for start in (rows, rows[: cut.size]) if cut_too else (rows,):
            sets = PeeledSets.of(diffusion, start, len(diffusion.seeds), self._problem.bounds)
            # The sets are nested, so the seeds' attachment only grows.
            first = int(sets.seed_edges.searchsorted(least))
            if first and meets(sets.conductance[:first].min(), self._target.phi):
                self._foreign.append(self._best(sets.part(slice(first)), sweep))
            if first < len(sets.sizes):
                attached.append(self._best(sets.part(slice(first, None)), sweep))
        if attached:
            self.found.append(
                self._problem.refine(reduce(self._target.better, attached), self._flow)
            )

    def foreign(self, best: Candidate) -> Candidate | None:
        """A foreign set that meets the target, if `best` misses it or is huge and larger."""
        if self._target.is_met(best) and not is_huge(self._problem.graph, best.cut):
            return None
        found = reduce(self._target.better, self._foreign, best)
        return None if found is best else self._problem.refine(found, self._flow)

    def _best(self, sets: PeeledSets, sweep: Sweep) -> Candidate:
        diffusion, swept = self._diffusion, sweep.scale.sweep
        rows, cut, *_ = sets.candidate(diffusion, self._choose(sets, diffusion.graph.volume))
        if swept is None or swept.conductance < cut.conductance:
            # The set is smaller and not a better cut, so a prefix of its size stands beside it.
            swept = prefix_cut(diffusion, sweep.curve, cut.size - sweep.curve.first_size)
        return Candidate(rows, on_target(cut, self._target.phi), sweep, swept)

    def _choose(self, sets: PeeledSets, total: float) -> int:
        phi, prior = self._target
        if not meets(sets.conductance[least := least_index(sets.conductance)], phi):
            return least
        meeting = sets.conductance <= phi * (1 + RTOL)
        if prior is not None:
            return prior.best(sets.sizes, sets.volume, sets.cut, total, meeting)
        # Far-off pieces lower the conductance for ever, but only a whole community lowers the cut.
        local = sets.volume <= HUGE_SHARE * total * (1 + RTOL)
        meeting &= local if (meeting & local).any() else True
        end = dip_bottom(sets.conductance, phi, DIP_RISE, _WALL) + 1
        return least_index(np.where(meeting, sets.cut, np.inf)[:end])
