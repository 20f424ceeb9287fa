import numpy as np
from numpy.typing import NDArray

from lclust.core.results import Cut, SweepCurve
from lclust.diffusion._region import Region

def sweep_prefixes(
    region: Region,
    total: float,
    limit: float,
    band: tuple[float, float] | None = None,
    voters: int = 0,
) -> SweepCurve: ...
def least_prefix(region: Region, total: float) -> Cut | None: ...
def prefix_figures(region: Region, total: float, curve: SweepCurve, index: int) -> Cut: ...
def set_figures(
    region: Region, total: float, rows: NDArray[np.int32], volume: float, cut: float
) -> Cut: ...
def least_index(conductance: NDArray[np.float64]) -> int: ...
def dip_bottom(
    conductance: NDArray[np.float64], target: float, rise: float, wall: float
) -> int: ...
