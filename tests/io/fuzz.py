"""Feed damaged files to every reader: `python -m tests.io.fuzz SECONDS [SEED]`.

Build with LCLUST_CHECKED=1 first, so that a stray index in a kernel raises. Any outcome but a
sound graph or an LclustError is a finding, and makes the exit status 1.
"""

import contextlib
import gzip
import hashlib
import io
import random
import struct
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
import zlib
from pathlib import Path

import numpy as np
import scipy.sparse

import lclust
from lclust.io import INPUT_FORMATS
from lclust.io.formats.seed_files import read_seed_weights, read_seeds
from tests.io import test_attributed, test_edgelist, test_formats, test_tables, test_truth
from tests.io.helpers import FILES, NAMES, PAIRS, Named, read, rows

TOKENS = [
    *(bytes([byte]) for byte in b"\"',;|\t \n\r#%/{}()\\-+.e0\0\xff\xc2\xef"),
    *b"nan 1e999 1e-320 99999999999999999999 2147483648 134217728 -1 1,000 0,5 1.0 {} ''".split(),
    *b'< > /> </graph> <graph> <node/> &#0; &x; [ ] : null *Edges *Matrix \\u0000 [] a="1"'.split(),
    *(b"source", b"weight", b"\xef\xbb\xbf", b"\xc2\xa0", b"\r\r\n", b"#N/A", "²".encode()),
]
OPTIONS = [
    {"unweighted": True},
    {"duplicates": "sum"},
    {"bipartite": True},
    {"bipartite": True, "input_format": "matrix"},
    {"min_weight": 0},
    {"min_weight": 2, "unweighted": True},
    *({"weight": name} for name in ("weight", "score", 1, 3)),
    *({"node_attribute": name} for name in ("id", "label", "name")),
    *({"distance": name} for name in ("weight", 3)),
    {"directed": True},
    {"skip_incomplete": True},
    {
        "skip_incomplete": True,
        "directed": True,
        "names": {1: "a", "ash": "a", 2: "a"},
        "exclude": [3],
    },
    {"header": True},
    {"header": False},
    {"columns": "2,1,3"},
    {"columns": "source,target"},
    *({"delimiter": mark} for mark in (",", " ", "\t", "::", "'", "#", "1", "é")),
    *({"encoding": name} for name in ("utf-16", "cp1251", "utf-7")),
    *({"input_format": name} for name in INPUT_FORMATS),
]
QUERY_OPTIONS = [{"method": "push"}, {"solver": "amg"}, {"solver": "cg"}, {"solver": "direct"}]
REFUSAL = contextlib.suppress(lclust.LclustError)
KNOWN = [read(rows("{u} {v}", names)) for names in (None, NAMES)]


def samples():
    paths = [path for path in sorted(FILES.glob("*/*")) if path.is_file()]
    found = [(path.name, path.read_bytes()) for path in paths if path.stat().st_size < 10_000]
    found += [("x.xlsx", test_tables.workbook(a=test_tables.TRIPLES, b=[(1, 2)]))] * 5
    texts = [
        top + rows(template, names)
        for top, template in test_edgelist.UNWEIGHTED + test_edgelist.WEIGHTED
        for names in (None, NAMES)
    ]
    texts += [template.format(*range(7)) for template in test_truth.LISTS]
    texts += [test_formats.metis("111", 2), "p sp 6 7\n" + rows("a {u} {v} {w}")] * 4
    texts += [",a,b,c\na,0,1,2\nb,1,0,\nc,2,0,0\n", "0 1 1\n1 0 1\n1 1 0\n", "% bip x\n1 1\n"] * 3
    texts += ["%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n"] * 3
    texts += ['graph [ node [ id 0 label "a" ] node [ id 1 ] edge [ source 0 target 1 value 2 ] ]']
    texts += [form for form, _ in test_attributed.FORMS if isinstance(form, str)] * 3
    found += [("x", text.encode()) for text in texts]
    file = io.BytesIO()
    scipy.sparse.save_npz(file, scipy.sparse.csr_array(np.ones((3, 3))), compressed=False)
    found += [("x", pack(b"1 2\n2 3\n")) for pack in test_formats.PACKERS]
    found.append(("x.npz", file.getvalue()))
    with tempfile.TemporaryDirectory() as folder:
        for template in ("{u} {v}", "{u}0 {v}0 {w}", "é{u} é{v} {w}"):
            lclust.write_graph(read(rows(template)), Path(folder, "x"))
            found += [("x.lcg", Path(folder, "x").read_bytes())] * 15
    return found


