"""Small files laid out as public data sets and other tools write them, through the command."""

import json

import pytest

from tests.io.helpers import FILES, run

CASES = [
    {**json.loads(line), "folder": folder}
    for folder in ("published", "exported", "doubtful")
    for line in (FILES / folder / "expected.jsonl").read_bytes().splitlines()
]
ADVICE = {
    "incidence.csv": ["--bipartite"],
    "namespaced.csv": ["--columns", "2,5"],
    "serial-first.tsv": ["--columns", "2,4"],
}
"""The files that are refused, with the option that the refusal must name."""


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_files_as_people_publish_them(case):
    path = FILES / case["folder"] / case["file"]
    arguments = [path, *case.get("options", ()), "--format", "json"]
    if advice := ADVICE.get(case["file"]):
        refused = run("info", *arguments)
        assert refused.exit_code == 1 and " ".join(advice) in refused.stderr
        arguments += advice
    done = run("info", *arguments)
    if "error" in case:
        assert done.exit_code == 1
        said = done.stderr.replace(str(path), "").lower()
        assert all(words.lower() in said for words in case["error"])
        return
    assert done.exit_code == 0, done.stderr
    found = json.loads(done.stdout)
    for key in {"nodes", "edges", "volume"}.intersection(case):
        assert found[key] == pytest.approx(case[key], rel=1e-12, abs=0)
    assert case.get("note", "") in " ".join(found["notes"])
    if "label" in case:
        assert run("ppr", *arguments, "--seed", case["label"]).exit_code == 0
