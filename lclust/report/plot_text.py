"""Labels in a picture: shown as they are wherever a font allows, and never as an empty box."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from matplotlib import font_manager

from lclust.report.cells import visible

_FAMILY = "DejaVu Sans"
_LONGEST = 28
_NOT_IN_XML = "\ufffe\uffff"
"""`visible` escapes the other characters that would make an SVG file malformed."""


@dataclass(frozen=True)
class Lettering:
    families: list[str]
    missing: frozenset[str]
    """The characters that no installed font has."""

    @classmethod
    def for_labels(cls, labels: Iterable[object], viewer_has_fonts: bool) -> Lettering:
        """The default font, then installed ones for the characters that it lacks."""
        missing = {character for label in labels for character in visible(label)}
        families = []
        others = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal"}
        for family in [_FAMILY, *sorted(others)]:
            # The Last Resort font claims every character, and draws each as a box.
            if missing and not family.startswith("Last Resort"):
                covered = _covered(family, missing)
                families += [family] if covered else []
                missing -= covered
        return cls([*families, "sans-serif"], frozenset(() if viewer_has_fonts else missing))

    def show(self, label: object) -> str:
        text = visible(label)
        if len(text) > _LONGEST:
            text = f"{text[: _LONGEST // 2]}…{text[1 - _LONGEST // 2 :]}"
        return "".join(ascii(c)[1:-1] if c in self.missing or c in _NOT_IN_XML else c for c in text)


def _covered(family: str, characters: set[str]) -> set[str]:
    try:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
