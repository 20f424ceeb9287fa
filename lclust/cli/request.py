"""What `cluster`, `ppr` and `l1` were asked, for one query or for a batch."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

from lclust.batch.runner import Workers
from lclust.cli.loading import GraphFile
from lclust.cli.options import (
    Command,
    Decorator,
    Heading,
    bundle,
    declare,
    graph_options,
    output_options,
    worker_options,
)
from lclust.cli.output import Output
from lclust.cli.paths import is_regular
from lclust.cli.seed_source import SeedSource
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.parameters import EVOLVING_SETS
from lclust.core.results import Round
from lclust.core.seeds import Seeds
from lclust.core.wording import counted
from lclust.report.cells import DELIMITERS, figure
from lclust.report.formats import Delimited, Formatter, JsonLines, Nodes, RowPerQuery
from lclust.report.records import CLUSTER_COLUMNS, VECTOR_COLUMNS, Result

FAILED_STATUS = 1
MISSED_STATUS = 3
EXCLUDE_SEEDS = declare("--exclude-seeds", "List only the other nodes; --top counts those.")


class Query(Protocol):
    @property
    def method(self) -> str: ...

    def for_graph(self, graph: Graph) -> Query: ...

    def run(self, graph: Graph, seeds: Seeds, trace: Any = None) -> Result: ...


@dataclass(frozen=True)
class Request:
    """Everything that a query command was asked."""

    command: str
    query: Query
    seeds: SeedSource
    graph_file: GraphFile
    output: Output
    workers: Workers
    resume: bool
    trace: bool
    strict: bool = False

    def __post_init__(self) -> None:
        is_random = self.seeds.sample is not None or self.query.method == EVOLVING_SETS
        if self.seeds.random_seed is not None and not is_random:
            raise ParameterError("--random-seed chooses a sample. Add --sample N.")

    @property
    def journaled(self) -> bool:
        """Whether this is a batch whose output can be resumed."""
        target = self.output.target
        return self.seeds.is_batch and target is not None and is_regular(target)

    def format_for(self, graph: Graph) -> Formatter:
        name, clusters = self.output.format, self.command == "cluster"
        if name == "table":
            return RowPerQuery(graph, clusters, self.output.screen)
        if name == "nodes":
            return Nodes(self.seeds.is_batch)
        if name == "json":
            return JsonLines()
        return Delimited(CLUSTER_COLUMNS if clusters else VECTOR_COLUMNS, DELIMITERS[name])


def running_options(command: Command, reading: Decorator = graph_options) -> Command:
    """Add the options that fill the fields of `Request` from `graph_file` to `trace`."""
    trace = declare("--trace", "Show each round on standard error.", heading=Heading.TUNING)
    resume = declare("--resume", "Go on with a batch's cut-off --output.", heading=Heading.BATCH)
    for decorate in (
        reading,
        bundle("resume", lambda resume: resume, resume),
        worker_options,
        bundle("trace", lambda trace: trace, trace),
        output_options("nodes"),
    ):
        command = decorate(command)
    return command


def trace_line(step: Round) -> str:
    return (
        f"round {step.number}: size {step.size:,}, volume {figure(step.volume)}, "
        f"solver {step.solver}, {counted(step.iterations, 'iteration')}\n"
    )
