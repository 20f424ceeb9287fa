"""Each option that an error or a note suggests is typed as it stands, and must give the graph."""

import json
import re
import shlex

import pytest

from tests.io.helpers import run

VALUE = r"sum|adjlist|edgelist|kg|'[^']*'|[\d,]+(?<!,)|-(?=\.)"
ADVICE = re.compile(rf"--[a-z-]+(?: (?:{VALUE}))?")
MTX = "%%MatrixMarket matrix coordinate {}\n"
GRAPHML = '<graphml><key id="kg" for="edge" attr.type="int"/><graph>{}</graph></graphml>'
# A file, the options given, and for each piece of advice the nodes, edges and volume that follow.
CASES = [
    ("1 2 1\n2 3 -1\n", "", {"--min-weight 0": (3, 1, 2), "--unweighted": (3, 2, 4)}),
    ("1 2 1\n2 3 x\n3 4 2\n", "", {"--unweighted": (4, 3, 6)}),
    ("1 2 1\n2 3 x\n3 4 2\n", "--min-weight 1", {}),
    ("1 2\n2 3 0.5\n3 4\n", "", {"--unweighted": (4, 3, 6), "--columns 1,2": (4, 3, 6)}),
    ("from,to\n1,2\n2,3,0.5\n3,4\n", "", {"--columns 1,2": (4, 3, 6)}),
    ("1 2 3 4\n2 3\n3 4\n4\n", "", {"--input-format adjlist": (4, 5, 10)}),
    ("1,2,3\n2,3,4\n5,6\n", "--columns 1,3", {"--skip-incomplete": (4, 2, 4)}),
    ("a,b\n,c\nc,d\n", "--columns 1,2", {"--skip-incomplete": (4, 2, 4)}),
    ("1-2\n2-3\n", "", {"--delimiter -": (3, 2, 4)}),
    ("1;2\n2;3\n", "--delimiter ,", {"--delimiter ';'": (3, 2, 4)}),
    ("1: 2 7\n2: 3 9\n", "", {"--input-format adjlist": (5, 4, 8)}),
    ("0.5 a b\n1.5 b c\n", "", {"--weight 1": (3, 2, 4)}),
    ("1 2 1600000000\n", "", {}),
    ("kg,source,target\n5,a,b\n7,b,c\n", "", {"--weight kg": (3, 2, 24)}),
    ("1 2\n1 2\n", "", {"--duplicates sum": (2, 1, 4)}),
    ("1 2 0\n", "", {"--unweighted": (2, 1, 2)}),
    ("1 1\n", "--columns 1,2", {}),
    ("3 3\n1 2\n2 3\n1 3\n", "", {"--header": (3, 3, 6)}),
    ("user,item\n1,2\n2,3\n", "", {"--bipartite": (4, 2, 4)}),
    ("kind,x,y,z\nr,1,0,1\ns,0,1,1\n", "", {"--bipartite": (5, 4, 8)}),
    ("kind,x,y\nr,1,0\ns,0,1\n", "--input-format matrix", {"--bipartite": (4, 2, 4)}),
    ("1 0 1\n0 1 1\n", "--input-format matrix", {"--bipartite": (5, 4, 8)}),
    (",a,b,c\na,0,1,nan\nb,1,0,1\nc,0,1,0\n", "--unweighted", {}),
    (MTX.format("pattern general") + "2 3 1\n1 2\n", "", {"--bipartite": (5, 1, 2)}),
    (MTX.format("complex general") + "2 2 1\n1 2 1 1\n", "", {"--unweighted": (2, 1, 2)}),
    (MTX.format("real skew-symmetric") + "2 2 1\n2 1 3\n", "", {"--unweighted": (2, 1, 2)}),
    ("2 1 1\n2 3\n1 5\n", "", {}),
    ("5 4\n2\n1 3\n", "--input-format metis", {}),
    ("graph G {\na -- b\n}\n", "", {}),
    ("a b\n", "--input-format sif", {"--input-format edgelist": (2, 1, 2)}),
    (GRAPHML.format('<edge source="a" target="a"/>'), "", {}),
    (
        GRAPHML.format('<edge source="a" target="b"><data key="kg">4</data></edge>'),
        "",
        {"--weight kg": (2, 1, 8)},
    ),
]


@pytest.mark.parametrize(("content", "given", "outcomes"), CASES)
def test_advice_works(tmp_path, content, given, outcomes):
    (tmp_path / "x").write_text(content)
    command = ["info", tmp_path / "x", "--format", "json", *given.split()]
    said = run(*command).stderr
    assert said
    assert ADVICE.findall(said.replace(str(tmp_path), "")) == list(outcomes)
    for advice, outcome in outcomes.items():
        done = run(*command, *shlex.split(advice))
        assert done.exit_code == 0, done.stderr
        assert tuple(map(json.loads(done.stdout).get, ("nodes", "edges", "volume"))) == outcome
