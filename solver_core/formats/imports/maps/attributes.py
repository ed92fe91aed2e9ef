"""What a feature's attributes say, whichever program named them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports.airspace import Airspace, Floor
from solver_core.formats.imports.found import located
from solver_core.formats.imports.headings import NAME_WORDS, is_buffer, is_radius, metres_in, words_of
from solver_core.formats.imports.names import Json, lowered, text_of
from solver_core.formats.imports.outlines import require_radius
from solver_core.text.amounts import parse_metres
from solver_core.text.names import quoted
from solver_core.text.numbers import parse_number
from solver_core.text.units import METRES_PER_FOOT

# Keys and values have their words run together: "geofence_type", "geofenceType" and a shapefile's "geofence_t".
_FENCE_KEYS = ("geofencetype", "geofencet")
_KIND_KEYS = ("type", "kind", "class", "fencetype", "areatype", *_FENCE_KEYS)
_SWITCH_KEYS = ("enable", "enabled")
_SKIPPED_KINDS = {
    **dict.fromkeys(("inclusive", "inclusion", "dfence", "keepin"), "stay-inside fence"),
    # CalTopo's classes.
    **dict.fromkeys(("assignment", "searchassignment"), "search assignment"),
    **dict.fromkeys(("apptrack", "livetrack", "fieldtrack"), "track"),
    "operationalperiod": "operational period",
    "folder": "folder",
}
_NO_FLY = "nfz"  # as DJI marks a flight area
_KNOWN_FENCES = (*_SKIPPED_KINDS, _NO_FLY, "exclusion", "exclusive", "keepout")
_FIGURE = re.compile(r"\d")
_SWITCHED_OFF = ("false", "0", "no")
_ZONE_TYPES = ("PROHIBITED", "REQ_AUTHORISATION", "REQ_AUTHORIZATION", "CONDITIONAL", "NO_RESTRICTION", "USPACE")
_ID_KEYS = ("identifier", "designator", "ident", "id")
_CODED = 2  # the rank of an identifier among names
_NOTHING = ("", "null", "none", "n/a", "-", "no", "false", "nein", "nej", "nei", "nee", "non", "keine", "ingen")


class Attributes(NamedTuple):
    """What a feature is, besides its shape.

    A point with a radius or a buffer distance is a circle. `buffer_m` also widens a line or an area. `is_zone` is set
    if the file calls it one, or gives it a buffer in words. `skip_as` says what it is, if neither a site nor a zone.
    """

    name: str = ""
    radius_m: float = 0
    margin_nm: float = 0
    airspace: Airspace | None = None
    skip_as: str | None = None
    buffer_m: float = 0
    is_zone: bool = False
    notes: tuple[str, ...] = ()


def read_attributes(properties: Any, *, shown_as: Any = None, identifier: Any = None) -> Attributes:
    """`shown_as` is the name if no key suggests one, and `identifier` if there is nothing else."""
    known = lowered(properties)
    kinds = list(_values_under(_KIND_KEYS, properties))
    keys = list(properties) if known else []
    ranked = sorted((rank, at) for at, key in enumerate(keys) if (rank := _name_rank(key)) is not None)
    wordy, coded = (
        [properties[keys[at]] for rank, at in ranked if (rank[0] == _CODED) == side] for side in (False, True)
    )
    names = map(text_of, (*wordy, shown_as, *coded, identifier))
    buffers = {key: str(properties[key]).strip() for key in keys if is_buffer(key) and _is_given(properties[key])}
    # A GIS shrinks an area with a buffer below 0, which leaves nothing more to keep out of.
    distances = [key for key, text in buffers.items() if _FIGURE.search(text) and not text.startswith("-")]
    name = next(filter(None, names), "")
    fences = [kind for kind in _values_under(_FENCE_KEYS, properties) if kind not in (*_KNOWN_FENCES, *_NOTHING)]
    return Attributes(
        name=name,
        radius_m=_first_length_m(properties, [key for key in keys if is_radius(key)])
        or length_m(lowered(known.get("extent")).get("radius"), "radius"),
        margin_nm=_margin_nm(known),
        airspace=_geozone(known),
        skip_as=_skip_as(properties, kinds),
        buffer_m=_first_length_m(properties, distances),
        is_zone=_NO_FLY in kinds or not all(map(_FIGURE.search, buffers.values())),
        notes=tuple(_unknown_fence(name, kind) for kind in fences),
    )


def is_wanted(key: str) -> bool:
    """Whether a field of a GIS table can tell us anything."""
    is_telling = is_radius(key) or is_buffer(key) or key.lower() == "margin_nm" or tells_kind(key)
    return is_telling or _name_rank(key) is not None


def tells_kind(key: str) -> bool:
    """Whether a field may say that a feature is neither a site nor a zone."""
    return _joined(key) in (*_KIND_KEYS, *_SWITCH_KEYS)


def length_m(value: Any, key: str) -> float:
    """A radius or a buffer distance, in its own unit, or else the key's, or else metres. It is 0 if there is none."""
    if not _is_given(value):
        return 0
    unit_m = metres_in(key) or 1
    with located(f"under {quoted(key)}"):
        metres = parse_metres(value, unit_m) if isinstance(value, str) else number_of(value) * unit_m
        if metres:
            require_radius(metres)
    return metres


