"""The local cuts that a search passed on its way to a huge cluster, or to a miss."""

from __future__ import annotations

from lclust.clustering import RTOL
from lclust.clustering._dips import Dips
from lclust.clustering.bounds import Bounds
from lclust.clustering.sweep import Candidate, prefix, prefix_cut
from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.results import Cut
from lclust.core.wording import counted, option
from lclust.diffusion import Diffusion

_HUGE_SHARE = 1 / 4
# A set of this many nodes can be read through, and in a tiny graph half is the natural answer.
_READABLE_SIZE = 100
# Each alternative is smaller than the next by at least this factor.
_DISTINCT = 1.5
_MOST = 5
# A set with a higher conductance has most of its edges' ends outside.
_POOR = 0.5


def is_huge(graph: Graph, cut: Cut) -> bool:
    return cut.size > _READABLE_SIZE and cut.volume > _HUGE_SHARE * graph.volume * (1 + RTOL)


def local_dips(diffusion: Diffusion, found: Candidate, bounds: Bounds) -> list[Candidate]:
    """For a huge set, its sweep's best dip of at most a quarter of the graph, if there is one."""
    if found.sweep is None or not is_huge(diffusion.graph, found.cut):
        return []
    curve, total = bounds.window(found.sweep.curve), diffusion.graph.volume
    at = Dips(curve, total).deepest(_HUGE_SHARE * total)
    return [prefix(found.sweep, prefix_cut(diffusion, curve, at))] if at >= 0 else []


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


def extent_notes(graph: Graph, cluster: Cut, alternatives: list[Cut]) -> list[str]:
    """Say if a cluster is huge, or a whole component."""
    notes = [_huge_note(graph, cluster, alternatives)] if is_huge(graph, cluster) else []
    if not cluster.cut:
        notes.append("No edge leaves the cluster: it is a whole component of the graph.")
    return notes


def _huge_note(graph: Graph, cluster: Cut, alternatives: list[Cut]) -> str:
    text = (
        f"This cluster holds {cluster.volume / graph.volume:.0%} of the graph's volume, over a "
        "quarter, so it is a split of the graph more than a local community."
    )
    local = [(at, cut) for at, cut in enumerate(alternatives, 1) if not is_huge(graph, cut)]
    if not local:
        return f"{text} {option('max_size')} keeps it smaller."
    number, best = min(local, key=lambda pair: pair[1].conductance)
    return (
        f"{text} The best local cut that the search passed has {counted(best.size, 'node')} and "
        f"conductance {best.conductance:.4g}: add {option('alternative', number)} to get it."
    )
