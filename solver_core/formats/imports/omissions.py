"""What an import left out, by kind and by name, and how the user is told."""

from collections import defaultdict
from collections.abc import Iterable

from solver_core.formats.imports.names import name_of
from solver_core.text.names import counted, listed, quoted

MOST_NAMED = 12  # of one kind in a note; the rest are counted

# Why some kinds of thing are skipped, where that is not plain.
_REASONS = {
    "network link": "Links are never followed, so save what they lead to as a file.",
    "address-only placemark": "An address cannot be looked up offline, so give each of them coordinates.",
    "label": "A label is a point that only shows the name of an area or a line.",
    "zone centre": "A zone that is given as a point needs a radius, or nothing keeps a plan out of it.",
    "mask": "A mask covers the world or a continent, often but for a hole. Nothing keeps a plan inside that hole.",
    "stay-inside fence": "Nothing keeps a plan inside such a fence, so check the routes against it.",
    "survey area": "A survey area is ground to fly over, so it is not a no-fly zone.",
    "search assignment": "An assignment is ground to search, so it is not a no-fly zone.",
    "marker's ellipse": "It shows how sure a position is, so the marker is a site. For a no-fly zone, draw a circle.",
    "switched-off flight area": "Nothing keeps a plan out of it. If it is in force, switch it on and save it again.",
    "closed route": "A closed line is a route if it is named as one, or passes through one of the file's points. "
    "If it is the edge of a no-fly zone, draw it as a polygon.",
}


class Omissions:
    """Things that were left out. It is false while there are none."""

    def __init__(self, most_named: int) -> None:
        self._most_named = most_named
        self._names: dict[str, list[str]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self._names)

    def add(self, kind: str, name: str = "") -> None:
        self._names[kind].append(name)

    def tally(self) -> str:
        """As in '2 lines ("Fence" and "Road") and 1 tour'."""
        return listed([self._described(kind) for kind in self._names], most=len(self._names))

    def counts(self) -> str:
        """As in "2 points and 1 zone"."""
        return listed([counted(len(names), kind) for kind, names in self._names.items()], most=len(self._names))

    def names(self) -> str:
        """Of every kind, after a colon; empty if none has a name."""
        named = self._listed(name for names in self._names.values() for name in names)
        return named and f": {named}"

    def reasons(self) -> list[str]:
        return [_REASONS[kind] for kind in self._names if kind in _REASONS]

    def notes(self) -> list[str]:
        """One for each kind that has a reason, after one for all the others."""
        plain = [self._described(kind) for kind in self._names if kind not in _REASONS]
        explained = [f"Skipped {self._described(kind)}. {_REASONS[kind]}" for kind in self._names if kind in _REASONS]
        return [f"Skipped {listed(plain, most=len(plain))}.", *explained] if plain else explained

    def _described(self, kind: str) -> str:
        count, named = counted(len(self._names[kind]), kind), self._listed(self._names[kind])
        return f"{count} ({named})" if named else count

    def _listed(self, names: Iterable[str]) -> str:
        return listed([quoted(name) for name in dict.fromkeys(map(name_of, names)) if name], self._most_named)
