"""Directions, repeats, thresholds, sides, times and headers, in whichever format."""

import bz2
import io
import lzma
import sys
from importlib import import_module

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import lclust
from lclust.io.text import text
from tests.io.helpers import NAMES, WEIGHTS, edges_of, expected, noted, read, rows

zstd = import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")
MTX = "%%MatrixMarket matrix coordinate real {}\n2 2 {}\n"


@pytest.mark.parametrize(
    ("content", "directed"),
    [
        ("# Directed graph: x.txt\n1 2\n", True),
        ("# Undirected graph: x.txt\n1 2\n", False),
        ("# directed: false\n1 2\n", False),
        ("% asym unweighted\n1 2\n", True),
        ("% sym unweighted\n1 2\n", False),
        ("Source,Target,Type\n" + "1,2,Undirected\n" * 500 + "2,3,Directed\n", True),
        ("Source,Target,Type\n1,2,Undirected\n", False),
        ("source,target,is_directed\n1,2,True\n", True),
        ("p sp 2 1\na 1 2 1\n", True),
        ("p edge 2 1\ne 1 2\n", False),
        (MTX.format("general", 1) + "1 2 1\n", True),
        (MTX.format("general", 2) + "1 2 1\n2 1 3\n", True),
        (MTX.format("general", 2) + "1 2 3\n2 1 3\n", False),
        (MTX.format("symmetric", 1) + "2 1 3\n", False),
        (",a,b\na,0,1\nb,0,0\n", True),
        (",a,b\na,0,1\nb,1,0\n", False),
    ],
    ids=lambda value: str(value)[:50],
)
@pytest.mark.parametrize("duplicates", ["max", "sum"])
def test_directed_input_gets_a_note(content, directed, duplicates):
    kind = "matrix" if content[0] == "," else None
    assert noted(read(content, duplicates=duplicates, input_format=kind), "undirected") == directed


@pytest.mark.parametrize(
    ("content", "repeats"),
    [("1 2\n2 1\n", 0), ("1 2\n1 2\n", 1), ("2 1\n1 2\n2 1\n2 1\n", 2), ("1 2 5\n1 2 5\n", 1)],
)
def test_only_repeats_in_one_direction_get_a_note(content, repeats):
    notes = read(content).notes
    assert len(notes) == bool(repeats)
    assert all(f"{repeats} repeat" in note and "--duplicates sum" in note for note in notes)


def test_a_threshold_applies_to_merged_edges():
    content = "1 2 2\n2 1 2\n2 3 3\n3 4 -5\n4 5 0\n"
    assert edges_of(read(content, min_weight=3)) == {(2, 3): 3}
    assert edges_of(read(content, min_weight=4, duplicates="sum")) == {(1, 2): 4}
    assert edges_of(read(content, min_weight=3, unweighted=True)) == {(2, 3): 1}
    assert read(content, min_weight=0).degrees.tolist() == [2, 5, 3, 0, 0]
    assert noted(read("1 2\n", min_weight=0.5), "dropped none")
    with pytest.raises(lclust.InputError, match="No weights were read"):
        read("1 2\n", min_weight=400)
    for least in (-1, float("nan"), "1"):
        with pytest.raises(lclust.ParameterError):
            read(content, min_weight=least)


@pytest.mark.parametrize(("rows", "last"), [(2, "sum"), (600, "sum"), (600, "sum,1,1")])
def test_a_cell_in_the_margin_of_a_matrix_is_not_dropped(rows, last):
    with pytest.raises(lclust.InputError, match=f"line {rows + 1}: a cell stands left of"):
        read(",2,1\n" * rows + last, input_format="matrix", bipartite=True)


def test_a_header_that_puts_an_end_beyond_every_row():
    with pytest.raises(lclust.InputError, match="line 2: '0,b,b' has 3 fields"):
        read(",,0,0\n0,b,b")


