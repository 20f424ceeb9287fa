"""`cluster`: a set of low conductance around some seeds."""

from __future__ import annotations

import math
import sys
import zlib
from dataclasses import dataclass, field, make_dataclass, replace
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any

import numpy as np

from lclust.clustering import alternatives
from lclust.clustering.bounds import Bounds, volume_limit
from lclust.clustering.flows import Flow
from lclust.clustering.notes import cluster_notes, strays_notes
from lclust.clustering.searches.base import Problem, Search, SearchResult, Work
from lclust.clustering.searches.community import CommunitySearch
from lclust.clustering.searches.nibble import Nibble
from lclust.clustering.searches.one_vector import OneVector
from lclust.clustering.searches.refined import Refined
from lclust.clustering.searches.seed_set import SeedSetSearch
from lclust.clustering.searches.sized import SizedSearch, SizePrior
from lclust.clustering.surroundings import seeded_pieces
from lclust.core import parameters
from lclust.core.errors import InputError, ParameterError, SeedError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.parameters import EVOLVING_SETS
from lclust.core.results import ClusterResult, Cut
from lclust.core.seeds import Seeds, resolve_seeds
from lclust.core.wording import counted, option
from lclust.diffusion.ledger import Trace
from lclust.io.formats.truth import TruthSource, as_truth

SCALES = ("eps", "rho", "volume", "size", "like")
_NEEDS_A_VECTOR = (*SCALES, "alpha", "alternative")


def cluster(
    graph: Graph,
    seeds: Seeds,
    *,
    phi: float | None = None,
    size: int | None = None,
    like: TruthSource | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    alternative: int | None = None,
    alpha: float | None = None,
    lazy: bool = False,
    eps: float | None = None,
    rho: float | None = None,
    volume: float | None = None,
    max_volume: float | None = None,
    refine: bool | None = None,
    refine_grow: bool = False,
    method: str = "active-set",
    solver: str = "auto",
    random_seed: int | None = None,
    skip_unknown: bool = False,
    trace: Trace | None = None,
) -> ClusterResult:
    """Find a set of low conductance that holds the seeds.

    With no options, this picks the scale at which a lone seed's community stands out, or the one
    that several seeds span. At most one of `size`, `like`, `volume`, `eps` and `rho` may say which
    scale is meant.

    Parameters
    ----------
    graph : Graph
        The graph, of which only the part near the seeds is read.
    seeds : label, iterable of labels, or mapping or Series from label to weight
        The nodes that the cluster must hold.
    phi : float, optional
        The target conductance. The search doubles its scale until a cut meets it, and gives the
        best cut that it saw if none does.
    size : int, optional
        A guess of the number of nodes, taken to be right within a factor of about 2.
    like : path, Truth, iterable of communities, mapping, Series or frame, optional
        Known communities of the same kind, whose sizes stand in for a guess.
    min_size, max_size : int, optional
        Bounds on the number of nodes. They always hold, also after refinement.
    alternative : int, optional
        Return this entry of the same search's `alternatives`, counted from 1.
    alpha : float, optional
        The teleport probability of the non-lazy walk. By default it follows from `phi` by ACL's
        formula. Without `phi` it is 0.1 for one vector, and otherwise 0.02, or less to get as far
        as a guess.
    lazy : bool
        Read `alpha` as the lazy walk's.
    eps, rho : float, optional
        Sweep one PageRank vector at this ε, or one l1-regularized vector at this ρ; no search.
    volume : float, optional
        A guess of the cluster's volume. With `phi`, the search starts there.
    max_volume : float, optional
        A bound on the volume. A search's default is a million mean edge weights, or four times a
        guess if that is more. No cluster has over 2/3 of the graph's volume.
    refine : bool, optional
        By default a cut that is poor, or near `phi`, is improved by peeling. True also improves
        it by maximum flow, within the cluster. False gives the sweep alone.
    refine_grow : bool
        As `refine`, but nodes nearby may join.
    method : str
        "active-set", "reference" or "push"; with `rho`, any method of `l1`; with `phi`, also
        "evolving-sets", which is randomized and has no vector.
    solver : str
        The linear solver, as in `ppr`.
    random_seed : int, optional
        The random numbers of "evolving-sets". The default is 0.
    skip_unknown : bool
        Leave out, with a note, the seeds that the graph lacks or that have no edges.
    trace : callable, optional
        Called with a `Round` after each round.

    Returns
    -------
    ClusterResult
        The members, their cut, and the certificate of the vector that was swept.

    Raises
    ------
    ParameterError
        If an option is out of range or conflicts with another.
    SeedError
        If a seed is unknown or has no edges, or if the seeds alone break a bound.
    QueryError
        If `min_size` cannot be kept, `alternative` is not listed, or the vector is zero or cannot
        be certified.
    InputError
        If `like` cannot be read, or names no node of the graph.

    References
    ----------
    R. Andersen, F. Chung and K. Lang, "Local Graph Partitioning using PageRank Vectors", FOCS 2006.

    Examples
    --------
    Four triangles in a chain:

    >>> import lclust
    >>> triangles = [(a + i, a + j) for a in (1, 4, 7, 10) for i, j in ((0, 1), (0, 2), (1, 2))]
    >>> graph = lclust.Graph.from_edges([*triangles, (3, 4), (6, 7), (9, 10)])
    >>> sorted(lclust.cluster(graph, 1).nodes)
    [1, 2, 3]
    >>> sorted(lclust.cluster(graph, 1, size=6).nodes)
    [1, 2, 3, 4, 5, 6]
    >>> lclust.cluster(graph, 1, like=[[7, 8, 9], [10, 11, 12]]).size
    3
    >>> lclust.cluster(graph, 1, phi=0.1)
    <ClusterResult around 1: 6 nodes, conductance 0.06667, target 0.1 met>
    """
    values = _OPTION_VALUES(locals())
    # A file of examples may change between calls, and a value may have no hash.
    try:
        query = (_query if like is None else _query.__wrapped__)(*values)
    except TypeError:
        query = _query.__wrapped__(*values)
    return query.run(graph, seeds, trace)


