import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def heed_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and tests of Ctrl-C would never end."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(scope="session")
def data_folder():
    """The public graphs: a folder with graphs/ and formats/, named by LCLUST_DATA."""
    folder = os.environ.get("LCLUST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("LCLUST_DATA names no folder of public graphs")
    return Path(folder)