def test_the_sides_of_any_table_or_matrix():
    matrix, market, packed = np.array([[1, 0, 2], [0, 0, 3]]), io.BytesIO(), io.BytesIO()
    scipy.sparse.save_npz(packed, scipy.sparse.csr_array(matrix))
    wanted = {("L0", "R0"): 1, ("L0", "R2"): 2, ("L1", "R2"): 3}
    for graph in (
        read("0 0 1\n0 2 2\n1 2 3\n", bipartite=True),
        read("1 0 2\n0 0 3\n", bipartite=True, input_format="matrix"),
        read(",0,1,2\n0,1,,2\n1,0,0,3\n", bipartite=True, input_format="matrix"),
        read("id,0,1,2\n0,1,0,2\n1,0,0,3\n", bipartite=True, input_format="matrix"),
        read(packed.getvalue(), bipartite=True),
        lclust.Graph.from_scipy(matrix, bipartite=True),
        lclust.Graph.from_edges([(0, 0, 1), (0, 2, 2), (1, 2, 3)], bipartite=True),
    ):
        assert edges_of(graph) == wanted
    for form in (matrix, scipy.sparse.coo_array(matrix)):
        scipy.io.mmwrite(market := io.BytesIO(), form)
        graph = read(market.getvalue(), bipartite=True)
        assert edges_of(graph) == {("L1", "R1"): 1, ("L1", "R3"): 2, ("L2", "R3"): 3}
        assert graph.node_count == 5
    named = lclust.Graph.from_scipy(matrix, bipartite=True, labels="abxyz")
    assert edges_of(named) == {("a", "x"): 1, ("a", "z"): 2, ("b", "z"): 3}
    assert read("1: 1 2\n2:\n", bipartite=True).nodes == ["L1", "L2", "R1", "R2"]
    assert read("id,id\n1,1\n", bipartite=True, header=True).nodes == ["L1", "R1"]


@pytest.mark.parametrize(
    ("header", "two_kinds"),
    [
        *((header, True) for header in ("user_id,item_id", "#drug,gene", "author,paper")),
        *((header, False) for header in ("user,friend", "gene1,gene2", "source,target")),
        *((header, False) for header in ("id,parent_id", "citing_paper,cited_paper", "u,v")),
    ],
)
def test_headings_of_two_kinds_get_a_note_if_ids_overlap(header, two_kinds):
    assert noted(read(f"{header}\n" + rows("{u},{v}")), "--bipartite") == two_kinds
    assert not noted(read(f"{header}\n" + rows("{u},10{v}")), "--bipartite")


@pytest.mark.parametrize(
    ("top", "cell", "is_weight"),
    [
        ("", "160000000{i}", False),
        ("", "160000000{i}123", False),
        ("", "160000000{i}.5", False),
        ("", "2020010{n}", False),
        ("from to created\n", "160000000{i}", False),
        ("from to timestamp\n", "{n}", False),
        ("from to amount\n", "160000000{i}", True),
        ("from to travel_time\n", "{n}", False),
        ("from to talk_time\n", "{n}", True),
        ("", "200{i}", True),
    ],
)
def test_times_are_no_weights(top, cell, is_weight):
    content = top + rows("{u} {v} " + cell)
    assert (read(content).weights is not None) == is_weight
    assert read(content).notes
    assert read(content, weight=3).weights is not None
    assert read(content, columns="1,2,3").weights is not None


@pytest.mark.parametrize(
    ("top", "template", "options"),
    [
        ("#Drug\tGene\tPaper\tScore\n", "{u}\t{v}\t99{i}\t{w}", {}),
        ("#Left\tHow\tOther\tScore\n", "{u}\tbinds\t{v}\t{w}", {}),
        ("#p q r\n", "{u} {v} {w}", {"header": True}),
        ("# p q r\n", "{u} {v} {w}", {"header": True}),
        ("# r p q\n# 7 edges\n", "{w} {u} {v}", {"columns": "p,q,r"}),
        ("#r,p,q\n", "{w},{u},{v}", {"columns": "p,q", "weight": "#r"}),
        ("DRUGA,DOSE,DRUGB,SCORE\n", "{u},{i}0,{v},{w}", {}),
        ("#p,q,r,remark\n", "{u},{v},{w},", {"header": True}),
        ("GENEA,KINDA,GENEB,SCORE\n", "{u},x,{v},{w}", {}),
        ("at,who,whom,weight\n", "160000000{i}.5,{u},{v},{w}", {}),
        ("", "{w} {u} {v}", {"weight": 1}),
        ("km,a,b\n", "{w},{u},{v}", {"weight": "KM"}),
        ("", "{u} {v} {{'score': {w}}}", {}),
        ("", "{u} {v} {{'weight': 9, 'km': {w}}}", {"weight": "km"}),
    ],
)
def test_headers_in_comments_and_named_weights(top, template, options):
    graph = read(top + rows(template, NAMES), **options)
    assert edges_of(graph) == expected(NAMES, WEIGHTS)


