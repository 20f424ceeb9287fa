"""`lclust profile`."""

from contextlib import suppress
from dataclasses import asdict

import click
from click.core import ParameterSource

from lclust.analysis.ncp import DEFAULT_ALPHA, DEFAULT_SAMPLE, ProfileQuery, profile
from lclust.batch.runner import Workers
from lclust.cli.loading import GraphFile
from lclust.cli.options import FILE, bundle, declare, graph_options, output_options, worker_options
from lclust.cli.output import Output
from lclust.cli.paths import check_paths
from lclust.cli.progress import Meter
from lclust.cli.sample_options import report_outcome, sample_options
from lclust.core.parameters import check_sample
from lclust.report.plot import check_target, plot_profile
from lclust.report.profile import COLUMNS, draw_profile, profile_rows

_profile_options = bundle(
    "query",
    ProfileQuery,
    declare("--max-volume", "A bound on each set's volume.", "K", type=float),
    declare(
        "--alpha", f"Teleport probability, non-lazy (default {DEFAULT_ALPHA}).", "A", type=float
    ),
    declare("--lazy", "Read --alpha as the lazy walk's."),
)


@click.command("profile", short_help="The best conductance found at each size.")
@sample_options("seeds", DEFAULT_SAMPLE)
@_profile_options
@click.option("--plot", metavar="F", type=FILE, help="Draw the profile to a PNG, SVG or PDF file.")
@output_options()
@worker_options
@graph_options
def command(
    sample: int | None,
    random_seed: int | None,
    query: ProfileQuery,
    plot: str | None,
    output: Output,
    workers: Workers,
    graph_file: GraphFile,
) -> int:
    """Sweep from random seeds at many scales, and show the least conductance at each size.

    This network community profile tells which --phi is realistic. Each point comes with the seed
    and the options from which `cluster` finds it again.

    \b
    Examples:
      lclust profile graph.txt
      lclust profile graph.txt --sample 1000 --plot profile.png --format csv
    """
    check_sample(sample, random_seed)
    if plot is not None:
        check_target(plot)
    check_paths(graph_file.inputs, {"--output": output.path, "--plot": plot})
    graph = graph_file.load()
    with Meter("Profiling", "seeds") as meter:
        options = {**asdict(workers), **asdict(query)}
        found = profile(
            graph, sample=sample, random_seed=random_seed, progress=meter.update, **options
        )
    # That `head` has seen enough is no reason to leave out the plot.
    with suppress(BrokenPipeError):
        output.show(
            record=asdict(found),
            header=COLUMNS,
            rows=profile_rows(found),
            draw=lambda page: draw_profile(page, found, _arguments(graph_file)),
        )
    if plot is not None:
        plot_profile(found, plot)
    return report_outcome(found.notes, found.failures)


def _arguments(graph_file: GraphFile) -> list[str]:
    """The graph and its reading options, as they were typed."""
    context, words = click.get_current_context(), [graph_file.path]
    for name, value in graph_file.options.items():
        if context.get_parameter_source(name) is ParameterSource.COMMANDLINE:
            flag = f"--{'no-' if value is False else ''}{name.replace('_', '-')}"
            words += [flag] if isinstance(value, bool) else [flag, str(value)]
    return words