# The signature of `cluster` is the one declaration of its options.
_DEFAULTS = {name: x for name, x in (cluster.__kwdefaults__ or {}).items() if name != "trace"}
_OPTION_VALUES = itemgetter(*_DEFAULTS)
_Options: Any = make_dataclass(
    "_Options",
    [(name, Any, field(default=value)) for name, value in _DEFAULTS.items()],
    frozen=True,
    kw_only=True,
)


@dataclass(frozen=True, kw_only=True)
class ClusterQuery(_Options):  # type: ignore[misc]
    """The options of `cluster`, checked once for any number of seeds."""

    may_peel_for_phi: bool = field(default=True, repr=False)
    """False goes on with a batch that lclust 0.2 or earlier began. It is no option."""

    def __post_init__(self) -> None:
        parameters.check_phi(self.phi)
        parameters.check_alpha(self.alpha, self.lazy)
        self._check_method()
        for keyword in ("eps", "rho", "volume", "max_volume"):
            parameters.check_positive(keyword, getattr(self, keyword))
        parameters.check_counts(self, "size", "min_size", "max_size", "alternative")
        if len(given := self.given(SCALES)) > 1:
            raise ParameterError(f"{' and '.join(given)} each set the scale: give only one.")
        for low, high in (
            ("volume", "max_volume"),
            ("min_size", "max_size"),
            ("size", "max_size"),
            ("min_size", "size"),
        ):
            if getattr(self, low) and getattr(self, low) > (getattr(self, high) or float("inf")):
                raise ParameterError(
                    f"{option(low)} is above {option(high)}: lower one or raise the other."
                )

    def _check_method(self) -> None:
        sweeping = parameters.METHODS if self.rho is None else parameters.L1_METHODS
        methods = sweeping if self.phi is None else (*sweeping, EVOLVING_SETS)
        parameters.check_method(self.method, self.solver, methods)
        if self.method == EVOLVING_SETS:
            parameters.check_sample(None, self.random_seed)
            if given := self.given(_NEEDS_A_VECTOR):
                raise ParameterError(
                    f"{option('method', self.method)} sweeps no vector, so it takes no "
                    f"{' or '.join(given)}."
                )
        elif self.random_seed is not None:
            raise ParameterError(
                f"{option('random_seed')} is for {option('method', EVOLVING_SETS)}. The other "
                "methods draw no random numbers."
            )

    @property
    def improves_sweep(self) -> bool:
        return self.refine is None or bool(self.refine)

    @property
    def peels_for_phi(self) -> bool:
        is_search = self.phi and not (self.eps or self.rho or self.method == EVOLVING_SETS)
        return bool(is_search and self.improves_sweep and self.may_peel_for_phi)

    def changed(self, **options: Any) -> ClusterQuery:
        return replace(self, **options)

    def keywords(self) -> dict[str, Any]:
        """The options, as `cluster` takes them."""
        return {name: getattr(self, name) for name in _DEFAULTS}

    def given(self, keywords: tuple[str, ...]) -> list[str]:
        """Those of these options that have a value, as their reader would type them."""
        return [option(keyword) for keyword in keywords if getattr(self, keyword) is not None]

    def for_graph(self, graph: Graph) -> ClusterQuery:
        """The same query with its examples read, for any number of seeds on this graph."""
        if self.like is None or isinstance(self.like, Examples):
            return self
        check_graph(graph)
        return self.changed(like=Examples.of(graph, self.like))

    @cached_property
    def _search(self) -> Search:
        prior = None if self.size is None else SizePrior.from_guess(self.size)
        prior = prior if self.like is None else self.like.prior
        flow: Flow | None = "grow" if self.refine_grow else "within" if self.refine else None
        improve = self.improves_sweep
        if self.method == EVOLVING_SETS:
            from lclust.clustering.searches.evolving import EvolvingSets

            return EvolvingSets(self.phi, self.random_seed or 0, flow)
        if self.eps or self.rho:
            return OneVector(self.eps, self.rho, self.phi, flow)
        if self.phi:
            return Nibble(self.phi, self.volume, prior, self.peels_for_phi, flow)
        sweeping = SizedSearch(prior, improve) if prior else CommunitySearch(self.volume, improve)
        search = sweeping if self.volume else SeedSetSearch(sweeping)
        return Refined(search, flow) if flow else search

    def run(self, graph: Graph, seeds: Seeds, trace: Trace | None = None) -> ClusterResult:
        query = self.for_graph(graph)
        chosen = resolve_seeds(graph, seeds, self.skip_unknown)
        bounds = query.bounds(graph, chosen.rows)
        alpha = self.alpha and parameters.plain_alpha(self.alpha, self.lazy)
        problem = Problem(graph, chosen, bounds, alpha, self.method, self.solver, Work(trace))
        return query._result(problem, query._search.run(problem))

    def bounds(self, graph: Graph, rows: list[int]) -> Bounds:
        if self.max_size and len(rows) > self.max_size:
            raise SeedError(
                f"The {len(rows):,} seeds alone are more than "
                f"{option('max_size', self.max_size)}. Raise it, or give fewer seeds."
            )
        sizes = Bounds(math.inf, self.min_size or 1, self.max_size or sys.maxsize)
        bound = self.max_volume or self._search.max_volume(graph, sizes)
        limit = volume_limit(graph, sum(map(graph.degrees.item, rows)), bound)
        return Bounds(limit, sizes.min_size, sizes.max_size)

    def _result(self, problem: Problem, searched: SearchResult) -> ClusterResult:
        graph, seeds = problem.graph, problem.seeds
        found, sources, alpha, scales, others, remarks = searched
        if self.alternative is not None:
            found, remarks = alternatives.numbered(others, self.alternative), []
        notes = [*seeds.notes, *parameters.method_notes(self.method, self.solver)]
        notes += self.like.notes if self.like else ()
        notes += strays_notes(seeds, sources)
        rows, cut, sweep, unrefined = found
        cuts = [other.cut for other in others]
        nodes = graph.labels.take(rows)
        pieces = seeded_pieces(graph, rows, cut, nodes[: len(seeds.rows)])
        notes += remarks + cluster_notes(graph, cut, pieces, cuts, self._shrinking)
        is_leading = rows[: len(sources)].tolist() == sources
        return ClusterResult(
            seeds=seeds.labels,
            seed_weights=seeds.weights,
            alpha=alpha,
            method=self.method,
            nodes=nodes,
            rows=rows,
            certificate=None if sweep is None else sweep.certificate,
            notes=notes,
            size=cut.size,
            volume=cut.volume,
            cut=cut.cut,
            conductance=cut.conductance,
            phi=self.phi,
            met=None if self.phi is None else bool(cut.conductance <= self.phi),
            whole_component=not cut.cut,
            scales=scales,
            curve=None if sweep is None else sweep.curve,
            alternatives=cuts,
            sources=nodes[: len(sources)] if is_leading else graph.labels.take(np.array(sources)),
            unrefined=unrefined,
            pieces=pieces,
            stats=problem.work.stats(),
        )

    def _shrinking(self, cut: Cut) -> str:
        """How to ask for a smaller cluster than this one."""
        keyword = "max_size"
        # Tied nodes may take a set a little past its least size.
        if self.min_size and cut.size <= self.min_size * (1 if self.phi else 1.1):
            keyword = "min_size"
        elif self.size and (self.phi is None or cut.size <= self.size):
            keyword = "size"
        lower = "" if getattr(self, keyword) is None else "A lower "
        return f"{lower}{option(keyword)} keeps it smaller."


