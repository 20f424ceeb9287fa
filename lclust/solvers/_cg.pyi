from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lclust.solvers.system import System

def conjugate_gradients(
    system: System,
    rhs: NDArray[np.float64],
    tolerance: float,
    max_iterations: int,
    precondition: Callable[[NDArray[np.float64]], NDArray[np.float64]] | None = None,
) -> tuple[NDArray[np.float64], int, bool]: ...
