"""Seeds and communities as people have them: in tables, and in the objects of pandas."""

import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import lclust
from lclust.core.labels import known_rows
from lclust.io.formats.seed_files import read_node_list, read_seed_weights
from lclust.io.formats.truth import as_truth
from tests.io.helpers import FILES, NAMES, PAIRS, Named, expected, run
from tests.io.test_tables import workbook

SIDE = FILES / "side-tables"
GROUPS = lclust.read_graph(SIDE / "groups.txt")
NUMBERS, WORDS = (lclust.Graph.from_edges(list(expected(names))) for names in (None, NAMES))
SCORES = pd.DataFrame({"gene": ["ann", "cy"], "note": ["x", "y"], "logFC": [1234.5, 1.234]})


@pytest.mark.parametrize("graph", [NUMBERS, WORDS], ids=["integers", "words"])
@pytest.mark.parametrize(
    "template",
    [
        "{0}\n{2}\n{4}\n",
        "{0}, {2}, {4}",
        "{0} {2}\n{4}\n",
        "# mine\nGene symbol\n{0}\n{2}\n\n{4}\n",
        "My list of May\n\nseeds\n{0}\n{2}\n{4}\n",
        "{0}\t0.5\n{2}\t0.1\n{4}\t0.2\n",
        "{0} red\n{2} red\n{4} blue\n",
        "NODEID\tprize\tactive\n{0}\t1\tTrue\n{2}\t2\tTrue\n{4}\t2\tTrue\n",
        "rank;gene\n1;{0}\n2;{2}\n3;{4}\n",
        ",0\n0,{0}\n1,{2}\n2,{4}\n",
        '["{0}", "{2}", "{4}"]',
        '[{{"id": "{0}"}}, {{"id": "{2}"}}, {{"id": "{4}"}}]',
    ],
)
def test_forms_of_a_list_of_nodes(template, graph):
    unknown = {}
    nodes = read_node_list(Named(template.format(*graph.nodes), "x"), graph.labels, None, str)
    assert known_rows(nodes, graph.labels, unknown) == [0, 2, 4] and not unknown


def test_an_unknown_first_seed_is_no_header():
    for content in ("gus\nann\n", "gus\t2\nann\t1\n", "Old Gus\nann\n"):
        assert len(read_node_list(Named(content, "x"), WORDS.labels, None, str)) == 2


@pytest.mark.parametrize(
    "content",
    [
        'gene,count\nann,"1,234.5"\ncy,1.234\n',
        "gene;kind;pull\nann;a;1.234,5\ncy;b;1,234\n",
        "entrez id\tsymbol\tpull\n71\tann\t1234.5\n72\tcy\t1.234\n",
        SCORES.to_parquet(),
        SCORES.to_json(orient="records"),
        workbook(a=[list(SCORES), ("ann", "x", "1234,5"), ("cy", "y", 1.234)]),
    ],
    ids=range(6),
)
def test_seed_weights_are_read_as_the_weights_of_edges_are(content):
    weights = read_seed_weights(Named(content, "x"), WORDS.labels, None, None, str)
    assert weights == {"ann": 1234.5, "cy": 1.234}


def test_the_errors_of_seeds_name_a_way_that_works(tmp_path):
    def ppr(*options, graph="groups.txt"):
        return run("ppr", SIDE / graph, "--format", "json", *options)

    prizes = ppr("--seed-weights", SIDE / "prizes.tsv")
    assert json.loads(prizes.stdout)["seed_weights"] == pytest.approx([0.2, 1 / 3, 7 / 15])
    assert "'prize'" in prizes.stderr
    assert "--seed-set" in ppr("--seed-weights", SIDE / "seed-list.txt").stderr
    assert json.loads(ppr("--seed-set", SIDE / "seed-list.txt").stdout)["seeds"] == [0, 1, 2]
    assert "--seed 0 --seed 1 --seed 2" in ppr("--seed", "0,1,2").stderr
    assert "Did you mean 'db:fir0'?" in ppr("--seed", "fir0", graph="prefixed.tsv").stderr
    scores = tmp_path / "scores"
    for content in ("node,up,down\n0,1,3\n1,1,1\n", "node,kind,p_value\n0,a,0.3\n1,b,0.1\n"):
        scores.write_text(content)
        assert "--score" in ppr("--seed-weights", scores).stderr
        found = ppr("--seed-weights", scores, "--score", 3)
        assert json.loads(found.stdout)["seed_weights"] == pytest.approx([0.75, 0.25])
    assert ppr("--seed", 0, "--score", 3).exit_code == 2


