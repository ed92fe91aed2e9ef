"""The words in a column's heading or an attribute's key. All are in lower case, with no accents."""

import re
import unicodedata
from functools import lru_cache

from solver_core.text.units import METRES_PER_FOOT, METRES_PER_MILE, METRES_PER_NM

# The surest first.
NAME_WORDS = tuple(
    re.findall(
        r"\S+",
        "name nom nombre nome naam navn namn nimi nazwa nazev bezeichnung имя название назва 名称 名前 label title "
        "callsign site",
    )
)
RADIUS_WORDS = ("radius", "rayon", "raggio", "raio", "straal", "радиус", "半径")
BUFFER_WORDS = (
    *("buffer", "buff", "bufferzone", "bufferdist", "bufferdistance", "buffdist", "buffersize", "bufferradius"),
    *("puffer", "pufferzone", "buffert", "buffertzon", "tampon", "standoff", "setback"),
)

_BESIDE_A_RADIUS = ("zone", "circle", "in", "nfz", "exclusion", "keep", "out")
_BESIDE_A_BUFFER = (*_BESIDE_A_RADIUS, *RADIUS_WORDS, "distance", "dist", "dis", "size", "width", "safety")

_METRES_IN = {
    word: metres
    for words, metres in {
        "m metres meters": 1,
        "km": 1000,
        "nm nmi": METRES_PER_NM,
        "mi miles": METRES_PER_MILE,
        "ft feet": METRES_PER_FOOT,
    }.items()
    for word in words.split()
}
# A coordinate's word, run together with what people put before or after it, as in "xcoord" or "gpslat".
_AFFIX = r"(?:gps|geo|wgs|utm|dec|decimal|dd|deg|degrees|dms|coord|coords|coordinate|koord|koordinate|point|pos|map)"
_RUN_TOGETHER = re.compile(
    rf"{_AFFIX}?(lat|lon|long|lng|x|y|east|north){_AFFIX}?|.*?(latitude|longitude|easting|northing).*"
)


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading[:100])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    plain = unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))
    return [part for word in re.findall(r"[^\W\d_]+", plain) for part in _parts(word)]


def metres_in(heading: str) -> float | None:
    """The length of the unit that a heading names, if it names one."""
    return next((_METRES_IN[word] for word in words_of(heading) if word in _METRES_IN), None)


@lru_cache(maxsize=4096)
def is_radius(key: str) -> bool:
    """Not "marker-radius" or "Loiter radius", which say how a point is drawn or flown."""
    return _is_only(key, RADIUS_WORDS, _BESIDE_A_RADIUS)


@lru_cache(maxsize=4096)
def is_buffer(key: str) -> bool:
    """A distance to keep from a feature, such as "Bufferzone" or "BUFF_DIST", but not "buffer colour"."""
    return _is_only(key, BUFFER_WORDS, _BESIDE_A_BUFFER)


def _is_only(key: str, wanted: tuple[str, ...], beside: tuple[str, ...]) -> bool:
    """Whether a key is one of the `wanted` words, with nothing but a unit and the words allowed `beside` it."""
    words = [word for word in words_of(key) if not metres_in(word) and word not in beside]
    return len(words) == 1 and words[0] in wanted


def _parts(word: str) -> list[str]:
    match = _RUN_TOGETHER.fullmatch(word)
    return (re.findall("latitude|longitude", word) or [match[1] or match[2]]) if match else [word]
