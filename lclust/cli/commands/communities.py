"""`lclust communities`."""

from dataclasses import asdict

import click

from lclust.analysis.communities import check_seed_choice, communities
from lclust.api.cluster import ClusterQuery
from lclust.batch.runner import Workers
from lclust.cli.commands.cluster import (
    check_truth_format,
    cluster_options,
    like_path,
    truth_format_option,
    with_examples,
)
from lclust.cli.console import note
from lclust.cli.loading import GraphFile
from lclust.cli.options import FILE, graph_options, output_options, worker_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths
from lclust.cli.progress import Meter
from lclust.cli.sample_options import report_outcome, sample_options
from lclust.io.formats.seed_files import read_seeds
from lclust.report.cells import words
from lclust.report.communities import COLUMNS, cover_record, cover_rows, draw_cover


@click.command("communities", short_help="The distinct clusters around many seeds, or all nodes.")
@click.option("--seeds-file", metavar="F", type=FILE, help="One query a line, not every node.")
@sample_options("nodes to draw as seeds", "every node")
@cluster_options
@truth_format_option("--like")
@output_options("nodes")
@worker_options
@graph_options
def command(
    seeds_file: str | None,
    sample: int | None,
    random_seed: int | None,
    query: ClusterQuery,
    truth_format: str | None,
    output: Output,
    workers: Workers,
    graph_file: GraphFile,
) -> int:
    """Run `cluster` from many seeds, merge the near-duplicates, and list the distinct communities.

    With no seeds given it covers the graph, and skips the nodes whose community is settled.
    Communities may overlap. --format nodes gives one a line, which --truth and --like read.

    \b
    Examples:
      lclust communities graph.txt
      lclust communities graph.txt --size 50 --format nodes -o communities.txt
      lclust communities graph.txt --seeds-file genes.txt --format json
    """
    check_seed_choice(query, seeds_file is not None, sample, random_seed)
    check_truth_format(query, truth_format)
    inputs = {**graph_file.inputs, "the seeds file": seeds_file, "the examples": like_path(query)}
    check_paths(inputs, {"--output": output.path})
    graph, encoding = graph_file.load(), graph_file.encoding
    options = with_examples(query, graph, encoding, truth_format).keywords()
    options |= {"sample": sample, "random_seed": random_seed, **asdict(workers)}
    if seeds_file is not None:
        options["seeds"] = list(read_seeds(seeds_file, graph, encoding=encoding, note=note))
    with Meter("Clustering", "seeds") as meter:
        cover = communities(graph, progress=meter.update, **options)
    if output.format == "nodes":
        output.write("".join(words(community.nodes) + "\n" for community in cover.communities))
    else:
        output.show(
            record=cover_record(cover),
            header=COLUMNS,
            rows=cover_rows(cover),
            draw=lambda page: draw_cover(page, cover),
        )
    return report_outcome(cover.notes, cover.failures)
