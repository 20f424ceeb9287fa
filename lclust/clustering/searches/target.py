"""Which set to take for a target conductance: of a sweep's prefixes, or of its peeled sets."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from lclust.clustering import RTOL
from lclust.clustering._sweep import dip_bottom, least_index
from lclust.clustering.bounds import HUGE_SHARE, Bounds
from lclust.clustering.peeling import PeeledSets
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

    def is_met(self, *candidates: Candidate) -> bool:
        """Whether any of these meets the target."""
        return any(found.cut.conductance <= self.phi for found in candidates)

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

    def best_peeled(
        self, diffusion: Diffusion, sweep: Sweep, bounds: Bounds, cut_too: bool
    ) -> Candidate | None:
        """The best set within the bounds from peeling a sweep, and with `cut_too` its best cut."""
        rows, cut = sweep.curve.rows, sweep.scale.sweep
        assert cut is not None
        # A cut that is most of its sweep, as on a mesh, would be peeled to much the same sets.
        cut_too = cut.size < len(rows) and (cut_too or _DEEP_INSIDE * cut.size <= len(rows))
        found = []
        for start in (rows, rows[: cut.size]) if cut_too else (rows,):
            sets = PeeledSets.of(diffusion, start, len(diffusion.seeds), bounds)
            if len(sets.sizes):
                peeled = sets.candidate(diffusion, self._choose(sets, diffusion.graph.volume))
                found.append(peeled._replace(cut=on_target(peeled.cut, self.phi)))
        if not found:
            return None
        best = reduce(self.better, found)
        if cut.conductance < best.cut.conductance:
            # The set is smaller and not a better cut, so a prefix of its size stands beside it.
            cut = prefix_cut(diffusion, sweep.curve, best.cut.size - sweep.curve.first_size)
        return Candidate(best.rows, best.cut, sweep, cut)

    def _choose(self, sets: PeeledSets, total: float) -> int:
        if not meets(sets.conductance[least := least_index(sets.conductance)], self.phi):
            return least
        meeting = sets.conductance <= self.phi * (1 + RTOL)
        if self.prior is not None:
            return self.prior.best(sets.sizes, sets.volume, sets.cut, total, meeting)
        # Far-off pieces deepen a dip of peeled sets for ever, so its depth is set against volume.
        end = dip_bottom(sets.conductance, self.phi, DIP_RISE, _WALL) + 1
        local = sets.volume <= HUGE_SHARE * total * (1 + RTOL)
        meeting &= local if (meeting & local).any() else True
        return least_index(np.where(meeting, sets.conductance**3 * sets.volume, np.inf)[:end])
