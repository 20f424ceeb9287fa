"""`lclust convert`."""

import os

import click

from lclust.cli.loading import GraphFile
from lclust.cli.options import FILE, directed_graph_options, output_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths, is_regular, is_stdout
from lclust.core.errors import ParameterError
from lclust.io.formats.lcg import write_graph


@click.command("convert", short_help="A binary graph that opens at once.")
@output_options()
@directed_graph_options
@click.argument("out", metavar="OUT.lcg", type=FILE)
def command(graph_file: GraphFile, out: str, output: Output) -> None:
    """Save a graph as a binary file.

    Every command maps an .lcg file into memory, so a query reads only the part that it touches.

    \b
    Example:
      lclust convert graph.txt graph.lcg
    """
    check_paths(graph_file.inputs, {"OUT": out, "--output": output.path})
    if is_stdout(out) or (is_regular(out) and not out.lower().endswith(".lcg")):
        raise ParameterError(f"convert writes only binary graphs: name an .lcg file, not {out}.")
    graph = graph_file.load(mention_convert=False)
    write_graph(graph, out)
    record = {
        "file": out,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "bytes": os.path.getsize(out),
    }
    header, rows = list(record), [list(record.values())]
    output.show(record=record, header=header, rows=rows, draw=lambda page: page.table(header, rows))
