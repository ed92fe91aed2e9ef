"""Edits of every kind, drawn at random."""

from datetime import datetime, timedelta, timezone

from persurv_gui.document import BASE_ITEM, Item, edits, vehicle_edits
from solver_core.scenario import Place, Wind


def random_edit(scenario, dice):
    """The next x/y scenario. Raises InputError if the edit drawn is not allowed."""

    def place(_=None):
        return Place(x=dice.uniform(0, 50), y=dice.uniform(0, 50))

    if not scenario.sites:
        return edits.add_sites(scenario, [place()])
    site, uav = Item("site", dice.choice(scenario.sites).name), dice.randrange(len(scenario.uav_types))
    zones = [Item("zone", zone.name) for zone in scenario.zones[:1]]
    start = datetime(2027, 6, 21, dice.randrange(24), tzinfo=timezone(timedelta(hours=dice.randint(-3, 3))))
    choices = [
        lambda: edits.add_sites(scenario, [place(), place()]),
        lambda: edits.move(scenario, {site: place(), BASE_ITEM: place()}),
        lambda: edits.rename(scenario, site, dice.choice(["Ford", "=1+1", "Брод", "base"])),
        lambda: edits.delete(scenario, [site, *zones]),
        lambda: edits.duplicate(scenario, [site, *zones], place),
        lambda: edits.set_windows(scenario, site.name, [(0, dice.uniform(1, 700))]),
        lambda: edits.change_site(scenario, site.name, needs={scenario.uav_types[uav].name: dice.randrange(3)}),
        lambda: edits.add_zone(scenario, [place(), place(), place()]),
        lambda: edits.change(scenario, start=start, wind=Wind(from_deg=dice.uniform(0, 360), speed_kt=5)),
        lambda: vehicle_edits.add_uav(scenario, scenario.uav_types[0]),
        lambda: vehicle_edits.remove_uav(scenario, uav),
        lambda: vehicle_edits.change_uav(scenario, uav, name=dice.choice("ABC"), speed_kt=dice.uniform(20, 80)),
        lambda: vehicle_edits.change_fcs(scenario, capacity=dice.randrange(9)),
    ]
    return dice.choice(choices)()
