"""The columns of the site table: how each shows a site, and how text changes one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from persurv_gui.common.display import Display
from persurv_gui.document.edits import explained
from persurv_gui.panels.quantities import BATTERY_MINUTES, COUNT, EAST_OR_NORTH, HEIGHT, NUMBER, Quantity
from persurv_gui.panels.scenario_form import POSITION_HINT
from persurv_gui.panels.typed_times import parse_windows, windows_text
from solver_core.ground.coordinates.notation import parse_place
from solver_core.scenario import Scenario, Site, UavType


@dataclass(frozen=True)
class Column:
    """`write` raises InputError with the reason. `blank` says what an empty cell means."""

    title: str
    hint: str
    read: Callable[[Site], str]
    write: Callable[[Site, str], Site]
    blank: str = ""
    numeric: bool = False
    places: bool = False  # part of the site's position


def site_columns(scenario: Scenario, display: Display) -> list[Column]:
    def number(title: str, hint: str, key: str, quantity: Quantity, blank: str = "") -> Column:
        def write(site: Site, text: str) -> Site:
            put = explained(lambda value: site.replace(**{key: value}))
            return quantity.apply(text, display.units, put, optional=bool(blank))

        unit = quantity.unit(display.units)
        return Column(
            f"{title} ({unit})" if unit else title,
            hint,
            lambda site: quantity.text(getattr(site, key), display.units),
            write,
            blank,
            numeric=True,
            places=quantity is EAST_OR_NORTH,
        )

    if scenario.is_geographic:
        position = [Column("Position", POSITION_HINT, display.place, _moved, places=True)]
    else:
        position = [
            number("East", "West is negative.", "x", EAST_OR_NORTH),
            number("North", "South is negative.", "y", EAST_OR_NORTH),
        ]
    example = "0:00-2:00; 5:30-8:00, in hours and minutes" if display.clock.is_elapsed else "22:00-05:30; 6pm-8pm"
    return [
        Column("Name", "Each site has its own name.", lambda site: site.name, _renamed),
        *position,
        *(_needs_column(scenario, uav, display) for uav in scenario.uav_types),
        Column(
            "Watch",
            f"When to watch: {example}. Empty for always.",
            lambda site: windows_text(site.windows_min, display),
            partial(_with_windows, display),
            blank="always",
        ),
        number("Priority", "With too few vehicles, a site of higher priority loses less cover.", "priority", NUMBER),
        number(
            "In the air",
            "Initial endurance: the battery left in a UAV that is already over the site at the start. Usually empty.",
            "initial_endurance_min",
            BATTERY_MINUTES,
            blank="no",
        ),
        number("Height", "How high to watch from, above the base.", "height_m", HEIGHT, blank="as exported"),
    ]


def _needs_column(scenario: Scenario, uav: UavType, display: Display) -> Column:
    def write(site: Site, text: str) -> Site:
        @explained
        def put(count: float | None) -> Site:
            needs = {name: each for name, each in (scenario.needs_of(site) | {uav.name: count}).items() if each}
            return site.replace(needs=needs)

        return COUNT.apply(text, display.units, put, optional=True)

    return Column(
        uav.name if len(scenario.uav_types) > 1 else "UAVs",
        f"How many of {uav.name} must be over the site at once.",
        lambda site: str(scenario.needs_of(site).get(uav.name, 0)),
        write,
        numeric=True,
    )


@explained
def _renamed(site: Site, text: str) -> Site:
    return site.replace(name=text.strip())


def _moved(site: Site, text: str) -> Site:
    place = parse_place(text, near=site)
    return site.replace(lat=place.lat, lon=place.lon)


@explained
def _with_windows(display: Display, site: Site, text: str) -> Site:
    windows = [] if text.strip().casefold() == "always" else parse_windows(text, display)
    return site.replace(windows_min=tuple(sorted(windows)) or None)
