"""Where a command's seeds come from."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from lclust.batch.sampling import all_seeds, sample_seeds, seed_count
from lclust.cli.console import note
from lclust.cli.paths import is_regular
from lclust.core.errors import InputError, ParameterError
from lclust.core.graph import Graph
from lclust.core.parameters import check_sample
from lclust.core.seeds import Seeds
from lclust.core.wording import counted
from lclust.io.formats.seed_files import read_node_list, read_seed_weights, read_seeds
from lclust.io.text.streams import Readable, open_input


@dataclass(frozen=True)
class SeedSource:
    seed: tuple[str, ...]
    seed_set: str | None
    seed_weights: str | None
    score: str | None
    seeds_file: str | None
    all_seeds: bool
    sample: int | None
    random_seed: int | None

    def __post_init__(self) -> None:
        ways = {
            "--seed": bool(self.seed),
            "--seed-set": self.seed_set is not None,
            "--seed-weights": self.seed_weights is not None,
            "--seeds-file": self.seeds_file is not None,
            "--all-seeds": self.all_seeds,
            "--sample": self.sample is not None,
        }
        given = [name for name, used in ways.items() if used]
        if not given:
            raise ParameterError(
                "Name a seed with --seed LABEL, a list with --seed-set F, or a batch with "
                "--seeds-file F, --sample N or --all-seeds."
            )
        if len(given) > 1:
            raise ParameterError(f"{' and '.join(given)} each choose the seeds. Give one.")
        if self.score is not None and self.seed_weights is None:
            raise ParameterError("--score names a column of --seed-weights F. Give that too.")
        check_sample(self.sample, self.random_seed)

    @property
    def is_batch(self) -> bool:
        return not self.seed and self.seed_set is None and self.seed_weights is None

    @property
    def path(self) -> str | None:
        """The file that holds the seeds, if one does."""
        return self.seeds_file or self.seed_set or self.seed_weights

    @property
    def is_live(self) -> bool:
        """Whether the seeds come through a pipe, so that they may arrive at any time."""
        return self.seeds_file is not None and not is_regular(self.seeds_file)

    def check_readable(self) -> None:
        path = self.path
        if path is None or path == "-":
            return
        if os.path.isdir(path) or not os.access(path, os.R_OK):
            fault = "it is not a readable file" if os.path.exists(path) else "there is no such file"
            flag = "--seed-set" if self.seed_set else "--seed-weights"
            flag = "--seeds-file" if self.seeds_file else flag
            raise InputError(f"Cannot read the seeds file {path}: {fault}. Check {flag}.")

    def read_one(self, graph: Graph, encoding: str | None) -> Seeds:
        """The seeds of the one query."""
        if self.seed_set is not None:
            return read_node_list(self.seed_set, graph.labels, encoding, note)
        if self.seed_weights is None:
            return list(self.seed)
        return read_seed_weights(self.seed_weights, graph.labels, self.score, encoding, note)

    def read(self, graph: Graph, encoding: str | None) -> Iterator[Seeds]:
        """The seeds of each query of the batch."""
        if self.seeds_file is not None:
            source = _unlocked_stdin() if self.seeds_file == "-" else self.seeds_file
            seeds = read_seeds(source, graph, encoding=encoding, note=note)
            # A file that holds no text fails now, before an old output is emptied.
            return seeds if self.is_live else chain(list(islice(seeds, 1)), seeds)
        usable = seed_count(graph)
        if self.sample is not None:
            if self.sample > usable:
                note(f"Only {usable:,} nodes have edges, so the sample holds them all.")
            return sample_seeds(graph, self.sample, self.random_seed or 0)
        if usable < graph.node_count:
            note(f"Left out {counted(graph.node_count - usable, 'node')} with no edges.")
        return all_seeds(graph)

    def count(self, graph: Graph) -> int | None:
        """About how many queries there are, if that can be known beforehand."""
        if self.seeds_file is None:
            return min(seed_count(graph), self.sample or graph.node_count)
        if self.is_live:
            return None
        lines, last = 0, b"\n"
        with suppress(InputError), open_input(self.seeds_file) as file:
            while block := file.bytes.read(1 << 20):
                lines, last = lines + block.count(b"\n"), block
        return lines + (not last.endswith(b"\n"))

    def identity(self) -> dict[str, Any]:
        """What identifies the seeds in a resume file. It is empty for a pipe."""
        if self.seeds_file is None:
            return {"sample": self.sample or "all", "random_seed": self.random_seed or 0}
        if self.is_live:
            return {}
        import hashlib

        with open(self.seeds_file, "rb") as file:
            return {"sha256": hashlib.file_digest(file, "sha256").hexdigest()}


def _unlocked_stdin() -> Readable:
    """Standard input without the lock of `sys.stdin`, which can hang a fork or abort an exit."""
    try:
        file = io.FileIO(sys.stdin.fileno(), closefd=False)
    except (OSError, AttributeError):
        return "-"
    file.name = "standard input"
    return file
