"""Batches on a Dask cluster. The two ways to name its scheduler are told apart without Dask."""

from __future__ import annotations

import os


def is_address(scheduler: str) -> bool:
    host, _, port = scheduler.removeprefix("tcp://").removeprefix("tls://").rpartition(":")
    return bool(host) and "/" not in host and port.isdecimal() and int(port) <= 65535


def is_scheduler_file(scheduler: str) -> bool:
    """Whether this names a scheduler file. One that ends in .json need not exist yet."""
    return os.path.isfile(scheduler) or ("://" not in scheduler and scheduler.endswith(".json"))
