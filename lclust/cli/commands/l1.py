"""`lclust l1`."""

from typing import Any

import click

from lclust.api.vectors import L1Query
from lclust.cli.options import TOP, declare, query_options, seed_options
from lclust.cli.request import EXCLUDE_SEEDS, Request, running_options
from lclust.cli.run import run
from lclust.core.parameters import L1_METHODS


@click.command("l1", short_help="The l1-regularized PageRank vector.")
@seed_options
@query_options(
    L1Query,
    declare("--rho", "The weight of the l1 penalty (default 1e-4).", "R", type=float),
    declare("--xi", "The objective's tolerance (default: scales with alpha rho).", "X", type=float),
    declare("--exact", "The minimizer itself, to rounding."),
    TOP,
    EXCLUDE_SEEDS,
    methods=L1_METHODS,
)
@running_options
def command(**asked: Any) -> int:
    """Compute the l1-regularized PageRank vector of a seed.

    Its objective is within xi of the least, and the volume of its support is at most 1/rho.

    \b
    Examples:
      lclust l1 graph.txt --seed 5 --rho 1e-4
      lclust l1 graph.txt --seed 5 --rho 1e-3 --exact --format json
      lclust l1 graph.txt --seed 5 --alpha 1e-4 --method fista --trace
    """
    return run(Request("l1", **asked))