def resealed(content):
    """An .lcg with right checksums again, as a faulty writer would leave it."""
    content = bytearray(content.ljust(128))
    body = 128 + min(struct.unpack_from("<Q", content, 48)[0], len(content))
    content[96:128] = hashlib.sha256(content[body:]).digest()
    content[12:16] = bytes(4)
    content[12:16] = struct.pack("<I", zlib.crc32(content[:body]))
    return bytes(content)


def mutated(name, content, chance):
    if name.endswith(".xlsx") and chance.random() < 0.9:  # Damage to the zip hides all else.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = {part: archive.read(part) for part in archive.namelist()}
        part = chance.choice(list(parts))
        return test_formats.zipped(parts | {part: mutated(part, parts[part], chance)})
    content = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        at, size = chance.randrange(len(content) + 1), chance.choice([0, 1, 1, 2, 9, 200])
        if name.endswith(".lcg") and chance.random() < 0.97:
            form = chance.choice(["<i", "<q", "<d"])
            values = [0, 1, -1, 5, 6, 13, 2**31 - 1] + [np.nan, np.inf, 1e-320, 1e308] * (
                form == "<d"
            )
            word = struct.pack(form, chance.choice(values))
            at -= at % len(word)
            content[at : at + len(word)] = word
        elif chance.random() < 0.6:
            content[at : at + size % 3] = chance.choice(TOKENS)
        else:
            start = chance.randrange(len(content) + 1)
            content[at : at + size] = content[start : start + chance.choice([0, 0, 3, 30])]
    if name.endswith(".lcg"):
        return resealed(content) if chance.random() < 0.7 else bytes(content)
    return gzip.compress(content) if chance.random() < 0.02 else bytes(content)


def use(content, name, options=None):
    """Do with a file what a user might. Raises on a finding."""
    if name.endswith(".lcg"):
        with REFUSAL:
            query(read(content, name), options or {})
        return
    for known in KNOWN:
        with REFUSAL:
            list(read_seeds(Named(content, name), known))
        with REFUSAL:
            lclust.read_truth(Named(content, name), known)
    with REFUSAL:
        read_seed_weights(Named(content, name), KNOWN[0].labels, None, None, str)
    with REFUSAL:
        keyword = ("names", "exclude")[len(content) % 2]
        lclust.Graph.from_edges(PAIRS, **{keyword: Named(content, name)})
    try:
        graph = read(content, name, **options or {})
    except lclust.LclustError:
        return
    lclust.info(graph)
    labels = graph.labels.take(np.arange(min(graph.node_count, 9)))
    assert list(map(graph.labels.find, labels)) == list(range(len(labels)))


def query(graph, options):
    with REFUSAL:
        lclust.info(graph)
    graph.labels.near("é")
    for ask in (lclust.cluster, lclust.ppr, lclust.l1):
        with REFUSAL:
            ask(graph, graph.nodes[0], **options)


def trials(seed):
    chance, corpus = random.Random(seed), samples()
    while True:
        name, content = chance.choice(corpus)
        options = chance.choice(QUERY_OPTIONS if name.endswith(".lcg") else OPTIONS)
        yield mutated(name, content, chance), name, options if chance.random() < 0.3 else {}


def main(seconds, seed=0):
    warnings.simplefilter("error", RuntimeWarning)
    end, places = time.monotonic() + seconds, set()
    for count, trial in enumerate(trials(seed)):
        try:
            use(*trial)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1][:2]
            if place not in places:
                places.add(place)
                print(f"{place}: {error!r}\n  {trial!r}", flush=True)
        if time.monotonic() > end:
            print(f"{count:,} files, {len(places)} findings")
            return bool(places)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
