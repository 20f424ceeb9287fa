"""The options of `cluster`, checked once for any number of seeds."""

from __future__ import annotations

from dataclasses import dataclass

from lclust.clustering.prior import Examples
from lclust.core import parameters
from lclust.core.errors import ParameterError
from lclust.core.parameters import EVOLVING_SETS
from lclust.core.wording import option
from lclust.io.formats.truth import TruthSource

SCALES = ("eps", "rho", "volume", "size", "like")
_NEEDS_A_VECTOR = (*SCALES, "alpha", "alternative")


@dataclass(frozen=True, kw_only=True)
class ClusterOptions:
    """`cluster` documents them."""

    phi: float | None = None
    size: int | None = None
    like: TruthSource | Examples | None = None
    min_size: int | None = None
    max_size: int | None = None
    alternative: int | None = None
    alpha: float | None = None
    lazy: bool = False
    eps: float | None = None
    rho: float | None = None
    volume: float | None = None
    max_volume: float | None = None
    refine: bool = False
    refine_grow: bool = False
    method: str = "active-set"
    solver: str = "auto"
    random_seed: int | None = None
    skip_unknown: bool = False

    def __post_init__(self) -> None:
        parameters.check_phi(self.phi)
        parameters.check_alpha(self.alpha, self.lazy)
        self._check_method()
        for keyword in ("eps", "rho", "volume", "max_volume"):
            parameters.check_positive(keyword, getattr(self, keyword))
        for keyword in ("size", "min_size", "max_size", "alternative"):
            parameters.check_count(keyword, getattr(self, keyword))
        if len(given := self.given(SCALES)) > 1:
            raise ParameterError(f"{' and '.join(given)} each set the scale: give only one.")
        for low, high in (
            ("volume", "max_volume"),
            ("min_size", "max_size"),
            ("size", "max_size"),
            ("min_size", "size"),
        ):
            if getattr(self, low) and getattr(self, low) > (getattr(self, high) or float("inf")):
                raise ParameterError(
                    f"{option(low)} is above {option(high)}: lower one or raise the other."
                )

    def _check_method(self) -> None:
        sweeping = parameters.METHODS if self.rho is None else parameters.L1_METHODS
        methods = sweeping if self.phi is None else (*sweeping, EVOLVING_SETS)
        parameters.check_method(self.method, self.solver, methods)
        if self.method == EVOLVING_SETS:
            parameters.check_sample(None, self.random_seed)
            if given := self.given(_NEEDS_A_VECTOR):
                raise ParameterError(
                    f"{option('method', self.method)} sweeps no vector, so it takes no "
                    f"{' or '.join(given)}."
                )
        elif self.random_seed is not None:
            raise ParameterError(
                f"{option('random_seed')} is for {option('method', EVOLVING_SETS)}. The other "
                "methods draw no random numbers."
            )

    def given(self, keywords: tuple[str, ...]) -> list[str]:
        """Those of these options that have a value, as their reader would type them."""
        return [option(keyword) for keyword in keywords if getattr(self, keyword) is not None]
