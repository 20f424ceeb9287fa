"""Sparse factorization by SuperLU, and a way for Ctrl-C past such long library calls."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from lclust.solvers.system import Solution, System

# Even a dense factor of this order takes only a fraction of a second.
_QUICK_ORDER = 1500
# A symmetric ordering with no pivoting, and narrow panels, which suit very sparse factors.
_SETTINGS = {
    "permc_spec": "MMD_AT_PLUS_A",
    "diag_pivot_thresh": 0,
    "options": {"SymmetricMode": True},
    "relax": 4,
    "panel_size": 4,
}
T = TypeVar("T")


def factorize(matrix: Any) -> Any:
    """The factors of a positive definite CSR matrix, or None if rounding makes it singular.

    SciPy frees them only on the thread that made them, so they must not leave it.
    """
    # By symmetry the rows are the columns. SuperLU sorts them in place, hence the copy.
    columns = csc_array((matrix.data, matrix.indices, matrix.indptr), matrix.shape, copy=True)
    try:
        return splu(columns, **_SETTINGS)
    except RuntimeError:
        return None


def solve_direct(system: System, rhs: NDArray[np.float64], tolerance: float) -> Solution:
    """Solve by factoring. Only rounding is left, which the caller's recomputed residual shows."""

    def solve() -> Solution:
        factors = factorize(system.to_scipy())
        if factors is not None and np.isfinite(x := factors.solve(rhs)).all():
            return Solution(x, 1, True, len(system.data) + factors.nnz)
        return Solution(np.zeros_like(rhs), 0, False, len(system.data))

    return solve() if len(rhs) <= _QUICK_ORDER else interruptibly(solve)


def interruptibly(call: Callable[[], T]) -> T:
    """Wait for `call` on another thread. If interrupted, that thread is left to end alone."""
    if threading.current_thread() is not threading.main_thread():
        return call()
    results: list[T] = []
    errors: list[BaseException] = []

    def work() -> None:
        try:
            results.append(call())
        except BaseException as error:
            errors.append(error)

    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    while worker.is_alive():
        worker.join(0.1)
    if errors:
        raise errors[0]
    return results[0]
