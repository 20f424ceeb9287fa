import bz2
import gzip
import io
import lzma
import sys
import tarfile
import zipfile
from inspect import signature

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import lclust
from tests.io.helpers import NAMES, PAIRS, WEIGHTS, edges_of, expected, noted, read, rows

FROM_ZERO = {n: n - 1 for n in NAMES}


def network(names=None):
    graph = nx.Graph()
    graph.add_weighted_edges_from((*ends, w) for ends, w in expected(names, WEIGHTS).items())
    return graph


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def metis(code="", node_weights=0):
    graph, padded = network(), code.zfill(3)
    lines = [f"6 7 {code} {node_weights if node_weights > 1 else ''}"]
    for node in sorted(graph):
        fields = [9] * (int(padded[0]) + node_weights)
        for other, attributes in graph[node].items():
            fields += [other, attributes["weight"]][: 1 + int(padded[2])]
        lines.append(" ".join(map(str, fields)))
    return "% a comment\n" + "\n".join(lines) + "\n"


@pytest.mark.parametrize("name", ["graph", "x.graph"])
@pytest.mark.parametrize("code", ["", "0", "1", "001", "10", "11", "100", "101", "110", "111"])
def test_metis_with_each_weight_code(code, name):
    weights = WEIGHTS if code.endswith("1") else None
    for node_weights in (1, 3) if code.zfill(3)[1] == "1" else (0,):
        assert edges_of(read(metis(code, node_weights), name)) == expected(None, weights)


def test_metis_rows_of_equal_width():
    ring = "20 20\n" + "".join(f"{(n - 1) % 20 + 1} {(n + 1) % 20 + 1}\n" for n in range(20))
    assert read(ring).source.format == "metis"
    assert read(rows("{u} {v}"), "x.graph").source.format == "edgelist"


def test_metis_keeps_nodes_without_edges():
    assert read("4 1\n\n3\n2\n", "x.graph").degrees.tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("x.graph", "3 2\n2\n1 4\n2\n", "line 3.*from 1 to 3"),
        ("x.graph", "2 1\n2\n1\n1\n", "line 4.*more rows"),
        ("x.graph", "3 9\n2\n1 3\n2\n", "9 edges"),
        ("x.graph", "2 1 1\n2\n1 1\n", "line 2.*weight"),
        ("x.graph", "2 1 7\n2\n1\n", "weight code"),
        ("x", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", "square"),
        ("x", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "cut short"),
        ("x", "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n0 2\n", "line 3"),
        ("x", "%%MatrixMarket matrix coordinate complex general\n2 2 1\n1 2 1 1\n", "--unweighted"),
        ("x", "<!DOCTYPE html>\n<html></html>", "web page"),
        ("x", '{"nodes": [], "links": []}', "JSON"),
        ("x", "graph G {\na -- b\n}\n", "Graphviz"),
        ("x", b"\x28\xb5\x2f\xfd\x00", "cut short"),
        ("x", bytes(range(256)), "not text"),
        ("x", zipped({"a.txt": "1 2", "b.txt": "2 3"}), "'a.txt', 'b.txt'"),
        ("x", zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "CSV"),
        ("x.graphml", "<graphml><graph><node", "GraphML"),
        ("x.gml", "graph [ node [ id 0 ] edge [ source 0 target 9 ] ]", "GML"),
        ("x.sif", "a b\n", "edgelist"),
    ],
)
def test_a_bad_file_is_refused(name, content, words):
    with pytest.raises(lclust.InputError, match=words):
        read(content, name)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_as_scipy_writes_it(dense, symmetry):
    matrix, file = nx.to_scipy_sparse_array(network()), io.BytesIO()
    scipy.io.mmwrite(file, matrix.toarray() if dense else matrix, symmetry=symmetry)
    assert edges_of(read(file.getvalue())) == expected(None, WEIGHTS)


@pytest.mark.parametrize("size", ["8 8 7", "% 8 8 7"])
def test_matrix_market_as_network_repository_writes_it(size):
    content = f"%MatrixMarket matrix coordinate pattern symmetric\n{size}\n" + rows("{v} {u}")
    graph = read(zipped({"readme.html": "<html>", "x.mtx": content}))
    assert (edges_of(graph), graph.node_count) == (expected(), 8)


