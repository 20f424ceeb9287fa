import re
import shlex

import pytest

from lclust.cli.group import COMMANDS, cli
from tests.docs.pages import DOCS, TRANSCRIPTS, Shell
from tests.docs.reference import STALE, help_text, reference


def test_the_reference_is_the_help():
    assert (DOCS / "reference.md").read_text() == reference(), STALE


@pytest.mark.parametrize("page", TRANSCRIPTS, ids=lambda page: page.name)
def test_a_page_shows_what_its_commands_print(tmp_path, page):
    text = page.read_text()
    assert Shell(tmp_path).refreshed(text) == text, STALE


@pytest.mark.parametrize(
    "page",
    sorted({*TRANSCRIPTS, *DOCS.rglob("*.md")}),
    ids=lambda page: f"{page.parent.name}/{page.name}",
)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_examples_that_parse(name):
    examples = re.findall(rf"^ +lclust {name} (.*)", help_text(name), re.M)
    assert examples
    for example in examples:
        cli.get_command(None, name).make_context(name, shlex.split(example))
    assert max(map(len, help_text(name).splitlines())) <= 80
