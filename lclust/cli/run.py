"""Answers a request: one query here, or a batch through `run_batch`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lclust.cli.console import note, to_stderr
from lclust.cli.paths import check_paths
from lclust.cli.request import MISSED_STATUS, Query, Request, trace_line
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.identity import check_graph
from lclust.core.results import ClusterResult
from lclust.report.records import Result
from lclust.report.tables import draw_cluster
from lclust.report.vector_table import draw_vector


def run(
    request: Request,
    files: Mapping[str, str | None] | None = None,
    write_files: Callable[[Graph, Any], None] | None = None,
    *,
    inputs: Mapping[str, str | None] | None = None,
    prepare: Callable[[Graph], Query] | None = None,
) -> int:
    """Answer a request, and return the exit status.

    `write_files` writes the further `files`. `prepare` reads the further `inputs` into the query.
    """
    _check(request, files or {}, inputs or {})
    graph = request.graph_file.load()
    # Once, and not as the failure of each query of a batch.
    check_graph(graph, allow_directed=request.command == "ppr")
    request = replace(request, query=(prepare or request.query.for_graph)(graph))
    if request.seeds.is_batch:
        from lclust.cli.run_batch import run_batch

        return run_batch(request, graph)

    trace = (lambda step: to_stderr(trace_line(step))) if request.trace else None
    seeds = request.seeds.read_one(graph, request.graph_file.encoding)
    result = request.query.run(graph, seeds, trace=trace)
    # That `head` has seen enough is no reason to leave out the files.
    with suppress(BrokenPipeError):
        _show(request, graph, result)
    for text in result.notes:
        note(text)
    if write_files is not None:
        write_files(graph, result)
    missed = isinstance(result, ClusterResult) and result.met is False
    return MISSED_STATUS if request.strict and missed else 0


def _check(
    request: Request, files: Mapping[str, str | None], inputs: Mapping[str, str | None]
) -> None:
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
        from lclust.batch.journal import journal_path

        outputs["The resume file"] = journal_path(str(output.path))
    check_paths({**request.graph_file.inputs, "the seeds file": seeds.path, **inputs}, outputs)
    seeds.check_readable()


def _show(request: Request, graph: Graph, result: Result) -> None:
    output = request.output
    if output.format != "table":
        form = request.format_for(graph)
        output.write(form.head() + form.result(result))
    elif isinstance(result, ClusterResult):
        output.draw(lambda page: draw_cluster(page, result))
    else:
        query: Any = request.query
        output.draw(lambda page: draw_vector(page, result, query.top, query.exclude_seeds))
