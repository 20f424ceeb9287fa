"""A batch on the command line: records in order, progress, a summary, and going on after a cut."""

from __future__ import annotations

import dataclasses
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from threadpoolctl import threadpool_limits

from lclust.api.cluster import ClusterQuery
from lclust.api.vectors import PprQuery
from lclust.batch.journal import EPS_WHEN_ABSENT, RULES, Identity, JournaledFile, begun_options
from lclust.batch.runner import Batch
from lclust.batch.schedule import Feed, LiveFeed
from lclust.batch.tally import ANSWERED, FAILED, MET, MISSED, Record, Tally, seeds_checksum
from lclust.batch.work import QUERY_ERRORS, as_failure
from lclust.cli.console import ReaderGone, complain, note, stopping_with_reader, to_stderr
from lclust.cli.output import Output
from lclust.cli.progress import Meter
from lclust.cli.request import FAILED_STATUS, MISSED_STATUS, Query, Request, trace_line
from lclust.core.errors import InputError, LclustError
from lclust.core.graph import Graph
from lclust.core.results import ClusterResult, Round
from lclust.core.seeds import Seeds
from lclust.core.wording import counted
from lclust.io.writing import discard
from lclust.report.cells import seed_line, visible
from lclust.report.formats import Formatter, batch_summary

# Errors are all in the records and notes all in the JSON; standard error gives this many of each.
_REMARKS_SHOWN = 3
# Writing each record by itself would cost more than a short query.
_RUN_SECONDS = 0.002


@dataclasses.dataclass(frozen=True)
class Recorder:
    """The task of a batch. Workers format their answers, so that the parent has only to write."""

    query: Query
    format: Formatter
    output: Output
    trace: bool

    def run(self, graph: Graph, seeds: Seeds) -> Record:
        rounds: list[Round] = []
        try:
            result = self.query.run(graph, seeds, trace=rounds.append if self.trace else None)
        except QUERY_ERRORS as error:
            failure = as_failure(graph, seeds, error)
            text = self.format.failure(failure.seeds, failure.error)
            labels, remarks, outcome, cut = failure.seeds, [failure.error], FAILED, None
        else:
            text = self.format.result(result)
            labels, remarks, outcome = result.seeds, result.notes, ANSWERED
            cut = result if isinstance(result, ClusterResult) else result.sweep
            if isinstance(result, ClusterResult) and result.met is not None:
                outcome = MET if result.met else MISSED
        name = f"seed {visible(seed_line(labels))}: " if remarks or rounds else ""
        return Record(
            self.output.encode(text),
            seeds_checksum(seeds),
            outcome,
            math.nan if cut is None else cut.conductance,
            name + " ".join(remarks) if remarks else "",
            "".join([name + trace_line(step) for step in rounds]),
        )


class _Stream:
    """An output that cannot be resumed."""

    def __init__(self, write: Callable[[bytes], None]) -> None:
        self.finish = self.start = write

    def write(self, records: Sequence[Record]) -> None:
        self.finish(b"".join([record.data for record in records]))


class _Remarks:
    """Shows the first errors as they come and the first notes at the end, and counts the rest."""

    def __init__(self, output: Output, meter: Meter) -> None:
        self._meter = meter
        self._errors_left: float = _REMARKS_SHOWN
        if output.format == "nodes":
            self._errors_left = math.inf  # Its records have no place for them.
        elif output.format == "table" and output.screen.terminal:
            self._errors_left = 0
        self._notes: list[str] = []
        self._more_notes = 0

    def add(self, record: Record) -> None:
        if record.trace:
            self._meter.clear()
            to_stderr(record.trace)
        if record.outcome == FAILED:
            if self._errors_left:
                self._errors_left -= 1
                self._meter.clear()
                complain(record.remark)
        elif record.remark and len(self._notes) < _REMARKS_SHOWN:
            self._notes.append(record.remark)
        elif record.remark:
            self._more_notes += 1

    def finish(self) -> None:
        for text in self._notes:
            note(text)
        if self._more_notes:
            more = counted(self._more_notes, "more query has", "more queries have")
            note(f"{more} notes. --format json holds them all.")


def run_batch(request: Request, graph: Graph) -> int:
    """Run a batch, and return its exit status. After a closed pipe, only written records count."""
    tally = Tally()
    try:
        _run(_as_begun(request), graph, tally)
    except (BrokenPipeError, ReaderGone):
        discard(sys.stdout)
    else:
        if not tally.queries:
            note("The seeds file holds no seeds.")
        if tally.failed:
            complain(f"{tally.failed:,} of {counted(tally.queries, 'query', 'queries')} failed.")
    if tally.failed:
        return FAILED_STATUS
    return MISSED_STATUS if request.strict and tally.missed else 0


