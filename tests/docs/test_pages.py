import re
import shlex

import pytest

from lclust.cli.group import COMMANDS, cli
from tests.docs.pages import DOCS, Shell
from tests.docs.reference import STALE, help_text, reference


def test_the_reference_is_the_help():
    assert (DOCS / "reference.md").read_text() == reference(), STALE


def test_the_tutorial_shows_what_its_commands_print(tmp_path):
    tutorial = (DOCS / "tutorial.md").read_text()
    assert Shell(tmp_path).refreshed(tutorial) == tutorial, STALE


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_examples_that_parse(name):
    examples = re.findall(rf"^ +lclust {name} (.*)", help_text(name), re.M)
    assert examples
    for example in examples:
        cli.get_command(None, name).make_context(name, shlex.split(example))
    assert max(map(len, help_text(name).splitlines())) <= 80
