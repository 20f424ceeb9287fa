"""A batch's answers in written form, and the running count that becomes its summary."""

from __future__ import annotations

import math
import zlib
from dataclasses import dataclass
from typing import NamedTuple

from lclust.core.seeds import Seeds

# These numbers are stored in resume files.
ANSWERED, MET, MISSED, FAILED = range(4)


class Record(NamedTuple):
    """One query's answer, formatted and ready to write."""

    data: bytes
    seeds: int
    """The `seeds_checksum` of the query."""
    outcome: int
    conductance: float
    """NaN when there is no cut."""
    remark: str
    """The error or the notes, after the seeds that they concern."""
    trace: str


def seeds_checksum(seeds: Seeds) -> int:
    text = "\0".join(map(str, seeds)) if isinstance(seeds, list) else str(seeds)
    return zlib.crc32(text.encode(errors="surrogatepass"))


@dataclass
class Tally:
    queries: int = 0
    met: int = 0
    missed: int = 0
    failed: int = 0
    cuts: int = 0
    conductance_sum: float = 0.0

    def add(self, outcome: int, conductance: float) -> None:
        self.queries += 1
        self.met += outcome == MET
        self.missed += outcome == MISSED
        self.failed += outcome == FAILED
        if not math.isnan(conductance):
            self.cuts += 1
            self.conductance_sum += conductance
