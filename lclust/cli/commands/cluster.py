"""`lclust cluster`."""

import math
from typing import Any

import click

from lclust.api.cluster import ClusterQuery, Examples
from lclust.cli.console import note
from lclust.cli.options import (
    FILE,
    Decorator,
    Heading,
    Option,
    declare,
    query_options,
    seed_options,
    under,
)
from lclust.cli.request import Request, running_options
from lclust.cli.run import run
from lclust.core.errors import ParameterError
from lclust.core.graph import Graph
from lclust.core.parameters import CLUSTER_METHODS, EVOLVING_SETS
from lclust.core.results import ClusterResult
from lclust.core.wording import counted
from lclust.io.formats.truth import TRUTH_FORMATS, read_truth

cluster_options = query_options(
    ClusterQuery,
    declare("--phi", "The target conductance, between 0 and 1.", "P", type=float),
    declare("--size", "A guess of the cluster's number of nodes.", "N", type=int),
    declare("--like", "Known communities of the kind that you want.", "F", type=FILE),
    declare("--min-size", "The cluster has at least this many nodes.", "N", type=int),
    declare("--max-size", "The cluster has at most this many nodes.", "N", type=int),
    declare("--alternative", "Give the N-th of the other good cuts instead.", "N", type=int),
    *under(
        Heading.TUNING,
        declare(
            "--refine/--no-refine",
            "Also improve the cut by maximum flow; or give the sweep's cut as it is.",
            default=None,
        ),
        declare("--refine-grow", "As --refine, but nodes nearby may join."),
        declare("--volume", "A guess of the cluster's volume, to start from.", "K", type=float),
        declare("--max-volume", "A bound on the cluster's volume.", "K", type=float),
        declare("--eps", "Sweep one PageRank vector at this eps; no search.", "E", type=float),
        declare(
            "--rho", "Sweep one l1-regularized vector at this rho; no search.", "R", type=float
        ),
    ),
    alpha="derived by default",
    methods=CLUSTER_METHODS,
)
"""The options of a clustering, as `query: ClusterQuery`."""


def truth_format_option(file: str) -> Decorator:
    return click.option(
        "--truth-format",
        cls=Option,
        heading=Heading.TUNING,
        metavar="NAME",
        type=click.Choice(TRUTH_FORMATS),
        help=f"The form of {file}, if not detected: communities (one a line) or pairs (a node and "
        "its group).",
    )


def check_truth_format(query: ClusterQuery, truth_format: str | None) -> None:
    if truth_format is not None and query.like is None:
        raise ParameterError("--truth-format says how to read --like. Add --like F, or drop it.")


def like_path(query: ClusterQuery) -> str | None:
    return None if query.like is None else str(query.like)


def with_examples(
    query: ClusterQuery, graph: Graph, encoding: str | None, truth_format: str | None = None
) -> ClusterQuery:
    """The query with its --like file read."""
    if (path := like_path(query)) is None:
        return query
    examples = read_truth(path, graph, truth_format=truth_format, encoding=encoding)
    return query.changed(like=examples).for_graph(graph)


@click.command("cluster", short_help="A low-conductance set around a seed.")
@seed_options
@cluster_options
@truth_format_option("--like")
@click.option(
    "--strict",
    cls=Option,
    heading=Heading.OUTPUT,
    is_flag=True,
    help="Exit with status 3 when --phi is missed.",
)
@click.option(
    "--plot",
    cls=Option,
    heading=Heading.OUTPUT,
    metavar="F",
    type=FILE,
    help="Draw the cluster to a PNG, SVG or PDF file.",
)
@click.option(
    "--subgraph",
    cls=Option,
    heading=Heading.OUTPUT,
    metavar="F",
    type=FILE,
    help="Write its edges as an edge list or GraphML.",
)
@running_options
def command(
    query: ClusterQuery,
    truth_format: str | None,
    plot: str | None,
    subgraph: str | None,
    **asked: Any,
) -> int:
    """Find a set of low conductance that holds the seed.

    With --phi, search outward until a cut meets that target. Without it, pick the scale at which
    the seed's community stands out. One seed cannot tell which of its nested communities you mean:
    a few seeds, a --size or the examples of --like can.

    \b
    Examples:
      lclust cluster graph.txt --seed 5
      lclust cluster graph.txt --seed-set genes.txt
      lclust cluster graph.txt --seed 5 --size 40
      lclust cluster graph.txt --seed 5 --like communities.txt
      lclust cluster graph.txt --seed 5 --phi 0.1 --format nodes
      lclust cluster graph.txt --seeds-file seeds.txt --format json -o out.jsonl
    """
    if query.method == EVOLVING_SETS:
        query = query.changed(random_seed=asked["seeds"].random_seed or None)
    check_truth_format(query, truth_format)
    request = Request("cluster", query, **asked)
    if request.strict and query.phi is None:
        raise ParameterError("--strict needs a target to hold to. Add --phi P.")
    if plot is not None:
        from lclust.report import plot as plots

        plots.check_target(plot)
    if subgraph is not None:
        from lclust.report import subgraph as subgraphs

        subgraphs.check_target(subgraph)

    def write_files(graph: Graph, result: ClusterResult) -> None:
        if subgraph is not None:
            for text in subgraphs.write_subgraph(graph, result, subgraph):
                note(text)
        if plot is not None:
            plots.plot_cluster(graph, result, plot)

    def prepare(graph: Graph) -> ClusterQuery:
        ready = with_examples(query, graph, request.graph_file.encoding, truth_format)
        if isinstance(ready.like, Examples) and request.output.format == "table":
            # So that a misread file shows.
            examples = counted(ready.like.count, "example")
            note(f"Read {examples}, with a typical size of {math.exp(ready.like.prior.mean):,.0f}.")
        return ready

    files, inputs = {"--plot": plot, "--subgraph": subgraph}, {"the examples": like_path(query)}
    return run(request, files, write_files, inputs=inputs, prepare=prepare)
