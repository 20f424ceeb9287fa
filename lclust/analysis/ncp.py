"""`profile`: the network community profile of Leskovec, Lang, Dasgupta and Mahoney.

Each point is a prefix that beats all shorter ones of a sweep from a cold start. That is exactly
what `cluster` returns for an `eps` and a `max_volume`, so every point can be had again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lclust.batch.many import run_many
from lclust.batch.sampling import sample_seeds
from lclust.batch.work import Failure
from lclust.clustering.bounds import Bounds, default_max_volume
from lclust.clustering.sweep import fills_component, prefix_cut, sweep_vector
from lclust.core import parameters
from lclust.core.errors import QueryError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.labels import Label
from lclust.core.parameters import check_sample
from lclust.core.results import Cut, SweepCurve, records_frame
from lclust.core.seeds import resolve_seeds
from lclust.core.wording import counted, option
from lclust.diffusion import Diffusion, Goal

DEFAULT_SAMPLE = 200
DEFAULT_ALPHA = 1e-6
# Scales are in mean edge weights. Every seed climbs to the common one; then each step costs
# four times as much, and a third of the seeds go on.
_FIRST_SCALE, _COMMON_SCALE, _STEP = 16, 16_384, 4
_THINNING, _FEWEST_SEEDS = 3, 3
# Each size up to this has its own point. Then a tenfold range has this many bands.
_EVERY_SIZE, _BANDS_A_DECADE = 20, 10


@dataclass(frozen=True, slots=True)
class ProfilePoint:
    """The best set that `profile` found in a band of sizes.

    Attributes
    ----------
    size, volume, cut, conductance
        The set's figures, as in `Cut`.
    median : float
        The conductance that half of the seeds swept this far reach by this band's end.
    seed, eps, max_volume
        With the profile's `alpha`, the arguments from which `cluster` finds the set again.

    Examples
    --------
    >>> from lclust import cluster
    >>> path = Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> found = profile(path)
    >>> best = found.points[-1]
    >>> cluster(path, best.seed, alpha=found.alpha, eps=best.eps, max_volume=best.max_volume).size
    2
    """

    size: int
    volume: float
    cut: float
    conductance: float
    median: float
    seed: Label
    eps: float
    max_volume: float


@dataclass(frozen=True, slots=True)
class Profile:
    """What `profile` returns.

    Attributes
    ----------
    points : list of ProfilePoint
        The least conductance found at each size, by rising size.
    alpha : float
        The teleport probability of the sweeps, for the non-lazy walk.
    queries : int
        The number of seeds that were swept.
    failures : list of Failure
        The seeds that could not be.
    notes : list of str
        What was left out.

    Examples
    --------
    >>> found = profile(Graph.from_edges([(1, 2), (2, 3), (3, 4)]))
    >>> found
    <Profile from 4 seeds: 2 points, least conductance 0.3333 at 2 nodes>
    >>> found.to_pandas()[["size", "cut"]]
       size  cut
    0     1  2.0
    1     2  1.0
    """

    points: list[ProfilePoint]
    alpha: float
    queries: int
    failures: list[Failure]
    notes: list[str]

    def __repr__(self) -> str:
        best = min(self.points, key=lambda point: point.conductance)
        return (
            f"<Profile from {counted(self.queries, 'seed')}: {counted(len(self.points), 'point')}, "
            f"least conductance {best.conductance:.4g} at {counted(best.size, 'node')}>"
        )

    def to_pandas(self) -> Any:
        """A data frame with a row for each of `points`."""
        return records_frame(ProfilePoint, self.points)


class _Find(NamedTuple):
    cut: Cut
    seed: Label
    eps: float
    max_volume: float


class _Survey(NamedTuple):
    """One seed's best set in each band, and the band of its longest prefix."""

    finds: dict[int, _Find]
    reach: int
    whole_component: bool


