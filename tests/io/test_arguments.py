"""Every argument that takes nodes, a count or a file treats them alike."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import lclust
from tests.io.helpers import run
from tests.io.test_node_tables import GROUPS, SIDE


@pytest.mark.parametrize(
    "nodes",
    [
        pd.Series([13, 20]),
        pd.DataFrame({0: [13, 20]}),
        pa.array([13, 20]),
        pa.table({"a": [13, 20]}),
    ],
    ids=range(4),
)
def test_a_column_is_a_list_of_labels_for_every_argument(nodes):
    assert lclust.cluster(GROUPS, nodes).seeds == [13, 20]
    assert [found.seeds for found in lclust.ppr_many(GROUPS, nodes, jobs=1)] == [[13], [20]]
    assert lclust.ppr_matrix(GROUPS, nodes).argmax(axis=1).ravel().tolist() == [13, 20]
    assert set(lclust.refine(GROUPS, nodes, seeds=nodes).nodes) == {13, 20}
    assert lclust.read_graph(SIDE / "groups.txt", exclude=nodes).node_count == 22


def test_any_whole_number_is_a_count():
    wanted = lclust.cluster(GROUPS, 5, size=8).nodes
    assert lclust.cluster(GROUPS, np.array(5), size=8.0, max_size=np.array(12)).nodes == wanted
    assert len(lclust.ppr(GROUPS, 5.0, top=np.array(3.0)).nodes) == 3
    assert lclust.ppr_matrix(GROUPS, [5], top=2.0, jobs=1.0).nnz == 2
    assert lclust.evaluate(GROUPS, [range(8)], sample=2.0, random_seed=1.0, jobs=1.0).queries == 2
    with pytest.raises(lclust.ParameterError, match="whole"):
        lclust.cluster(GROUPS, 5, size=8.5)


@pytest.mark.parametrize(
    "command",
    [
        "info --names",
        "profile --exclude",
        "evaluate --truth x --names",
        "ppr --seed 1 --exclude",
        "cluster --seed-set",
    ],
)
def test_an_input_is_not_overwritten(tmp_path, command):
    (path := tmp_path / "nodes").write_text("5\n")
    assert "overwrite" in run(*command.split(), path, SIDE / "groups.txt", "-o", path).stderr
