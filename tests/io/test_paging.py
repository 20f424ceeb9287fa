import os
import sys

import numpy as np
import pytest

import lclust
from lclust.batch.sampling import all_seeds
from lclust.io import paging
from tests.cli.processes import wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's /proc")
MIB = 1 << 20


@pytest.mark.parametrize(
    ("groups", "limits", "wanted"),
    [
        ("0::/", {"memory.max": "max"}, 900),
        ("0::/", {"memory.max": 300 * MIB}, 300),
        ("0::/jobs/7", {"jobs/memory.max": 200 * MIB, "jobs/7/memory.max": "max"}, 200),
        ("5:cpu:/x\n4:memory:/job", {"memory/job/memory.limit_in_bytes": 100 * MIB}, 100),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": 50 * MIB}, 50),
    ],
)
def test_usable_memory_heeds_containers(tmp_path, monkeypatch, groups, limits, wanted):
    files = {"self/cgroup": groups, "meminfo": f"MemFree: 1 kB\nMemAvailable:  {900 * 1024} kB"}
    for name, content in (files | limits).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(paging, "_PROC", tmp_path)
    monkeypatch.setattr(paging, "_CGROUPS", tmp_path)
    assert paging.usable_memory() == wanted * MIB


def reads_at_random(path):
    """Whether the system has the file's mapping flagged so."""
    with open("/proc/self/smaps") as maps:
        flags = maps.read().partition(str(path))[2].partition("VmFlags:")[2].partition("\n")[0]
    return "rr" in flags.split()


@pytest.mark.parametrize("sampled", [False, True])
def test_a_cold_file_is_paged_on_demand_until_much_of_it_is_read(tmp_path, sampled):
    import resource

    path, nodes = tmp_path / "ring.lcg", np.arange(1_000_000)
    lclust.write_graph(lclust.Graph.from_edges(np.column_stack([nodes, np.roll(nodes, 1)])), path)
    graph = lclust.read_graph(path)
    wanted = lclust.ppr(graph, 500_000, eps=1e-4).nodes
    assert not reads_at_random(path)
    del graph
    with path.open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_inblock
    graph = lclust.read_graph(path)
    assert lclust.ppr(graph, 500_000, eps=1e-4).nodes == wanted
    if not (read := 512 * (resource.getrusage(resource.RUSAGE_SELF).ru_inblock - before)):
        pytest.skip("the temporary folder is not on a disk")
    assert reads_at_random(path) and read < 0.02 * path.stat().st_size
    if sampled:
        assert next(all_seeds(graph)) == 0 and not reads_at_random(path)
    assert graph.indices.max() == len(nodes) - 1
    wait_until(lambda: not reads_at_random(path))
