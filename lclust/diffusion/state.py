"""What every method works on, and the one step that the solving methods share."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._certificate import measure
from lclust.diffusion._region import Region
from lclust.diffusion._system import principal_submatrix
from lclust.diffusion.choice import SolverChoice
from lclust.diffusion.ledger import Ledger
from lclust.solvers.system import System


class State:
    def __init__(self, region: Region, ledger: Ledger, solver: str) -> None:
        self.region = region
        self.ledger = ledger
        self.solver = solver
        self.steady = False

    @cached_property
    def choice(self) -> SolverChoice:
        return SolverChoice(self.region, self.ledger, self.solver)

    def solve_on(self, members: NDArray[np.intp], level: float, tolerance: float) -> bool:
        """Make r/d equal `level` on `members`, which hold the support, then clip y at zero.

        Whatever the set, the result is a subsolution. Solving for the change in y, from
        recomputed residues, makes each round a step of iterative refinement too.
        Returns whether any entry was clipped.
        """
        region = self.region
        arrays = principal_submatrix(region, members)
        measure(region)
        degrees = region.degrees()[members]
        excess = region.residues()[members] - level * degrees
        change, solver, iterations = self.choice.solve(
            System(*arrays, degrees, members), excess, tolerance, self.steady
        )
        values = region.values()
        solved = values[members] + change
        values[members] = np.maximum(solved, 0)
        region.assign(values)
        self.ledger.note_round(solver, iterations)
        return bool(solved.min() < 0)