@lru_cache(maxsize=64, typed=True)
def _query(*values: Any) -> ClusterQuery:
    """Checking the options takes as long as a short query, so a loop of calls does it once."""
    return ClusterQuery(**dict(zip(_DEFAULTS, values, strict=True)))


@dataclass(frozen=True)
class Examples:
    """All that a query keeps of known communities, so that they are read once for a batch."""

    prior: SizePrior
    count: int
    checksum: int
    notes: tuple[str, ...]
    """What was left out or guessed in reading them."""

    @classmethod
    def of(cls, graph: Graph, source: TruthSource) -> Examples:
        truth = as_truth(source, graph)
        sizes = [len(members) for members in truth.communities if len(members) > 1]
        if not sizes:
            raise InputError(
                f"No community of {option('like')} has two nodes of the graph, so none can serve "
                "as an example. Give each community's members on one line, or in one list."
            )
        if lone := len(truth.communities) - len(sizes):
            truth.notes.append(f"Left out {counted(lone, 'example')} of one node.")
        checksum = zlib.crc32(ascii(truth.communities).encode())
        notes = tuple(f"In the examples: {text}" for text in truth.notes)
        return cls(SizePrior.from_sizes(sizes), len(sizes), checksum, notes)

    def __str__(self) -> str:
        """What a resume file records."""
        communities = counted(self.count, "community", "communities")
        return f"{communities} with checksum {self.checksum:08x}"
