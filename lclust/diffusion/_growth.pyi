import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._interior import Interior
from lclust.diffusion._region import Region

def flood(
    region: Region, interior: Interior | None, level: float, ceiling: float, fraction: float
) -> tuple[NDArray[np.intp], float]: ...

class Violation:
    mass: float
    squares: float
    deficit: bool
    support_volume: float
    support_edges: int

def violation(region: Region, interior: Interior | None, aim: float, width: float) -> Violation: ...
