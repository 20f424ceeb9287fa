import json
from dataclasses import dataclass

import pytest
from click.testing import CliRunner

from lclust.cli.group import cli


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def lclust(tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder: `lclust("info", path).out`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=None):
        result = CliRunner().invoke(cli, list(map(str, arguments)), stdin, catch_exceptions=False)
        return Run(result.exit_code, result.stdout_bytes.decode(), result.stderr)

    return run
