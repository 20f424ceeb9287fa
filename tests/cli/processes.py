"""lclust as a real process, for what cannot be seen from inside one: pipes, signals, terminals."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
KARATE = ROOT / "datasets" / "karate.txt"
PLANTED = ROOT / "datasets" / "planted.txt"
LCLUST = [sys.executable, "-m", "lclust"]
_UNUSUAL = ("NO_COLOR", "COLUMNS", "PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE")
ENVIRONMENT = {
    **{k: v for k, v in os.environ.items() if k not in _UNUSUAL},
    "PYTHONPATH": str(ROOT),
    "TERM": "xterm",
}


@contextmanager
def started(*arguments, program=LCLUST, patience=120, **settings):
    """A running process with its own group, none of which outlives the block."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    settings = {**pipes, "env": ENVIRONMENT, "preexec_fn": _heed_ctrl_c, **settings}
    command = [*program, *map(str, arguments)]
    with subprocess.Popen(command, start_new_session=True, **settings) as process:
        # So that a hang fails its test.
        watchdog = threading.Timer(patience, _kill_group, [process])
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            _kill_group(process)


def _kill_group(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


def _heed_ctrl_c():
    """A shell's background job, which this test run may be, ignores it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def finished(*arguments, **settings):
    """The status, output and error text of a whole run."""
    with started(*arguments, **settings) as process:
        out, err = process.communicate(timeout=120)
    return process.returncode, (out or b"").decode(), (err or b"").decode()


def on_terminal(*arguments, streams=("stdout", "stderr"), columns=80, env=None, **settings):
    """What a run writes to a terminal."""
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, columns))
    settings |= dict.fromkeys(streams, theirs)
    shown = b""
    with started(*arguments, env={**ENVIRONMENT, **(env or {})}, **settings):
        os.close(theirs)
        with suppress(OSError):
            while block := os.read(ours, 1 << 16):
                shown += block
    os.close(ours)
    return shown.decode().replace("\r\n", "\n")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited a minute in vain"
        time.sleep(0.01)
    return value


def workers_of(process, count):
    parent = psutil.Process(process.pid)
    wait_until(lambda: len(parent.children()) >= count)
    return parent.children()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def timeless(text):
    return re.sub(r'"seconds": [^,]+', '"seconds": 0', text)