def test_prose_and_an_edge_that_was_commented_out_are_no_headers():
    for top in ("# Drawn by Ann, in May\n", "#ann,bob\n"):
        graph = read(top + rows("{u},{v}", NAMES))
        assert (edges_of(graph), dict(graph.source.decisions)["header"]) == (expected(NAMES), "no")


@pytest.mark.parametrize(
    "line", ["{}:{},{}", "{} : {} {}", "{}: {} {}", "{}: {}, {}", "{}:\t{}\t{}", "{}: ['{}', '{}']"]
)
def test_lists_of_neighbours_after_a_colon(line):
    content = "\n".join(line.format(*names) for names in ("abc", "bac", "cab")) + "\nd:\n"
    assert read(content).degrees.tolist() == [2, 2, 2, 0]


def test_colons_within_labels_stay():
    assert read("GO:1 a b\nGO:2 a\n", "x.adjlist").nodes == ["GO:1", "GO:2", "a", "b"]
    assert "Drug: a b" in read("Drug: a b\tx\nDrug: c\tx\nDrug: d\tc\n", delimiter="tab").nodes
    assert read("10:30 a\n11:15 a\n").nodes == ["10:30", "11:15", "a"]
    assert read("1 -> 2,3\n2 -> 1\n", "x.adjlist").nodes == [1, 2, 3]


def test_metis_is_told_from_an_edge_list_beyond_the_sample(monkeypatch):
    monkeypatch.setattr(text, "CHUNK_BYTES", 100)
    monkeypatch.setattr(text, "_HEAD_BYTES", 100)
    left = "".join(f"{101 + n} {101 + (n + 1) % 100}\n" for n in range(100))
    right = "".join(f"{1 + n} {1 + (n - 1) % 100}\n" for n in range(100))
    graph = read("200 200\n" + left + right)
    assert (graph.source.format, set(graph.degrees)) == ("metis", {2})
    other = read("200 200\n" + left + "".join(f"{1 + n} {1 + (n + 7) % 100}\n" for n in range(100)))
    assert (other.source.format, other.edge_count) == ("edgelist", 200)


@pytest.mark.parametrize("module", [bz2, lzma, zstd])
def test_every_stream_is_read_or_the_file_is_refused(module):
    first, second = (module.compress(line * 30_000) for line in (b"1 2\n", b"2 3\n"))
    for padding in (0, 4, 100_000):
        graph = read(first + bytes(padding) + second + bytes(padding), duplicates="sum")
        assert edges_of(graph) == {(1, 2): 30_000, (2, 3): 30_000}
    for damaged in (b"x" + second[1:], second[:3], second[:-2]):
        with pytest.raises(lclust.InputError, match="cut short or damaged"):
            read(first + damaged)


def test_a_matrix_with_a_title_or_a_fault_is_never_taken_for_an_edge_list():
    matrix = ",a,b,c\na,0,1,2\nb,1,0,1\nc,2,1,0\n"
    for top in ("A report,,,\n,,,\n", "sep=,\n"):
        assert read(top + matrix).fingerprint() == read(matrix).fingerprint()
    for content in (
        matrix + "Total,3,2,3\n",
        matrix.replace("a,0", "a,n/a"),
        ",A,B,C" + matrix[6:],
    ):
        with pytest.raises(lclust.InputError) as error:
            read(content)
        assert "--unweighted" not in str(error.value)


def test_an_absurd_graph_gets_a_note_unless_the_ends_are_known():
    content = "".join(f"name{n},{n},x\n" for n in range(50)) + "name0,1,x\n"
    assert noted(read(content), "Nearly every component is a single edge")
    assert not read(content, columns="1,2").notes
    assert not read("source,target,kind\n" + content).notes
    assert noted(read("site,oak,ash,elm\nA,0,3,1\nB,2,4,0\nC,1,1,0\n"), "--input-format matrix")
    assert noted(read(",a,b\nr,0,1\ns,1,0\nt,1,1\nu,0,1\n"), "same two nodes")
