import pytest

import lclust
from tests.batch.dask_cluster import Cluster
from tests.cli.processes import KARATE, PLANTED


@pytest.fixture(scope="session")
def karate():
    return lclust.read_graph(KARATE)


@pytest.fixture(scope="session")
def planted():
    return lclust.read_graph(PLANTED)


@pytest.fixture(scope="package")
def dask(tmp_path_factory):
    """A scheduler without lclust, and two workers with it."""
    pytest.importorskip("distributed")
    with Cluster(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.workers = cluster.start_workers(2)
        yield cluster
