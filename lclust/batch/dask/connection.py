"""A connection to a dask.distributed cluster: its workers, and calls on them by name.

No code travels, since one Python's bytecode crashes another. The scheduler sees only bytes and
functions of the standard library, so it need not have lclust.
"""

from __future__ import annotations

import json
import math
import os
import pickle
import pkgutil
import platform
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from lclust._version import __version__
from lclust.batch.dask import is_address
from lclust.batch.work import WorkerError
from lclust.core.errors import ParameterError
from lclust.core.wording import option, shown

CONNECT_SECONDS = 5.0
# How long a cluster may be without workers: one that was started by hand and never had any; one
# that a nanny or a `LocalCluster` may refill; and one whose manager waits on a job queue or cloud.
FIRST_WORKER_SECONDS = 5.0
NO_WORKER_SECONDS = 30.0
QUEUED_WORKER_SECONDS = 3600.0
WAIT_SETTING = "LCLUST_WORKER_WAIT"
_PYTHON = ".".join(platform.python_version_tuple()[:2])


class Connection:
    def __init__(self, scheduler: str) -> None:
        """`scheduler` is an address or a scheduler file."""
        self._chosen_wait = _chosen_wait()
        self.address = scheduler if is_address(scheduler) else _address_in(scheduler)
        self.client = _connect(self.address)
        self.threads: dict[str, int] = {}
        """By worker, at the last `poll_workers`."""
        self._had_workers = self._warned = False
        self._empty_since: float | None = None

    def close(self) -> None:
        with suppress(Exception):
            self.client.close(timeout=CONNECT_SECONDS)

    def poll_workers(self) -> bool:
        """Update `threads`, and say if there are workers. Raises after too long without any."""
        self.threads = self.client.nthreads(callback_timeout=NO_WORKER_SECONDS)
        if self.threads:
            self.note_workers()
            return True
        if self._empty_since is None:
            self._empty_since = time.monotonic()
        waited, limit = time.monotonic() - self._empty_since, self._longest_wait()
        if waited > limit:
            raise WorkerError(
                f"The Dask scheduler at {self.address} has had no workers for {limit:g} s. "
                f"Set {WAIT_SETTING} to more seconds, or start one with: dask worker {self.address}"
            )
        if waited > FIRST_WORKER_SECONDS and not self._warned:
            self._warned = True
            waiting = f"Waiting up to {limit:,g} s for a worker of the Dask cluster {self.address}."
            warnings.warn(waiting, stacklevel=1)
        return False

    def note_workers(self) -> None:
        self._had_workers, self._empty_since = True, None

    def submit(self, function: Callable[..., Any], *arguments: object, **options: Any) -> Any:
        """A Dask future of the call, on any worker."""
        return self.client.submit(pickle.loads, _pickled_call(function, *arguments), **options)

    def run(
        self,
        workers: list[str] | None,
        function: Callable[..., Any],
        *arguments: object,
        **options: Any,
    ) -> dict[str, Any]:
        """What the call returns or raises on each live worker: of these, or of all."""
        if workers == []:
            return {}
        replies = self.client.run(
            pickle.loads,
            _pickled_call(function, *arguments),
            workers=workers,
            on_error="return",
            **options,
        )
        return {at: reply for at, reply in replies.items() if not isinstance(reply, OSError)}

    @contextmanager
    def keeping_threads(self, threads: int) -> Iterator[None]:
        """Have an adaptive cluster start or keep this many threads, while they have no work.

        It scales on waiting tasks alone. These ask for a resource that no worker has.
        """
        each = _configured_seconds("distributed.scheduler.unknown-task-duration")
        count = max(1, math.floor(threads * target_seconds() / each))
        key, never = f"lclust_hold-{uuid.uuid4().hex}", {"lclust_hold": 1}
        placeholders = self.client.map(int, range(count), key=key, resources=never)
        try:
            yield
        finally:
            for future in placeholders:
                future.release()

    def check_versions(self, workers: list[str]) -> None:
        """Refuse a worker with another Python or another lclust."""
        for worker, found in self.run(workers, platform.python_version_tuple).items():
            if isinstance(found, Exception):
                raise refusal(worker, repr(found))
            if (theirs := ".".join(found[:2])) != _PYTHON:
                raise refusal(worker, f"It has Python {theirs}. Start it with Python {_PYTHON}.")
        for worker, found in self.run(workers, pkgutil.resolve_name, "lclust:__version__").items():
            if isinstance(found, Exception):
                raise refusal(worker, f"Install lclust {__version__} there ({found}).")
            if found != __version__:
                raise refusal(worker, f"It has lclust {found}. Install lclust {__version__} there.")

    @contextmanager
    def as_worker_errors(self) -> Iterator[None]:
        """Turns Dask's errors into `WorkerError`."""
        from distributed import KilledWorker
        from distributed.client import ClosedClientError

        try:
            yield
        except KilledWorker as error:
            raise WorkerError(
                "Several Dask workers died in turn on the same seeds. If memory ran out, "
                "raise their memory limit."
            ) from error
        except (OSError, CancelledError, ClosedClientError) as error:
            raise WorkerError(
                f"Lost the Dask scheduler at {self.address}. Check that it is running."
            ) from error

    def _longest_wait(self) -> float:
        if self._chosen_wait is not None:
            return self._chosen_wait
        # Each of Dask's cluster managers leaves its type with the scheduler.
        manager = self.client.get_metadata(["cluster-manager-info", "type"], None)
        if manager is None:
            return NO_WORKER_SECONDS if self._had_workers else FIRST_WORKER_SECONDS
        return NO_WORKER_SECONDS if manager.endswith(".LocalCluster") else QUEUED_WORKER_SECONDS


