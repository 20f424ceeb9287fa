"""`names` and `exclude`, from files and from Python objects."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lclust
from tests.io.helpers import NAMES, PAIRS, Named, edges_of, expected, noted, read, rows, run
from tests.io.test_tables import workbook

PLAIN = rows("{u} {v}")
FRAME = pd.DataFrame({"id": list(NAMES), "size": [9, 8, 9, 8, 9, 8], "symbol": NAMES.values()})


def table(template, top=""):
    return top + "".join(template.format(n=n, name=name) + "\n" for n, name in NAMES.items())


def named(content, graph=PLAIN, **options):
    return read(graph, names=Named(content, "names"), **options)


@pytest.mark.parametrize(
    "content",
    [
        table("{n}\t{name}"),
        table("{n} {name}") + "77 gus\n",
        table("{name};{n}", "symbol;id\n"),
        table('"{n}","{name}"', "Genes of 2020\n\nentrez,hgnc\n"),
        table("{n}\t{name}\t300\tprotein", "#string_id\tpreferred_name\tsize\tannotation\n"),
        table("9606\t{n}\t{name}", "taxon\tid\tsymbol\n"),
        table('{n},{name},"two\nlines"', "Results\nid,name,remark\n"),
        table("{name}"),
        table("{name}", "name\n") + "\n",
        table("ENSG{n}\t{name}\tGene Expression").encode("utf-16"),
        json.dumps(NAMES),
        FRAME.to_json(orient="records", lines=True),
        FRAME.to_csv(),
        FRAME.to_parquet(),
        workbook(Genes=[("id", "symbol"), *NAMES.items()]),
    ],
    ids=range(15),
)
def test_forms_of_a_names_file(content):
    assert edges_of(named(content)) == expected(NAMES)


@pytest.mark.parametrize(
    "names",
    [
        NAMES,
        list(NAMES.values()),
        np.array([*NAMES.values()]),
        pd.Series(NAMES),
        FRAME,
        FRAME.symbol,
    ],
    ids=range(6),
)
def test_names_from_python_give_the_graph_of_the_named_edges(names):
    wanted = read(rows("{u} {v}", NAMES)).fingerprint()
    assert lclust.Graph.from_edges(PAIRS, names=names).fingerprint() == wanted
    assert lclust.Graph.from_networkx(nx.Graph(PAIRS), names=names).fingerprint() == wanted


def test_a_column_is_picked_by_node_attribute():
    content = table("{n},{name},x{n}", "id,symbol,code\n")
    assert noted(named(content), "--node-attribute")
    assert named(content, node_attribute="code").nodes[0] == "x1"
    assert named(table("E{n}\t{name}"), node_attribute="1").nodes[0] == "E1"


def test_names_may_hold_spaces_and_marks():
    assert named(table("{n} {name} the elder")).nodes[0] == "ann the elder"
    assert named(table("{name} Lee, Jr.")).nodes[0] == "ann Lee, Jr."
    assert named("#" + table("{name}")).nodes[0] == "#ann"


def test_a_node_with_no_name_or_a_shared_one_stays_distinct():
    graph = named("1,ann\n2,ann\n3,\n4,5\n6,fay\n6,eve\n")
    assert graph.nodes == ["3", "5", "5:4", "ann:1", "ann:2", "fay"] and graph.edge_count == 7
    assert all(noted(graph, words) for words in ("no name", "share one", "first name"))
    with pytest.raises(lclust.SeedError, match="'ann:1', 'ann:2'"):
        lclust.ppr(graph, "ann")


def test_na_is_a_name_only_once():
    assert named("1,NA\n2,NA\n3,cy\n", "1 2\n2 3\n").nodes == ["1", "2", "cy"]
    assert named("1,NA\n2,ZA\n", "1 2\n").nodes == ["NA", "ZA"]


def test_names_in_order_count_the_nodes_that_have_no_edges():
    assert edges_of(named("a\nb\nc\nd\n", "0 1\n1 3\n")) == {("a", "b"): 1, ("b", "d"): 1}
    assert edges_of(named("a\nb\nc\nd\n", "1 2\n2 4\n")) == {("a", "b"): 1, ("b", "d"): 1}
    assert named("a\n\nc\n", "1 2\n2 3\n").nodes == ["2", "a", "c"]


def test_a_matrixs_sides_are_named_in_the_order_of_their_numbers():
    matrix = np.zeros((12, 2))
    matrix[2, 0] = matrix[10, 1] = 1
    down = [f"gene{at}" for at in range(12)]
    graph = lclust.Graph.from_scipy(matrix, bipartite=True, names=[*down, "x", "y"])
    assert set(edges_of(graph)) == {("gene2", "x"), ("gene10", "y")}
    graph = lclust.Graph.from_scipy(matrix, bipartite=True, names=["x", "y"])
    assert set(edges_of(graph)) == {("L2", "x"), ("L10", "y")}


@pytest.mark.parametrize(
    ("content", "graph", "words"),
    [
        ("a\nb\n", PLAIN, "2 names for 6 nodes"),
        ("a\nb\nc\n", "n1 n2\nn2 n10\n", "no single order"),
        ("id,name\n70,a\n80,b\n90,c\n", PLAIN, "3 names for 6 nodes"),
        ("", PLAIN, "empty"),
    ],
)
def test_names_that_do_not_fit_are_refused(content, graph, words):
    with pytest.raises(lclust.InputError, match=words):
        named(content, graph)


@pytest.mark.parametrize(
    "exclude", ["cy\nnobody\n", "node,degree\ncy,3\n", ["cy"], {"cy": True, "ann": False}]
)
def test_exclude_goes_by_the_new_names(exclude):
    graph = read(
        PLAIN, names=NAMES, exclude=Named(exclude, "x") if isinstance(exclude, str) else exclude
    )
    assert edges_of(graph) == {pair: 1 for pair in expected(NAMES) if "cy" not in pair}
    assert graph.node_count == 5 and noted(graph, "Left out 1 node")
    assert noted(graph, "nobody") == ("nobody" in exclude)


def test_exclude_equals_deleting_the_rows():
    for names in (None, NAMES):
        left = rows("{u} {v} {w}", names).splitlines()[3:]
        gone = [names[n] if names else n for n in (1, 2)]
        graph = read(rows("{u} {v} {w}", names), exclude=gone)
        assert graph.fingerprint() == read("\n".join(left)).fingerprint()
    assert read(PLAIN, exclude=Named("# none\n", "x")).node_count == 6


def test_a_command_sees_only_the_names(tmp_path):
    graph, names = tmp_path / "graph", tmp_path / "names"
    graph.write_text(PLAIN)
    names.write_text(table("{n},{name}"))
    found = run("cluster", graph, "--names", names, "--seed", "ann", "--format", "nodes")
    assert sorted(found.stdout.split()) == ["ann", "bob", "cy"]