def test_a_prefix_is_suggested_in_a_large_graph():
    graph = lclust.Graph.from_edges([(f"9606.P{n}", f"go:{n}") for n in range(3000)])
    assert graph.labels.near("P1777") == ["9606.P1777"] and graph.labels.near("12") == ["go:12"]


VISITS = pd.Series([13, 13, 13, 20])


@pytest.mark.parametrize(
    "seeds",
    [
        VISITS.value_counts(),
        VISITS.value_counts().to_frame(),
        VISITS.value_counts().reset_index(),
        VISITS.groupby(VISITS.rename("node")).size(),
        pd.Series({13: 3.0, 20: 1.0}),
        pd.Series({"13": 3, "20": 1}),
        pa.table({"node": [13, 20], "pull": [0.3, 0.1]}),
    ],
    ids=range(7),
)
def test_numbers_under_an_index_are_weights(seeds):
    result = lclust.ppr(GROUPS, seeds)
    assert (result.seeds, result.seed_weights) == ([13, 20], pytest.approx([0.75, 0.25]))


@pytest.mark.parametrize(
    "seeds",
    [
        VISITS[2:],
        pd.Series({13: 3, 20: 1}),
        pd.DataFrame(PAIRS),
        VISITS.rename("score"),
        VISITS / 40,
    ],
)
def test_what_could_be_labels_or_weights_is_refused(seeds):
    with pytest.raises(lclust.SeedError, match=r"tolist\(\).*dict"):
        lclust.ppr(GROUPS, seeds)


@pytest.mark.parametrize("graph", [NUMBERS, WORDS], ids=["integers", "words"])
@pytest.mark.parametrize("groups", [[1, 1, 1, 2, 2, None], [*"aaabb", np.nan]], ids=str)
def test_forms_of_known_communities_in_python(graph, groups):
    nodes = list(graph.nodes)
    pairs = list(zip(nodes, groups, strict=True))
    frame = pd.DataFrame(pairs, columns=["who", "kind"])
    series = frame.set_index("who").kind
    members = series.dropna().reset_index().groupby("kind").who.apply(list)
    forms = [
        pairs,
        iter(pairs),
        dict(pairs),
        frame,
        frame[["kind", "who"]],
        series,
        series.to_frame(),
    ]
    forms += [pd.DataFrame(pairs), members, dict(members), dict(members).items(), members.tolist()]
    forms += [{node: [group] for node, group in pairs}, pa.Table.from_pandas(frame)]
    for form in forms:
        assert as_truth(form, graph).communities == [nodes[:3], nodes[3:5]], form
    assert "1 node with no group" in as_truth(series, graph).notes[-1]


def test_communities_of_two_stay_communities():
    for form in ([[1, 2], [3, 4]], [{1, 2}, {3, 2}]):
        assert list(map(set, as_truth(form, NUMBERS).communities)) == list(map(set, form))


@pytest.mark.parametrize(
    "content",
    [
        (SIDE / "truth-features.txt").read_text(),
        (SIDE / "truth-names.csv").read_text(),
        "".join(f"{n}\t{n % 2}\t{n % 3 // 2}\t0\t1\tkind{n // 8}\n" for n in range(24)),
        "".join(f"{n} name{n} kind{n // 8}\n" for n in range(24)),
        "".join(f"{n},name{n},{n // 8}\n" for n in range(24)),
        "id,sex,age,community\n" + "".join(f"{n},{n % 2},{n},{n // 8}\n" for n in range(24)),
        json.dumps({f"kind{g}": list(range(8 * g, 8 * g + 8)) for g in range(3)}),
    ],
    ids=range(7),
)
def test_a_group_is_found_among_names_and_features(content):
    truth = lclust.read_truth(Named(content, "x"), GROUPS)
    assert truth.communities == np.arange(24).reshape(3, 8).tolist()


def test_a_frame_as_a_matrix_keeps_its_labels():
    frame = pd.DataFrame([[0, 2, 0], [2, 0, 1], [0, 1, 0]], index=[*"cab"], columns=[*"cab"])
    wanted = lclust.Graph.from_edges([("c", "a", 2), ("a", "b", 1)]).fingerprint()
    for form in (frame, frame[[*"abc"]], frame.reset_index(drop=True)):
        assert lclust.Graph.from_scipy(form).fingerprint() == wanted
    other = frame.set_axis([*"xyz"], axis=1)
    with pytest.raises(lclust.InputError, match="bipartite"):
        lclust.Graph.from_scipy(other)
    sides = lclust.Graph.from_scipy(other, bipartite=True)
    assert dict(zip(sides.nodes, sides.degrees, strict=True))["La"] == 3
