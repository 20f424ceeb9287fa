"""Sweeps at doubling scales, which every search for a cluster climbs, and what a search returns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering.bounds import Bounds
from lclust.clustering.sweep import least_cut, sweep
from lclust.clustering.ties import TIE
from lclust.core.errors import QueryError
from lclust.core.results import Certificate, Cut, Scale, SweepCurve
from lclust.core.wording import counted, option
from lclust.diffusion import Diffusion, Goal
from lclust.diffusion._region import Region

LEAST_SCALE = 8
"""The least first scale, in volumes of the seeds."""
# Where the graph expands fast, most of the mass rests outside the support. The scale may pass
# the volume bound by this factor to make up for it.
_LAST_SCALE = 8


class Step(NamedTuple):
    """One vector, swept. The scale's best cut is one of an allowed size, if there is any."""

    scale: Scale
    curve: SweepCurve
    certificate: Certificate


class Found(NamedTuple):
    """A set that holds the seeds, which come first in `rows`."""

    rows: NDArray[np.int32]
    cut: Cut
    step: Step | None = None
    """The sweep that it was cut from."""
    unrefined: Cut | None = None
    """Its figures before refinement, once it has been refined."""


class Outcome(NamedTuple):
    """A search's cluster, the scales that it tried, and other good sets by rising size."""

    found: Found
    scales: list[Scale]
    alternatives: list[Found]
    notes: list[str]


def prefix(step: Step, cut: Cut) -> Found:
    return Found(step.curve.rows[: cut.size], cut, step)


def sweep_step(diffusion: Diffusion, goal: Goal, bounds: Bounds) -> Step:
    figures, certificate = diffusion.advance(goal, steady=True)
    curve = sweep(diffusion, bounds.volume)
    best = least_cut(diffusion, bounds.window(curve))
    return Step(Scale(goal.eps, figures.volume, best), curve, certificate)


def fills_component(region: Region, scale: Scale) -> bool:
    """Whether the support is a whole component, where a finer ε only lifts all of x alike."""
    return scale.support_volume >= region.touched_volume * (1 - TIE)


def reaches_bound(scale: Scale, volume: float) -> bool:
    return max(scale.support_volume, 1 / scale.eps / _LAST_SCALE) >= volume * (1 - TIE)


def is_last_scale(region: Region, scale: Scale, volume: float) -> bool:
    return fills_component(region, scale) or reaches_bound(scale, volume)


def ladder(
    diffusion: Diffusion, guess: float, bounds: Bounds, scales: list[Scale], reach: float = 0
) -> Iterator[Step]:
    """Sweep at doubling scales 1/ε, each from the last one's vector, while there is more to see.

    A `guess` of the volume may raise the first scale. Every scale goes into `scales`. The steps
    that are yielded have a prefix within the bounds, and `reach` nodes if they can.
    """
    scale, is_last, yielded = max(LEAST_SCALE * diffusion.seed_volume, guess), False, False
    while not is_last:
        step = sweep_step(diffusion, Goal.ppr(1 / scale), bounds)
        scales.append(step.scale)
        is_last = is_last_scale(diffusion.region, step.scale, bounds.volume)
        if step.scale.sweep is not None and (is_last or len(step.curve.rows) >= reach):
            yielded = True
            yield step
        scale *= 2
    if not yielded:
        raise too_small(diffusion, step, bounds)


def too_small(diffusion: Diffusion, step: Step, bounds: Bounds) -> QueryError:
    """Why a search's last sweep has no prefix of the least size."""
    least = option("min_size", bounds.min_size)
    size = diffusion.region.size
    if fills_component(diffusion.region, step.scale) and size < bounds.min_size:
        return QueryError(
            f"Only {counted(size, 'node')} can be reached from the seeds, so no cluster keeps "
            f"{least}. Lower it."
        )
    swept = counted(len(step.curve.rows), "node")
    if not reaches_bound(step.scale, bounds.volume):
        return QueryError(
            f"This vector's sweep has {swept}, so no cluster keeps {least}. Lower it, or use a "
            f"smaller {option('eps')} or {option('rho')}."
        )
    if bounds.is_the_graphs(diffusion.graph):
        why = "2/3 of the graph's volume, which is the most that a cluster holds"
        way = "Lower it"
    else:
        why, way = f"the volume {bounds.volume:g}", f"Lower it, or raise {option('max_volume')}"
    return QueryError(f"No cluster keeps {least}: the sweep has only {swept} within {why}. {way}.")
