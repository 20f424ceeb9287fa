"""`lclust info`."""

from dataclasses import asdict

import click

from lclust.analysis.survey import info
from lclust.cli.console import note
from lclust.cli.loading import GraphFile
from lclust.cli.options import directed_graph_options, output_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths
from lclust.report.tables import draw_info


@click.command("info", short_help="What was read, and how.")
@output_options()
@directed_graph_options
def command(graph_file: GraphFile, output: Output) -> None:
    """Show a graph's figures, and what was decided in reading it.

    An .lcg file is also checked against its checksum.

    \b
    Examples:
      lclust info graph.txt
      lclust info graph.txt --no-header --columns 1,2 --format json
    """
    check_paths(graph_file.inputs, {"--output": output.path})
    survey = info(graph_file.load(notes=False))
    for text in survey.notes:
        note(text)
    record = asdict(survey)
    decisions = "; ".join(f"{name}: {value}" for name, value in survey.decisions.items())
    row = {**record, "decisions": decisions, "notes": " ".join(survey.notes)}
    del row["hubs"], row["directed"]  # TSV and CSV keep their columns.
    output.show(
        record=record,
        header=list(row),
        rows=[list(row.values())],
        draw=lambda page: draw_info(page, survey),
    )
