"""The checks that every query makes of its options."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from lclust.core.errors import ParameterError
from lclust.core.wording import command, option

METHODS = ("active-set", "reference", "push")
L1_METHODS = (*METHODS, "ista", "fista", "aspr", "cdpr")
EVOLVING_SETS = "evolving-sets"
CLUSTER_METHODS = (*L1_METHODS, EVOLVING_SETS)
SOLVERS = ("auto", "amg", "cg", "direct", "approx-chol")
DEFAULT_ALPHA = 0.1
# Below this, 1 − α keeps too few of α's digits.
LEAST_ALPHA = 1e-14

_SOLVING_METHODS = ("active-set", "reference")
_EXACT_METHODS = (*_SOLVING_METHODS, "cdpr")
# NumPy's RandomState takes no larger seed.
_RANDOM_SEEDS = 2**32


def check_positive(keyword: str, value: float | None, required: bool = False) -> None:
    if (required or value is not None) and not (_is_number(value) and 0 < (value or 0) < math.inf):
        raise ParameterError(f"{option(keyword)} must be a positive, finite number, not {value!r}.")


def check_count(keyword: str, value: Any) -> int | None:
    """The count as an int, also from `17.0` or `np.array(17)`. None if it was not given."""
    if value is not None and not _is_whole(value, 1, math.inf):
        raise ParameterError(
            f"{option(keyword)} must be a whole number, at least 1, not {value!r}."
        )
    return None if value is None else int(value)


def check_counts(options: object, *keywords: str) -> None:
    """`check_count` for these fields of a frozen dataclass, which then hold ints."""
    for keyword in keywords:
        object.__setattr__(options, keyword, check_count(keyword, getattr(options, keyword)))


def check_sample(sample: Any, random_seed: Any) -> tuple[int | None, int | None]:
    """The sample's size and the random seed as ints, each None if it was not given."""
    if random_seed is not None and not _is_whole(random_seed, 0, _RANDOM_SEEDS):
        raise ParameterError(
            f"{option('random_seed')} must be a whole number from 0 to {_RANDOM_SEEDS - 1}, "
            f"not {random_seed!r}."
        )
    return check_count("sample", sample), None if random_seed is None else int(random_seed)


def check_alpha(alpha: float | None, lazy: bool) -> None:
    if alpha is None:
        if lazy:
            raise ParameterError(
                f"{option('lazy', True)} says how to read {option('alpha')}: "
                f"give {option('alpha')} too, or drop it."
            )
    elif not (_is_number(alpha) and LEAST_ALPHA <= alpha < 1):
        raise ParameterError(
            f"{option('alpha')} must be at least {LEAST_ALPHA:g} and below 1, not {alpha!r}."
        )


def check_phi(phi: float | None) -> None:
    if phi is not None and not (_is_number(phi) and 0 < phi <= 1):
        raise ParameterError(
            f"{option('phi')} is a conductance: above 0 and at most 1, not {phi!r}."
        )


def check_method(method: str, solver: str, methods: tuple[str, ...]) -> None:
    if method not in methods:
        if method in L1_METHODS:
            raise ParameterError(
                f"{option('method', method)} minimizes the l1 objective, so it needs "
                f"{command('l1')}, or {command('cluster')} with {option('rho')}."
            )
        if method in CLUSTER_METHODS:
            raise ParameterError(
                f"{option('method', method)} finds a set and no vector, so it needs "
                f"{command('cluster')} with {option('phi')}."
            )
        raise ParameterError(
            f"{option('method')} must be one of {', '.join(methods)}, not {method!r}."
        )
    if solver not in SOLVERS:
        raise ParameterError(
            f"{option('solver')} must be one of {', '.join(SOLVERS)}, not {solver!r}."
        )


def check_exact(method: str) -> None:
    """Whether this method can give the l1 objective's minimizer itself."""
    if method not in _EXACT_METHODS:
        raise ParameterError(
            f"{option('method', method)} only approaches the minimizer, so it cannot give "
            f"{option('exact', True)}. Use a small {option('xi')}, or one of the methods "
            f"{', '.join(_EXACT_METHODS)}."
        )


def method_notes(method: str, solver: str) -> list[str]:
    if solver == "auto" or method in _SOLVING_METHODS:
        return []
    return [
        f"{option('method', method)} solves no systems, so {option('solver', solver)} "
        "had no effect."
    ]


def plain_alpha(alpha: float | None, lazy: bool, default: float = DEFAULT_ALPHA) -> float:
    """The non-lazy walk's teleport probability."""
    if alpha is None:
        return default
    return float(2 * alpha / (1 + alpha) if lazy else alpha)


def _is_number(value: object) -> bool:
    return type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))


def _is_whole(value: Any, least: int, end: float) -> bool:
    number = value.item() if getattr(value, "ndim", None) == 0 else value
    return bool(_is_number(number) and least <= number < end and number == int(number))
