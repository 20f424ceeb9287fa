"""XML as a stream of elements, by expat, within the limits on size and depth."""

from __future__ import annotations

from collections.abc import Callable
from xml.parsers import expat

from lclust.core.errors import InputError
from lclust.core.wording import shown
from lclust.io.text.attributes import MOST_DEPTH, Network, too_deep
from lclust.io.text.text import MAX_LINE_BYTES, Text


class Elements:
    """A format's reader sets the parser's handlers of elements, which keep `open` as a stack."""

    kind: str

    def __init__(self, network: Network) -> None:
        self.network = network
        self.open: list[object] = []
        """What each open element means to its reader."""
        self.pieces: list[str] = []
        """The text so far, while the parser's `CharacterDataHandler` is `self.collect`."""
        self.collect: Callable[[str], None] = self.pieces.append
        self.parser = expat.ParserCreate("utf-8")

    def take_text(self) -> str:
        """The text that was collected. No more is."""
        self.parser.CharacterDataHandler = None
        text = "".join(self.pieces)
        self.pieces.clear()
        return text

    def check_depth(self) -> None:
        if len(self.open) > MOST_DEPTH:
            raise too_deep()

    def parse(self, text: Text) -> None:
        parser, fed = self.parser, 0
        parser.ExternalEntityRefHandler = lambda *_: 0  # Nothing is fetched: it is an error.
        parser.buffer_text = True
        try:
            for chunk in text.chunks():
                content = chunk.text if fed else chunk.text.lstrip()
                parser.Parse(content)
                fed += len(content)
                unfinished = max(fed - parser.CurrentByteIndex, sum(map(len, self.pieces)))
                if unfinished > MAX_LINE_BYTES:
                    limit = MAX_LINE_BYTES >> 20
                    raise InputError(f"An element is longer than the limit of {limit} MiB.")
                self.check_depth()
                self.network.flush()
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise InputError(
                f"line {error.lineno}: the {self.kind} is cut short or damaged "
                f"({expat.ErrorString(error.code)})."
            ) from None
        except KeyError as error:
            raise InputError(
                f"line {parser.CurrentLineNumber}: an element lacks its {shown(error.args[0])}, "
                f"which {self.kind} requires."
            ) from None
