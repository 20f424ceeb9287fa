"""`lclust convert`."""

import os
import re

import click

from lclust.cli.loading import GraphFile, metered
from lclust.cli.options import FILE, Option, directed_graph_options, output_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths, is_regular, is_stdout
from lclust.core.errors import ParameterError
from lclust.core.workspace import Workspace
from lclust.io.formats.lcg import write_graph
from lclust.io.paging import usable_memory

_SIZE = re.compile(r"(\d{1,15}(?:\.\d*)?) ?([KMGT]?)(?:i?B)?", re.IGNORECASE)


def _parse_size(context: click.Context, parameter: click.Parameter, text: str | None) -> float:
    if text is None:
        return usable_memory() / 2  # The rest is for what is kept for each node.
    size = _SIZE.fullmatch(text)
    memory = float(size[1]) * 1024.0 ** "BKMGT".index(size[2].upper() or "B") if size else 0
    # A bare 500 or 4 more likely lacks its unit than means so few bytes.
    if memory < 1024:
        raise click.BadParameter(f"{text!r} is not a size such as 500M or 4G.")
    return memory


@click.command("convert", short_help="A binary graph that opens at once.")
@click.option(
    "--memory",
    cls=Option,
    metavar="SIZE",
    callback=_parse_size,
    help="A bound such as 500M or 4G on the memory for edges. The rest goes to temporary files "
    "beside OUT.lcg (default half of the available memory).",
)
@output_options()
@directed_graph_options
@click.argument("out", metavar="OUT.lcg", type=FILE)
def command(graph_file: GraphFile, out: str, memory: float, output: Output) -> None:
    """Save a graph as a binary file.

    Every command maps an .lcg file into memory, so a query reads only the part that it touches.

    \b
    Examples:
      lclust convert graph.txt graph.lcg
      zcat edges-*.gz | lclust convert - graph.lcg --memory 4G
    """
    check_paths(graph_file.inputs, {"OUT": out, "--output": output.path})
    if is_stdout(out) or (is_regular(out) and not out.lower().endswith(".lcg")):
        raise ParameterError(f"convert writes only binary graphs: name an .lcg file, not {out}.")
    folder = os.path.dirname(os.path.realpath(out)) if is_regular(out) else None
    with Workspace(memory, folder).entered():
        graph = graph_file.load(mention_convert=False)
        with metered():
            write_graph(graph, out)
    record = {
        "file": out,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "bytes": os.path.getsize(out),
    }
    header, rows = list(record), [list(record.values())]
    output.show(record=record, header=header, rows=rows, draw=lambda page: page.table(header, rows))
