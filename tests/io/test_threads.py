"""Text that is read on several threads gives what it gives on one."""

import csv
import gzip
import io
import random
import threading

import numpy as np
import pytest

import lclust
from lclust.core import parallel
from lclust.io.text import _interner, fields, streams, text
from tests.io.helpers import edges_of

LINES = [f"{n} {n * 7919 % 3001} {n % 5 + 1}.5\n" for n in range(1, 6000)]


@pytest.fixture(params=[1, 3], autouse=True)
def small_chunks(request, monkeypatch):
    monkeypatch.setattr(parallel, "available_cores", lambda: request.param)
    monkeypatch.setattr(text, "CHUNK_BYTES", 1000)
    monkeypatch.setattr(text, "_HEAD_BYTES", 2000)
    monkeypatch.setattr(streams, "_PIECE_BYTES", 700)


def saved(tmp_path, content):
    (tmp_path / "graph").write_bytes(content)
    return tmp_path / "graph"


def test_rows_and_lines_against_the_csv_module():
    """Quoted line breaks cross the chunks, so that many a split in advance is wrong."""
    draw, file = random.Random(0), io.StringIO()
    cells = ["a", "12345678", "é", "two words", 'a "quote"', 'x\n"y,\nz', "w" * 70, "b!"]
    wanted = [
        draw.choices(cells, [9, 9, 1, 1, 1, 1, 1, 1], k=draw.randint(1, 4)) for _ in range(900)
    ]
    csv.writer(file, lineterminator="\n").writerows(wanted)
    lines = file.getvalue().encode().splitlines(keepends=True)
    chunks = [text.Chunk(b"".join(lines[at : at + 19]), at + 1) for at in range(0, len(lines), 19)]
    tables = fields.tables(chunks, fields.Dialect(","), ahead=True)
    found, line = [row for table in tables for row in table.rows()], 1
    for row, cells in zip(found, wanted, strict=True):
        assert row == (line, cells)
        line += 1 + "".join(cells).count("\n")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_graph_and_the_progress(tmp_path, pack):
    path, reports = saved(tmp_path, pack("".join(LINES).encode())), []
    graph = lclust.read_graph(
        path, progress=lambda *at: reports.append((threading.get_ident(), *at))
    )
    triples = [(int(u), int(v), float(w)) for u, v, w in map(str.split, LINES)]
    assert edges_of(graph) == edges_of(lclust.Graph.from_edges(triples))
    assert {thread for thread, _, _ in reports} == {threading.get_ident()}
    assert reports[-1][1:] == (path.stat().st_size,) * 2


@pytest.mark.parametrize("form", ["n{}", "9606.ENSP{:011}", "https://example.org/wiki/page/{}"])
def test_text_labels_are_looked_up_while_others_are_added(tmp_path, form):
    draw = random.Random(0)
    names = [draw.choice([form, form, "{}", "x{}" * 9]).format(*[n] * 9) for n in range(4000)]
    pairs = [(names[draw.randrange(n)], names[n]) for n in range(1, 4000) for _ in range(3)]
    lines = [f"{u},{v}\n" for u, v in pairs]
    graph = lclust.read_graph(saved(tmp_path, "".join(lines).encode()), header=False)
    assert list(graph.nodes) == sorted(names)
    assert edges_of(graph) == edges_of(lclust.Graph.from_edges(pairs))
    lines[9000] = f"{names[1]},{'y' * 70_000}\n"
    with pytest.raises(lclust.InputError, match="line 9001: a label is longer"):
        lclust.read_graph(saved(tmp_path, "".join(lines).encode()), header=False)


@pytest.mark.parametrize("width", [6, 20, 40])
def test_a_snapshot_knows_the_older_labels_and_no_newer_one(width):
    content = "".join(f"{n:x>{width}}" for n in range(5000)).encode()
    spans = np.array([[width * n, width * (n + 1)] for n in range(5000)], dtype=np.int32)
    interner = _interner.Interner()
    interner.encode(content, spans[:300])
    snapshot = interner.snapshot
    # First the table that they share fills, and then it is replaced.
    for count in (600, 5000):
        assert interner.encode(content, spans[:count]).tolist() == [~n for n in range(count)]
        found = snapshot.encode(content, spans).tolist()
        assert found == [~n for n in range(300)] + [_interner.UNKNOWN] * 4700


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("faults", [("7\n", "\0\n"), ("\0\n", "7\n"), ("1 2 x\n", "7\n")])
def test_the_first_fault_is_the_one_reported(tmp_path, pack, faults):
    lines = [*LINES[:3999], faults[0], *LINES[:150], faults[1], *LINES]
    with pytest.raises(lclust.InputError, match="line 4000: "):
        lclust.read_graph(saved(tmp_path, pack("".join(lines).encode())))


def test_gzip_members_padding_and_damage(tmp_path):
    first, second = (gzip.compress("".join(part).encode()) for part in (LINES[:4000], LINES[4000:]))
    wanted = lclust.read_graph(saved(tmp_path, "".join(LINES).encode())).fingerprint()
    whole = first + gzip.compress(b"") + bytes(9) + second
    assert lclust.read_graph(saved(tmp_path, whole + bytes(512))).fingerprint() == wanted
    wrong_crc = whole[:-8] + bytes(4) + whole[-4:]
    for damaged in (whole[:-1], whole[:-3000], first + second[:1], whole + b"junk", wrong_crc):
        with pytest.raises(lclust.InputError, match="cut short or damaged"):
            lclust.read_graph(saved(tmp_path, damaged))
