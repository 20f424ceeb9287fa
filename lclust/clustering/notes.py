"""What a user should know about a cluster, whichever search found it."""

from __future__ import annotations

from collections.abc import Callable

from lclust.clustering.bounds import is_huge
from lclust.clustering.chance import is_chance
from lclust.core.graph import Graph
from lclust.core.results import Cut, Piece
from lclust.core.seeds import SeedSet
from lclust.core.wording import command, counted, option, shown


def cluster_notes(
    graph: Graph,
    cluster: Cut,
    pieces: list[Piece],
    alternatives: list[Cut],
    shrinking: Callable[[Cut], str],
) -> list[str]:
    """`shrinking` gives a sentence on the option that would make this query's cluster smaller."""
    notes = []
    if is_huge(graph, cluster):
        notes.append(_huge_note(graph, cluster, alternatives, shrinking(cluster)))
    if len(pieces) > 1:
        notes.append(
            f"The cluster is not connected: it is in {len(pieces):,} pieces, of which the largest "
            f"has {counted(pieces[0].size, 'node')}. Its conductance is that of all together, and "
            "does not show that the seeds belong to one community."
        )
    if not cluster.cut:
        whole = "a whole component" if len(pieces) == 1 else "made of whole components"
        notes.append(f"No edge leaves the cluster: it is {whole} of the graph.")
    seed_count = sum(len(piece.seeds) for piece in pieces)
    if is_chance(graph, cluster, seed_count):
        notes.append(
            f"This cluster is no better than chance: a random graph with the same degrees has sets "
            f"of {counted(cluster.size, 'node')} with a conductance as low as "
            f"{cluster.conductance:.2g}. {command('profile')} shows at which sizes this graph has "
            "good cuts."
        )
    return notes


def strays_notes(seeds: SeedSet, sources: list[int]) -> list[str]:
    """A note that names the seeds from which the vector did not start, if there are any."""
    if len(sources) >= len(seeds.rows):
        return []
    kept = set(sources)
    named = [shown(x) for x, row in zip(seeds.labels, seeds.rows, strict=True) if row not in kept]
    return [
        f"{counted(len(named), 'seed lies', 'seeds lie')} far from the others: {', '.join(named)}. "
        "Such strays stay in the cluster, but bring in no neighbours and do not set its size."
    ]


def _huge_note(graph: Graph, cluster: Cut, alternatives: list[Cut], shrinking: str) -> str:
    text = (
        f"This cluster holds {cluster.volume / graph.volume:.0%} of the graph's volume, over a "
        "quarter, so it is a split of the graph more than a local community."
    )
    local = [(at, cut) for at, cut in enumerate(alternatives, 1) if not is_huge(graph, cut)]
    if not local:
        return f"{text} {shrinking}"
    number, best = min(local, key=lambda pair: pair[1].conductance)
    return (
        f"{text} The best local cut that the search passed has {counted(best.size, 'node')} and "
        f"conductance {best.conductance:.4g}: add {option('alternative', number)} to get it."
    )
