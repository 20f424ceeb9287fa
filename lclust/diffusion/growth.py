"""How the active set grows: by leaps, shortened when they overshoot.

The paper adds one ring of nodes a round. A leap adds every node that the excess residue would
flood. Any guess is safe, since a solve on any set, clipped at zero, is a subsolution.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._certificate import Measurement, measure
from lclust.diffusion._growth import flood
from lclust.diffusion._region import Region
from lclust.diffusion.goal import Band


def stray_residue(region: Region, band: Band) -> float:
    """The mass by which the residues miss the band, summed over the nodes."""
    degrees = region.degrees()
    offset = region.residues() - band.aim * degrees
    stray = np.where(region.values() > 0, np.abs(offset), offset) - band.width * degrees
    return float(np.maximum(stray, 0).sum())


class Growth:
    """Leaps for as long as leaps help, and falls back on the paper's step, which always does."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._best_values = np.zeros(0)
        self._best_mass = 0.0
        self._least_stray = math.inf
        self._reach = 1.0
        self.stray = math.inf
        self.setbacks = 0
        """Rounds in a row that brought the answer no nearer."""

    def leap(self, band: Band) -> NDArray[np.intp]:
        """The next active set. With no reach left, this is the paper's step."""
        return flood(self._region, band.aim, band.ceiling, self._reach)

    def review(self, band: Band, clipped: bool) -> Measurement:
        """Measure a solve's result, and set the length of the next leap by it."""
        found = measure(self._region)
        self.stray = stray_residue(self._region, band)
        gained = found.mass > self._best_mass
        if self.stray <= 0.9 * self._least_stray or (gained and not clipped):
            self.setbacks = 0
            self._reach = min(1.0, max(2 * self._reach, 1 / 4))
        else:
            self.setbacks += 1
            if self._reach and not gained:
                found, gained = self._regain_best(), True
                self.stray = stray_residue(self._region, band)
            self._reach = self._reach / 2 if self.setbacks < 2 else 0.0
        self._least_stray = min(self._least_stray, self.stray)
        if gained:
            self._best_values, self._best_mass = self._region.values(), found.mass
        return found

    def _regain_best(self) -> Measurement:
        """Undo what an overshoot lost: the greater of two subsolutions is one too."""
        values = self._region.values()
        shared = values[: len(self._best_values)]
        np.maximum(shared, self._best_values, out=shared)
        self._region.assign(values)
        return measure(self._region)
