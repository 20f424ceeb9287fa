"""`communities`: the distinct clusters around many seeds, or around every node."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sized
from dataclasses import asdict, dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lclust.analysis.merging import CONFIRMATIONS, Merger, SeedCluster
from lclust.api.cluster import ClusterQuery, Examples
from lclust.batch.many import checked_batch
from lclust.batch.runner import Batch, Workers
from lclust.batch.sampling import sample_seeds, shuffled_rows
from lclust.batch.schedule import Feed
from lclust.batch.work import Failure
from lclust.clustering import RTOL
from lclust.clustering.bounds import Bounds, is_huge
from lclust.clustering.chance import is_chance
from lclust.clustering.surroundings import cut_of, pieces_of, surroundings
from lclust.clustering.sweep import Candidate
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label
from lclust.core.parameters import EVOLVING_SETS, check_sample
from lclust.core.results import Cut, records_frame
from lclust.core.seeds import Seeds
from lclust.core.wording import counted, option, spells_flags

# Seeds are skipped only between waves, so the workers' timing decides nothing.
_SMALLEST_WAVE = 32

_Progress: TypeAlias = Callable[[int, int | None], object]


@dataclass(frozen=True, slots=True)
class Community:
    """One of the distinct clusters that `communities` finds.

    Attributes
    ----------
    nodes : list of labels
        The members.
    size, volume, cut, conductance
        Its figures, as in `Cut`.
    seeds : list of labels
        The seeds that led to it, or to a cluster that it replaced.

    Examples
    --------
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> (community,) = communities(triangles, seeds=[1, 2]).communities
    >>> community.nodes, community.seeds, community.cut
    ([1, 2, 3], [1, 2], 1.0)
    """

    nodes: list[Label]
    size: int
    volume: float
    cut: float
    conductance: float
    seeds: list[Label]


@dataclass(frozen=True, slots=True, repr=False)
class Cover:
    """What `communities` returns.

    Attributes
    ----------
    communities : list of Community
        The largest first. They may overlap.
    uncovered : int
        The number of nodes that are in none.
    failures : list of Failure
        The queries that had no answer.
    notes : list of str
        What a user should know about this answer.

    Examples
    --------
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> communities(triangles).to_pandas()[["size", "cut"]]
       size  cut
    0     3  1.0
    1     3  1.0
    """

    communities: list[Community]
    uncovered: int
    failures: list[Failure]
    notes: list[str]

    def __repr__(self) -> str:
        found = counted(len(self.communities), "community", "communities")
        failed = f", {len(self.failures):,} failed" if self.failures else ""
        return f"<Cover of {found}, {counted(self.uncovered, 'node')} in none{failed}>"

    def to_pandas(self) -> Any:
        """A data frame with a row for each community."""
        return records_frame(Community, self.communities)


@dataclass(frozen=True)
class FindCluster:
    """A worker's task. It sends back only the members and their figures."""

    query: ClusterQuery

    def run(self, graph: Graph, seeds: Seeds) -> SeedCluster:
        result = self.query.run(graph, seeds)
        cut, count = (
            Cut(result.size, result.volume, result.cut, result.conductance),
            len(result.seeds),
        )
        # A copy, since the rows are a view of the whole sweep.
        return SeedCluster(result.rows.copy(), count, cut, is_chance(graph, cut, count))


def communities(
    graph: Graph,
    *,
    seeds: Iterable[Seeds] | None = None,
    sample: int | None = None,
    random_seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int | None], object] | None = None,
    **options: Any,
) -> Cover:
    """Run `cluster` from many seeds, and merge the near-duplicates among the results.

    With neither `seeds` nor `sample` it covers the graph: it takes the nodes in a random order,
    and skips those whose community is already settled.

    Parameters
    ----------
    graph : Graph
    seeds : iterable, optional
        One item for each query, as `cluster` takes it.
    sample : int, optional
        In place of `seeds`: this many nodes at random.
    random_seed : int, optional
        Chooses the sample, the order of the nodes, and the random numbers of evolving sets.
    jobs, scheduler : optional
        The number of processes, or the address of a Dask scheduler, as in `cluster_many`. They
        never change the answer.
    progress : callable, optional
        Called as `progress(done, total)` as seeds are answered or skipped.
    **options
        Any other keyword of `cluster`, except `trace`.

    Returns
    -------
    Cover
        The communities, which keep the bounds that the options set.

    Raises
    ------
    ParameterError
        If an option is out of range or conflicts with another.
    WorkerError
        If a worker dies, or the Dask cluster cannot run the queries.

    Examples
    --------
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> cover = communities(triangles)
    >>> cover
    <Cover of 2 communities, 0 nodes in none>
    >>> [sorted(community.nodes) for community in cover.communities]
    [[1, 2, 3], [4, 5, 6]]
    """
    check_graph(graph)
    query = ClusterQuery(**options)
    check_seed_choice(query, seeds is not None, sample, random_seed)
    sample, random_seed = check_sample(sample, random_seed)
    if query.method == EVOLVING_SETS:
        query = query.changed(random_seed=random_seed)
    query, merger = query.for_graph(graph), Merger(graph.node_count)
    if sample is not None:
        seeds = list(sample_seeds(graph, sample, random_seed or 0))
    report = progress or (lambda done, total: None)
    if seeds is None:
        waves = _covering_waves(graph, merger, random_seed or 0, report)
    else:
        seeds = checked_batch(graph, seeds)
        total = len(seeds) if isinstance(seeds, Sized) else None
        waves = iter([_reported(seeds, itertools.count(), total, report)])
    failures: list[Failure] = []
    with Batch(graph, FindCluster(query), Workers(jobs, scheduler)) as batch:
        for wave in waves:
            merger.add(_answered(itertools.chain.from_iterable(batch.run(Feed(wave))), failures))
    return _cover(graph, query, merger, seeds is not None, failures)


