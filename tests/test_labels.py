import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lclust.core._sorting import sort_labels
from lclust.core.labels import IntegerLabels, ObjectLabels, RangeLabels, TextLabels


@pytest.mark.parametrize("labels", [RangeLabels(3, 4), IntegerLabels(np.array([-9, 5, 70]))])
def test_the_spellings_of_an_integer(labels):
    assert [labels.find(same) for same in (5, "5", np.int32(5), 5.0, "5.0", "5e+00")] == [1] * 6
    others = ["05", "+5", " 5", "٥", 5.5, True, 7, "9" * 5000, 10**30, "1e999", None, (5,)]
    assert [labels.find(other) for other in others] == [None] * len(others)
    assert labels.near("005") == [5]


@given(st.sets(st.text(min_size=1), min_size=1), st.text())
def test_text_is_found_where_it_is(names, other):
    names = sorted(names)
    labels = TextLabels.from_sorted(names)
    assert labels.take(np.arange(len(names), dtype=np.int32)) == names
    assert [labels.find(name) for name in names] == list(range(len(names)))
    assert other in names or not other.isascii() or labels.find(other) is None


@given(st.lists(st.text("ab\0é", max_size=18), unique=True, min_size=30))
def test_the_compiled_sort_is_pythons(names):
    offsets, text, rows = sort_labels(*TextLabels.from_sorted(names).arrays())
    assert TextLabels(offsets, text).take(np.arange(len(names))) == sorted(names)
    assert TextLabels(offsets, text).take(rows) == names


def test_an_accent_is_found_however_it_is_composed():
    assert TextLabels.from_sorted(["Zoe\u0308"]).find("Zoë") == 0


@pytest.mark.parametrize("count", [10, 50_000])
def test_near_matches(count):
    names = sorted(["TP53", "Margaret", *(f"n{at}" for at in range(count))])
    for labels in (TextLabels.from_sorted(names), ObjectLabels(names)):
        assert labels.near("tp53")[0] == "TP53"
        assert labels.near("Margret")[0] == "Margaret"
        assert labels.near("????") == []
    assert IntegerLabels(np.array([1, 10, 20, 30])).near(15) == []


@pytest.mark.parametrize(
    ("asked", "offered"),
    [
        ("zoe", ["Zoë"]),
        ("hla a", ["HLA-A"]),
        ("BRAC1", ["BRCA1"]),
        ("Kensingtno Prk", ["Kensington Park"]),
        ("TP63", []),
        ("PZ", []),
        ("banana", []),
        ("user_1", []),
    ],
)
def test_only_a_slip_is_offered(asked, offered):
    names = ["Zoë", "HLA-A", "BRCA1", "TP53", "PA", "Kensington Park", "bandit"]
    names += [f"user_1{at}" for at in range(9)]
    assert TextLabels.from_sorted(sorted(names)).near(asked) == offered
