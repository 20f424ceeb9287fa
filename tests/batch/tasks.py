"""Tasks whose answers show where and how they ran. Workers import them by name."""

import multiprocessing
import os
import signal
import time

from lclust import SeedError
from lclust.core.wording import option


class Echo:
    """Answers a number with itself, slowly if it is in `slow`. Negative numbers fail."""

    def __init__(self, slow=(), seconds=0.0):
        self.slow, self.seconds = slow, seconds

    def run(self, graph, seeds):
        if seeds < 0:
            raise SeedError(f"{seeds} is negative.")
        if seeds in self.slow:
            time.sleep(self.seconds)
        return seeds


class ProcessId:
    def run(self, graph, seeds):
        time.sleep(seeds)
        return os.getpid()


class Advice:
    def run(self, graph, seeds):
        return option("max_volume")


class Raise:
    def __init__(self, error):
        self.error = error

    def run(self, graph, seeds):
        raise self.error


class DieWhileReplying:
    """Is killed with a reply half in the pipe, if nobody reads it for a moment."""

    def run(self, graph, seeds):
        if seeds == "die":
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            return bytes(1 << 22)
        return seeds


class BlasThreads:
    def run(self, graph, seeds):
        import scipy.linalg  # noqa: F401
        from threadpoolctl import threadpool_info

        return {library["num_threads"] for library in threadpool_info()}


class MappedFile:
    """The files that hold the graph's edges and degrees in this process, and its degrees."""

    def run(self, graph, seeds):
        assert multiprocessing.parent_process()
        with open("/proc/self/maps") as maps:
            spans = [line.split() for line in maps]

        def file_of(array):
            for span in spans:
                start, end = (int(text, 16) for text in span[0].split("-"))
                if start <= array.ctypes.data < end:
                    return span[-1]

        return file_of(graph.indices), file_of(graph.degrees), graph.degrees.tolist()


class Edges:
    def run(self, graph, seeds):
        assert multiprocessing.parent_process()
        return graph.indices.tolist(), graph.indices.flags.owndata
