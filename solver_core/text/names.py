"""Users' own words: kept apart from each other, and safe to show in a message."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import count

from solver_core import limits

_LONGEST_QUOTE = 60
_INVISIBLE = "\u200b\ufeff\ufffe\uffff"


def clean_name(text: str) -> str:
    """On one line, with single spaces, and no longer than a name may be. It may come out empty."""
    letters = unicodedata.normalize("NFC", text.strip()[: 4 * limits.MAX_NAME_LENGTH])
    visible = "".join(
        " " if unicodedata.category(letter) in ("Cc", "Cs") or letter in _INVISIBLE else letter for letter in letters
    )
    return " ".join(visible.split())[: limits.MAX_NAME_LENGTH].strip()


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted` if it is free; otherwise "Ford 2" for "Ford", and the next free number for "Site 3"."""
    if wanted not in taken:
        return wanted
    numbered = re.fullmatch(r"(.*?)(\d{1,9})", wanted)
    stem, first = (numbered[1], int(numbered[2]) + 1) if numbered else (f"{wanted} ", 2)
    stem = stem[: limits.MAX_NAME_LENGTH - 10]
    return next(name for number in count(first) if (name := f"{stem}{number}") not in taken)


def quoted(text: str) -> str:
    """In quotes, on one line, and cut short if it is long."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_QUOTE])
    return f'"{shown}{"…" if len(text) > _LONGEST_QUOTE else ""}"'


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 or noun.endswith('FCS') else 's'}"


def listed(words: Sequence[str], most: int = 5) -> str:
    """As in "a, b and c", or the first few and how many more."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