def number_of(value: Any) -> float:
    if value is None:
        raise InputError("A number is missing or null. Fill it in.")
    if type(value) not in (int, float, str):
        raise InputError(f"{quoted(str(value))} stands where a number belongs. Correct it.")
    return parse_number(str(value))


def with_heights(airspace: Airspace | None, volume: Json) -> Airspace | None:
    """From the lowered keys of an ED-269 volume or an ED-318 layer."""
    unit = str(volume.get("uomdimensions") or volume.get("uom") or "m").strip().lower()
    texts, floor = [], Floor()
    for side in ("lower", "upper"):
        height = volume.get(f"{side}limit", volume.get(side))
        above = str(volume.get(f"{side}verticalreference") or volume.get(f"{side}reference") or "").strip().upper()
        texts.append("" if height in (None, "") else f"{number_of(height):g} {unit} {above}".strip())
        if side == "lower" and texts[0]:
            floor = Floor(number_of(height) * (1 if unit == "m" else METRES_PER_FOOT), above == "AGL")
    return (airspace or Airspace())._replace(floor=floor, lower=texts[0], upper=texts[1]) if any(texts) else airspace


def _geozone(known: Json) -> Airspace | None:
    """ED-269 has a "restriction" where ED-318 has a "type"."""
    kind = str(known.get("restriction") or known.get("type")).strip().upper()
    if kind not in _ZONE_TYPES:
        return None
    periods = known.get("applicability") or known.get("limitedapplicability") or []
    has_times = any(
        str(period.get("permanent")).upper() != "YES" and any(period.values())
        for period in map(lowered, periods if isinstance(periods, list) else [periods])
    )
    airspace = Airspace(has_times=has_times, restricts=kind != "NO_RESTRICTION")
    # Some authorities publish ED-269 as GeoJSON, with the volume among the properties.
    volume = lowered(known.get("geometry")) or known
    return with_heights(airspace, volume) if "uomdimensions" in volume else airspace


@lru_cache(maxsize=4096)
def _name_rank(key: str) -> tuple[int, int] | None:
    """Lower is better: a word for a name, then a key such as "IncidentName", and last an identifier."""
    words = words_of(key)
    if key.strip().lower() in _ID_KEYS:
        return _CODED, _ID_KEYS.index(key.strip().lower())
    if len(words) == 1 and words[0] in NAME_WORDS:
        return 0, NAME_WORDS.index(words[0])
    return (1, len(words)) if any(word in NAME_WORDS[:3] or word.endswith("name") for word in words) else None


def _unknown_fence(name: str, kind: str) -> str:
    which = quoted(name) if name else "An area"
    return (
        f"{which} is a fence of the kind {quoted(kind)}, which is not known. Remove it if it is not one to keep out of."
    )


def _is_given(value: Any) -> bool:
    return value is not None and str(value).strip().lower() not in _NOTHING


def _first_length_m(properties: Any, keys: list[str]) -> float:
    return next(filter(None, (length_m(properties[key], key) for key in keys)), 0)


@lru_cache(maxsize=4096)
def _joined(text: str) -> str:
    return "".join(words_of(text)) or text.strip()


def _values_under(keys: tuple[str, ...], properties: Any) -> Iterator[str]:
    fields = properties.items() if isinstance(properties, dict) else ()
    return (_joined(str(value)[:40]) for key, value in fields if _joined(key) in keys)


def _skip_as(properties: Any, kinds: list[str]) -> str | None:
    known = lowered(properties)
    if "plan" in known and known.get("kind") in ("activity", "gap"):  # our own export
        return "schedule item"
    if known.get("shape") == "Text":  # Leaflet's drawing tools
        return "label"
    if _NO_FLY in kinds and any(switch in _SWITCHED_OFF for switch in _values_under(_SWITCH_KEYS, properties)):
        return "switched-off flight area"
    return next((_SKIPPED_KINDS[kind] for kind in kinds if kind in _SKIPPED_KINDS), None)


def _margin_nm(known: Json) -> float:
    margin_nm = number_of(known.get("margin_nm") or 0)
    if not 0 <= margin_nm <= limits.MAX_COORDINATE_NM:
        raise InputError(f"A margin_nm of {margin_nm:g} is not between 0 and {limits.MAX_COORDINATE_NM:,}. Correct it.")
    return margin_nm