@dataclass(frozen=True, kw_only=True)
class ProfileQuery:
    """The options of `profile`, and the work for one seed."""

    alpha: float | None = None
    lazy: bool = False
    max_volume: float | None = None

    def __post_init__(self) -> None:
        parameters.check_alpha(self.alpha, self.lazy)
        parameters.check_positive("max_volume", self.max_volume)

    @property
    def plain_alpha(self) -> float:
        return parameters.plain_alpha(self.alpha, self.lazy, DEFAULT_ALPHA)

    def limit(self, graph: Graph) -> float:
        return min(graph.volume / 2, self.max_volume or default_max_volume(graph))

    def run(self, graph: Graph, seeds: tuple[Label, int]) -> _Survey:
        """`seeds` is a label, and the number of steps that it may take past the common scale."""
        label, further = seeds
        rows = resolve_seeds(graph, [label]).rows
        limit, reach, whole = self.limit(graph), 0, False
        finds: dict[int, _Find] = {}
        for eps in _levels(graph, further):
            if eps * graph.degrees[rows[0]] >= 1:
                continue
            with Diffusion(graph, rows, self.plain_alpha) as diffusion:
                scale, curve, _ = sweep_vector(diffusion, Goal.ppr(eps), Bounds(limit))
                for band, at in _records(curve):
                    if band not in finds or curve.conductance[at] < finds[band].cut.conductance:
                        cut = prefix_cut(diffusion, curve, at)
                        finds[band] = _Find(cut, label, eps, _bound_after(curve, at))
                filled = fills_component(diffusion.region, scale)
            reach = max(reach, int(_bands(np.array(len(curve.rows)))))
            whole = bool(np.any(curve.cut == 0))
            if filled or max(scale.support_volume, 1 / (16 * eps)) >= limit:
                break
        return _Survey(finds, reach, whole)


def profile(
    graph: Graph,
    *,
    sample: int | None = None,
    random_seed: int | None = None,
    alpha: float | None = None,
    lazy: bool = False,
    max_volume: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int | None], object] | None = None,
) -> Profile:
    """Find the least conductance at each size, by sweeps from random seeds at many scales.

    This network community profile tells which `phi` is realistic. Sets hold at most half of the
    graph's volume, and whole components are left out.

    Parameters
    ----------
    graph : Graph
    sample : int, optional
        The number of seeds. The default is 200.
    random_seed : int, optional
        Chooses the seeds. The default is 0.
    alpha : float, optional
        The teleport probability of the non-lazy walk. The default is 1e-6.
    lazy : bool
        Read `alpha` as the lazy walk's.
    max_volume : float, optional
        A bound on each set's volume. The default is a million mean edge weights.
    jobs, scheduler : optional
        The number of processes, or the address of a Dask scheduler, as in `cluster_many`.
    progress : callable, optional
        Called as `progress(done, total)` after each seed.

    Returns
    -------
    Profile

    Raises
    ------
    ParameterError
        If an option is out of range.
    QueryError
        If the graph has no edges, or no seed gives a set within the bound.

    References
    ----------
    J. Leskovec, K. Lang, A. Dasgupta and M. Mahoney, "Community Structure in Large Networks",
    Internet Mathematics 6(1), 2009.

    Examples
    --------
    >>> triangles = Graph.from_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)])
    >>> [(point.size, point.cut) for point in profile(triangles).points]
    [(1, 2.0), (2, 2.0), (3, 1.0)]
    """
    check_graph(graph)
    query = ProfileQuery(alpha=alpha, lazy=lazy, max_volume=max_volume)
    sample, random_seed = check_sample(sample, random_seed)
    if not graph.edge_count:
        raise QueryError("The graph has no edges, so it has no profile.")
    labels = list(sample_seeds(graph, sample or DEFAULT_SAMPLE, random_seed or 0))
    # The costly seeds are spread over the list, so that workers share them.
    items = [(label, _further_steps(place, len(labels))) for place, label in enumerate(labels)]
    surveys, failures = [], []
    with closing(run_many(graph, query, items, jobs=jobs, scheduler=scheduler)) as answers:
        for done, (label, answer) in enumerate(zip(labels, answers, strict=True), 1):
            if isinstance(answer, Failure):
                failures.append(Failure([label], answer.error))
            else:
                surveys.append(answer)
            if progress is not None:
                progress(done, len(items))
    points = _points(surveys)
    if not points:
        raise QueryError(
            failures[0].error
            if failures
            else f"Each seed alone has a volume over {query.limit(graph):g}. Raise "
            f"{option('max_volume')} or {option('sample')}."
        )
    notes = _notes(graph, query, surveys)
    return Profile(points, query.plain_alpha, len(surveys), failures, notes)


