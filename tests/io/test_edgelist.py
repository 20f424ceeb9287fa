import csv
import io
import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lclust
from lclust.io.text import text
from tests.io.helpers import FILES, NAMES, PAIRS, WEIGHTS, edges_of, expected, noted, read, rows

SPACED = dict(enumerate(["Ann Lee", "Bo Ray", "Cy Lee", "Di Fox", "Lee Poe", "Flo Rey"], 1))
CASES = [json.loads(line) for line in (FILES / "saved/expected.jsonl").read_bytes().splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_files_as_people_save_them(case):
    path = FILES / "saved" / case["file"]
    if "error" in case:
        with pytest.raises(lclust.InputError) as error:
            read(path.read_bytes(), path.name)
        assert all(words in str(error.value) for words in case["error"])
        return
    graph = read(path.read_bytes(), path.name)
    assert (graph.node_count, graph.edge_count) == (case["nodes"], case["edges"])
    assert graph.volume == case["volume"]
    assert "note" not in case or noted(graph, case["note"])
    found = lclust.cluster(graph, case["seed"], phi=0.2)
    assert sorted(map(str, found.nodes)) == sorted(case["cluster"])


UNWEIGHTED = [
    ("", "{u} {v}"),
    ("", "{u}\t{v}"),
    ("", "{u}\t\t{v}"),
    ("", "{u}, {v}"),
    ("", "{u} , {v}"),
    ("", "{u}|{v}"),
    ("", "{u};{v};"),
    ("", ",{u},{v},,"),
    ("", '"{u}" "{v}"'),
    ("", "'{u}','{v}'"),
    ("", "{u} {v} # checked"),
    ("", "{u} -> {v}"),
    ("", "{u} pp {v}"),
    ("", "{u}\tknows\t{v}"),
    ("", "{u} {v} {{}}"),
    ("", "{u} {v} {{'colour': 'red', 'since': 3}}"),
    ("", "{u},{v},friend"),
    ("", "2020-01-0{n},{u},{v}"),
    ("", "{u}\u00a0,\u00a0{v}"),
    ("// made by a script\n", "{u} {v}"),
    ("sep=;\n", "{u};{v}"),
    ("sep=;\nfrom;to\n", "{u};{v}"),
    ("SOURCE,TARGET\n", "{u},{v}"),
    ("Target,Source\n", "{v},{u}"),
    ("node_1,node_2\n", "{u},{v}"),
    ("node1 node2\n", "{u} {v}"),
    ("Node 1\tNode 2\n", "{u}\t{v}"),
    ("Source Node Target Node\n", "{u} {v}"),
    ("id1,id2\n", "{u},{v}"),
    ("u v\n", "{u} {v}"),
    ("Gene A,Gene B\n", "{u},{v}"),
    ("Von;Nach\n", "{u};{v}"),
    ("Person,Friend\n", "{u},{v}"),
    ("FromNodeId\tToNodeId\n", "{u}\t{v}"),
    ("source,interaction,target\n", "{u},pp,{v}"),
    ("id,source,target\n", "{i},{u},{v}"),
    ("No,Person,Friend\n", "{n},{u},{v}"),
    ("#,source,target\n", "{n},{u},{v}"),
    (", source, target\n", "{i}, {u}, {v}"),
    (",0,1\n", "{i},{u},{v}"),
    ("source,target,\n", "{u},{v},{i}"),
    ("source,target,key\n", "{u},{v},0"),
    ("source,target,weight\n", "{u},{v},"),
    ("Since,Person,Friend\n", "2020-01-0{n},{u},{v}"),
    ('"","V1","V2"\n', '"{n}","{u}","{v}"'),
    ('"from" "to"\n', '"{n}" "{u}" "{v}"'),
    ("from to\n", "{n} {u} {v}"),
    ("Who knows whom\n", "{u} {v}"),
    ("", "12623040{n}0 {u} {v}"),
    ("name,friend,age1,age2\n", "{u},{v},,"),
    ("Friends of ann\nsource target\n", "{u} {v}"),
    ("Table 1\n\n", "{u} {v}"),
    ("Table 1\nsource target\n", "{u} {v}"),
    ("Friends, class 4B\nExported,2024-01-05\n,\nsource,target\n", "{u},{v}"),
    ("Friends in class 4B,,\n", "{u},{v},"),
    ("| source | target |\n|---|---|\n", "| {u} | {v} |"),
    ("6 7\n", "{u} {v}"),
    ("6\n7\n", "{u} {v}"),
    ("6 6 7\n", "{u} {v}"),
    ('"SUID","interaction","name"\n', '"9{i}","pp","{u} (pp) {v}"'),
]
WEIGHTED = [
    ("", "{u} {v} {w}"),
    ("", "{u} {v}\t{w}"),
    ("", "{u}\t{v} {w}"),
    ("", "{u} {v} {c}"),
    ("", "{u};{v};{c}"),
    ("", '{u},{v},"{c}"'),
    ("", '{u},{v},"{w:,}"'),
    ("", "{u}\t{v}\t{w:.18e}"),
    ("", "{u} {v} {w} 2020-01-01 10:00:00"),
    ("", "{u} {v} {{'colour': 'red', 'weight': {w}}}"),
    ("", "{u},{v},{{'a': 1, 'weight': np.float64({w})}}"),
    ("6 7\n", "{u} {v} {w}"),
    ("source target\n", "{u} {v} {w}"),
    ("0,1,2\n", "{u},{v},{w}"),
    ("a b weight\n", "{u} {v} {w}"),
    ("Weight,From,To\n", "{w},{u},{v}"),
    ("source,target,time,Edge Weight\n", "{u},{v},1262304000,{w}"),
    ("Quelle;Ziel;Gewicht\n", "{u};{v};{c}"),
    ("wer,wen,wie oft\n", "{u},{v},{w}"),
    ("protein1 protein2 fusion combined_score\n", "{u} {v} 0 {w}"),
    ("#node1\tnode2\tnode1_string_id\tnode2_string_id\tcombined_score\n", "{u}\t{v}\tx\ty\t{w}"),
    ("# source target year weight\n", "{u} {v} 1999 {w}"),
    ("source_id,source_name,target_id,target_name,weight\n", "{u},x,{v},y,{w}"),
    ("source,target,remark,weight\n", '{u},{v},"two\nlines, ""quoted""",{w}'),
    ('"";"from";"to";"weight"\n', '"{n}";"{u}";"{v}";{c}'),
    ('"name","shared name","weight"\n', '"{u} (interacts with) {v}","x",{w}'),
]


@pytest.mark.parametrize("names", [None, NAMES], ids=["integers", "words"])
@pytest.mark.parametrize(("top", "template"), UNWEIGHTED + WEIGHTED)
def test_a_form_gives_the_clean_graph(top, template, names):
    weights = WEIGHTS if (top, template) in WEIGHTED else None
    assert edges_of(read(top + rows(template, names))) == expected(names, weights)


@pytest.mark.parametrize("top", ["", "from{0}to\n", "A title of five words\n"])
@pytest.mark.parametrize("mark", ",;\t|")
def test_labels_hold_spaces(top, mark):
    assert edges_of(read(top.format(mark) + rows(f"{{u}}{mark}{{v}}", SPACED))) == expected(SPACED)


@pytest.mark.parametrize(
    ("pattern", "mark"),
    [
        ("sp|P{}|HUMAN", " "),
        ("sp|P{}|HUMAN", "\t"),
        ("Lee, {}", ";"),
        ("Lee, {}", "\t"),
        ("#tag{}", " "),
        ("#tag{}", ","),
        ("node{}", " "),
        ("gene_{}", ","),
        ("0{}", " "),
        ("{}.10", " "),
        ("10.0.0.{}", " "),
        ("9606.ENSP0{}", " "),
        ("(0, {})", " "),
        ("{}E5", " "),
        ('"Al" {}', "\t"),
        ('{}" pipe', ","),
        ("{{x{}}}", ","),
    ],
)
def test_labels_stay_as_written(pattern, mark):
    names = {n: pattern.format(n) for n in range(1, 7)}
    assert edges_of(read(rows(f"{{u}}{mark}{{v}}", names))) == expected(names)


@pytest.mark.parametrize(
    "words", ["a b c d e f", "u v w x y z", "NA null nan None - ?", "start end from x to y"]
)
def test_a_first_edge_is_no_header(words):
    names = dict(enumerate(words.split(), 1))
    assert edges_of(read(rows("{u} {v}", names))) == expected(names)


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("a b\nc d\ne f\n", ("a", "b")),
        ("n1 n2\nn3 n4\nn4 n5\n", ("n1", "n2")),
        ("x y", ("x", "y")),
        ("ed flo\n\nann bo\nbo cy\n", ("ed", "flo")),
    ],
)
def test_a_lone_first_edge_stays(content, first):
    assert first in edges_of(read(content))


