"""The search with no target: look ever further until the sweep reaches well past its own pick."""

from __future__ import annotations

from typing import NamedTuple

from lclust.clustering import dips, search
from lclust.clustering.sweep import prefix_cut
from lclust.diffusion import Diffusion
from lclust.graph import Graph
from lclust.results import Cut

_ALPHA = 0.02
_LEAST_ALPHA = 1e-9
# The first scale, in volumes of the sources.
_FIRST_SCALE = 64
# The search ends once the pick's dip has ended, in a support of this many times its volume,
_SUPPORT_BEYOND = 8
# or else at a scale of this many times its volume.
_SCALE_BEYOND = 1024
_TIE = 1e-9


class Community(NamedTuple):
    found: search.Found
    alternatives: list[Cut]
    notes: list[str]


def default_alpha(graph: Graph, guess: float | None) -> float:
    """With a guess of the volume, small enough for the walk to get that far even along a path."""
    if guess is None:
        return _ALPHA
    reach = guess / (graph.volume / (2 * graph.edge_count))
    # Rounded, so that the weights' unit does not change it.
    return float(f"{max(min(_ALPHA, (8 / max(reach, 1)) ** 2), _LEAST_ALPHA):.2g}")


def find_community(diffusion: Diffusion, limit: float, guess: float | None) -> Community:
    total = diffusion.graph.volume
    if guess is None:
        most = max(limit, search.default_max_volume(diffusion.graph))
        wanted = min(_FIRST_SCALE * diffusion.seed_volume, most)
    else:
        wanted = min(guess, limit)
    scales = []
    for step in search.ladder(diffusion, search.first_scale(diffusion.seed_volume, wanted), limit):
        scales.append(step.scale)
        picked = dips.pick(step.curve, total, guess)
        volume = max(step.curve.volume[picked.chosen], guess or 0) * (1 - _TIE)
        if guess is None:
            seen = picked.dip_ends and step.scale.support_volume >= _SUPPORT_BEYOND * volume
        else:
            seen = step.scale.support_volume >= 2 * dips.GUESS_SLACK * volume
        far = 1 / step.scale.eps >= _SCALE_BEYOND * volume
        if (seen or far) and step.curve.conductance[picked.chosen] < 1 - _TIE:
            break
    others = dips.alternatives(step.curve, total, picked)
    cut, *cuts = (prefix_cut(diffusion, step.curve, at) for at in (picked.chosen, *others))
    notes = []
    if picked.featureless:
        notes.append(
            "No community stands out: the conductance never rises far after this cut, as on a "
            "mesh or road map. Choose a scale with --volume or a target with --phi."
        )
    return Community(search.Found(step, cut, scales), cuts, notes)
