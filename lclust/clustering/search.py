"""PageRank-Nibble: double the volume scale until a sweep meets the target conductance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from lclust.clustering._sweep import dip_bottom
from lclust.clustering.sweep import least_cut, prefix_cut, sweep
from lclust.diffusion import Diffusion, Goal
from lclust.errors import SeedError
from lclust.graph import Graph
from lclust.parameters import plain_alpha
from lclust.results import Certificate, Cut, Scale, SweepCurve

DEFAULT_MAX_EDGES = 1_000_000
"""The search's default bound on volume, in mean edge weights."""
# ACL's formula goes below this for φ under about 3e-5, where α no longer changes the sweep.
_LEAST_ALPHA = 1e-12
# The first scale, in volumes of the seeds.
_FIRST_SCALE = 8
# Where the graph expands fast, most of the mass rests outside the support. The scale may pass
# the volume bound by this factor to make up for it.
_LAST_SCALE = 8
# A dip is over once the curve has risen by the first factor and is above the target again, or
# by the second in any case.
_RISE = 1.2
_WALL = 2
# Figures this close are equal but for rounding.
_TIE = 1e-11


class Step(NamedTuple):
    """One vector, swept."""

    scale: Scale
    curve: SweepCurve
    certificate: Certificate


class Found(NamedTuple):
    """A prefix of one step's sweep, and the scales that were tried to find it."""

    step: Step
    cut: Cut
    scales: list[Scale]


def acl_alpha(phi: float, edge_count: int) -> float:
    """ACL's teleport probability for a target conductance, for the non-lazy walk."""
    lazy = phi**2 / (225 * math.log(100 * math.sqrt(edge_count)))
    return max(plain_alpha(lazy, lazy=True), _LEAST_ALPHA)


def default_max_volume(graph: Graph) -> float:
    return DEFAULT_MAX_EDGES * graph.volume / (2 * graph.edge_count)


def volume_limit(graph: Graph, seed_volume: float, bound: float) -> float:
    """The most that a cluster may hold: `bound`, and 2/3 of the graph."""
    most = 2 * graph.volume / 3
    if seed_volume > most * (1 + _TIE):
        raise SeedError(
            f"The seeds alone have volume {seed_volume:g}, over 2/3 of the graph's "
            f"{graph.volume:g}, which is the most that a cluster holds. Give fewer seeds."
        )
    if seed_volume > bound * (1 + _TIE):
        raise SeedError(
            f"The seeds alone have volume {seed_volume:g}, over the bound of {bound:g}. "
            "Raise --max-volume, or give fewer seeds."
        )
    return min(most, bound)


def sweep_step(diffusion: Diffusion, goal: Goal, limit: float) -> Step:
    figures, certificate = diffusion.advance(goal, steady=True)
    curve = sweep(diffusion, limit)
    return Step(Scale(goal.eps, figures.volume, least_cut(diffusion, curve)), curve, certificate)


def first_scale(seed_volume: float, volume: float | None) -> float:
    """A scale is 1/ε. A guess of the volume may raise the first one."""
    return max(_FIRST_SCALE * seed_volume, volume or 0)


def fills_component(diffusion: Diffusion, scale: Scale) -> bool:
    """Whether the support is a whole component, where a finer ε only lifts all of x alike."""
    return scale.support_volume >= diffusion.region.touched_volume * (1 - _TIE)


def ladder(diffusion: Diffusion, scale: float, limit: float) -> Iterator[Step]:
    """Sweep at doubling scales, each from the last one's vector, while there is more to see."""
    while True:
        step = sweep_step(diffusion, Goal.ppr(1 / scale), limit)
        yield step
        filled = fills_component(diffusion, step.scale)
        if filled or max(step.scale.support_volume, scale / _LAST_SCALE) >= limit * (1 - _TIE):
            return
        scale *= 2


def meets(conductance: float, phi: float) -> bool:
    return conductance <= phi * (1 + _TIE)


def choose(diffusion: Diffusion, step: Step, phi: float | None) -> Cut:
    """The bottom of the latest sweep's first dip under `phi`, or else its best prefix."""
    best = step.scale.sweep
    assert best is not None  # `volume_limit` has made sure that the seeds fit.
    if phi is None or not meets(best.conductance, phi):
        return best
    bottom = dip_bottom(step.curve.conductance, phi, _RISE, _WALL)
    cut = prefix_cut(diffusion, step.curve, bottom) if bottom >= 0 else best
    cut = cut if meets(cut.conductance, phi) else best
    return Cut(cut.size, cut.volume, cut.cut, min(cut.conductance, phi))


def search(diffusion: Diffusion, phi: float, scale: float, limit: float) -> Found:
    """The dip of the first scale that meets `phi`, or else the best cut of any scale."""
    scales: list[Scale] = []
    best: Found | None = None
    for step in ladder(diffusion, scale, limit):
        scales.append(step.scale)
        cut = choose(diffusion, step, phi)
        if best is not None and not cut.conductance < best.cut.conductance * (1 - _TIE):
            if best.cut.conductance <= phi:
                break
            continue
        best = Found(step, cut, scales)
        if cut.conductance <= phi and not _is_cut_short(step.curve, cut):
            break
    assert best is not None
    return best


def _is_cut_short(curve: SweepCurve, cut: Cut) -> bool:
    """Whether the support ends inside a community, so that the dip's bottom lies beyond it.

    The sign is that the sweep ends near its best prefix, with the cut itself still shrinking.
    On a mesh the conductance falls for ever, but the cut grows.
    """
    if not cut.cut or cut.volume < 0.9 * curve.volume[-1]:
        return False
    if curve.conductance[-1] > _RISE * cut.conductance * (1 + _TIE):
        return False
    earlier = int(curve.volume.searchsorted(0.75 * cut.volume * (1 + _TIE)))
    return bool(cut.cut < 0.9 * curve.cut[earlier] * (1 - _TIE))


def miss_note(found: Found, phi: float, limit: float, graph: Graph) -> str:
    """Say how far a search looked in vain, and what would let it look further."""
    reached = found.scales[-1].support_volume
    if limit < 2 * graph.volume / 3 and max(reached, 1 / found.scales[-1].eps / _LAST_SCALE) >= (
        limit * (1 - _TIE)
    ):
        further = "Raise --max-volume to look further"
    else:
        further = "That is all the graph allows, so a larger --max-volume would not help"
    return (
        f"No cluster met --phi {phi:g}; this is the best found, at {found.cut.conductance:.4g}. "
        f"The search looked up to volume {min(reached, limit):.7g}. "
        f"{further}. `lclust profile` shows which targets are realistic."
    )
