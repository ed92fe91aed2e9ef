import numpy as np
import pytest
import shapely

from solver_core.ground.legs import Legs
from solver_core.ground.projection import Projection, pin
from solver_core.ground.reach import range_ring, unreachable
from solver_core.scenario import Place, Site, Wind
from tests.builders import QUAD, scenario, site
from tests.solver_core.ground.test_zones import box, random_mission

USABLE_S = (QUAD["endurance_min"] - QUAD["reserve_min"]) * 60
WIND = Wind(from_deg=70, speed_kt=12)


def ring(mission):
    return range_ring(mission, mission.uav_types[0])


def round_trips_s(mission, places):
    """NaN for a place that zones rule out."""
    sites = [Site(name=str(number), **dict(place)) for number, place in enumerate(places)]
    legs = Legs(mission.replace(sites=sites), between_sites=False)
    seconds = legs.seconds(QUAD["speed_kt"])
    return np.where([each.name in legs.faults for each in sites], np.nan, seconds[0, 1:] + seconds[1:, 0])


def test_in_calm_air_the_ring_is_a_closed_circle():
    (line,) = ring(scenario())
    assert line[0] == line[-1]
    assert [np.hypot(place.x, place.y) for place in line] == pytest.approx([8] * len(line))


@pytest.mark.parametrize("base", [None, Place(lat=80, lon=179.9)])
def test_the_ring_follows_the_wind(base):
    mission = pin(scenario(wind=WIND), base) if base else scenario(wind=WIND)
    assert round_trips_s(mission, ring(mission)[0]) == pytest.approx(USABLE_S + 1, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_among_zones_the_ring_is_the_whole_edge_of_the_range_and_no_more(seed):
    mission = random_mission(seed, margins=(0, 0.3)).replace(uav_types=[QUAD], sites=())
    mission = pin(mission, Place(lat=60, lon=179.95)) if seed % 2 else mission
    projection, lines = Projection(mission.base), ring(mission)
    on_ring = round_trips_s(mission, [place for line in lines for place in line[1:-1:5]])
    assert on_ring[~np.isnan(on_ring)] == pytest.approx(USABLE_S, rel=0.005)

    # A place with just enough battery is beside the ring.
    points = np.random.default_rng(seed).uniform(-8, 8, (600, 2))
    at_edge = np.abs(round_trips_s(mission, [projection.to_place(*point) for point in points]) - USABLE_S) < 24
    drawn = shapely.MultiLineString([projection.to_plane(line) for line in lines])
    assert shapely.distance(drawn, shapely.points(points[at_edge])).max() < 0.3


def test_arcs_round_a_margin_are_joined():
    """One line round the base, and one behind each near corner, although that has many small bends."""
    assert len(ring(scenario(zones=[box(5, -2, 9, 2, margin_nm=0.3)]))) == 3


def test_the_ring_follows_wind_and_zones_together():
    mission = scenario(zones=[box(2, -1, 3, 2)], wind=WIND)
    places = [place for line in ring(mission) for place in line]
    assert np.median(round_trips_s(mission, places)) == pytest.approx(USABLE_S + 1, abs=1)
    assert round_trips_s(mission, places).min() > 0.99 * USABLE_S


@pytest.mark.parametrize(
    "changes", [{"wind": {"from_deg": 0, "speed_kt": 30}}, {"uav": {"reserve_min": 38}}, {"zones": [box(-1, -1, 1, 1)]}]
)
def test_a_uav_that_can_go_nowhere_has_no_ring(changes):
    mission = scenario(site("A", 2, 0), **changes)
    assert ring(mission) == []
    assert unreachable(mission)


def test_a_site_at_the_very_edge_is_out_of_range():
    assert unreachable(scenario(site("Edge", 8, 0), site("Within", 7.99, 0))) == {
        "Edge": "Edge is out of range: out and home take 32 min, and Quad has 32 min before its reserve."
    }


def test_range_follows_zones_wind_and_the_types_that_a_site_needs():
    east = site("East", 7, 0)
    assert not unreachable(scenario(east))
    assert "out of range" in unreachable(scenario(east, zones=[box(3, -3, 4, 3)]))["East"]
    assert "out of range" in unreachable(scenario(east, wind=WIND))["East"]
    types = [QUAD, QUAD | {"name": "Small", "endurance_min": 20}]
    mixed = scenario(east, site("West", -7, 0, needs={"Quad": 1, "Small": 1}), uav_types=types)
    assert [(name, "Small" in why) for name, why in unreachable(mixed).items()] == [("West", True)]
