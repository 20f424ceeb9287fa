"""What a worker does, wherever it runs: answer a chunk of seeds."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

from lclust.core.errors import LclustError, ParameterError, QueryError, SeedError
from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.core.seeds import Seeds, as_labels

Answer = TypeVar("Answer", covariant=True)
QUERY_ERRORS = (SeedError, QueryError, ParameterError)
"""The faults of one query alone. Any other stops the batch."""


class Task(Protocol[Answer]):
    """Anything picklable that answers one query, such as `PprQuery`."""

    def run(self, graph: Graph, seeds: Any) -> Answer: ...


@dataclass(frozen=True, slots=True)
class Failure:
    """Stands in a batch in the place of a query that has no answer.

    Attributes
    ----------
    seeds : list of labels
        What the query was asked.
    error : str
        What the single query would have raised.

    Examples
    --------
    >>> from lclust import ppr_many
    >>> next(ppr_many(Graph.from_edges([("ash", "box")]), ["Ash"]))
    Failure(seeds=['Ash'], error="Seed 'Ash' is not a node of the graph. Did you mean 'ash'?")
    """

    seeds: list[Label]
    error: str


class WorkerError(LclustError):
    """A worker died, or a Dask cluster cannot run the batch."""


class Finished(NamedTuple):
    """The answers to a chunk, or to the front of it."""

    answers: list[Any]
    seconds: float


def answer(graph: Graph, task: Task[Answer], seeds: Seeds) -> Answer | Failure:
    try:
        return task.run(graph, seeds)
    except QUERY_ERRORS as error:
        return as_failure(graph, seeds, error)


def answer_chunk(graph: Graph, task: Task[Any], chunk: Sequence[Seeds], limit: float) -> Finished:
    """Answer seeds until `limit` seconds have passed, so that slow ones can be shared out anew."""
    started = time.perf_counter()
    answers, seconds = [], 0.0
    for seeds in chunk:
        answers.append(answer(graph, task, seeds))
        seconds = time.perf_counter() - started
        if seconds > limit:
            break
    return Finished(answers, seconds)


def as_failure(graph: Graph, seeds: Seeds, error: Exception) -> Failure:
    """The `Failure` of a query. As in a result, seeds are numbers if the graph's labels are."""
    numbered = isinstance(graph.labels.at(0), int)
    labels = list(as_labels(graph, seeds))
    return Failure([_as_number(label) for label in labels] if numbered else labels, str(error))


def _as_number(seed: Label) -> Label:
    try:
        number = int(str(seed))
    except ValueError:
        return seed
    return number if str(number) == str(seed) and abs(number) < 2**53 else seed