@pytest.mark.parametrize("template", ["{u}.0 {v}.0", "{u:.18e} {v:.18e}", "{u},{v}.0"])
def test_whole_floats_are_integers(template):
    graph = read(rows(template))
    assert edges_of(graph) == expected()
    assert graph.labels.find("2.0") == graph.labels.find(2) == 1


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        ("99999 1e+05\n1e+05 100001\n", [99999, 100000, 100001]),
        ("1e5 2e5\n2e5 3e5\n", [100000, 200000, 300000]),
        ("1 1.0\n1.0 2\n", ["1", "1.0", "2"]),
        ("1.0 1.5\n1.5 2.0\n", ["1.0", "1.5", "2.0"]),
        ("-5 3\n3 9007199254740991\n", [-5, 3, 2**53 - 1]),
        ("3 9007199254740992\n", ["3", str(2**53)]),
        ("0 -0\n", ["-0", "0"]),
        ("134217727 134217728\n99999999 100000000", [99999999, 10**8, 2**27 - 1, 2**27]),
    ],
)
def test_which_labels_are_integers(content, nodes):
    assert read(content).nodes == nodes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (rows("{u} {v} 126230400{i}"), "timestamps"),
        ("source,target,time\n" + rows("{u},{v},{n}"), "timestamps"),
        (rows("{u} {v} 1 77"), "Ignored column 4"),
        ("foo bar\n" + rows("{u} {v}"), "--no-header"),
        ("foo bar\n" + rows("{u} {v}", NAMES), "--header"),
        (rows("{u},{v}") + "Total,7\n", "'Total'"),
        (rows("{u},{v}") + "#N/A,3\n", "'#N/A'"),
        (rows("{u} {v}", NAMES) + "#tag ann\n", "line 8"),
        (rows("{i},{u},{v}"), "--columns 2,3"),
        (rows("{n}00 {u} {v}"), "--columns 2,3"),
        ("from,to,amount\n" + rows("{u},{v},${w}"), "'amount'"),
        ("1.23457E+11,5\n5,6\n", "rounded"),
        ("a,b\nb,c # new\nc,a\n", "one label"),
        ("1 2 1\n2 1 3\n", "--duplicates sum"),
        ("1 2 0\n2 3 3\n", "weight 0"),
        ("1 2 {'weight': 2}\n2 3 {}\n", "weight 1"),
        ("a;b;1,500\nb;c;2\n", "decimal mark"),
        ("a;b;1.500\nb;c;2\n", "decimal mark"),
        ("Zoë a\nZoe\u0308 a\n", "two nodes"),
        ('a,"b\nc,d"\nb,c\n', "spans lines"),
        ("3 3\n1 2\n2 3\n1 3\n", "--header"),
    ],
)
def test_a_doubt_is_noted(content, words):
    assert noted(read(content), words)