def check_seed_choice(
    query: ClusterQuery, listed: bool, sample: int | None, random_seed: int | None
) -> None:
    """`listed` says whether the seeds are given."""
    check_sample(sample, random_seed)
    is_unused = random_seed is not None and query.method != EVOLVING_SETS
    if listed and (sample is not None or is_unused):
        raise ParameterError(
            f"{option('sample')} and {option('random_seed')} draw seeds, so they do not go with "
            f"{option('seeds_file' if spells_flags() else 'seeds')}."
        )


def _covering_waves(
    graph: Graph, merger: Merger, random_seed: int, report: _Progress
) -> Iterator[Iterable[Seeds]]:
    """Lists of nodes that are not yet settled. They grow with the number of communities."""
    order = shuffled_rows(graph, random_seed)
    waiting = (at for at in range(len(order)) if not merger.is_settled[order[at]])
    total = len(order)
    while places := list(itertools.islice(waiting, max(_SMALLEST_WAVE, len(merger.families) // 2))):
        yield _reported(graph.labels.take(order[places]), places, total, report)
    report(total, total)


def _reported(
    seeds: Iterable[Seeds], places: Iterable[int], total: int | None, report: _Progress
) -> Iterator[Seeds]:
    """The seeds, with a report on the place of each among all `total` as it is taken."""
    for item, place in zip(seeds, places, strict=False):
        yield item
        report(place + 1, total)


def _answered(
    answers: Iterable[SeedCluster | Failure], failures: list[Failure]
) -> Iterator[SeedCluster]:
    for answer in answers:
        if isinstance(answer, Failure):
            failures.append(answer)
        else:
            yield answer


def _cover(
    graph: Graph, query: ClusterQuery, merger: Merger, hold_seeds: bool, failures: list[Failure]
) -> Cover:
    families = merger.distinct(hold_seeds)
    families.sort(key=lambda family: family.typical.rows.min())
    sets = [Candidate(family.typical.rows, family.typical.cut) for family in families]
    # The bounds do not depend on the seeds, except that those must fit in them.
    bounds = query.bounds(graph, []) if sets and query.improves_sweep else None
    is_covered = np.zeros(graph.node_count, dtype=bool)
    for at, family in enumerate(families):
        if bounds and not hold_seeds:
            sets[at] = _if_better(graph, bounds, sets[at], family.majority())
        is_covered[sets[at].rows] = True
    found = []
    for family, best in zip(families, sets, strict=True):
        if bounds:
            best = _if_better(graph, bounds, best, _completed(graph, best.rows, is_covered))
            is_covered[best.rows] = True
        seeds = graph.labels.take(np.array(list(dict.fromkeys(family.seeds))))
        found.append(Community(graph.labels.take(best.rows), **asdict(best.cut), seeds=seeds))
    found.sort(key=lambda community: -community.size)
    uncovered = graph.node_count - int(is_covered.sum())
    notes = [*query.like.notes] if isinstance(query.like, Examples) else []
    if uncovered and not hold_seeds:
        notes.append(
            f"{counted(uncovered, 'node is', 'nodes are')} in no community. A community needs "
            f"{CONFIRMATIONS} seeds that lead to it, and must be better than chance."
        )
    cuts = [Cut(x.size, x.volume, x.cut, x.conductance) for x in found]
    flaws = {
        "no better than chance": sum(family.typical.is_chance for family in families),
        f"above {option('phi', query.phi)}": sum(x.conductance > (query.phi or 1) for x in cuts),
        f"over a quarter of the graph; {option('max_size')} keeps them smaller": sum(
            is_huge(graph, cut) for cut in cuts
        ),
    }
    for flaw, count in flaws.items():
        notes += [f"{counted(count, 'community is', 'communities are')} {flaw}."] if count else []
    return Cover(found, uncovered, failures, notes)


def _if_better(graph: Graph, bounds: Bounds, best: Candidate, rows: NDArray[np.int32]) -> Candidate:
    """`rows` if they are connected, keep the bounds and are no worse a cut; otherwise `best`."""
    if not len(rows) or np.array_equal(rows, best.rows) or pieces_of(graph, rows).any():
        return best
    cut = cut_of(graph, rows)
    is_better = bounds.admits(cut) and cut.conductance <= best.cut.conductance
    return Candidate(rows, cut) if is_better else best


def _completed(
    graph: Graph, rows: NDArray[np.int32], is_covered: NDArray[np.bool]
) -> NDArray[np.int32]:
    """`rows`, and the uncovered nodes that have over half of their degree in them."""
    edges = surroundings(graph, rows)
    inside = np.bincount(edges.higher, edges.weights, len(edges.rows))
    joins = (2 * inside > graph.degrees[edges.rows] * (1 + RTOL)) & ~is_covered[edges.rows]
    return np.append(rows, edges.rows[joins])
