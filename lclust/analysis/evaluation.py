"""`evaluate`: clusters scored against known communities."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lclust.analysis.communities import FindCluster, check_seed_choice
from lclust.analysis.known import Known
from lclust.analysis.merging import SeedCluster
from lclust.api.cluster import SCALES, ClusterQuery, Examples
from lclust.batch.many import checked_batch, run_many
from lclust.batch.work import Failure
from lclust.core.errors import ParameterError, QueryError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label
from lclust.core.parameters import EVOLVING_SETS, check_count, check_sample
from lclust.core.results import records_frame
from lclust.core.seeds import Seeds
from lclust.core.wording import counted, option
from lclust.io.formats.truth import TruthSource, as_truth

DEFAULT_SAMPLE = 200


@dataclass(frozen=True, slots=True)
class Score:
    """One query's cluster, against the community of its seeds that it matches best.

    Attributes
    ----------
    seeds : list of labels
        As the graph spells them.
    community : str
        The community's name in the truth.
    community_size, size : int
        The nodes of the community, and of the cluster.
    precision, recall, f1 : float
        The shared nodes as a share of the cluster, of the community, and of their mean size.
    conductance : float
        The cluster's.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> score = evaluate(path, {1: "left", 2: "left"}, seeds=[1]).scores[0]
    >>> score.community, score.f1
    ('left', 1.0)
    """

    seeds: list[Label]
    community: str
    community_size: int
    size: int
    precision: float
    recall: float
    f1: float
    conductance: float


@dataclass(frozen=True, slots=True)
class SizeBand:
    """The means over the queries whose communities are of about one size.

    Attributes
    ----------
    min_size, max_size : int
        The range of the communities' sizes: one doubling.
    queries : int
        The number that were scored.
    precision, recall, f1, conductance : float
        The means of those in `Score`.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> band = evaluate(path, [[1, 2], [3, 4]]).by_size[0]
    >>> band.min_size, band.max_size, band.queries
    (2, 3, 4)
    """

    min_size: int
    max_size: int
    queries: int
    precision: float
    recall: float
    f1: float
    conductance: float


@dataclass(frozen=True, slots=True)
class Evaluation:
    """What `evaluate` returns.

    Attributes
    ----------
    queries : int
        The number of queries that were scored.
    precision, recall, f1, conductance : float
        Their means.
    by_size : list of SizeBand
        The means for each doubling of the community's size.
    scores : list of Score
        Each query's figures.
    failures : list of Failure
        The queries that could not be scored.
    notes : list of str
        What was left out.
    examples : list of str
        The names of the communities that served as examples.

    Examples
    --------
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> evaluation = evaluate(path, [[1, 2], [3, 4]], seeds=[1, 4])
    >>> evaluation
    <Evaluation of 2 queries: F1 1, precision 1, recall 1>
    >>> evaluation.to_pandas()[["community", "size", "f1"]]
      community  size   f1
    0         1     2  1.0
    1         2     2  1.0
    """

    queries: int
    precision: float
    recall: float
    f1: float
    conductance: float
    by_size: list[SizeBand]
    scores: list[Score]
    failures: list[Failure]
    notes: list[str]
    examples: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        failed = f", {len(self.failures):,} failed" if self.failures else ""
        return (
            f"<Evaluation of {counted(self.queries, 'query', 'queries')}: F1 {self.f1:.4g}, "
            f"precision {self.precision:.4g}, recall {self.recall:.4g}{failed}>"
        )

    def to_pandas(self) -> Any:
        """A data frame with a row for each of `scores`."""
        return records_frame(Score, self.scores)


def evaluate(
    graph: Graph,
    truth: TruthSource,
    *,
    seeds: Iterable[Seeds] | None = None,
    sample: int | None = None,
    examples: int | None = None,
    random_seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int | None], object] | None = None,
    **options: Any,
) -> Evaluation:
    """Run `cluster` from members of known communities, and score each result against them.

    Parameters
    ----------
    graph : Graph
    truth : path, Truth, iterable of communities, mapping, Series or frame
        The known communities. The clustering never sees those that are scored.
    seeds : iterable, optional
        One item for each query, as `cluster` takes it.
    sample : int, optional
        Without `seeds`, this many members are drawn, from each community in turn. The default
        is 200.
    examples : int, optional
        Draw this many communities as `cluster`'s `like`. They are not scored.
    random_seed : int, optional
        Chooses the sample and the examples, and the random numbers of evolving sets.
    jobs, scheduler : optional
        The number of processes, or the address of a Dask scheduler, as in `cluster_many`.
    progress : callable, optional
        Called as `progress(done, total)` after each query.
    **options
        Any other keyword of `cluster`, except `trace`.

    Returns
    -------
    Evaluation
        A query that has no answer, or whose seeds no community holds, is among its `failures`.

    Raises
    ------
    InputError
        If `truth` cannot be read, or names no node of the graph.
    ParameterError
        If an option is out of range or conflicts with another.
    QueryError
        If no query could be scored.

    Examples
    --------
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> evaluate(triangles, [[1, 2, 3], [4, 5, 6]]).f1
    1.0
    >>> evaluate(triangles, [[1, 2, 3], [4, 5, 6]], examples=1)
    <Evaluation of 3 queries: F1 1, precision 1, recall 1>
    """
    check_graph(graph)
    query = ClusterQuery(**options)
    check_choices(query, seeds is not None, sample, examples, random_seed)
    (sample, random_seed), examples = (
        check_sample(sample, random_seed),
        check_count("examples", examples),
    )
    if query.method == EVOLVING_SETS:
        query = query.changed(random_seed=random_seed)
    known = Known(graph, as_truth(truth, graph), random_seed or 0)
    if examples is not None:
        query = query.changed(like=known.draw_examples(examples))
    query = query.for_graph(graph)
    if isinstance(query.like, Examples):
        known.notes += query.like.notes
    task = FindCluster(query)
    if seeds is None:
        seeds = known.draw_seeds(sample or DEFAULT_SAMPLE)
    seeds = checked_batch(graph, seeds)
    total = len(seeds) if isinstance(seeds, Sequence) else None
    scores, failures, skipped = [], [], 0
    with closing(run_many(graph, task, seeds, jobs=jobs, scheduler=scheduler)) as answers:
        for done, answer in enumerate(answers, 1):
            scored = answer if isinstance(answer, Failure) else _score(graph, answer, known)
            if isinstance(scored, Failure):
                failures.append(scored)
            elif scored is None:
                skipped += 1
            else:
                scores.append(scored)
            if progress is not None:
                progress(done, total)
    if not scores:
        cause = "Only the examples hold the seeds." if skipped else "No seed was given."
        cause = f"The first failed thus: {failures[0].error}" if failures else cause
        raise QueryError(f"No query could be scored. {cause}")
    if skipped:
        left_out = counted(skipped, "query", "queries")
        known.notes.append(f"Left out {left_out} whose seeds only the examples hold.")
    names = [known.names[index] for index in sorted(known.examples)]
    by_size = _by_size(scores)
    return Evaluation(len(scores), *_means(scores), by_size, scores, failures, known.notes, names)


def check_choices(
    query: ClusterQuery,
    listed: bool,
    sample: int | None,
    examples: int | None,
    random_seed: int | None,
) -> None:
    """`listed` says whether the seeds are given."""
    check_sample(sample, random_seed)
    check_count("examples", examples)
    # The examples are drawn at random too.
    check_seed_choice(query, listed, sample, None if examples else random_seed)
    if examples is not None and (given := query.given(SCALES)):
        raise ParameterError(
            f"{option('examples')} and {given[0]} each set the scale: give only one."
        )
    if examples is not None and query.method == EVOLVING_SETS:
        raise ParameterError(
            f"{option('examples')} cannot be used with {option('method', EVOLVING_SETS)}."
        )


def _score(graph: Graph, found: SeedCluster, known: Known) -> Score | Failure | None:
    """None if only examples hold the seeds."""
    holders, seeds = known.holding(found.seeds), graph.labels.take(np.array(found.seeds))
    if not holders:
        what = "this seed" if len(seeds) == 1 else "all of these seeds"
        named = " ".join(map(str, seeds))
        return Failure(seeds, f"No known community holds {what}: {named}.")
    rows, size = set(found.rows.tolist()), len(found.rows)
    scores = []
    for index in (index for index in holders if index not in known.examples):
        members = known.communities[index]
        common = len(rows & members)
        shares = common / size, common / len(members), 2 * common / (size + len(members))
        name = known.names[index]
        scores.append(Score(seeds, name, len(members), size, *shares, found.cut.conductance))
    return max(scores, key=lambda score: score.f1, default=None)


def _means(scores: list[Score]) -> tuple[float, float, float, float]:
    figures = ((score.precision, score.recall, score.f1, score.conductance) for score in scores)
    precision, recall, f1, conductance = (
        math.fsum(column) / len(scores) for column in zip(*figures, strict=True)
    )
    return precision, recall, f1, conductance


def _by_size(scores: list[Score]) -> list[SizeBand]:
    """A band for each doubling of the size."""
    bands: dict[int, list[Score]] = {}
    for score in scores:
        bands.setdefault(1 << score.community_size.bit_length() - 1, []).append(score)
    return [
        SizeBand(low, 2 * low - 1, len(bands[low]), *_means(bands[low])) for low in sorted(bands)
    ]