@pytest.mark.parametrize("top", ["", "# from to\n", "source target\n"])
def test_a_clean_file_has_no_notes(top):
    assert read(top + rows("{u} {v}", NAMES) + rows("{v} {u}", NAMES)).notes == ()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1 2\n2 3 0.5\n3 4\n", "line 2.*--unweighted"),
        ("1 2 1\n2 3\n3 4 1\n", "line 2.*missing"),
        ("1 2 1\n2 3 heavy\n3 4 1\n", "line 2.*not a number"),
        ("a b nan\nb c 1\nc a 1\n", "line 1"),
        ("1 2 1e999\n", "line 1.*finite"),
        ("1 2 1e308\n2 3 1e308\n", "too large"),
        ("4\n1 2\n2 9\n", "line 1.*one field"),
        ("1 2 3 4\n2 3\n3 4\n4\n", "adjlist"),
        ("Old Mill Quay\nQuay Pier\nPier Dock\n", "line 1.*quote it"),
        ("source,target\nPark, East,Quay\nQuay,Pier\n", "line 2.*quote it"),
        ("source,target,weight\n1,2,0,5\n1,3,0,5\n", "line 2"),
        ('a,b\n"b,c\nc,d\n', "line 2.*quote"),
        ("a,b\n,c\nc,d\n", "line 2.*empty"),
        ("a\tb\t1,234\nb\tc\t567\n", "line 1.*decimal comma or a thousands"),
        ('a,b,"1,200"\nb,c,"3,400"\n', "line 1.*decimal comma or a thousands"),
        ("a\tb\t0.5\nb\tc\t1,5\n", "line 2"),
        ("0.5 a b\n1.5 b c\n", "--weight 1"),
        ("1-2\n2-3\n", "--delimiter"),
        ("(1, 2)\n(2, 3)\n", "brackets"),
        (rows("{u} {v};"), "end in ';'"),
        ("1: 2 7\n2: 3 9\n3: 1 8\n", "end in ':'"),
        ("1 1 2 3 4 4 5\n2 3 3 4 5 6 6\n", "Transpose"),
        ("source,target\n", "no edges"),
        ("# nothing\n\n", "no edges"),
        ("1 1\n", "no edges"),
        ("1 2\r\r\n\r\r\n3\r\r\n2 3\r\r\n", "line 3"),
    ],
)
def test_a_bad_file_is_refused(content, words):
    with pytest.raises(lclust.InputError, match=words):
        read(content)


