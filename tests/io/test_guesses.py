"""Guesses that are checked against what they yield, in every form that a table comes in."""

import io
import uuid

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse as sp

import lclust
from lclust.core.wording import spelling
from tests.io.helpers import PAIRS, WEIGHTS, edges_of, expected, noted, read, rows
from tests.io.test_direction import written
from tests.io.test_formats import zipped
from tests.io.test_tables import workbook

CLUB = nx.karate_club_graph()
ENDS = pd.DataFrame([(f"n{u}x", f"n{v}x") for u, v in CLUB.edges], columns=["source", "target"])
PLAIN = lclust.Graph.from_edges(ENDS).fingerprint()
VALUES = np.arange(len(ENDS)) % 7 + 1.5


def as_python(frame, **options):
    with spelling(flags=True):
        return lclust.Graph.from_edges(frame, **options)


def as_workbook(frame, **options):
    cells = frame.astype(object).where(frame.notna(), None).values.tolist()
    return read(workbook(a=[list(frame), *cells]), **options)


FORMS = [
    lambda frame, **options: read(frame.to_csv(index=False), **options),
    lambda frame, **options: read(frame.to_parquet(), **options),
    as_workbook,
    as_python,
]
every_form = pytest.mark.parametrize("form", FORMS, ids=["csv", "parquet", "xlsx", "frame"])


@every_form
@pytest.mark.parametrize("name", ["distance", "Length (m)", "cost", "P.Value", "e_value", "padj"])
def test_small_means_close(form, name):
    frame = ENDS.assign(**{name: VALUES})
    assert form(frame).fingerprint() == PLAIN and noted(form(frame), "--distance")
    assert form(frame, weight=name).volume == 2 * VALUES.sum()
    wanted = lclust.Graph.from_edges(ENDS, weights=VALUES, distance=True)
    assert form(frame, distance=name).fingerprint() == wanted.fingerprint()


@pytest.mark.parametrize("name", ["-log10(pvalue)", "inverse_distance", "distance_weight"])
def test_an_inverted_distance_is_a_weight(name):
    assert as_python(ENDS.assign(**{name: VALUES})).volume == 2 * VALUES.sum()


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 3\n",
        "a,b,km\n1,2,\n2,3,\n",
        "1 2 {'km': 2}\n2 3 {}\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
        "*Vertices 2\n*Edges\n1 2\n",
        "2 1\n2\n1\n",
        '[{"source": 1, "target": 2, "km": 3}, {"source": 2, "target": 3}]',
    ],
)
def test_a_missing_distance_never_becomes_1(content):
    with pytest.raises(lclust.InputError):
        read(content, distance="km")


@every_form
def test_a_guessed_weight_that_most_rows_lack_is_left_out(form):
    sparse = np.where(np.arange(len(ENDS)) < 10, VALUES, np.nan)
    graph = form(ENDS.assign(score=sparse))
    assert graph.fingerprint() == PLAIN and noted(graph, "only 10 of 78")
    assert not noted(graph, "Took")
    kept = form(ENDS.assign(score=sparse), skip_incomplete=True)
    assert (kept.volume, noted(kept, "68 incomplete")) == (2 * VALUES[:10].sum(), True)
    assert noted(form(ENDS.assign(weight=np.nan)), "empty")
    assert form(ENDS.assign(score=np.nan)).notes
    with pytest.raises(lclust.InputError, match="--skip-incomplete"):
        form(ENDS.assign(weight=sparse))


def test_gaps_are_counted_in_the_whole_file():
    lines = [f"{n},{n + 1},{'2' if n < 40_000 else ''}\n" for n in range(90_000)]
    graph = read("from,to,score\n" + "".join(lines))
    assert graph.weights is None and noted(graph, "only 40,000 of 90,000")
    assert noted(read("".join(lines[39_990:40_100])), "only 10 of 110")


@every_form
def test_incomplete_rows(form):
    frame = ENDS.assign(weight=VALUES)
    gaps = [(None, "a", 1), ("b", None, 1), ("c", "d", None), ("e", None, None)]
    broken = pd.concat([frame, pd.DataFrame(gaps, columns=list(frame))], ignore_index=True)
    with pytest.raises(lclust.InputError, match="--skip-incomplete"):
        form(broken)
    graph = form(broken, skip_incomplete=True)
    assert graph.fingerprint() == form(frame).fingerprint() and noted(graph, "4 incomplete")


@every_form
@pytest.mark.parametrize("first", ["human", range(500, 578)], ids=["constant", "serial"])
def test_a_false_end_is_refused(form, first):
    frame = pd.DataFrame({"record": first, "who": ENDS.source, "whom": ENDS.target})
    with pytest.raises(lclust.InputError, match="--columns 2,3"):
        form(frame)
    graph = form(frame, columns="2,3")
    assert graph.fingerprint() == PLAIN or noted(graph, "--header")


def test_a_hub_at_the_top_of_a_file_is_no_constant():
    lines = [f"{'hub' if n < 500 else 'x'},a{n % 50},a{n % 49 + 1}\n" for n in range(600)]
    assert read("".join(lines)).node_count == 52


