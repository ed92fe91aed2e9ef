"""The DJI aircraft that fly WPML routes."""

import re
from typing import NamedTuple


class DjiModel(NamedTuple):
    """With WPML's numbers for the aircraft, its variant and its camera."""

    title: str
    drone: int
    variant: int
    payload: int


DJI_MODELS = {
    "m3e": DjiModel("Mavic 3E", 77, 0, 66),
    "m3t": DjiModel("Mavic 3T", 77, 1, 67),
    "m3m": DjiModel("Mavic 3M", 77, 2, 68),
    "m3d": DjiModel("Matrice 3D", 91, 0, 80),
    "m3td": DjiModel("Matrice 3TD", 91, 1, 81),
    "m4e": DjiModel("Matrice 4E", 99, 0, 88),
    "m4t": DjiModel("Matrice 4T", 99, 1, 89),
    "m4d": DjiModel("Matrice 4D", 100, 0, 98),
    "m4td": DjiModel("Matrice 4TD", 100, 1, 99),
    "m30": DjiModel("Matrice 30", 67, 0, 52),
    "m30t": DjiModel("Matrice 30T", 67, 1, 53),
    "m300": DjiModel("Matrice 300 RTK with an H20T", 60, 0, 43),
    "m350": DjiModel("Matrice 350 RTK with an H20T", 89, 0, 43),
    "m400": DjiModel("Matrice 400 with an H30T", 103, 0, 83),
}

_MODEL = re.compile(r"\b(?:dji)?(?:m|mavic|matrice) *(\d+) *(?:enterprise *)?(?:(td|[etmd])\b)?")
_VARIANT_WORDS = {"thermal": "t", "multispectral": "m", "enterprise": "e"}  # every variant is sold as "Enterprise"
_CONSUMER = re.compile(r"\b(?:(?:dji|mavic) +(?:mini|air|neo|flip|avata)|(?:mini|air) *\d|mavic *[34])")


def is_consumer_model(text: str) -> bool:
    """Whether a name is that of an aircraft flown with DJI Fly, such as "Mini 4 Pro"."""
    return model_named(text) is None and bool(_CONSUMER.search(text.casefold()))


def model_named(text: str) -> str | None:
    """The key of the model in a name such as "DJI Mavic 3 Thermal" or "M30T, north team"."""
    plain = re.sub(r"[\W_]+", " ", text.casefold())
    if (found := _MODEL.search(plain)) is None:
        return None
    letters, in_words = found[2] or "", [letter for word, letter in _VARIANT_WORDS.items() if word in plain]
    variants = [letters] if letters not in ("", "d") else [*(letter + letters for letter in in_words), letters]
    return next((key for variant in (*variants, "") if (key := f"m{found[1]}{variant}") in DJI_MODELS), None)
