"""`lclust evaluate`."""

from dataclasses import asdict

import click

from lclust.analysis.evaluation import DEFAULT_SAMPLE, check_choices, evaluate
from lclust.api.cluster import ClusterQuery
from lclust.batch.runner import Workers
from lclust.cli.commands.cluster import (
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
from lclust.io.formats.truth import read_truth
from lclust.report.evaluation import COLUMNS, draw_evaluation, evaluation_rows


@click.command("evaluate", short_help="Clusters scored against known communities.")
@click.option("--truth", required=True, metavar="F", type=FILE, help="The known communities.")
@truth_format_option("--truth")
@click.option("--seeds-file", metavar="F", type=FILE, help="One query a line, not a sample.")
@sample_options("members to draw as seeds", DEFAULT_SAMPLE)
@click.option(
    "--examples",
    metavar="N",
    type=int,
    help="Take N of the communities as --like, and score the others.",
)
@cluster_options
@output_options()
@worker_options
@graph_options
def command(
    truth: str,
    truth_format: str | None,
    seeds_file: str | None,
    sample: int | None,
    random_seed: int | None,
    examples: int | None,
    query: ClusterQuery,
    output: Output,
    workers: Workers,
    graph_file: GraphFile,
) -> int:
    """Run `cluster` from members of known communities, and score what it finds.

    Each cluster is scored against the community of its seed; of several, against the one that it
    matches best. The clustering never sees the communities that are scored.

    \b
    Examples:
      lclust evaluate graph.txt --truth communities.txt --phi 0.2
      lclust evaluate graph.txt --truth communities.txt --examples 10
      lclust evaluate graph.txt --truth groups.csv --seeds-file seeds.txt
    """
    check_choices(query, seeds_file is not None, sample, examples, random_seed)
    inputs = {**graph_file.inputs, "the truth file": truth, "the seeds file": seeds_file}
    check_paths({**inputs, "the examples": like_path(query)}, {"--output": output.path})
    graph, encoding = graph_file.load(), graph_file.encoding
    known = read_truth(truth, graph, truth_format=truth_format, encoding=encoding)
    options = {**with_examples(query, graph, encoding).keywords(), "random_seed": random_seed}
    seeds = None
    if seeds_file is not None:
        seeds = list(read_seeds(seeds_file, graph, encoding=encoding, note=note))
    with Meter("Evaluating", "seeds") as meter:
        evaluation = evaluate(
            graph,
            known,
            seeds=seeds,
            sample=sample,
            examples=examples,
            progress=meter.update,
            **asdict(workers),
            **options,
        )
    output.show(
        record=asdict(evaluation),
        header=COLUMNS,
        rows=evaluation_rows(evaluation),
        draw=lambda page: draw_evaluation(page, evaluation),
    )
    return report_outcome(evaluation.notes, evaluation.failures)
