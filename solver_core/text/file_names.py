"""Users' names as parts of files' names, in any script and on any system."""

import re
import unicodedata

# In letters as a reader counts them, and in bytes. A name may have 255 bytes, and a sortie's has two slugs.
_LONGEST_SLUG, _LONGEST_STEM = (20, 80), (60, 200)
_JOINERS = "\u200c\u200d"  # Persian and the Indic scripts spell with these
_NOT_ON_WINDOWS = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_WINDOWS_DEVICE = re.compile(r"(?i)(CON|PRN|AUX|NUL|(COM|LPT)[1-9¹²³]) *(\.|$)")


def file_slug(name: str) -> str:
    """Letters with their vowel signs and accents, digits and hyphens, to stand for a name within a file's."""
    letters = unicodedata.normalize("NFC", name)
    kept = "".join(each if each.isalnum() or each == "_" or _is_attached(each) else " " for each in letters)
    words = [word for word in kept.split() if not all(map(_is_attached, word))]  # what is left of an emoji
    return _shortened("-".join(words), *_LONGEST_SLUG).strip("-") or "x"


def file_stem(name: str) -> str:
    """A mission's name, as a file's name that every system takes."""
    stem = _shortened(_NOT_ON_WINDOWS.sub("-", name), *_LONGEST_STEM).strip(" .")
    return f"mission {stem}".strip() if not stem or windows_objection(stem) else stem


def windows_objection(file_name: str) -> str | None:
    """Why Windows cannot have a file of this name, or None if it can."""
    if sign := _NOT_ON_WINDOWS.search(file_name):
        return f"on Windows, a file's name cannot hold {sign[0] if sign[0].isprintable() else 'a control character'}"
    if device := _WINDOWS_DEVICE.match(file_name):
        return f"on Windows, {device[1]} is the name of a device"
    if file_name.endswith((" ", ".")):
        return "on Windows, a file's name cannot end in a space or a full stop"
    return None


def _is_attached(character: str) -> bool:
    """Whether it is part of the letter before it, as a Hindi or Thai vowel is."""
    return unicodedata.category(character).startswith("M") or character in _JOINERS


def _shortened(text: str, most_letters: int, most_bytes: int) -> str:
    """Cut between whole letters."""
    ends = [at for at, character in enumerate(text) if not _is_attached(character)][1:]
    fitting = (text[:end] for end in reversed([*ends, len(text)][:most_letters]))
    return next((each for each in fitting if len(each.encode(errors="replace")) <= most_bytes), "")
