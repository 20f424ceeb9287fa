"""What `cluster`, `ppr` and `l1` share: one query, or a batch of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

from lclust.batch.runner import Workers
from lclust.batch.work import Seeds
from lclust.building.rules import counted
from lclust.cli.loading import GraphFile
from lclust.cli.options import (
    Command,
    bundle,
    graph_options,
    option,
    output_options,
    worker_options,
)
from lclust.cli.output import Output
from lclust.cli.paths import check_paths, is_regular
from lclust.cli.seeds import SeedSource
from lclust.cli.streams import note, to_stderr
from lclust.errors import ParameterError
from lclust.graph import Graph
from lclust.report.formats import Delimited, Format, JsonLines, Nodes, RowPerQuery
from lclust.report.records import CLUSTER_COLUMNS, VECTOR_COLUMNS, Result
from lclust.report.tables import draw_cluster, draw_vector
from lclust.report.text import DELIMITERS, figure
from lclust.results import ClusterResult, Round

FAILED_STATUS = 1
MISSED_STATUS = 3


class Query(Protocol):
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

    @property
    def journaled(self) -> bool:
        """Whether this is a batch whose output can be resumed."""
        target = self.output.target
        return self.seeds.is_batch and target is not None and is_regular(target)

    def format_for(self, graph: Graph) -> Format:
        name, clusters = self.output.format, self.command == "cluster"
        if name == "table":
            return RowPerQuery(graph, clusters, self.output.screen)
        if name == "nodes":
            return Nodes(self.seeds.is_batch)
        if name == "json":
            return JsonLines()
        return Delimited(CLUSTER_COLUMNS if clusters else VECTOR_COLUMNS, DELIMITERS[name])


def running_options(command: Command) -> Command:
    """The fields of `Request` from `graph_file` to `trace`."""
    trace = option("--trace", "Show each round on standard error.")
    resume = option("--resume", "Go on with a batch's cut-off --output.")
    for decorate in (
        graph_options,
        bundle("resume", lambda resume: resume, resume),
        worker_options,
        bundle("trace", lambda trace: trace, trace),
        output_options("nodes"),
    ):
        command = decorate(command)
    return command


def run(
    request: Request,
    files: Mapping[str, str | None] | None = None,
    write_files: Callable[[Graph, Any], None] | None = None,
) -> int:
    """Answer a request, and return the exit status. `write_files` writes the further `files`."""
    _check(request, files or {})
    graph = request.graph_file.load()
    if request.seeds.is_batch:
        from lclust.cli.batch import run_batch

        return run_batch(request, graph)

    trace = (lambda step: to_stderr(trace_line(step))) if request.trace else None
    result = request.query.run(graph, list(request.seeds.seed), trace=trace)
    # That `head` has seen enough is no reason to leave out the files.
    with suppress(BrokenPipeError):
        _show(request, graph, result)
    for text in result.notes:
        note(text)
    if write_files is not None:
        write_files(graph, result)
    missed = isinstance(result, ClusterResult) and result.met is False
    return MISSED_STATUS if request.strict and missed else 0


def trace_line(step: Round) -> str:
    return (
        f"round {step.number}: size {step.size:,}, volume {figure(step.volume)}, "
        f"solver {step.solver}, {counted(step.iterations, 'iteration')}\n"
    )


def _check(request: Request, files: Mapping[str, str | None]) -> None:
    seeds, output = request.seeds, request.output
    if seeds.is_batch:
        for flag in (flag for flag, path in files.items() if path is not None):
            raise ParameterError(f"{flag} is for one cluster, not a batch. Use --seed.")
    elif request.resume or request.workers.scheduler is not None:
        flag = "--resume" if request.resume else "--scheduler"
        raise ParameterError(f"{flag} is for a batch. Use --seeds-file, --sample or --all-seeds.")
    if request.resume and not request.journaled:
        raise ParameterError("--resume goes on with an ordinary file. Name it with --output F.")
    outputs = {"--output": output.path, **files}
    if request.journaled:
        from lclust.cli.journal import journal_path

        outputs["The resume file"] = journal_path(str(output.path))
    inputs = {"the graph": request.graph_file.path, "the seeds file": seeds.seeds_file}
    check_paths(inputs, outputs)
    seeds.check_readable()


def _show(request: Request, graph: Graph, result: Result) -> None:
    output = request.output
    if output.format != "table":
        form = request.format_for(graph)
        output.write(form.head() + form.result(result))
    elif isinstance(result, ClusterResult):
        output.draw(lambda page: draw_cluster(page, result))
    else:
        output.draw(lambda page: draw_vector(page, result, getattr(request.query, "top", None)))
