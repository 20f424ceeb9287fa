"""gzip, bzip2, xz and Zstandard, each of which may hold several streams in a row."""

from __future__ import annotations

import re
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import IO, Any

from lclust.io.extras import require

SIGNATURES = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),  # or a skippable frame
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
}
_BLOCK = 1 << 18
# No optional field; an extra one, as bgzip writes; or the file's name.
_SIMPLE_GZIP_FLAGS = (b"\x00", b"\x04", b"\x08")


class _GzipDecompressor:
    """One gzip member, with bz2's interface. The gzip module would take the GIL for every 8 KiB."""

    def __init__(self) -> None:
        self._inflater: Any = None
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, packed: bytes, size: int) -> bytes:
        if self._inflater is None:
            self._inflater = _zlib_for(packed).decompressobj(16 + zlib.MAX_WBITS)
        inflater = self._inflater
        unpacked: bytes = inflater.decompress(packed or inflater.unconsumed_tail, size)
        self.needs_input = len(unpacked) < size
        self.eof, self.unused_data = inflater.eof, inflater.unused_data
        return unpacked


def _zlib_for(member: bytes) -> Any:
    """ISA-L, which inflates twice as fast as zlib, if it is built for this processor.

    ISA-L refuses a header that arrives in pieces, if that has a checksum or two optional fields.
    """
    if member[3:4] in _SIMPLE_GZIP_FLAGS:
        with suppress(ImportError):
            return import_module("isal.isal_zlib")
    return zlib


class _Streams:
    """All the streams of a file, or an error.

    Python's bz2 and lzma files end in silence at padding, or at damage early in a later stream.
    """

    def __init__(self, file: IO[bytes], start: Callable[[], Any]) -> None:
        self._read, self._start = getattr(file, "read1", file.read), start
        self._stream = start()

    def read(self, size: int) -> bytes:
        while True:
            packed = b""
            if self._stream.eof:
                packed = self._stream.unused_data.lstrip(b"\0")
                while not packed:
                    if not (block := self._read(_BLOCK)):
                        return b""
                    packed = block.lstrip(b"\0")
                self._stream = self._start()
            elif self._stream.needs_input and not (packed := self._read(_BLOCK)):
                raise EOFError("it ends within a stream")
            if unpacked := self._stream.decompress(packed, size):
                return bytes(unpacked)


def decompressed(file: IO[bytes], kind: str) -> Any:
    """An object with `read(size)`."""
    if kind == "gzip":
        return _Streams(file, _GzipDecompressor)
    if kind == "bzip2":
        return _Streams(file, import_module("bz2").BZ2Decompressor)
    if kind == "xz":
        lzma = import_module("lzma")
        return _Streams(file, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ))
    package = "compression" if sys.version_info >= (3, 14) else "backports"
    zstd = require(f"{package}.zstd", "Zstandard")
    window = zstd.DecompressionParameter.window_log_max  # `zstd --long` needs more than the default
    return _Streams(file, lambda: zstd.ZstdDecompressor(options={window: window.bounds()[1]}))