def test_options_override_each_guess():
    assert edges_of(read(rows("{u}::{v}::{w}"), delimiter="::")) == expected(None, WEIGHTS)
    assert read("a b,c d\n", delimiter="space", columns="1,2").nodes == ["a", "b,c"]
    assert edges_of(read("0,1\n" + rows("{u},{v}"), header=True)) == expected()
    assert "source" in read("source,target\n1,2\n", header=False).nodes
    assert read("6 7\n" + rows("{u} {v}"), header=False).edge_count == 8
    table = "x,P,Q,y\n" + rows("9,{u},{v},{w}")
    for columns in ("2,3,4", "p, q, y", ["P", 3, "y"]):
        assert edges_of(read(table, columns=columns)) == expected(None, WEIGHTS)
    assert edges_of(read(table, columns="2,3")) == expected()
    assert edges_of(read("1 2 -1\n2 3\n3 4 0\n", unweighted=True)) == expected_path(1, 1, 1)
    assert edges_of(read("1 2 1\n2 1 3\n2 3 5\n", duplicates="sum")) == expected_path(4, 5)
    assert edges_of(read("1 2\n2 1\n2 3\n", duplicates="sum")) == expected_path(2, 1)


def expected_path(*weights):
    return {(at, at + 1): weight for at, weight in enumerate(weights, 1)}


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "1"},
        {"columns": "0,1"},
        {"columns": "1,1"},
        {"delimiter": ""},
        {"encoding": "rot13"},
        {"duplicates": "min"},
        {"input_format": "excel"},
        {"input_format": "metis", "header": True},
    ],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(lclust.ParameterError):
        read(rows("{u} {v}"), **options)


def test_an_unknown_column_lists_the_known_ones():
    with pytest.raises(lclust.InputError, match="'from', 'to'"):
        read("from,to\n1,2\n", columns="from,too")


def test_joined_files_repeat_their_header():
    graph = read("\ufefffrom,to\n1,2\n2,3\n" * 2)
    assert graph.nodes == [1, 2, 3]
    assert noted(graph, "repeat of the header")


def test_the_sides_of_a_bipartite_file_stay_apart():
    content = "% bip unweighted\n1 1\n1 2\n2 1\n"
    assert set(edges_of(read(content))) == {("L1", "R1"), ("L1", "R2"), ("L2", "R1")}
    assert read(content, columns="1,2").nodes == [1, 2]


def test_decisions_are_recorded():
    assert dict(read("id;from;to;weight\n" + rows("{i};{u};{v};{c}")).source.decisions) == {
        "encoding": "utf-8",
        "delimiter": "semicolon",
        "header": "yes",
        "ends": "columns 2 (from) and 3 (to)",
        "weight": "column 4 (weight)",
        "decimal mark": "comma",
    }