def _as_begun(request: Request) -> Request:
    """A batch of an earlier lclust goes on at its ε for `ppr`, and with its search for `phi`."""
    query, begun = request.query, _begun_by_earlier_lclust(request)
    if begun and isinstance(query, PprQuery) and not (query.eps or query.tolerance):
        if "eps" not in begun:
            note(f"This batch began with --eps {EPS_WHEN_ABSENT:g} as its default, and keeps it.")
            query = dataclasses.replace(query, eps=EPS_WHEN_ABSENT)
    elif begun and isinstance(query, ClusterQuery) and query.peels_for_phi:
        note("This batch began before --phi improved its cuts by peeling, and goes on without.")
        query = query.changed(may_peel_for_phi=False)
    elif begun and isinstance(query, ClusterQuery) and query.phi and query.refine is False:
        query = query.changed(refine=None, may_peel_for_phi=False)
    return dataclasses.replace(request, query=query)


def _begun_by_earlier_lclust(request: Request) -> dict[str, Any]:
    """The options of the batch that is resumed, if its rules are older than today's."""
    options = begun_options(str(request.output.path)) if request.resume else {}
    is_earlier = options.get("command") == request.command and "rules" not in options
    return options if is_earlier else {}


def _has_new_rules(query: Query) -> bool:
    """Whether lclust 0.2 may have answered this query otherwise."""
    if isinstance(query, ClusterQuery):
        return query.peels_for_phi or not (query.phi or query.eps or query.rho)
    return isinstance(query, PprQuery) and not (query.eps or query.tolerance)


def _run(request: Request, graph: Graph, tally: Tally) -> None:
    output, form = request.output, request.format_for(graph)
    # Forked workers inherit this, which costs less than each setting it.
    threadpool_limits(1)
    recorder = Recorder(request.query, form, output, request.trace)
    seeds = request.seeds.read(graph, request.graph_file.encoding)
    with ExitStack() as stack:
        batch = stack.enter_context(Batch(graph, recorder, request.workers))
        sink = _open(request, graph, output.encode(form.head()), seeds, tally, stack)
        try:
            runs = batch.run(
                LiveFeed(seeds) if request.seeds.is_live else Feed(seeds, _RUN_SECONDS)
            )
            _write(request, graph, runs, sink, tally)
        except (KeyboardInterrupt, LclustError) as error:
            if request.journaled and not isinstance(error, InputError):
                error.add_note(f"The same command with --resume goes on with {output.path}.")
            raise


def _open(
    request: Request,
    graph: Graph,
    head: bytes,
    seeds: Iterator[Seeds],
    tally: Tally,
    stack: ExitStack,
) -> JournaledFile | _Stream:
    if not request.journaled:
        stream = _Stream(stack.enter_context(request.output.stream()))
        stream.start(head)
        return stream
    options, is_new = _chosen_options(request), _has_new_rules(request.query)
    is_mixed = is_new and bool(_begun_by_earlier_lclust(request))
    if is_new and not is_mixed:
        options["rules"] = RULES
    identity = Identity(graph.fingerprint(), request.seeds.identity(), options)
    file = JournaledFile(str(request.output.path), identity, stack)
    if request.resume:
        file.resume(head, seeds, tally)
    else:
        file.start(head)
    if tally.queries:
        note(f"Going on after the {counted(tally.queries, 'answer')} in {request.output.path}.")
    if tally.queries and is_mixed:
        note(
            f"An earlier lclust began this batch. From record {tally.queries + 1:,} on, the "
            "answers follow today's rules, which the changelog describes."
        )
    return file


def _chosen_options(request: Request) -> dict[str, Any]:
    """The options for the resume file. Without defaults, so later releases may add options."""
    query: Any = request.query
    values = (
        (f.name, getattr(query, f.name), f.default) for f in dataclasses.fields(query) if f.repr
    )
    chosen: dict[str, Any] = {
        name: value if isinstance(value, str | int | float) else str(value)
        for name, value, default in values
        if value != default
    }
    if isinstance(query, PprQuery):
        chosen["eps"] = query.eps
    return {"command": request.command, "format": request.output.format, **chosen}


def _write(
    request: Request,
    graph: Graph,
    runs: Iterator[list[Any]],
    sink: JournaledFile | _Stream,
    tally: Tally,
) -> None:
    output = request.output
    with Meter("Answering", "seeds") as meter, ExitStack() as stack:
        if output.target is None:
            stack.enter_context(stopping_with_reader())
        total = request.seeds.count(graph) if meter.visible else None
        remarks = _Remarks(output, meter)
        meter.update(tally.queries, total)
        for records in runs:
            if output.screen.terminal:
                meter.clear()
            sink.write(records)
            for record in records:
                tally.add(record.outcome, record.conductance)
                if record.remark or record.trace:
                    remarks.add(record)
            meter.update(tally.queries, total)
    sink.finish(output.encode(f"\n{batch_summary(tally)}\n" if output.format == "table" else ""))
    remarks.finish()