def test_sorted_edges_are_not_two_kinds_of_node():
    network = nx.barabasi_albert_graph(300, 3, seed=1)
    assert read("".join(f"{min(edge)} {max(edge)}\n" for edge in network.edges)).notes == ()


def test_records_of_json_are_a_table():
    frame = ENDS.set_axis(["who", "whom"], axis=1).assign(calls=VALUES)
    for lines in (False, True):
        content = frame.to_json(orient="records", lines=lines)
        assert read(content).fingerprint() == as_python(frame).fingerprint()
        assert read(content, columns="whom,who").fingerprint() == PLAIN
    with pytest.raises(lclust.InputError, match="no edges"):
        read('{"status": "failed", "reason": "timeout"}')
    assert as_python(frame.to_dict("records")).fingerprint() == as_python(frame).fingerprint()


def test_typed_cells_keep_their_values():
    ids = pd.array([2**60 + 1, None, 2**60 + 2], dtype="Int64")
    frame = pd.DataFrame({"source": ids, "target": 7, "weight": ["1,234.5", "1", "2"]})
    graph = as_python(frame, skip_incomplete=True)
    assert edges_of(graph) == {(7, 2**60 + 1): 1234.5, (7, 2**60 + 2): 2}
    rows = [(1, 2, {"km": 3}), (2, 3, {})]
    assert lclust.Graph.from_edges(rows, distance="km", skip_incomplete=True).nodes == [1, 2]


def test_uuids_are_spelled_as_uuids():
    ids = [uuid.UUID(int=n) for n in (1, 2**127)]
    if not hasattr(pa, "uuid"):
        pytest.skip("This pyarrow has no type for UUIDs.")
    columns = [pa.array([own.bytes], pa.uuid()) for own in ids]
    content = written(pq.write_table, pa.table(columns, ["source", "target"]))
    assert read(content).nodes == list(map(str, ids))


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def test_arrays_of_edges():
    ends, matrix = np.array(PAIRS), sp.coo_array((WEIGHTS, np.array(PAIRS).T - 1), (6, 6)).tocsc()
    for content in (
        saved(np.save, ends),
        saved(np.save, ends.T),
        saved(np.savez, edges=ends, y=[1]),
    ):
        assert edges_of(read(content)) == expected()
    for content in (
        saved(np.save, np.column_stack([ends, WEIGHTS])),
        saved(np.savez, edge_index=ends.T, edge_weight=WEIGHTS),
        saved(scipy.io.savemat, {"Problem": {"A": matrix, "name": "x"}}, do_compression=True),
        saved(scipy.io.savemat, {"D": matrix.toarray()}),
    ):
        assert edges_of(read(content)) == expected(None, WEIGHTS)
    two = saved(scipy.io.savemat, {"one": 2 * matrix, "two": matrix})
    assert edges_of(read(two, weight="two")) == expected(None, WEIGHTS)
    with pytest.raises(lclust.InputError, match=r"'one', 'two'.*--weight"):
        read(two)


DAMAGED_MAT = bytearray(saved(scipy.io.savemat, {"A": np.ones((2, 2))}))
DAMAGED_MAT[176] = 200  # the type of the values, which SciPy looks up unchecked


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("A pickle was loaded.",)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (saved(np.save, np.array([[Bomb(), 1]])), "pickle"),
        (saved(np.savez, edges=np.array([[Bomb(), 1]])), "pickle"),
        (saved(np.save, np.full((9, 2), 0.5)), "no edges"),
        (saved(np.savez, x=[1], y=[2]), "'x', 'y'"),
        (DAMAGED_MAT, "damaged"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
        (b"\x5d\0\0\x80\0" + b"\xff" * 8, "lzma"),
    ],
    ids=range(7),
)
def test_other_arrays_are_refused_by_name(content, words):
    with pytest.raises(lclust.InputError, match=words):
        read(content)


def test_small_files_that_would_swell():
    wide = "<row><c><v>1</v></c>" + "<c/>" * 16000 + "<c><v>2</v></c></row>"
    with pytest.raises(lclust.InputError, match="spans"):
        read(workbook(a=wide + "<row/>" * 10**5 + "<row><c><v>1</v></c></row>"))
    uses = '<row><c t="s"><v>0</v></c></row>' * 20_000
    strings = f"<sst><si><t>{'x' * 30_000}</t></si></sst>"
    with pytest.raises(lclust.InputError, match="repeats long texts"):
        read(zipped({"xl/workbook.xml": "", "xl/a.xml": uses, "xl/sharedStrings.xml": strings}))
    assert read(workbook(a="<row><c><v>1</v></c><c><v>2</v></c></row>")).edge_count == 1
    assert noted(read('*Vertices 2000000\n1 "a"\n*Edges\n1 2\n'), "by id")


def test_a_matrix_may_stand_to_the_right():
    graph = read(",,a,b,c\n,a,0,2,0\n,b,2,0,1\n,c,0,1,0\n")
    assert edges_of(graph) == {("a", "b"): 2, ("b", "c"): 1}
    assert edges_of(read(rows(",{u},{v}"))) == expected()
