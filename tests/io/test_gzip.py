"""gzip members with any header, in pieces of any size, with ISA-L and without it."""

import io
import random
import struct
import sys
import zlib

import pytest

import lclust
from lclust.io.text.compression import decompressed

CHECKSUM, EXTRA, NAME, COMMENT = 2, 4, 8, 16


@pytest.fixture(params=[True, False], autouse=True)
def has_isal(request, monkeypatch):
    if not request.param:
        monkeypatch.setitem(sys.modules, "isal.isal_zlib", None)


class Dripping:
    def __init__(self, content, draw):
        self.file, self.draw, self.most = io.BytesIO(content), draw, draw.choice([1, 7, 100, 9999])

    def read(self, size):
        return self.file.read(min(size, self.draw.randint(1, self.most)))


def member(content, flags, level=6):
    header = b"\x1f\x8b\x08" + bytes([flags]) + bytes(6)
    header += struct.pack("<H", 6) + b"BC\2\0xy" if flags & EXTRA else b""
    header += b"edges.txt\0" if flags & NAME else b""
    header += b"a comment\0" if flags & COMMENT else b""
    header += struct.pack("<H", zlib.crc32(header) & 0xFFFF) if flags & CHECKSUM else b""
    trailer = struct.pack("<II", zlib.crc32(content), len(content))
    return header + zlib.compress(content, level, -15) + trailer


def lines(count, draw):
    return "".join(f"{draw.randrange(99)} {draw.randrange(999)}\n" for _ in range(count)).encode()


def unpacked(content, draw):
    stream, size = decompressed(Dripping(content, draw), "gzip"), draw.choice([5, 700, 10**6])
    return b"".join(iter(lambda: stream.read(size), b""))


@pytest.mark.parametrize("flags", range(0, 32, 2))
def test_any_header_in_any_pieces(flags):
    draw = random.Random(flags)
    for _ in range(20):
        parts = [lines(draw.choice([0, 1, 300]), draw) for _ in range(3)]
        members = [member(part, flags, draw.choice([0, 1, 9])) for part in parts]
        assert unpacked(bytes(draw.choice([0, 5])).join(members), draw) == b"".join(parts)


def test_damage_is_an_error():
    draw = random.Random(0)
    whole = member(lines(60, draw), 0)
    # The last byte before the trailer may hold unused bits.
    for at in {*range(10, len(whole))} - {len(whole) - 9}:
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :]):
            with pytest.raises(lclust.InputError, match="cut short or damaged"):
                lclust.read_graph(io.BytesIO(damaged))
