"""GraphML, GML, GEXF, JSON and Pajek, against the libraries that write them."""

import json
import random

import igraph
import networkx as nx
import pytest

import lclust
from lclust.io.text import text
from tests.io.helpers import edges_of, noted, read

ODD_NAMES = ["a b", "é&<>", "李", 'say "x"', "#1", "[", "007", "x,y"]
WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "json": lambda graph, path: path.write_text(
        json.dumps(nx.node_link_data(graph, edges="edges"))
    ),
    "cytoscape": lambda graph, path: path.write_text(
        json.dumps(nx.cytoscape_data(graph), indent=1)
    ),
    "igraph-graphml": lambda graph, path: named(graph).write_graphml(str(path)),
    "igraph-pajek": lambda graph, path: named(graph).write_pajek(str(path)),
}


def named(graph):
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    other.vs["id"] = other.vs["name"]
    return other


def random_graph(kind):
    chance, graph = random.Random(1), kind()
    graph.add_nodes_from([*ODD_NAMES, "lone"])
    for _ in range(25):
        graph.add_edge(*chance.sample(ODD_NAMES, 2), weight=chance.choice([5e-05, 0.5, 3.0, 1e20]))
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("writer", WRITERS)
def test_what_libraries_write(tmp_path, monkeypatch, writer, kind):
    network = random_graph(kind)
    WRITERS[writer](network, tmp_path / "x")
    wanted = lclust.Graph.from_networkx(network, duplicates="sum")
    for size in (7, 1 << 18):
        monkeypatch.setattr(text, "CHUNK_BYTES", size)
        graph = lclust.read_graph(tmp_path / "x", duplicates="sum")
        assert graph.nodes == wanted.nodes
        assert edges_of(graph) == pytest.approx(edges_of(wanted), rel=1e-15)
        assert noted(graph, "undirected") == network.is_directed()


def graphml(body, keys=""):
    return f"<graphml>{keys}<graph>{body}</graph></graphml>"


def gexf(edges, top=""):
    nodes = '<nodes><node id="0" label="a"/><node id="1" label="b"/></nodes>'
    return f"<gexf><graph>{top}{nodes}<edges>{edges}</edges></graph></gexf>"


AB = '<edge source="a" target="b">{}</edge>'
YED = (
    '<node id="n{}"><data key="d"><y:ShapeNode><y:NodeLabel>{}<y:LabelModel> </y:LabelModel>'
    "</y:NodeLabel></y:ShapeNode></data></node>"
)
DECLARED = (
    '<attributes class="edge"><attribute id="7" title="{}" type="float">{}</attribute></attributes>'
)
FORMS = [
    (graphml(AB.format('<data key="weight"> 2 </data>')), 2),
    (graphml(AB.format(""), '<key id="k" attr.name="Weight"><default>2</default></key>'), 2),
    (graphml(AB.format('<data key="score">high</data>')), 1),
    (graphml(AB.format('<data key="score">3</data><data key="value">2</data>')), 2),
    (graphml(YED.format(0, "a") + YED.format(1, "b") + '<edge source="n0" target="n1"/>'), 1),
    ('<g:graphml xmlns:g="x"><g:graph><g:edge source="a" target="b"/></g:graph></g:graphml>', 1),
    ('\n<?xml version="1.0" encoding="UTF-8"?>' + graphml(AB.format("")), 1),
    (graphml(AB.format("")).encode("utf-16"), 1),
    (gexf('<edge source="0" target="1" weight="2"/>'), 2),
    (gexf('<edge source="0" target="1"/>', DECLARED.format("weight", "<default>2</default>")), 2),
    (
        gexf(
            '<edge source="0" target="1"><attvalues><attvalue for="7" value="2"/></attvalues>'
            "</edge>",
            DECLARED.format("score", ""),
        ),
        2,
    ),
    (
        'Creator "x"\ngraph[edge[source 01 target 2 graphics [ weight 9 ] weight 2E0]# ]\n'
        'node [ id 1 label "a" graphics [ label "z" ] ] node [ id 2 label "&#98;" ] ]',
        2,
    ),
    ('{"links": [{"source": "a", "target": "b", "value": 2}]}', 2),
    ('[{"from": "a", "to": "b"}]', 1),
    ('[["a", "b", 2]]', 2),
    ('{"source": "a", "target": "b"}\n{"source": "b", "target": "a", "weight": 2}', 2),
    ('{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 0, "target": 1}]}', 1),
    ('{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": "a", "target": "b"}]}', 1),
    ('{"links": [{"source": 0, "target": 1}], "nodes": [{"id": "b"}, {"id": "a"}]}', 1),
    ('{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}', 1),
    (
        '[{"data": {"id": "7", "name": "a"}}, {"data": {"id": "8", "name": "b"}},'
        '{"data": {"id": "9", "source": "7", "target": "8", "weight": 2}}]',
        2,
    ),
    ('% x\n*Network y\n*vertices 2\n1 "a" 0.1 0.2\n2 b\n*Arcs\n*Edges\n1 2 2 c Blue\n', 2),
    ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 c Blue\n*Partition p\n*Vertices 2\n7\n9\n', 1),
    ('*Vertices 2\n1 "a"\n2 "b"\n*Arcslist\n1 2\n2\n', 1),
    ('*Vertices 2\n1 "a"\n2 "b"\n*Matrix\n0 2\n2\n0\n', 2),
    ('*Vertices 2 1\n1 "a"\n2 "b"\n*Matrix\n2\n', 2),
]


