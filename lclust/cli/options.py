"""The options that commands share. Each decorator hands its command one checked object."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, TypeAlias

import click

from lclust.batch.runner import Workers
from lclust.cli.loading import GraphFile
from lclust.cli.output import Output
from lclust.cli.seed_source import SeedSource
from lclust.core.parameters import METHODS, SOLVERS
from lclust.io import INPUT_FORMATS

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

# The commands check files themselves, for status 1; this type gives the shell its completions.
FILE = click.Path(readable=False, allow_dash=True)


class Heading(Enum):
    """The sections of `--help`, in order. An option with no heading stands under the first."""

    EVERYDAY = "Options"
    SEEDS = "Other ways to give seeds"
    TUNING = "Tuning"
    OUTPUT = "Output"
    BATCH = "Batches"
    MEANING = "What the graph means"
    LAYOUT = "If the graph's file is misread"


class Option(click.Option):
    """An option with a heading. With click's decorator, give `cls=Option, heading=…`."""

    def __init__(self, *names: Any, heading: Heading = Heading.EVERYDAY, **settings: Any) -> None:
        super().__init__(*names, **settings)
        self.heading = heading


def bundle(name: str, build: Callable[..., object], *parameters: click.Parameter) -> Decorator:
    """Adds `parameters` to a command, which receives `build(**their values)` as `name`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def bundled(**values: Any) -> Any:
            own = {str(p.name): values.pop(str(p.name)) for p in parameters}
            return command(**values, **{name: build(**own)})

        # Where click's own decorators collect parameters, last first.
        collected = [*getattr(command, "__click_params__", []), *reversed(parameters)]
        bundled.__click_params__ = collected  # type: ignore[attr-defined]
        return bundled

    return decorate


def declare(flag: str, help: str, metavar: str | None = None, **settings: Any) -> Option:
    """An option that takes a value if it has a metavar or a type, and is a flag otherwise."""
    if metavar is None and "type" not in settings:
        settings["is_flag"] = True
    return Option(flag.split(), help=help, metavar=metavar, **settings)


def under(heading: Heading, *options: Option) -> tuple[Option, ...]:
    """The options, to be listed under this heading of `--help`."""
    for own in options:
        own.heading = heading
    return options


def choice(flag: str, help: str, choices: Sequence[str], **settings: Any) -> Option:
    """An option with one of a few values, the first by default."""
    settings.setdefault("default", choices[0])
    default = f" (default {settings['default']})" if settings["default"] else ""
    listed = f"{help}: {', '.join(choices)}{default}."
    return declare(flag, listed, "NAME", type=click.Choice(choices), **settings)


def _graph_file(graph: str, **options: Any) -> GraphFile:
    return GraphFile(graph, options)


_MEANING = under(
    Heading.MEANING,
    declare("--weight", "The column or edge attribute that holds the weight.", "NAME"),
    declare("--distance", "As --weight, but the smaller, the stronger the edge.", "NAME"),
    declare("--unweighted", "Ignore the weights."),
    declare("--min-weight", "Drop the edges lighter than W, negative ones too.", "W", type=float),
    choice("--duplicates", "The weight of a repeated edge", ("max", "sum")),
    declare("--bipartite", "The two ends are different kinds of node."),
    declare("--names", "Rename the nodes: labels and names, or a name a line.", "F", type=FILE),
    declare(
        "--node-attribute", "The node attribute, or column of --names, with the names.", "NAME"
    ),
    declare("--exclude", "Leave out the nodes that F lists, and their edges.", "F", type=FILE),
    declare("--skip-incomplete", "Leave out the rows that lack an end or their weight."),
)
_LAYOUT = under(
    Heading.LAYOUT,
    choice("--input-format", "The graph's format, if not detected", INPUT_FORMATS, default=None),
    declare("--delimiter", "What separates the columns, such as ',' or tab.", "CHAR"),
    declare("--header/--no-header", "Whether the first row names the columns.", default=None),
    declare("--columns", "The two ends and the weight, by name or number from 1.", "U,V[,W]"),
    declare("--sheet", "The workbook's sheet that holds the edges.", "NAME"),
    declare("--encoding", "The text encoding, such as utf-16 or cp1252.", "NAME"),
)
_GRAPH = click.Argument(["graph"], type=FILE)
_DIRECTED = declare(
    "--directed", "An edge leads from its first end to its second.", heading=Heading.MEANING
)

graph_options = bundle("graph_file", _graph_file, _GRAPH, *_MEANING, *_LAYOUT)
"""GRAPH and the reading options, as `graph_file: GraphFile`."""
directed_graph_options = bundle("graph_file", _graph_file, _GRAPH, _DIRECTED, *_MEANING, *_LAYOUT)
"""`graph_options` with `--directed`."""


def output_options(*more_formats: str) -> Decorator:
    """`--format` and `--output`, as `output: Output`."""
    return bundle(
        "output",
        Output.of,
        *under(
            Heading.OUTPUT,
            choice("--format", "The result's form", ("table", "json", "tsv", "csv", *more_formats)),
            declare("-o --output", "Write to F, not to standard output.", "F", type=FILE),
        ),
    )


seed_options = bundle(
    "seeds",
    SeedSource,
    declare("--seed", "A node as the file spells it. Repeat for a set.", "LABEL", multiple=True),
    declare("--seed-set", "A set of seeds: a label a line, or a table of nodes.", "F", type=FILE),
    *under(
        Heading.SEEDS,
        declare("--seed-weights", "A weighted set: a label and its weight a line.", "F", type=FILE),
        declare("--score", "The column of --seed-weights that holds the weights.", "NAME"),
        declare("--seeds-file", "A batch: one query a line, - for standard input.", "F", type=FILE),
        declare("--all-seeds", "A batch: every node that has an edge."),
        declare("--sample", "A batch: N different nodes at random.", "N", type=int),
        declare("--random-seed", "Draw other random numbers (default 0).", "N", type=int),
    ),
)
"""The ways to choose seeds, as `seeds: SeedSource`."""


def _workers(jobs: int | None, scheduler: str | None) -> Workers:
    if scheduler is not None:
        import logging

        # Dask logs tracebacks for what lclust reports in a sentence.
        logging.disable()
    return Workers(jobs, scheduler)


worker_options = bundle(
    "workers",
    _workers,
    *under(
        Heading.BATCH,
        declare("-j --jobs", "A batch's processes (default: the usable cores).", "N", type=int),
        declare("--scheduler", "Run a batch on Dask: tcp://HOST:PORT, or a scheduler file.", "URL"),
    ),
)
"""`--jobs` and `--scheduler`, as `workers: Workers`."""


def query_options(
    query: Callable[..., object],
    *own: click.Option,
    alpha: str = "default 0.1",
    methods: Sequence[str] = METHODS,
) -> Decorator:
    """A query's `own` options and those of every query, as `query`."""
    return bundle(
        "query",
        lambda **values: query(**{k: v for k, v in values.items() if v is not None}),
        *own,
        *under(
            Heading.TUNING,
            declare("--alpha", f"Teleport probability, non-lazy ({alpha}).", "A", type=float),
            declare("--lazy", "Read --alpha as the lazy walk's."),
            choice("--method", "The algorithm", methods, default="active-set"),
            choice("--solver", "The linear solver", SOLVERS, default="auto"),
        ),
        declare(
            "--skip-unknown",
            "Leave out a set's seeds that are unknown or have no edges.",
            heading=Heading.SEEDS,
        ),
    )


TOP = declare("--top", "Keep the N largest entries (a table shows 20).", "N", type=int)