def _further_steps(place: int, count: int) -> int:
    """Every third seed takes one more step, every ninth two, and a few take them all."""
    steps, stride = 0, _THINNING
    while stride * _FEWEST_SEEDS <= count:
        if place % stride:
            return steps
        steps, stride = steps + 1, stride * _THINNING
    return 64


def _levels(graph: Graph, further: int) -> Iterator[float]:
    """Each ε has two digits, so that it prints exactly."""
    scale = _FIRST_SCALE
    while scale <= _COMMON_SCALE * _STEP**further:
        yield float(f"{2 * graph.edge_count / graph.volume / scale:.2g}")
        scale *= _STEP


def _bands(sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    wide = _BANDS_A_DECADE * np.log10(np.maximum(sizes, _EVERY_SIZE) / _EVERY_SIZE)
    bands: NDArray[np.int64] = np.minimum(sizes, _EVERY_SIZE) + np.ceil(wide - 1e-9).astype(int)
    return bands


def _records(curve: SweepCurve) -> Iterator[tuple[int, int]]:
    """Each band's last prefix that beats all shorter ones and is not a whole component."""
    values = curve.conductance
    before = np.append(np.inf, np.minimum.accumulate(values))[:-1]
    records = np.flatnonzero((values < before * (1 - 1e-9)) & (values > 0))
    bands = _bands(records + curve.first_size)
    last = np.diff(bands, append=-1) != 0
    return zip(bands[last].tolist(), records[last].tolist(), strict=True)


def _bound_after(curve: SweepCurve, at: int) -> float:
    """A number of few digits that this prefix's volume does not pass, but the next one's does."""
    volume = curve.volume.item(at)
    following = curve.volume.item(at + 1) if at + 1 < len(curve.volume) else volume
    for digits in range(6, 15):
        unit = 10.0 ** (math.floor(math.log10(volume)) + 1 - digits)
        bound = float(f"{math.ceil(volume * (1 - 1e-13) / unit) * unit:.{digits}g}")
        if bound < following * (1 - 1e-10):
            return bound
    return volume


def _points(surveys: list[_Survey]) -> list[ProfilePoint]:
    reached = np.full(len(surveys), np.inf)
    reach = np.array([survey.reach for survey in surveys])
    points = []
    for band in sorted({band for survey in surveys for band in survey.finds}):
        finds = {
            at: survey.finds[band] for at, survey in enumerate(surveys) if band in survey.finds
        }
        for at, find in finds.items():
            reached[at] = min(reached[at], find.cut.conductance)
        cut, seed, eps, bound = min(finds.values(), key=lambda find: find.cut.conductance)
        median = float(np.median(reached[reach >= band]))
        figures = cut.size, cut.volume, cut.cut, cut.conductance
        points.append(ProfilePoint(*figures, median, seed, eps, bound))
    return points


def _notes(graph: Graph, query: ProfileQuery, surveys: list[_Survey]) -> list[str]:
    notes = []
    if whole := sum(survey.whole_component for survey in surveys):
        notes.append(
            f"{whole:,} of {len(surveys):,} seeds reached a whole component, whose conductance is "
            "0. The profile leaves such sets out."
        )
    if query.max_volume is None and query.limit(graph) < graph.volume / 2:
        notes.append(
            f"The profile ends at volume {query.limit(graph):.7g}. "
            f"Raise {option('max_volume')} to go on."
        )
    return notes