def target_seconds() -> float:
    """An adaptive cluster asks for as many threads as finish the submitted work in this time."""
    return _configured_seconds("distributed.adaptive.target-duration")


def _configured_seconds(setting: str) -> float:
    from dask import config
    from dask.utils import parse_timedelta

    return float(parse_timedelta(config.get(setting)))


def refusal(worker: str, fault: str) -> WorkerError:
    return WorkerError(f"The Dask worker {worker} cannot run this batch. {fault}")


def _pickled_call(function: Callable[..., Any], *arguments: object) -> bytes:
    """Bytes for which `pickle.loads` imports the function by its name, and calls it."""

    class Call:
        def __reduce__(self) -> tuple[Any, ...]:
            return function, arguments

    return pickle.dumps(Call())


def _chosen_wait() -> float | None:
    text = os.environ.get(WAIT_SETTING)
    if not text:
        return None
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    raise ParameterError(f"{WAIT_SETTING} must be a number of seconds, not {shown(text)}.")


def _address_in(path: str) -> str:
    """The address in a scheduler file, which gets a few seconds to appear."""
    deadline = time.monotonic() + CONNECT_SECONDS
    while True:
        try:
            with open(path, "rb") as file:
                address = str(json.load(file)["address"])
            break
        except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
            if time.monotonic() > deadline:
                cause = error.strerror if isinstance(error, OSError) else "it holds no address"
                raise WorkerError(
                    f"Cannot read the scheduler file {path}: {cause}. "
                    "Name the file that a running Dask scheduler wrote."
                ) from None
            time.sleep(0.05)
    if not is_address(address):
        raise WorkerError(
            f"The scheduler of {path} listens at {shown(address)}. Start it with tcp or tls."
        )
    return address


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise WorkerError(
            f'{option("scheduler")} needs Dask. In a clone of lclust, run: pip install ".[dask]"'
        ) from error
    client: Future[Any] = Future()

    def connect() -> None:
        try:
            client.set_result(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            client.set_exception(error)

    # Dask's timeout does not cover its handshake, which a port of some other service never ends.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return client.result(1.2 * CONNECT_SECONDS)
    except Exception as error:
        raise WorkerError(
            f"Cannot reach a Dask scheduler at {address} ({str(error) or 'no answer'}). "
            "Check the address, and that `dask scheduler` is running there."
        ) from error