@pytest.mark.parametrize(("content", "weight"), FORMS)
def test_a_form_gives_its_edge(content, weight):
    graph = read(content)
    assert (edges_of(graph), graph.node_count) == ({("a", "b"): weight}, 2)


def test_an_xml_declaration_names_the_encoding():
    content = '<?xml version="1.0" encoding="Shift_JIS"?>' + graphml(
        '<edge source="東" target="西"/>'
    )
    assert read(content.encode("shift_jis")).nodes == ["東", "西"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (graphml('<edge source="a"/>'), "line 1.*'target'"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml(AB.format('<data key="weight">x</data>')), "Edge 1, 'a' - 'b'.*not a number"),
        (graphml(AB.format('<data key="weight">NaN</data>')), "finite"),
        (graphml(AB.format('<data key="weight">-1</data>')), "--min-weight 0"),
        (graphml('<node id="a"/></graph><graph><node id="a"/>'), "2 graphs"),
        ('<!DOCTYPE graphml [<!ENTITY x SYSTEM "other.xml">]>' + graphml("&x;"), "damaged"),
        (graphml("<a>" * 300), "nested"),
        (gexf("<a>" * 300), "nested"),
        ("graph [ " + "a [ " * 300, "nested"),
        ('{"nodes": [' + "[" * 100_000, "nested"),
        ('{"graph": ' * 300, "nested"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "Two nodes"),
        ("graph [\nnode [ id 1 ]\nnode [ ] ]", "line 3.*no id"),
        ("graph [\nnode [ id 1 2 ] ]", "line 2"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ]", "cut short"),
        ('{"links": [{"source": 1, "target": 2},\n', "cut short"),
        ('{"links": [{"source": 1, "target": null}]}', "only 'source'"),
        ('{"links": [{"source": "\\ud800", "target": 1}]}', "surrogate"),
        ('{"links": [{"u": 1, "v": 2}]}', "only 'u', 'v'"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3.*from 1 to 2"),
        ("*Vertices 2\n*Matrix\n0 1\n", "2 cells"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "line 4.*second network"),
    ],
)
def test_a_bad_file_is_refused(content, words):
    with pytest.raises(lclust.InputError, match=words):
        read(content)


@pytest.mark.parametrize("writer", ["graphml", "gml", "gexf", "json", "cytoscape"])
def test_attributes_can_be_named(tmp_path, writer):
    network, path = nx.Graph([(1, 2, {"km": 3.0}), (2, 3, {"km": 4.0})]), tmp_path / "x"
    nx.set_node_attributes(network, {1: "c", 2: "b", 3: "a"}, "town")
    nx.set_node_attributes(network, "same", "land")
    WRITERS[writer](network, path)
    graph = lclust.read_graph(path, weight="km", node_attribute="town")
    assert edges_of(graph) == {("b", "c"): 3, ("a", "b"): 4}
    assert noted(lclust.read_graph(path), "`weight='km'`")
    for options, words in [
        ({"weight": "kms"}, "'kms'.*'km'"),
        ({"node_attribute": "twon"}, "'twon'.*'town'"),
        ({"node_attribute": "land"}, "several are called 'same'"),
    ]:
        with pytest.raises(lclust.InputError, match=words):
            lclust.read_graph(path, **options)


def test_names_that_repeat_give_way_to_ids():
    for content in (
        'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]',
        '*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n',
    ):
        assert read(content).nodes == [1, 2]
        assert noted(read(content), "named by id")


def test_a_document_on_one_line_has_no_limit_on_that_line(monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE_BYTES", 5000)
    monkeypatch.setattr(text, "CHUNK_BYTES", 1000)
    network = nx.path_graph(500)
    for content in (
        json.dumps(nx.node_link_data(network, edges="links")),
        "".join(nx.generate_graphml(network)),
    ):
        assert read(content).edge_count == 499
