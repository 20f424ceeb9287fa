"""The algorithm of Wei and Yang (arXiv 2608.16339) as written: one ring of nodes a round.

One thing differs. The paper's solves reach a relative error in the energy norm that cannot be
checked and falls below double precision; these reach λd ≤ r ≤ (λ + 0.2κ)d on S.
"""

from __future__ import annotations

import numpy as np

from lclust.diffusion._certificate import measure
from lclust.diffusion.goal import Goal
from lclust.diffusion.state import State


def advance(state: State, goal: Goal) -> None:
    region = state.region
    active = np.flatnonzero(region.values())
    outdated = len(active) > 0  # A vector left by a coarser goal.
    while True:
        band = goal.band(measure(region).rounding)
        # Steps 1 and 3: T is the set of nodes outside S with r > (λ + κ)d.
        above = np.flatnonzero(region.residues() > band.ceiling * region.degrees())
        entering = np.setdiff1d(above, active)
        if not len(entering) and not outdated:
            return
        # Step 4: add T to S.
        active = np.union1d(active, entering)
        # Step 2: solve L[S,S] x = α(s − λd)[S], aiming above λ by the tolerance.
        state.solve_on(active, goal.level + goal.gap / 10, band.width / 5)
        outdated = False
