"""PageRank-Nibble: double the volume scale until a sweep meets the target conductance."""

from __future__ import annotations

import math
from collections.abc import Callable

from lclust.clustering._sweep import dip_bottom
from lclust.clustering.alternatives import best_of, is_huge, local_dips
from lclust.clustering.bounds import Bounds
from lclust.clustering.ladder import (
    Found,
    Outcome,
    Step,
    ladder,
    prefix,
    reaches_bound,
)
from lclust.clustering.prior import SizePrior, likely_volume
from lclust.clustering.sweep import prefix_cut
from lclust.clustering.ties import TIE
from lclust.core.graph import Graph
from lclust.core.parameters import plain_alpha
from lclust.core.results import Cut, Scale, SweepCurve
from lclust.core.wording import command, counted, option
from lclust.diffusion import Diffusion

# ACL's formula goes below this for φ under about 3e-5, where α no longer changes the sweep.
_LEAST_ALPHA = 1e-12
# A dip is over once the curve has risen by the first factor and is above the target again, or
# by the second in any case.
_RISE = 1.2
_WALL = 2
# The head of a sweep has settled once the support has this many times its nodes.
_SIZES_BEYOND = 64


def acl_alpha(phi: float, edge_count: int) -> float:
    """ACL's teleport probability for a target conductance, for the non-lazy walk."""
    lazy = phi**2 / (225 * math.log(100 * math.sqrt(edge_count)))
    return max(plain_alpha(lazy, lazy=True), _LEAST_ALPHA)


def meets(conductance: float, phi: float) -> bool:
    return conductance <= phi * (1 + TIE)


def choose(
    diffusion: Diffusion,
    step: Step,
    bounds: Bounds,
    phi: float | None,
    prior: SizePrior | None = None,
) -> Found:
    """The bottom of a sweep's first dip under `phi`, or the prior's choice among the prefixes
    that meet it, or else the best prefix."""
    best = step.scale.sweep
    assert best is not None
    if phi is None or not meets(best.conductance, phi):
        return prefix(step, best)
    curve = bounds.window(step.curve)
    if prior is None:
        at = dip_bottom(curve.conductance, phi, _RISE, _WALL)
    else:
        at = prior.best(curve, diffusion.graph.volume, curve.conductance <= phi * (1 + TIE))
    cut = prefix_cut(diffusion, curve, at) if at >= 0 else best
    cut = cut if meets(cut.conductance, phi) else best
    return prefix(step, Cut(cut.size, cut.volume, cut.cut, min(cut.conductance, phi)))


def search(
    diffusion: Diffusion,
    phi: float,
    bounds: Bounds,
    guess: float | None,
    prior: SizePrior | None,
    refine: Callable[[Found], Found],
) -> Outcome:
    """The refined dip of the first scale where it meets `phi`, or else the best of any scale."""
    graph = diffusion.graph
    first, reach = min(guess or 0, bounds.volume), 0.0
    if prior is not None:
        first, reach = likely_volume(diffusion, prior, bounds), prior.reach(bounds)
    scales: list[Scale] = []
    passed: list[Found] = []
    best: Found | None = None
    for step in ladder(diffusion, first, bounds, scales, reach):
        swept = choose(diffusion, step, bounds, phi, prior)
        found = refine(swept)
        passed.append(found)
        dips = [refine(dip) for dip in local_dips(diffusion, swept, bounds)]
        passed += dips
        if dips and dips[0].unrefined is not None and dips[0].cut.conductance <= phi:
            best = dips[0]
            break
        if best is None or found.cut.conductance < best.cut.conductance * (1 - TIE):
            best = found
            if found.cut.conductance <= phi and not _is_cut_short(step.curve, swept.cut):
                break
        elif best.cut.conductance <= phi:
            break
        if len(step.curve.rows) >= _SIZES_BEYOND * bounds.max_size:
            break
    assert best is not None
    if best.cut.conductance <= phi:
        others = best_of(graph, passed, best) if is_huge(graph, best.cut) else []
        return Outcome(best, scales, others, [])
    note = _miss_note(graph, best.cut, step, phi, bounds)
    return Outcome(best, scales, best_of(graph, passed, best), [note])


def _is_cut_short(curve: SweepCurve, cut: Cut) -> bool:
    """Whether the support ends inside a community, so that the dip's bottom lies beyond it.

    The sign is that the sweep ends near its best prefix, with the cut itself still shrinking.
    On a mesh the conductance falls for ever, but the cut grows.
    """
    if not cut.cut or cut.volume < 0.9 * curve.volume[-1]:
        return False
    if curve.conductance[-1] > _RISE * cut.conductance * (1 + TIE):
        return False
    earlier = int(curve.volume.searchsorted(0.75 * cut.volume * (1 + TIE)))
    return bool(cut.cut < 0.9 * curve.cut[earlier] * (1 - TIE))


def _miss_note(graph: Graph, best: Cut, last: Step, phi: float, bounds: Bounds) -> str:
    """Say how far a search looked in vain, and what would let it look further."""
    extent = f"volume {min(last.scale.support_volume, bounds.volume):.7g}"
    if bounds.max_size < len(last.curve.rows):
        extent = counted(bounds.max_size, "node")
        further = f"Raise {option('max_size')} to look further"
    elif reaches_bound(last.scale, bounds.volume) and not bounds.is_the_graphs(graph):
        further = f"Raise {option('max_volume')} to look further"
    else:
        further = f"That is all the graph allows, so a larger {option('max_volume')} would not help"
    return (
        f"No cluster met {option('phi', float(phi))}; this is the best found, at "
        f"{best.conductance:.4g}. The search looked up to {extent}. {further}. "
        f"{command('profile')} shows which targets are realistic."
    )
