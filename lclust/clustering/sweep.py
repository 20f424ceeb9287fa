"""The sweep of Andersen, Chung and Lang: the seeds, then the support by falling x = p/d."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.clustering import RTOL
from lclust.clustering._sweep import least_index, least_prefix, prefix_figures, sweep_prefixes
from lclust.clustering.bounds import Bounds
from lclust.core.errors import QueryError
from lclust.core.results import Certificate, Cut, Scale, SweepCurve
from lclust.core.wording import counted, option
from lclust.diffusion import Diffusion, Goal
from lclust.diffusion._region import Region

LEAST_SCALE = 8
"""The least first scale 1/ε, in volumes of the seeds."""
# Where the graph expands fast, most of the mass rests outside the support. The scale may pass
# the volume bound by this factor to make up for it.
_LAST_SCALE = 8
# Beside nodes that are this much heavier than the scale, the scales with no new node are skipped.
_FAR_HEAVIER = 2**20
# At a tenth of the usual band, under one answer in a thousand moves far with the labels.
_NARROWING = 0.1
# A short walk settles into so narrow a band in many passes, most of which move few nodes.
_PLAIN_AFTER = 40


class Sweep(NamedTuple):
    """One vector, swept. `scale.sweep` is its best prefix of an allowed size, if there is any."""

    scale: Scale
    curve: SweepCurve
    certificate: Certificate


class Candidate(NamedTuple):
    """A set that holds the seeds, which come first in `rows`."""

    rows: NDArray[np.int32]
    cut: Cut
    sweep: Sweep | None = None
    """The sweep that it was cut from."""
    unrefined: Cut | None = None
    """The figures of the sweep's cut, once that has been improved."""


def label_free_goal(eps: float) -> Goal:
    """A vector so near the middle of its gap that renaming the nodes barely changes its sweep."""
    return Goal(eps / 2, eps / 2, None, _NARROWING)


def sweep_vector(diffusion: Diffusion, goal: Goal, bounds: Bounds) -> Sweep:
    """Advance the diffusion to `goal`, and sweep its vector."""
    band = None
    if goal.narrowing < 1:
        band, diffusion.region.plain_after = goal.band(), _PLAIN_AFTER
    figures, certificate = diffusion.advance(goal, steady=True)
    curve = sweep_prefixes(diffusion.region, diffusion.graph.volume, bounds.volume, band)
    allowed, best = bounds.window(curve), None
    if len(allowed.conductance):
        best = prefix_cut(diffusion, allowed, least_index(allowed.conductance))
    return Sweep(Scale(goal.eps, figures.volume, best), curve, certificate)


def best_cut(diffusion: Diffusion) -> Cut | None:
    """The present vector's prefix of least conductance, without the cost of a curve's arrays."""
    return least_prefix(diffusion.region, diffusion.graph.volume)


def prefix_cut(diffusion: Diffusion, curve: SweepCurve, index: int) -> Cut:
    """The figures of a prefix of one of the diffusion's sweeps."""
    return prefix_figures(diffusion.region, diffusion.graph.volume, curve, index)


def prefix(sweep: Sweep, cut: Cut) -> Candidate:
    return Candidate(sweep.curve.rows[: cut.size], cut, sweep)


def whole_prefixes(curve: SweepCurve) -> NDArray[np.bool]:
    """Which prefixes take tied nodes together. The last may part them, since a bound ends it."""
    assert curve._splits_tie is not None
    whole = ~curve._splits_tie
    whole[-1:] = True
    return whole


def fills_component(region: Region, scale: Scale) -> bool:
    """Whether the support is a whole component, where a finer ε only lifts all of x alike."""
    return scale.support_volume >= region.touched_volume * (1 - RTOL)


def reaches_bound(scale: Scale, volume: float) -> bool:
    return max(scale.support_volume, 1 / scale.eps / _LAST_SCALE) >= volume * (1 - RTOL)


def is_last_scale(region: Region, scale: Scale, volume: float) -> bool:
    return fills_component(region, scale) or reaches_bound(scale, volume)


def doubling_sweeps(
    diffusion: Diffusion,
    guess: float,
    bounds: Bounds,
    scales: list[Scale],
    reach: float = 0,
    *,
    label_free: bool = True,
) -> Iterator[Sweep]:
    """Sweep at doubling scales 1/ε, each from the last one's vector, while there is more to see.

    A `guess` of the volume may raise the first scale. Every scale goes into `scales`. The sweeps
    that are yielded have a prefix within the bounds, and `reach` nodes if they can.
    """
    scale, is_last, yielded = max(LEAST_SCALE * diffusion.seed_volume, guess), False, False
    while not is_last:
        sweep = sweep_vector(
            diffusion, label_free_goal(1 / scale) if label_free else Goal.ppr(1 / scale), bounds
        )
        scales.append(sweep.scale)
        is_last = is_last_scale(diffusion.region, sweep.scale, bounds.volume)
        if sweep.scale.sweep is not None and (is_last or len(sweep.curve.rows) >= reach):
            yielded = True
            yield sweep
        scale *= 2
        if diffusion.region.touched_volume > _FAR_HEAVIER * scale:
            scale *= 2 ** _idle_doublings(diffusion.region, scale)
    if not yielded:
        raise too_small(diffusion, sweep, bounds)


def _idle_doublings(region: Region, scale: float) -> int:
    """How often the scale may double before another node joins the support."""
    levels = (region.residues() / region.degrees())[region.values() == 0]
    return max(math.floor(-math.log2(scale * levels.max())), 0) if levels.any() else 0


def too_small(diffusion: Diffusion, sweep: Sweep, bounds: Bounds) -> QueryError:
    """Why a search's last sweep has no prefix of the least size."""
    least = option("min_size", bounds.min_size)
    size = diffusion.region.size
    if fills_component(diffusion.region, sweep.scale) and size < bounds.min_size:
        return QueryError(
            f"Only {counted(size, 'node')} can be reached from the seeds, so no cluster keeps "
            f"{least}. Lower it."
        )
    swept = counted(len(sweep.curve.rows), "node")
    if not reaches_bound(sweep.scale, bounds.volume):
        return QueryError(
            f"This vector's sweep has {swept}, so no cluster keeps {least}. Lower it, or use a "
            f"smaller {option('eps')} or {option('rho')}."
        )
    if bounds.is_two_thirds_cap(diffusion.graph):
        why = "2/3 of the graph's volume, which is the most that a cluster holds"
        way = "Lower it"
    else:
        why, way = f"the volume {bounds.volume:g}", f"Lower it, or raise {option('max_volume')}"
    return QueryError(f"No cluster keeps {least}: the sweep has only {swept} within {why}. {way}.")
