"""What queries return. Field names are the keys of the JSON output."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lclust.core.errors import OutputError
from lclust.core.labels import Label
from lclust.core.wording import counted

_SEEDS_NAMED = 3


@dataclass(frozen=True, slots=True)
class Certificate:
    """A vector's promises, recomputed from the vector alone.

    Attributes
    ----------
    holds : bool
        Every promise was checked. It is never false in a result.
    min_residue, max_residue : float
        The range of r/d over the touched nodes. It is 0 at every other node.
    rounding : float
        A bound on the rounding error of each r/d.
    mass_error : float
        |Σp + Σr − 1|.
    gap_bound : float or None
        For an l1 vector, a bound on ψ(x) − ψ*.
    unresolved_mass : float
        Usually 0. Near a seed far lighter than the graph's other nodes, double precision cannot
        resolve εd. The promises then hold for seed weights that differ by this much in all.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> certificate = lclust.ppr(path, 1, eps=1e-3).certificate
    >>> certificate.holds, 0 <= certificate.min_residue <= certificate.max_residue <= 1e-3
    (True, True)
    """

    holds: bool
    min_residue: float
    max_residue: float
    rounding: float
    mass_error: float
    gap_bound: float | None = None
    unresolved_mass: float = 0.0


@dataclass(frozen=True, slots=True)
class Stats:
    """The work that a query did. All but `seconds` repeats exactly.

    Attributes
    ----------
    seconds : float
        Its time, without that of loading code.
    rounds : int
        Its solves and relaxations.
    edges_visited : int
        Each edge counts every time that it is read.
    solvers : list of str
        The solvers used, in order of first use.
    handovers : list of str
        Each solver that stalled, and the one that took over.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> lclust.ppr(path, 1, eps=1e-3, solver="direct").stats.solvers
    ['direct']
    """

    seconds: float = field(compare=False)
    rounds: int
    edges_visited: int
    solvers: list[str]
    handovers: list[str]


@dataclass(frozen=True, slots=True)
class Round:
    """One round of a query, as given to a `trace` callback.

    Attributes
    ----------
    number : int
        From 1.
    size, volume
        Those of the support after the round.
    solver : str
        What took the round.
    iterations : int
        The solver's iterations, or passes.

    Examples
    --------
    >>> import lclust
    >>> path, rounds = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)]), []
    >>> _ = lclust.ppr(path, 1, eps=1e-3, trace=rounds.append)
    >>> rounds[0].number, rounds[-1].size
    (1, 4)
    """

    number: int
    size: int
    volume: float
    solver: str
    iterations: int


@dataclass(frozen=True, slots=True)
class Cut:
    """The figures of a set of nodes.

    Attributes
    ----------
    size : int
        Its number of nodes.
    volume : float
        The sum of their degrees.
    cut : float
        The weight of the edges that leave it.
    conductance : float
        The cut, over the smaller of its volume and the rest's.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> lclust.refine(path, [2]).unrefined
    Cut(size=1, volume=2.0, cut=2.0, conductance=1.0)
    """

    size: int
    volume: float
    cut: float
    conductance: float


@dataclass(frozen=True, slots=True)
class Piece:
    """A connected piece of a cluster.

    Attributes
    ----------
    seeds : list of labels
        The seeds that it holds.
    size, volume, cut, conductance
        Its figures, as in `Cut`.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(i, i + 1) for i in range(9)])
    >>> [(piece.seeds, piece.size) for piece in lclust.cluster(path, [0, 9], max_size=4).pieces]
    [([0], 2), ([9], 2)]
    """

    seeds: list[Label]
    size: int
    volume: float
    cut: float
    conductance: float


@dataclass(frozen=True, slots=True)
class Scale:
    """One vector that `cluster` swept.

    Attributes
    ----------
    eps : float
        Its ε. The scale is 1/ε.
    support_volume : float
        The sum of the degrees where the vector is not zero.
    sweep : Cut or None
        Its prefix of least conductance within the bounds, if any is within them.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> [(scale.eps, scale.sweep.size) for scale in lclust.cluster(path, 1, eps=0.01).scales]
    [(0.01, 2)]
    """

    eps: float
    support_volume: float
    sweep: Cut | None


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SweepCurve:
    """A sweep's prefixes: entry i describes `rows[: first_size + i]`.

    Attributes
    ----------
    rows : ndarray
        The graph's rows, in the sweep's order.
    first_size : int
        The number of nodes that the vector starts from. No smaller prefix counts.
    volume, cut, conductance : ndarray
        The figures of each prefix.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> lclust.cluster(path, 1, eps=0.01).curve.to_pandas()
       size  volume  cut  conductance
    0     1     1.0  1.0     1.000000
    1     2     3.0  1.0     0.333333
    """

    rows: NDArray[np.int32]
    first_size: int
    volume: NDArray[np.float64]
    cut: NDArray[np.float64]
    conductance: NDArray[np.float64]
    _splits_tie: NDArray[np.bool] | None = field(default=None, kw_only=True)
    """Whether each prefix ends among tied nodes. None if the sweep did not look for ties."""

    def __repr__(self) -> str:
        return f"<SweepCurve of sizes {self.first_size:,} to {len(self.rows):,}>"

    def to_pandas(self) -> Any:
        """A data frame with a row for each prefix."""
        sizes = self.first_size + np.arange(len(self.cut))
        return _frame(size=sizes, volume=self.volume, cut=self.cut, conductance=self.conductance)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class _Result:
    seeds: list[Label]
    alpha: float
    method: str
    nodes: list[Label]
    rows: NDArray[np.int32]
    certificate: Certificate
    stats: Stats
    notes: list[str]
    seed_weights: list[float] | None = field(default=None, kw_only=True)

    def _described(self, relation: str, *facts: str) -> str:
        few = len(self.seeds) <= _SEEDS_NAMED
        seeds = ", ".join(map(repr, self.seeds)) if few else counted(len(self.seeds), "seed")
        return f"<{type(self).__name__} {relation} {seeds}: {_facts(self.notes, *facts)}>"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class _Vector(_Result):
    p: NDArray[np.float64]
    degrees: NDArray[np.float64]
    support_volume: float
    sweep: Cut | None
    node_count: int
    mass: float = field(default=math.nan, kw_only=True)
    _graph_key: int | None = field(default=None, kw_only=True)

    def to_sparse(self) -> Any:
        """The vector as a 1 × n SciPy CSR array. Columns are the graph's rows."""
        from scipy.sparse import csr_array

        order = np.argsort(self.rows)
        entries = (self.p[order], self.rows[order], np.array([0, len(order)], dtype=np.int32))
        return csr_array(entries, shape=(1, self.node_count))

    def to_pandas(self) -> Any:
        """A data frame of `rank`, `node`, `p` and `p_over_degree`, as in the CSV output."""
        # A dead end of a directed graph has no p/d.
        ratios = self.p / np.where(self.degrees > 0, self.degrees, np.nan)
        return _ranked(self.nodes, p=self.p, p_over_degree=ratios)

    def _summary(self, level: str) -> str:
        entries = counted(len(self.nodes), "entry", "entries")
        return self._described("of", entries, level, f"alpha {self.alpha:.4g}")


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class PprResult(_Vector):
    """An ε-approximate personalized PageRank vector, as `ppr` returns it.

    Attributes
    ----------
    nodes : list of labels
        The support, or its `top` entries, by falling p. With `exclude_seeds`, less the seeds.
    p, degrees, rows : ndarray
        The value, the degree and the graph's row of each of `nodes`.
    eps : float
        Each node's true value lies between p and p + ε · degree, unless the graph is directed.
    directed : bool
        The walk followed the edges' directions. Then p lies below the true values, and only their
        total error 1 − `mass` is bounded. Degrees count outgoing edges, and there is no sweep.
    mass : float
        Σp over the whole support: the share of the PageRank that the vector holds.
    support_volume : float
        The sum of the degrees where the vector is not zero.
    sweep : Cut or None
        The sweep's prefix of least conductance, if it has any.
    seeds : list of labels
        As the graph spells them.
    seed_weights : list of float or None
        Parallel to `seeds`, and summing to 1. None for equal weights.
    alpha : float
        The teleport probability of the non-lazy walk.
    method : str
        The algorithm that was asked for.
    node_count : int
        The number of nodes in the graph.
    certificate : Certificate
        The promises, as they were checked.
    stats : Stats
        The work that the query did.
    notes : list of str
        What a user should know about this answer.

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> vector = lclust.ppr(path, 1, eps=1e-6, top=2)
    >>> vector
    <PprResult of 1: 2 entries, eps 1e-06, alpha 0.1>
    >>> vector.to_pandas().round(1)
       rank  node    p  p_over_degree
    0     1     2  0.4            0.2
    1     2     3  0.3            0.1
    """

    eps: float
    directed: bool = field(default=False, kw_only=True)

    def __repr__(self) -> str:
        return self._summary(f"eps {self.eps:.4g}")


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class L1Result(_Vector):
    """An l1-regularized PageRank vector, as `l1` returns it.

    It has the attributes of `PprResult`, with these in place of `eps` and `directed`.

    Attributes
    ----------
    rho : float
        The weight of the l1 term.
    xi : float
        The objective is within this of its least value. It is 0 for the minimizer itself.
    objective : float
        ψ(x).

    Examples
    --------
    >>> import lclust
    >>> path = lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
    >>> lclust.l1(path, 1, rho=0.3)
    <L1Result of 1: 1 entry, rho 0.3, alpha 0.1>
    """

    rho: float
    xi: float
    objective: float

    def __repr__(self) -> str:
        return self._summary(f"rho {self.rho:.4g}")


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class ClusterResult(_Result):
    """A set of low conductance that holds the seeds, as `cluster` returns it.

    Attributes
    ----------
    nodes : list of labels
        The members in the sweep's order, which begins with the seeds.
    rows : ndarray
        The graph's row of each of `nodes`.
    size, volume, cut, conductance
        The set's figures, as in `Cut`.
    phi : float or None
        The target conductance.
    met : bool or None
        Whether the conductance is at most `phi`.
    whole_component : bool
        No edge leaves the cluster.
    alternatives : list of Cut
        Other good cuts that the search passed, by rising size. The same call with `alternative=1`
        returns the first.
    unrefined : Cut or None
        The sweep's own cut, if peeling or a flow went on from it.
    pieces : list of Piece
        The cluster's connected pieces, the largest first. Each holds a seed.
    scales : list of Scale
        The vectors that were swept.
    curve : SweepCurve or None
        The sweep that the cluster was cut from. Evolving sets have none.
    seeds : list of labels
        As the graph spells them.
    seed_weights : list of float or None
        Parallel to `seeds`, and summing to 1. None for equal weights.
    sources : list of labels
        Where the vector starts: the seeds but for strays, and with no target a lone seed's
        companions.
    alpha : float or None
        The teleport probability of the non-lazy walk. Evolving sets have none.
    method : str
        The algorithm that was asked for.
    certificate : Certificate or None
        That of the vector that was swept. Evolving sets have none.
    stats : Stats
        The work that the query did.
    notes : list of str
        What a user should know about this answer.

    Examples
    --------
    >>> import lclust
    >>> result = lclust.cluster(lclust.Graph.from_edges([(1, 2, 3), (2, 3, 1), (3, 4, 3)]), 1)
    >>> result
    <ClusterResult around 1: 2 nodes, conductance 0.1429>
    >>> result.to_pandas()
       rank  node   seed
    0     1     1   True
    1     2     2  False
    """

    alpha: float | None  # type: ignore[assignment]
    certificate: Certificate | None  # type: ignore[assignment]
    size: int
    volume: float
    cut: float
    conductance: float
    phi: float | None
    met: bool | None
    whole_component: bool
    scales: list[Scale]
    curve: SweepCurve | None
    alternatives: list[Cut] = field(default_factory=list)
    sources: list[Label] = field(default_factory=list)
    unrefined: Cut | None = None
    pieces: list[Piece] = field(default_factory=list)

    def __repr__(self) -> str:
        facts = [counted(self.size, "node"), f"conductance {self.conductance:.4g}"]
        if self.phi is not None:
            facts.append(f"target {self.phi:g} {'met' if self.met else 'missed'}")
        return self._described("around", *facts)

    def to_pandas(self) -> Any:
        """A data frame with each member's `rank`, its label as `node`, and if it is a `seed`."""
        return _ranked(self.nodes, seed=np.arange(self.size) < len(self.seeds))


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class RefineResult:
    """A user's set after `refine`.

    Attributes
    ----------
    nodes : list of labels
        The seeds, then the other members that stayed in their given order, then those that joined.
    rows : ndarray
        The graph's row of each of `nodes`.
    size, volume, cut, conductance
        The improved set's figures, as in `Cut`.
    unrefined : Cut
        The given set's figures.
    notes : list of str
        What a user should know about this answer.

    Examples
    --------
    >>> import lclust
    >>> lclust.refine(lclust.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)]), [1, 2, 5])
    <RefineResult: 2 nodes from 3, conductance 0.3333 from 0.5>
    """

    nodes: list[Label]
    rows: NDArray[np.int32]
    size: int
    volume: float
    cut: float
    conductance: float
    unrefined: Cut
    notes: list[str]

    def __repr__(self) -> str:
        size = f"{counted(self.size, 'node')} from {self.unrefined.size:,}"
        conductance = f"conductance {self.conductance:.4g} from {self.unrefined.conductance:.4g}"
        return f"<RefineResult: {_facts(self.notes, size, conductance)}>"

    def to_pandas(self) -> Any:
        """A data frame with each member's `rank`, and its label as `node`."""
        return _ranked(self.nodes)


def records_frame(kind: type, records: Sequence[Any]) -> Any:
    """A data frame with a row for each of some instances of one dataclass."""
    names = [column.name for column in fields(kind)]
    return _frame(**{name: [getattr(record, name) for record in records] for name in names})


def _ranked(nodes: list[Label], **columns: object) -> Any:
    return _frame(rank=np.arange(1, len(nodes) + 1), node=nodes, **columns)


def _frame(**columns: object) -> Any:
    try:
        import pandas
    except ImportError:
        raise OutputError("A data frame needs pandas. Run: pip install pandas") from None
    return pandas.DataFrame(columns)


def _facts(notes: list[str], *facts: str) -> str:
    """Join the facts of a repr with the number of notes, which a notebook would never show."""
    return ", ".join([*facts, counted(len(notes), "note")] if notes else facts)
