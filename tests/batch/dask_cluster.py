"""A real scheduler and real workers, each a process that listens on 127.0.0.1 alone."""

import json
import subprocess
import sys
from contextlib import ExitStack

from tests.cli.processes import started, wait_until

_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_DASK = "from dask.__main__ import main; main()"
_NO_LCLUST = "import sys; sys.modules['lclust'] = None; "


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def __enter__(self):
        from distributed import Client

        file = self.folder / "scheduler.json"
        options = ["--port", 0, "--scheduler-file", file]
        self.scheduler = self._start(_NO_LCLUST, "scheduler", *options)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = self.enter_context(Client(self.address, set_as_default=False))
        return self

    def start_workers(self, count, prelude=""):
        expected = len(self.client.nthreads()) + count
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", self.folder]
        workers = [self._start(prelude, "worker", self.address, *options) for _ in range(count)]
        wait_until(lambda: len(self.client.nthreads()) == expected)
        return workers

    def start_worker_without_lclust(self):
        return self.start_workers(1, _NO_LCLUST)[0]

    def kill(self, worker):
        expected = len(self.client.nthreads()) - 1
        worker.kill()
        wait_until(lambda: len(self.client.nthreads()) <= expected)

    def _start(self, prelude, *arguments):
        program = [sys.executable, "-c", prelude + _DASK]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": self.folder}
        process = started(*arguments, *_LOOPBACK, program=program, patience=3600, **quiet)
        return self.enter_context(process)
