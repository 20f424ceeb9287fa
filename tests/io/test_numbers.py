import math
import random

import numpy as np
import pytest

from lclust.io.text import _numbers
from lclust.io.text.fields import Row, Table
from tests.io.helpers import read


def parsed(cells):
    table = Table.of([Row(1, cells)])
    return _numbers.floats(table.text, table.spans, ord("."))


def test_floats_round_as_python_does():
    chance = random.Random(0)
    cells = [
        "9007199254740993",
        "1e23",
        "5e-324",
        "1.7976931348623157e308",
        ".5",
        "5.",
        "-0",
        "1E+2",
    ]
    for _ in range(50_000):
        digits = str(chance.getrandbits(chance.randint(1, 70)))
        at = chance.randint(0, len(digits))
        cells.append(f"{digits[:at]}.{digits[at:]}e{chance.randint(-30, 30)}")
    assert parsed(cells).tolist() == list(map(float, cells))


def test_what_is_no_number():
    assert np.isnan(parsed(["", "-", ".", "1e", "1e+", "1.2.3", "0x10", "1_0", "e5", "1 "])).all()


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (["1.234,5", "2"], 1236.5),
        (["1,234.5", "2,000"], 3234.5),
        (["1.234", "0,5"], 1234.5),
        (["1,234,567", "2,000"], 1236567),
        (["1 234,5", "1'000"], 2234.5),
        (["1,500", "0,250"], 1.75),
        (["1.5D+01", "+2"], 17),
        (["1,5E-01", "2"], 2.15),
    ],
)
def test_decimal_and_thousands_marks(cells, total):
    graph = read("".join(f"a{at}\ta{at + 1}\t{cell}\n" for at, cell in enumerate(cells)))
    assert math.isclose(graph.volume, 2 * total)
