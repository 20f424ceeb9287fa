import numpy as np
from numpy.typing import NDArray

from lclust.diffusion._certificate import Measurement
from lclust.diffusion._region import Region

class Ranks:
    sure: int
    plausible: bool
    listed_degree: float
    unlisted_degree: float

def entries(
    region: Region, most: int, skipped: int
) -> tuple[NDArray[np.int32], NDArray[np.float64], NDArray[np.float64]]: ...
def judge_ranks(
    region: Region,
    found: Measurement,
    leaders: NDArray[np.int32],
    count: int,
    skipped: int,
    max_degree: float,
    tie: float,
    shrink: float,
) -> Ranks: ...
