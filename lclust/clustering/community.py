"""The search with no target: look ever further until the sweep reaches well past its own pick."""

from __future__ import annotations

from lclust.clustering._companions import seed_and_companions
from lclust.clustering._dips import Dips
from lclust.clustering.alternatives import is_huge
from lclust.clustering.bounds import Bounds, default_max_volume
from lclust.clustering.ladder import LEAST_SCALE, Outcome, ladder, prefix
from lclust.clustering.surroundings import region_of
from lclust.clustering.sweep import prefix_cut
from lclust.clustering.ties import TIE
from lclust.core.graph import Graph
from lclust.core.results import Scale
from lclust.core.wording import option
from lclust.diffusion import Diffusion
from lclust.diffusion.zero import mean_weight

DEFAULT_ALPHA = 0.02
_LEAST_ALPHA = 1e-9
# A walk of 1/α steps spreads along a path over a volume of about this many times 1/√α.
_SPREAD = 8
# The first scale, in volumes of the sources.
_FIRST_SCALE = 64


def with_companions(graph: Graph, seed: int, volume: float) -> list[int]:
    """The seed's row, then its companions', the closest first, up to this volume."""
    with region_of(graph, [seed]) as region:
        return seed_and_companions(region, volume)


def default_alpha(graph: Graph, guess: float | None, size: float = 1) -> float:
    """Small enough for the walk to cover a guessed volume, or `size` nodes, even along a path."""
    edges = 2 * size if guess is None else guess / mean_weight(graph)
    alpha = (_SPREAD / max(edges, 1)) ** 2
    # Rounded, so that the weights' unit does not change it.
    return DEFAULT_ALPHA if alpha >= DEFAULT_ALPHA else float(f"{max(alpha, _LEAST_ALPHA):.2g}")


def first_scale(source_volume: float, most: float) -> float:
    return max(LEAST_SCALE * source_volume, min(_FIRST_SCALE * source_volume, most))


def find_community(diffusion: Diffusion, bounds: Bounds, guess: float | None) -> Outcome:
    """Bounds on the size take effect only where the answer without them would break them."""
    graph = diffusion.graph
    if guess is None:
        first = first_scale(diffusion.seed_volume, max(bounds.volume, default_max_volume(graph)))
    else:
        first = min(guess, bounds.volume)
    scales: list[Scale] = []
    bound = False
    for step in ladder(diffusion, first, bounds, scales):
        curve, dips = step.curve, Dips(step.curve, graph.volume)
        free = dips.pick(guess)
        size = curve.first_size + free
        done = dips.sees_past(step.scale, guess)
        if bound or not bounds.min_size <= size <= bounds.max_size:
            bound = bound or done
            curve = bounds.window(curve)
            dips = Dips(curve, graph.volume)
            dips.pick(guess)
            done = bound and (size > bounds.max_size or dips.sees_past(step.scale, guess))
        if done:
            break
    found = prefix(step, prefix_cut(diffusion, curve, dips.chosen))
    others = [prefix(step, prefix_cut(diffusion, curve, at)) for at in dips.alternatives()]
    if size < bounds.min_size == found.cut.size:
        # A set that was only padded to the least size gives way to a better community around it.
        worst = step.curve.conductance[free] * (1 + TIE)
        better = [other for other in others if other.cut.conductance <= worst]
        if better and not is_huge(graph, better[0].cut):
            found = better[0]
            others = [other for other in others if other is not found]
    notes = [featureless_note()] if dips.featureless and curve is step.curve else []
    return Outcome(found, scales, [other for other in others if bounds.admits(other.cut)], notes)


def featureless_note() -> str:
    return (
        "No community stands out: the conductance never rises far after this cut, as on a mesh or "
        f"road map. Choose a scale with {option('size')} or {option('volume')}, or a target with "
        f"{option('phi')}."
    )
