"""A guess at the Windows code page of text that is not UTF-8."""

import re

_CODE_PAGES = ("cp1252", "cp1250", "cp1251")
"""Western, Central European and Cyrillic. The first wins a tie."""
_ODDITIES = (
    r"[^\W\d][¡-©«-¬®-³¶-¹»-¿×÷][^\W\d]|[£¥³¹¼¾][a-z]|[a-z][£¥¹¼¾]",  # a sign within a word
    r"[A-Za-z][Ѐ-ӿ]|[Ѐ-ӿ][A-Za-z]",  # two scripts in one word
    r"[À-ſ]{3}",  # three accented letters in a row
)


def guess_code_page(text: bytes) -> str | None:
    """The code page in which the text has the fewest oddities, of those that can read it."""
    counts = {}
    for name in _CODE_PAGES:
        try:
            sample = text.decode(name)[:1_000_000]
        except UnicodeDecodeError:
            continue
        counts[name] = sum(len(re.findall(oddity, sample)) for oddity in _ODDITIES)
    return min(counts, key=counts.__getitem__, default=None)
