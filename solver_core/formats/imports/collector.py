"""Gathers the points and areas that a reader meets, and decides what becomes of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports import outlines
from solver_core.formats.imports.airspace import Airspace, airspace_notes
from solver_core.formats.imports.found import FileLimitError, Found, TooManyError, kept_apart
from solver_core.formats.imports.names import name_of, names_a_route
from solver_core.formats.imports.omissions import MOST_NAMED, Omissions
from solver_core.formats.imports.scope import EVERYWHERE, Scope
from solver_core.formats.imports.simplifying import fitted, places_of
from solver_core.ground.coordinates.notation import format_place
from solver_core.ground.surface import Floats, points_of
from solver_core.scenario import BASE, Place, Site, Zone
from solver_core.text.names import counted, listed, quoted
from solver_core.text.units import METRES_PER_NM

MAX_FEATURES = 50_000  # points, lines and rings in a file, whether taken or not
MAX_CORNERS = 1_500_000  # in a file, before any are left out or simplified

_MOST_NAMED_AFAR = 4  # a national file has thousands that are out of range
_SAVE_LESS = "Save only the region that you need."
_KEEP_NEAR = "Keep only those that you need, or take only those near the mission (--near)."
# How a zone came to be one, where the file does not draw it as an area. Each is told with a count and the names.
_DRAWN_AS = {
    "circle": ("point", "with a radius or a buffer distance as a circle, and drew a no-fly zone just outside"),
    "line": ("closed line", "as the edge of a no-fly zone"),
    "corridor": ("line", "with a buffer distance as a no-fly zone that reaches that far to each side"),
    "marker": ("marker", "with an outline as a no-fly zone, and not as a site"),
}


@dataclass(frozen=True)
class _Area:
    name: str
    outline: Floats
    holes: Sequence[Floats] = ()
    airspace: Airspace | None = None
    margin_nm: float = 0
    drawn_as: str = "polygon"  # or a key of `_DRAWN_AS`
    reach_m: float = 0  # a circle's radius, or half of a corridor's width


class Collector:
    """It refuses a file as soon as it is past a limit."""

    def __init__(self, source: str, scope: Scope = EVERYWHERE) -> None:
        self.source, self._scope = source, scope
        self._notes: dict[str, None] = {}
        self._base: tuple[str, Place] | None = None
        self._sites: list[tuple[str, Site]] = []
        self._areas: list[_Area] = []
        self._features = self._corners = 0
        self._skipped, self._far = Omissions(MOST_NAMED), Omissions(_MOST_NAMED_AFAR)
        self._overhead: list[str] = []

    def note(self, *sentences: str) -> None:
        self._notes |= dict.fromkeys(sentences)

    def foresee(self, *, features: int = 0, corners: int = 0) -> None:
        """Refuse at once what is bound to pass a limit."""
        self._within(self._features + features, MAX_FEATURES, "features", _SAVE_LESS, FileLimitError)
        self._within(self._corners + corners, MAX_CORNERS, "corners", _SAVE_LESS, FileLimitError)

    def add_base(self, name: str, place: Place) -> None:
        """Any after the first is left out."""
        if not self._is_near(name, place):
            return
        if self._base is None:
            self._base = name, place
        elif self._base[1] != place:
            self._skipped.add("other home position", format_place(place, "degrees"))

    def add_point(self, name: str, place: Place, **details: Any) -> None:
        name = name_of(name)
        if name.casefold() == BASE and self._base is None:
            self.add_base(BASE, place)
        elif self._is_near(name, place):
            self._within(len(self._sites) + 1, limits.MAX_SITES, "sites", _KEEP_NEAR)
            self._sites.append((name, Site(name="Site", **place.model_dump(exclude_none=True), **details)))

    def add_polygon(
        self,
        name: str,
        rings: Sequence[Floats],
        airspace: Airspace | None = None,
        margin_nm: float = 0,
        *,
        buffer_m: float = 0,
        drawn_as: str = "polygon",
    ) -> None:
        """`rings` are the outline, and then any holes. A buffer distance is the margin, unless that is given."""
        outline = rings[0] if rings else np.empty((0, 2))
        reach_m = 0 if margin_nm else buffer_m
        margin_nm = margin_nm or buffer_m / METRES_PER_NM
        self._add_area(_Area(name, outline, rings[1:], airspace, margin_nm, drawn_as, reach_m))

    def add_circle(self, name: str, centre: Place, radius_m: float, airspace: Airspace | None = None) -> None:
        if not centre.is_geographic:
            raise InputError("A radius needs a place on the earth. Give a latitude and longitude, or drop the radius.")
        outlines.require_radius(radius_m)
        if name.strip().casefold() == BASE:
            self.add_point(name, centre)
            self._skipped.add("range ring", name)
        elif self._scope.holds(*centre.east_north, radius_m / METRES_PER_NM):
            outline = outlines.circle(np.array(centre.east_north), radius_m)
            self._add_area(_Area(name, outline, airspace=airspace, drawn_as="circle", reach_m=radius_m))
        else:
            self._count()
            self._far.add("zone", name)

    def add_line(self, name: str, points: Floats, airspace: Airspace | None = None, buffer_m: float = 0) -> None:
        """People draw round an area with the line tool as often as with the polygon tool."""
        is_closed = len(points) > 3 and outlines.is_closed(points)
        outlines.require_on_earth(points)
        if is_closed and (airspace or buffer_m or not names_a_route(name_of(name))):
            self.add_polygon(name, [points], airspace, buffer_m=buffer_m, drawn_as="line")
        elif buffer_m and len(points) > 1:
            self._count(0, len(points))
            outline, *holes = outlines.corridor(points, buffer_m)
            self._add_area(_Area(name, outline, holes, airspace, drawn_as="corridor", reach_m=buffer_m))
        else:
            self.skip("closed route" if is_closed else "line", name)

    def skip(self, what: str, name: str = "") -> None:
        self._count()
        self._skipped.add(what, name)

    def finish(self) -> Found:
        self._drop_labels_and_routes()
        if not (self._base or self._sites or self._areas):
            raise InputError(self._why_nothing())
        self.note(*self._skipped.notes())
        areas = self._without_holes()
        site_names = self._named([name for name, _ in self._sites], "site")
        named = list(zip(self._named([area.name for area in areas], "zone"), areas, strict=True))
        self._note_how_drawn(named)
        airspaces = [(name, area.airspace) for name, area in named if area.airspace]
        self.note(*airspace_notes(airspaces, self._overhead, self._scope))
        rings, simplified = fitted([(name, area.outline) for name, area in named], limits.MAX_ZONE_CORNERS, self.source)
        base_name, base = self._base or (BASE, None)
        return Found(
            source=self.source,
            base=base,
            base_name=base_name,
            sites=tuple(site.replace(name=name) for name, (_, site) in zip(site_names, self._sites, strict=True)),
            zones=tuple(
                Zone(name=name, polygon=places_of(ring), margin_nm=area.margin_nm)
                for (name, area), ring in zip(named, rings, strict=True)
            ),
            airspace={name: airspace.summary for name, airspace in airspaces},
            near=self._scope.near,
            notes=(*self._out_of_range(), *self._notes, *simplified),
        )

    def _is_near(self, name: str, place: Place) -> bool:
        self._count()
        if self._scope.near and not place.is_geographic:
            raise InputError("It has x and y, so nothing in it is near a place on the earth. Import all of it.")
        is_near = self._scope.holds(*place.east_north)
        if not is_near:
            self._far.add("point", name)
        return is_near

    def _add_area(self, area: _Area) -> None:
        self._count(1 + len(area.holes), len(area.outline) + sum(map(len, area.holes)))
        if len(area.outline) >= 3 and not self._scope.meets(area.outline, area.margin_nm):
            self._far.add("zone", area.name)
        elif len(outline := outlines.open_ring(area.outline)) < 3:
            self._skipped.add("unfinished polygon", area.name)
        elif outlines.is_mask(outline, bool(area.holes)):
            self._skipped.add("mask", area.name)
        elif area.airspace and not area.airspace.restricts:
            self._skipped.add("unrestricted airspace", area.name)
        elif area.airspace and area.airspace.is_over(self._scope):
            self._overhead.append(name_of(area.name))
        else:
            self._within(len(self._areas) + 1, limits.MAX_ZONES, "zones", _KEEP_NEAR)
            self._areas.append(replace(area, name=name_of(area.name), outline=outline))

    def _count(self, features: int = 1, corners: int = 0) -> None:
        self.foresee(features=features, corners=corners)
        self._features += features
        self._corners += corners

    def _within(self, count: int, most: int, what: str, remedy: str, error: type[InputError] = TooManyError) -> None:
        if count > most:
            raise error(f"{self.source} has more than the limit of {most:,} {what}. {remedy}")

    def _places(self) -> list[Place]:
        return [*(self._base[1:] if self._base else ()), *(site for _, site in self._sites)]

    def _drop_labels_and_routes(self) -> None:
        """A closed line through the file's own points is a route. A point in an area of its own name is a label."""
        stops = {place.east_north for place in self._places()}
        areas, sites = [], []
        for area in self._areas:
            is_plain_line = area.drawn_as == "line" and not (area.airspace or area.reach_m)
            if is_plain_line and not stops.isdisjoint(map(tuple, area.outline.tolist())):
                self._skipped.add("closed route", area.name)
            else:
                areas.append(area)
        for name, site in self._sites:
            if name and any(
                area.name == name and outlines.surrounds(area.outline, points_of([site])) for area in areas
            ):
                self._skipped.add("label", name)
            else:
                sites.append((name, site))
        self._areas, self._sites = areas, sites

    def _without_holes(self) -> list[_Area]:
        """A hole is filled in, unless the mission lies in it."""
        mission = points_of([*self._places(), *filter(None, [self._scope.near])])
        areas, filled, holed = [], 0, []
        for area in self._areas:
            used = [hole for hole in area.holes if outlines.surrounds(hole, mission)]
            pieces = outlines.round_holes(area.outline, used) if used else [area.outline]
            areas += [replace(area, outline=piece) for piece in pieces]
            filled += len(area.holes) - len(used)
            if area.name and len(area.holes) > len(used):
                holed.append(quoted(area.name))
            if used:
                self.note(f"Cut {quoted(area.name)} into {len(pieces)} zones, as the mission lies in a hole in it.")
        self._within(len(areas), limits.MAX_ZONES, "zones", _KEEP_NEAR)
        if filled:
            where = f" in {listed(holed, MOST_NAMED)}" if holed else ""
            self.note(f"Filled in {counted(filled, 'hole')}{where}, as a zone is all that its outline surrounds.")
        return areas

    def _note_how_drawn(self, named: Sequence[tuple[str, _Area]]) -> None:
        def described(name: str, area: _Area) -> str:
            return f"{quoted(name)} ({area.reach_m:,.0f} m)" if area.reach_m else quoted(name)

        for drawn_as, (noun, how) in _DRAWN_AS.items():
            if taken := [described(name, area) for name, area in named if area.drawn_as == drawn_as]:
                self.note(f"Took {counted(len(taken), noun)} {how}: {listed(taken, MOST_NAMED)}.")
        if buffered := [described(name, area) for name, area in named if area.reach_m and area.margin_nm]:
            self.note(
                f"Took the buffer distance of {counted(len(buffered), 'area')} as a margin round it: "
                f"{listed(buffered, MOST_NAMED)}. If an outline already includes its buffer, set its margin to 0."
            )

    def _out_of_range(self) -> list[str]:
        remedy = "If your UAVs reach further, widen the range (--within)."
        return (
            [f"Left out {self._far.counts()} beyond {self._vicinity()}{self._far.names()}. {remedy}"]
            if self._far
            else []
        )

    def _vicinity(self) -> str:
        assert self._scope.near is not None
        nm, place = self._scope.range_nm, format_place(self._scope.near, "degrees")
        return f"{nm:.3g} NM ({nm * METRES_PER_NM / 1000:.3g} km) of {place}"

    def _why_nothing(self) -> str:
        for name in self._overhead:
            self._skipped.add("high-level airspace", name)
        only = f", only {self._skipped.tally()}" if self._skipped else ""
        if self._far:
            return (
                f"{self.source} has nothing to take within {self._vicinity()}{only}. It has "
                f"{self._far.counts()} further off. Check the place, or widen the range (--within)."
            )
        remedy = " ".join(self._skipped.reasons()) or "Add some, and save it again."
        return f"{self.source} has no points or polygons{only}. {remedy}"

    def _named(self, names: list[str], kind: str) -> list[str]:
        if nameless := names.count(""):
            self.note(f"Numbered {counted(nameless, kind)} that had no name.")
        reserved = [name for name in names if kind == "site" and name.casefold() == BASE]
        distinct, notes = kept_apart(names, reserved, kind)
        self.note(*notes)
        return distinct


def place_at(lon: float, lat: float) -> Place:
    lon, lat = outlines.on_earth(lon, lat)
    return Place(lat=lat, lon=lon)