def test_smat_and_dimacs():
    smat = "6 6 7\n" + rows("{u} {v} {w}", FROM_ZERO)
    for name in ("x.smat", "x"):
        assert edges_of(read(smat, name)) == expected(FROM_ZERO, WEIGHTS)
    roads = "c roads\np sp 6 7\n" + rows("a {u} {v} {w}")
    assert edges_of(read(roads)) == expected() and noted(read(roads), "--distance length")
    assert edges_of(read(roads, weight="length")) == expected(None, WEIGHTS)
    assert edges_of(read(roads, distance="length")) == edges_of(
        read(rows("{u} {v} {w}"), distance=3)
    )
    assert edges_of(read("p edge 6 7\n" + rows("e {u} {v}"))) == expected()


def test_adjacency_lists(tmp_path):
    graph = network(NAMES)
    graph.add_node("lone")
    nx.write_adjlist(graph, tmp_path / "x")
    found = lclust.read_graph(tmp_path / "x")
    assert (edges_of(found), found.node_count) == (expected(NAMES), 7)
    sif = read("a b\tpp\tc\td\nlone\n", "x.sif")
    assert (set(edges_of(sif)), sif.node_count) == ({("a b", "c"), ("a b", "d")}, 4)


def test_dense_matrices(tmp_path):
    path, frame = tmp_path / "x", nx.to_pandas_adjacency(network(NAMES))
    for options in ({}, {"index": False}, {"index_label": False, "sep": " "}):
        frame.to_csv(path, **options)
        assert edges_of(lclust.read_graph(path)) == expected(NAMES, WEIGHTS)
    nx.to_pandas_adjacency(network()).to_csv(path)
    assert edges_of(lclust.read_graph(path)) == expected(None, WEIGHTS)
    np.savetxt(path, frame.to_numpy())
    assert edges_of(lclust.read_graph(path)) == expected(FROM_ZERO, WEIGHTS)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_npz(tmp_path, layout):
    upper = scipy.sparse.triu(nx.to_scipy_sparse_array(network()), format=layout)
    scipy.sparse.save_npz(tmp_path / "x.npz", upper)
    assert edges_of(read((tmp_path / "x.npz").read_bytes())) == expected(FROM_ZERO, WEIGHTS)


def test_npz_is_not_trusted(tmp_path):
    parts = {"format": "csr", "shape": (2, 2), "indptr": [0, 1, 1], "data": [1.0]}
    for indices in ([7], np.array([{}])):
        np.savez(tmp_path / "x.npz", indices=indices, **parts)
        with pytest.raises(lclust.InputError, match="save_npz"):
            lclust.read_graph(tmp_path / "x.npz")


@pytest.mark.parametrize("names", [None, NAMES])
def test_graphml_gml_and_parquet(tmp_path, names):
    path, graph = tmp_path / "x", network(names)
    other = igraph.Graph.TupleList(
        [(str(u), str(v), w) for u, v, w in graph.edges(data="weight")], weights=True
    )
    for write in (
        lambda: nx.write_graphml(graph, path),
        lambda: nx.write_gml(graph, path),
        lambda: nx.write_gml(graph.to_directed(), path),
        lambda: other.write_graphml(str(path)),
        lambda: other.write_gml(str(path)),
        lambda: nx.to_pandas_edgelist(graph).to_parquet(path),
        lambda: nx.to_pandas_edgelist(graph).astype({"source": str}).iloc[::-1].to_parquet(path),
    ):
        write()
        assert edges_of(lclust.read_graph(path)) == expected(names, WEIGHTS)


def test_gml_with_repeats_and_values():
    edge = "edge [ source 1 target 2 value {} ]"
    graph = read(f"graph [ node [ id 1 ] node [ id 2 ] {edge.format(2)} {edge.format(3)} ]")
    assert edges_of(graph) == {(1, 2): 3}
    assert noted(graph, "'value'")


def test_a_missing_extra_gives_the_install_command(monkeypatch, tmp_path):
    pd.DataFrame(PAIRS, columns=["a", "b"]).to_parquet(tmp_path / "x")
    for module in ("pyarrow.parquet", "python_calamine", "backports.zstd", "compression.zstd"):
        monkeypatch.setitem(sys.modules, module, None)
    for content in (
        b"\x28\xb5\x2f\xfd",
        zipped({"xl/workbook.xml": ""}),
        (tmp_path / "x").read_bytes(),
    ):
        with pytest.raises(lclust.InputError, match=r"pip install '\.\[formats\]'"):
            read(content)


PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda content: zipped({"d/x": content})]


@pytest.mark.parametrize("pack", PACKERS)
def test_compression_is_found_by_content(pack, monkeypatch):
    packed = pack(rows("{u} {v}").encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert edges_of(lclust.read_graph("-")) == expected()
    with pytest.raises(lclust.InputError, match="cut short or damaged"):
        read(packed[:-9])


def test_a_tar_is_not_read_as_text():
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("x"))
    with pytest.raises(lclust.InputError, match="tar archive"):
        read(file.getvalue())


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        *((wide, "李é") for wide in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cp1252", "Zoë Müller-Šárka"),
        ("cp1250", "Michał Łoś"),
        ("cp1251", "Иван"),
    ],
)
def test_encodings_and_line_endings(encoding, word, ending):
    names = {n: f"{word} {n}" for n in NAMES}
    content = rows("{u},{v}", names).replace("\n", ending).encode(encoding)
    assert edges_of(read(content)) == expected(names)


def test_an_encoding_that_cannot_be_guessed():
    assert read("東京 大阪\n".encode("cp932"), encoding="cp932").nodes == ["大阪", "東京"]
    assert read("# 图的边\n1 2\n".encode("gbk")).notes == ()
    with pytest.raises(lclust.InputError, match=r"line 2.*--encoding"):
        read("Zoë a\n".encode() + "José a\n".encode("cp1252"))


def test_progress_reaches_the_size_of_the_file(tmp_path):
    path, calls = tmp_path / "x", []
    path.write_bytes(gzip.compress("".join(f"{n} {n * n}\n" for n in range(50_000)).encode()))
    lclust.read_graph(path, progress=lambda *call: calls.append(call))
    assert len(calls) > 2
    assert calls == sorted(calls)
    assert calls[-1] == (path.stat().st_size,) * 2


def test_a_missing_file_or_a_folder(tmp_path):
    for path, words in ((tmp_path / "none", "No such file"), (tmp_path, "directory")):
        with pytest.raises(lclust.InputError, match=words):
            lclust.read_graph(path)


PUBLIC = {
    "graphs/email-Eu-core.txt": (1005, 16064),
    "graphs/wiki-Vote.txt": (7115, 100762),
    "graphs/astro-ph.graph": (16706, 121251),
    "graphs/mdual.graph.gz": (258569, 513132),
    "graphs/minnesota.edgelist": (2642, 3303),
    "graphs/usps_3nn.smat": (9298, 21256),
    "graphs/sfld.csv": (232, 10660),
    "formats/lesmis.graph": (77, 254),
    "formats/polblogs.graph": (1490, 16715),
    "formats/tiny_04.graph": (7, 11),
    "formats/looptest1.gml": (9, 12),
}


@pytest.mark.parametrize("name", PUBLIC)
def test_public_graphs_have_their_published_counts(data_folder, name):
    for graph in (lclust.read_graph(data_folder / name), read((data_folder / name).read_bytes())):
        assert (graph.node_count, graph.edge_count) == PUBLIC[name]


def test_public_formats_agree_with_other_readers(data_folder):
    folder = data_folder / "formats"
    # Older SciPy has no such keyword, and newer warns without it.
    as_array = {"spmatrix": False} if "spmatrix" in signature(scipy.io.mmread).parameters else {}
    others = {path: nx.Graph(scipy.io.mmread(path, **as_array)) for path in folder.glob("*.mtx")}
    others[folder / "ppi_mips.graphml"] = nx.Graph(nx.read_graphml(folder / "ppi_mips.graphml"))
    for path in [*folder.glob("*.edgelist"), folder / "foodweb-baydry.konect"]:
        others[path] = nx.read_edgelist(path, "%" if "konect" in path.name else "#", data=False)
    for path, other in others.items():
        graph = lclust.read_graph(path, unweighted=True)
        edges = other.number_of_edges() - nx.number_of_selfloops(other)
        assert (graph.node_count, graph.edge_count) == (len(other), edges), path