def test_what_libraries_write(tmp_path):
    path, triples = tmp_path / "graph", [(*pair, w) for pair, w in zip(PAIRS, WEIGHTS, strict=True)]
    frame = pd.DataFrame(triples, columns=["source", "target", "weight"])
    network = nx.Graph()
    network.add_weighted_edges_from(triples)
    for write in (
        lambda: frame.to_csv(path),
        lambda: frame.to_csv(path, sep=";", decimal=",", index=False, encoding="utf-16"),
        lambda: frame.to_csv(path, sep="\t", quoting=csv.QUOTE_ALL),
        lambda: frame.reset_index().to_csv(path),
        lambda: frame.to_string(path),
        lambda: pd.DataFrame(triples).to_csv(path),
        lambda: np.savetxt(path, triples),
        lambda: np.savetxt(path, triples, delimiter=",", header="source,target,weight"),
        lambda: nx.write_edgelist(network, path),
        lambda: nx.write_edgelist(network, path, delimiter=","),
        lambda: nx.write_weighted_edgelist(network, path),
    ):
        write()
        assert edges_of(lclust.read_graph(path)) == expected(None, WEIGHTS), path.read_bytes()


LABEL = st.text(st.sampled_from("ab1 ,;|\t\"'\\#%é\n{(:)}"), min_size=1, max_size=6)


@given(st.lists(LABEL, min_size=6, max_size=6, unique=True), st.sampled_from(",;\t|"))
def test_any_label_survives_a_csv_writer(labels, mark):
    names, file = dict(enumerate(["z" + label for label in labels], 1)), io.StringIO()
    writer = csv.writer(file, delimiter=mark, quoting=csv.QUOTE_ALL)
    writer.writerows([("source", "target"), *((names[u], names[v]) for u, v in PAIRS)])
    assert edges_of(read(file.getvalue())) == expected(names)


def test_random_edge_lists_are_never_taken_for_another_form():
    chance = random.Random(0)
    for _ in range(400):
        count, first = chance.randint(3, 12), chance.randint(0, 1)
        network = nx.gnm_random_graph(count, chance.randint(2, 2 * count), chance)
        weighted = chance.random() < 0.5
        edges = {(u + first, v + first): chance.randint(1, 4) ** weighted for u, v in network.edges}
        lines = [f"{u} {v} {w}" if weighted else f"{u} {v}" for (u, v), w in edges.items()]
        assert edges_of(read("\n".join(lines))) == edges, lines


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_chunks_may_end_anywhere(monkeypatch, size, encoding):
    monkeypatch.setattr(text, "CHUNK_BYTES", size)
    names = {n: f"é{n}" for n in NAMES}
    content = "from,to,note,weight\n" + rows('{u},{v},"x\n""y""",{w}', names)
    content = content.replace("\n", "\r\r\n")
    assert edges_of(read(content.encode(encoding))) == expected(names, WEIGHTS)
    with pytest.raises(lclust.InputError, match="line 16"):
        read((content + "lone").encode(encoding))


@pytest.mark.parametrize(
    "pattern",
    ["{}", "{}000000007", "a-long-shared-prefix/{}", "é{}", "n{}-" + "x" * 23, "n{}-tissue"],
)
def test_a_long_file_matches_the_same_edges_from_python(pattern):
    ends = np.random.default_rng(0).integers(1, 30_000, size=(80_000, 2)).tolist()
    kind = int if pattern[0] == "{" else str
    edges = [(kind(pattern.format(u)), kind(pattern.format(v)), 1 + u % 3 / 7) for u, v in ends]
    graph = read("".join(f"{u} {v} {w}\n" for u, v, w in edges))
    assert graph.nodes == sorted({end for edge in edges for end in edge[:2]})
    assert graph.fingerprint() == lclust.Graph.from_edges(edges).fingerprint()


def test_what_changes_after_the_sample_is_still_read():
    start = "".join(f"{n}\t{n + 1}\t1\n" for n in range(40_000))
    graph = read(start + "7 9 2\nZoë\t5\t1\n".encode("cp1252").decode("latin-1"))
    assert edges_of(graph)["7", "9"] == 2
    assert "Zoë" in read(start.encode() + "Zoë\t5\t1\n".encode("cp1252")).nodes
    with pytest.raises(lclust.InputError, match="line 40001"):
        read(start + "1\t2\t3\t4\n")
