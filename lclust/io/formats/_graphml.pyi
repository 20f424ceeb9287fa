from collections.abc import Callable

from lclust.io.text.attributes import Attribute
from lclust.io.text.elements import Elements

class Value:
    def __init__(
        self, attribute: Attribute, owner: int, spell: Callable[[str], str] | None
    ) -> None: ...

class Records:
    nodes: int
    edges: int
    direction: int
    def __init__(self, reader: Elements) -> None: ...
    def start(self, tag: str, attributes: dict[str, str], /) -> None: ...
    def end(self, tag: str, /) -> None: ...
