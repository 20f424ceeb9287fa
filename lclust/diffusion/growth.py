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


class Growth:
    """Judges each round by Σp, which the paper's own step always raises."""

    def __init__(self, region: Region) -> None:
        self._region = region
        self._best_values = np.zeros(0)
        self._best_mass = 0.0
        self._least_miss = math.inf
        self._reach = 1.0
        self.setbacks = 0
        """Rounds in a row that brought the answer no nearer."""

    def leap(self, band: Band) -> NDArray[np.intp]:
        """The next active set. With no reach left, this is the paper's step."""
        return flood(self._region, band.aim, band.ceiling, self._reach)

    def review(self, band: Band) -> Measurement:
        """Measure a solve's result, and set the length of the next leap by it."""
        region = self._region
        found = measure(region)
        miss = band.miss(found)
        gained = found.mass > self._best_mass
        if gained or miss < self._least_miss / 2:
            self.setbacks = 0
            self._reach = min(1.0, max(2 * self._reach, 1 / 16))
        elif miss > 0:
            self.setbacks += 1
            if self._reach:
                # The leap overshot. The greater of two subsolutions is one too.
                self._reach = self._reach / 4 if self.setbacks < 3 else 0.0
                values = region.values()
                kept = values[: len(self._best_values)]
                np.maximum(kept, self._best_values, out=kept)
                region.assign(values)
                found = measure(region)
                gained = True
        self._least_miss = min(self._least_miss, miss)
        if gained:
            self._best_values, self._best_mass = region.values(), found.mass
        return found
