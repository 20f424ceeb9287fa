"""`lclust refine`."""

import click

from lclust.api.refine import refine
from lclust.cli.console import note
from lclust.cli.loading import GraphFile
from lclust.cli.options import FILE, graph_options, output_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths
from lclust.core.errors import InputError
from lclust.core.graph import Graph
from lclust.core.labels import Label
from lclust.core.seeds import UnreadableSeeds, as_labels
from lclust.io.formats.seed_files import read_seeds
from lclust.report.cells import node_lines
from lclust.report.records import refined_record
from lclust.report.tables import CUT_COLUMNS, cut_figures, draw_refined


@click.command("refine", short_help="Score your own set of nodes, and improve it by flow.")
@click.option("--set", "path", required=True, metavar="F", type=FILE, help="The set's labels.")
@click.option("--seed", metavar="LABEL", multiple=True, help="A member that must stay. May repeat.")
@click.option("--grow", is_flag=True, help="Let nodes nearby join.")
@output_options("nodes")
@graph_options
def command(
    path: str, seed: tuple[str, ...], grow: bool, output: Output, graph_file: GraphFile
) -> None:
    """Score a set of nodes, such as one part of a partition, and lower its conductance.

    The file has a label a line, or several; - is standard input. With no --seed, the answer is the
    subset of least conductance (MQI). The conductance never rises.

    \b
    Examples:
      lclust refine graph.txt --set part.txt
      lclust refine graph.txt --set part.txt --seed 5 --grow --format nodes
    """
    check_paths({**graph_file.inputs, "the set": path}, {"--output": output.path})
    graph = graph_file.load()
    members = _read_set(path, graph, graph_file.encoding)
    result = refine(graph, members, seeds=list(seed) or None, grow=grow)
    for text in result.notes:
        note(text)
    if output.format == "nodes":
        return output.write(node_lines(result.nodes))
    return output.show(
        record=refined_record(result),
        header=("rank", "node", *CUT_COLUMNS),
        rows=([rank, node, *cut_figures(result)] for rank, node in enumerate(result.nodes, 1)),
        draw=lambda page: draw_refined(page, result),
    )


def _read_set(path: str, graph: Graph, encoding: str | None) -> list[Label]:
    lines = []
    for line in read_seeds(path, graph, encoding=encoding, note=note):
        if isinstance(line, UnreadableSeeds):
            raise InputError(f"{path}: {line.reason}")
        lines.append(list(as_labels(graph, line)))
    members = [label for line in lines for label in line]
    if len(lines) > 2 and {len(line) for line in lines} == {2} and len(set(members)) < len(members):
        raise InputError(
            f"{path} has two fields a line, as a partition or an edge list does. "
            "Give the labels of one set."
        )
    return members
