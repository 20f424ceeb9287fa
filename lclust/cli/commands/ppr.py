"""`lclust ppr`."""

from functools import partial
from typing import Any

import click

from lclust.api.vectors import PprQuery
from lclust.cli.options import TOP, declare, directed_graph_options, query_options, seed_options
from lclust.cli.request import EXCLUDE_SEEDS, Request, running_options
from lclust.cli.run import run


@click.command("ppr", short_help="An approximate personalized PageRank vector.")
@seed_options
@query_options(
    PprQuery,
    declare("--eps", "The error allowed for each unit of degree.", "E", type=float),
    declare("--tolerance", "In place of --eps: the most total error.", "T", type=float),
    TOP,
    EXCLUDE_SEEDS,
)
@partial(running_options, reading=directed_graph_options)
def command(**asked: Any) -> int:
    """Compute the personalized PageRank vector p of a seed.

    At each node, p is at most the true value and within eps times the degree of it. A certificate,
    recomputed from the vector, checks this. By default eps falls from 1e-4 until the leading
    entries (--top, or 20) are sure of their ranks.

    With --directed the walk follows the edges, and returns from a dead end to the seeds. Then only
    the total error is bounded.

    \b
    Examples:
      lclust ppr graph.txt --seed 5
      lclust ppr graph.txt --seed-set known.txt --exclude-seeds --top 50
      lclust ppr citations.txt --directed --seed 5
      lclust ppr graph.txt --seed-weights scores.tsv --tolerance 1e-6
      lclust ppr graph.txt --seed 5 --alpha 1e-6 --eps 1e-5 --format tsv
      lclust ppr graph.txt --all-seeds --top 32 --format json -o vectors.jsonl
    """
    return run(Request("ppr", **asked))
