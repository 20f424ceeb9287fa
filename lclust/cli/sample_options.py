"""What `communities`, `evaluate` and `profile` share: a sample of seeds, and its failures."""

import click

from lclust.batch.work import Failure
from lclust.cli.console import complain, note
from lclust.cli.options import Command, Decorator
from lclust.cli.request import FAILED_STATUS
from lclust.report.cells import seed_line

_FAILURES_SHOWN = 5


def sample_options(what: str, default: int | str) -> Decorator:
    def decorate(command: Command) -> Command:
        for flag, text in (
            ("--random-seed", "Draw another sample (default 0)."),
            ("--sample", f"The number of {what} (default {default})."),
        ):
            command = click.option(flag, metavar="N", type=int, help=text)(command)
        return command

    return decorate


def report_outcome(notes: list[str], failures: list[Failure]) -> int:
    """Write to standard error, and return the exit status."""
    for text in notes:
        note(text)
    for failure in failures[:_FAILURES_SHOWN]:
        complain(f"{seed_line(failure.seeds)}: {failure.error}")
    if len(failures) > _FAILURES_SHOWN:
        note(f"{len(failures):,} queries failed in all. --format json lists them.")
    return FAILED_STATUS if failures else 0
