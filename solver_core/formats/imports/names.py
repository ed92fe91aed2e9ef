"""A feature's name, however its file stores it, and what that name says of a closed line."""

import ast
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from solver_core.formats.imports.headings import words_of
from solver_core.text.names import clean_name

Json = Mapping[str, Any]

_LONGEST_STORED_TEXT = 5000  # letters of JSON in one name
_ROUTE_WORDS = {"route", "track", "trail", "path", "patrol", "wayline", "flight", "loop", "lap", "circuit"}
_ROUTE_PHRASE = re.compile(
    r"\b((patrol|flight|survey|search|drone|uav|gps) ?(route|path|track|plan|loop|line)|wayline)\b"
)
_ZONE_PHRASE = re.compile(r"\b(a?round|buffer|radius|zone|area|keep out|no fly|nfz|avoid|restrict\w*|exclusion)\b")


def lowered(value: Any) -> Json:
    """A JSON object with its keys in lower case; empty for any other value."""
    return {str(key).strip().lower(): each for key, each in value.items()} if isinstance(value, dict) else {}


def name_of(value: Any) -> str:
    """The name as a mission holds it. It may come out empty."""
    return clean_name(text_of(value))


def text_of(value: Any) -> str:
    """Of a name in several languages, the English one, or else the first."""
    if isinstance(value, str):
        return _first_of(_unpacked(" ".join(value[:_LONGEST_STORED_TEXT].split()))) or value.strip()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value) if type(value) in (int, float) else _first_of(value)


def _first_of(translations: Any) -> str:
    """From [{"lang": "en", "text": "Depot"}], {"en": "Depot"} or ["Depot"]; empty for anything else."""
    if isinstance(translations, list):
        entries = [each for each in translations if text_of(each)]
        english = (each for each in entries if str(lowered(each).get("lang")).lower().startswith("en"))
        return text_of(next(english, entries[0])) if entries else ""
    known = lowered(translations)
    if "text" in known or "lang" in known:
        return text_of(known.get("text"))
    entries = [{"lang": lang, "text": text} for lang, text in known.items() if isinstance(text, str)]
    return _first_of(entries) if entries else ""


def _unpacked(text: str) -> Any:
    """A GIS has no nested values, so it stores them as JSON text, or as Python prints them. None for a plain name."""
    if re.match(r"""(\[\s*)?\{\s*["']|\[\s*["']""", text):
        for parse in (json.loads, ast.literal_eval):
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                return parse(text)
    return None


def names_a_route(name: str) -> bool:
    """True of "Track 2" and "North patrol route", but not of "Larch Flight Park" or "500 m round the flight path".

    A zone that is taken for a route is flown through, so a name that leaves any doubt is a zone's.
    """
    words = [word for word in words_of(name) if len(word) > 1]
    text = " ".join(words)
    return (
        bool(words)
        and (_ROUTE_WORDS.issuperset(words) or bool(_ROUTE_PHRASE.search(text)))
        and not _ZONE_PHRASE.search(text)
    )
