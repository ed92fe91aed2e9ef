"""Things that can be selected."""

from typing import Literal, NamedTuple

from solver_core.scenario import BASE, Scenario


class Item(NamedTuple):
    kind: Literal["site", "base", "zone", "vehicle"]
    name: str


BASE_ITEM = Item("base", BASE)


def items_of(scenario: Scenario) -> frozenset[Item]:
    """Everything on the ground."""
    sites = (Item("site", site.name) for site in scenario.sites)
    zones = (Item("zone", zone.name) for zone in scenario.zones)
    return frozenset({BASE_ITEM, *sites, *zones})
