"""The other good cuts that a search passed, which `alternative` returns."""

from __future__ import annotations

from lclust.clustering import RTOL
from lclust.clustering._dips import Dips
from lclust.clustering.bounds import HUGE_SHARE, Bounds, is_huge
from lclust.clustering.sweep import Candidate, Sweep, prefix, prefix_cut
from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.wording import counted, option
from lclust.diffusion import Diffusion

# Each alternative is smaller than the next by at least this factor.
_DISTINCT = 1.5
_MOST = 5
# A set with a higher conductance has most of its edges' ends outside.
_POOR = 0.5


def local_dips(diffusion: Diffusion, found: Candidate, bounds: Bounds) -> list[Candidate]:
    """For a huge set, its sweep's best dip of at most a quarter of the graph, if there is one."""
    if found.sweep is None or not is_huge(diffusion.graph, found.cut):
        return []
    curve, total = bounds.window(found.sweep.curve), diffusion.graph.volume
    at = Dips(curve, total).deepest(HUGE_SHARE * total)
    return [prefix(found.sweep, prefix_cut(diffusion, curve, at))] if at >= 0 else []


def other_dips(
    diffusion: Diffusion, sweep: Sweep, found: Candidate, bounds: Bounds
) -> list[Candidate]:
    """The default's choice in a sweep and its alternatives, but none of about the size found."""
    curve = bounds.window(sweep.curve)
    dips, size = Dips(curve, diffusion.graph.volume), found.cut.size
    cuts = [
        prefix_cut(diffusion, curve, at) for at in sorted([dips.pick(None), *dips.alternatives()])
    ]
    distinct = [cut for cut in cuts if max(cut.size, size) >= _DISTINCT * min(cut.size, size)]
    return [prefix(sweep, cut) for cut in distinct[:_MOST]]


def best_of(graph: Graph, passed: list[Candidate], chosen: Candidate) -> list[Candidate]:
    """The best local set that is smaller than the chosen one, then the best of those that are much
    smaller again, and so on. They are returned by rising size."""
    kept: list[Candidate] = []
    local = [x for x in passed if x.cut.size < chosen.cut.size and not is_huge(graph, x.cut)]
    while local and len(kept) < _MOST:
        least = min(found.cut.conductance for found in local)
        if least > _POOR * (1 + RTOL) and (kept or not is_huge(graph, chosen.cut)):
            break
        kept.append(next(x for x in local if x.cut.conductance <= least * (1 + RTOL)))
        local = [found for found in local if _DISTINCT * found.cut.size <= kept[-1].cut.size]
    return kept[::-1]


def numbered(alternatives: list[Candidate], number: int) -> Candidate:
    if number > len(alternatives):
        listed = counted(len(alternatives), "alternative")
        raise QueryError(
            f"This search lists {listed}, so there is no {option('alternative', number)}."
        )
    return alternatives[number - 1]
