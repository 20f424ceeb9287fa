"""The command line. Each command is a module, imported only when it is asked for."""

from lclust.cli.group import cli, main

__all__ = ["cli", "main"]
