"""Run the suites: `python -m benchmarks [--large] [--data FOLDER] [SUITE ...]`."""

import argparse
import importlib
import os
import tempfile
from pathlib import Path

from benchmarks.harness import Settings

SUITES = (
    "pagerank",
    "ranking",
    "short_queries",
    "directed",
    "alpha",
    "scaling",
    "irregular",
    "loading",
    "large_graphs",
    "batches",
    "quality",
    "planted",
    "refinement",
    "seed_sets",
    "covers",
    "rivals",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--data", default=os.environ.get("LCLUST_DATA"), help="public graphs")
    parser.add_argument("--large", action="store_true", help="the rows that take long")
    arguments = parser.parse_args()
    # Set before any suite imports NumPy: every contestant gets one thread.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    data = Path(arguments.data) if arguments.data else None
    for suite in arguments.suites or SUITES:
        with tempfile.TemporaryDirectory() as scratch:
            settings = Settings(data, Path(scratch), arguments.large)
            importlib.import_module(f"benchmarks.{suite}").run(settings)


if __name__ == "__main__":
    main()
