"""The `lclust` command: finds its subcommands, and turns errors into sentences and statuses."""

from __future__ import annotations

import importlib
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from lclust._version import __version__
from lclust.cli import INTERRUPTED_STATUS
from lclust.cli.console import complain, note
from lclust.core.errors import LclustError, ParameterError
from lclust.core.wording import spelling
from lclust.io.writing import discard
from lclust.report.cells import visible_lines

# Each is a module of `commands`.
COMMANDS = (
    "cluster",
    "communities",
    "refine",
    "ppr",
    "l1",
    "info",
    "convert",
    "evaluate",
    "profile",
)


class _SectionedCommand(click.Command):
    """A command whose `--help` lists its options under their headings."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from lclust.cli.options import Heading  # It loads NumPy, which `--version` does without.

        options = [own for own in self.get_params(ctx) if isinstance(own, click.Option)]
        for heading in Heading:
            rows = [
                row
                for own in options
                if getattr(own, "heading", Heading.EVERYDAY) is heading
                and (row := own.get_help_record(ctx))
            ]
            if rows:
                with formatter.section(heading.value):
                    formatter.write_dl(rows)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"lclust.cli.commands.{cmd_name}").command
        command.__class__ = _SectionedCommand  # So that no command has to ask for it.
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with spelling(flags=True), _warnings_as_notes():
                status = super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except BrokenPipeError:
            discard(sys.stdout)
            status = 0
        except ParameterError as error:
            raise click.UsageError(visible_lines(str(error))) from None
        except (Exception, KeyboardInterrupt) as error:
            if os.environ.get("LCLUST_TRACEBACK"):
                raise
            complain(_sentence(error))
            for text in getattr(error, "__notes__", ()):
                note(text)
            status = INTERRUPTED_STATUS if isinstance(error, KeyboardInterrupt) else 1
        ctx.exit(status or 0)


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Show warnings as notes, without the line of source that Python adds."""
    usual = warnings.showwarning
    warnings.showwarning = lambda message, *_, **__: note(str(message))
    try:
        yield
    finally:
        warnings.showwarning = usual


def _sentence(error: BaseException) -> str:
    if isinstance(error, LclustError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted."
    if isinstance(error, MemoryError):
        return (
            "Out of memory. If the graph is large, run `lclust convert` once: it works in bounded "
            "memory, and its .lcg file is mapped and not read. Otherwise ask for less."
        )
    return f"lclust failed unexpectedly ({error!r}). LCLUST_TRACEBACK=1 shows where."


@click.group("lclust", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="lclust %(version)s")
def cli() -> None:
    """Local graph clustering and personalized PageRank, with a checked guarantee.

    GRAPH is an edge list or other graph file, or - for standard input.

    \b
    Example:
      lclust cluster graph.txt --seed 5 --phi 0.1
    """
