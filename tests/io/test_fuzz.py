from itertools import islice

import pytest

import lclust
from tests.io.fuzz import trials, use
from tests.io.helpers import read


def test_a_short_run_finds_nothing():
    for trial in islice(trials(0), 400):
        use(*trial)


@pytest.mark.parametrize(("content", "options", "words"), [(b"sep=-\n", {}, "no edges")])
def test_what_longer_runs_found(content, options, words):
    with pytest.raises(lclust.InputError, match=words):
        read(content, **options)
