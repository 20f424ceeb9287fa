"""`lclust refine`."""

import click

from lclust.api.refine import refine
from lclust.cli.console import note
from lclust.cli.loading import GraphFile
from lclust.cli.options import FILE, graph_options, output_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths
from lclust.io.formats.seed_files import read_node_list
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
    members = read_node_list(path, graph.labels, graph_file.encoding, note)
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
