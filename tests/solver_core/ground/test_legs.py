import math
import random

import numpy as np
import pytest
from pyproj import Geod

from solver_core.errors import InputError, NoPlanError
from solver_core.ground.legs import measure_legs
from solver_core.ground.projection import Projection, centre_of, pin
from solver_core.ground.track import Track
from solver_core.scenario import Place, Wind
from tests.builders import scenario, site

WGS84 = Geod(ellps="WGS84")
HARD_PLACES = [Place(lat=-16.8, lon=179.99), Place(lat=0.01, lon=32), Place(lat=80, lon=-20), Place(lat=90, lon=0)]


def on_earth(base, *others, **more):
    sites = ({"name": str(number), "lat": lat, "lon": lon} for number, (lat, lon) in enumerate(others))
    return scenario(*sites, base={"lat": base[0], "lon": base[1]}, **more)


def test_flat_legs_round_up_to_whole_seconds():
    legs = measure_legs(scenario(site("A", 3, 4), site("B", 3, 4.001), site("On base", 0, 0)))
    assert legs.distance_nm[0, 1] == 5
    assert legs.seconds(30)[1].tolist() == [600, 0, 1, 600]
    assert legs.path(0, 1) is None


def test_whole_legs_round_halves_up():
    legs = measure_legs(scenario(site("A", 2.5, 0), site("B", 2.1, 0), whole_legs=True))
    assert legs.distance_nm.tolist() == [[0, 3, 2], [3, 0, 0], [2, 0, 0]]


@pytest.mark.parametrize(
    ("origin", "to", "km"),
    [  # the published lengths of a degree on WGS 84
        ((0, 179.5), (0, -179.5), 111.319),
        ((-0.5, 32), (0.5, 32), 110.574),
        ((79.5, 10), (80.5, 10), 111.660),
        ((80, 10), (80, 11), 19.393),
        ((89.5, 0), (89.5, 180), 111.694),
    ],
)
def test_legs_on_the_earth(origin, to, km):
    assert measure_legs(on_earth(origin, to)).distance_nm[0, 1] * 1.852 == pytest.approx(km, rel=5e-5)


def test_wind_gives_each_direction_and_vehicle_its_own_time():
    legs = measure_legs(scenario(site("North", 0, 10), site("East", 10, 0), wind={"from_deg": 0, "speed_kt": 30}))
    seconds = legs.seconds(50)
    assert (seconds[0, 1], seconds[1, 0]) == (1800, 450)  # 20 kt into it, and 80 kt with it
    assert (seconds[0, 2], seconds[2, 0]) == (900, 900)  # 40 kt across it
    assert legs.seconds(90)[0, 1] == 600
    assert legs.distance_nm[0, 1] == 10


def test_wind_acts_on_the_rounded_length_of_a_whole_leg():
    mission = scenario(
        site("North", 0, 9.6), site("Near", 0, 0.2), whole_legs=True, wind={"from_deg": 0, "speed_kt": 30}
    )
    assert measure_legs(mission).seconds(50)[0].tolist() == [0, 1800, 0]


@pytest.mark.parametrize("base", HARD_PLACES[:3])
def test_wind_on_the_earth_agrees_with_a_flight_in_small_steps(base):
    wind, draw = Wind(from_deg=250, speed_kt=20), random.Random(2)
    sites = [site(str(number), draw.uniform(-25, 25), draw.uniform(-25, 25)) for number in range(4)]
    mission = pin(scenario(*sites, wind=wind), base)
    places = list(mission.places.values())
    for origin, to in np.argwhere(~np.eye(len(places), dtype=bool)):
        way = WGS84.npts(*places[origin].east_north, *places[to].east_north, 41, initial_idx=0, terminus_idx=0)
        lon, lat = np.transpose(way)
        course, _, metres = WGS84.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
        off = np.radians(wind.from_deg - course)
        ground_kt = 40 * np.cos(np.arcsin(wind.speed_kt * np.sin(off) / 40)) - wind.speed_kt * np.cos(off)
        expected = (metres / 1852 / ground_kt).sum() * 3600
        assert measure_legs(mission).seconds(40)[origin, to] == pytest.approx(expected, rel=1e-3, abs=1)


@pytest.mark.parametrize("wind_kt", [20, 25])
def test_wind_at_or_above_the_airspeed_is_explained(wind_kt):
    legs = measure_legs(scenario(site("A", 1, 0), wind={"from_deg": 90, "speed_kt": wind_kt}))
    with pytest.raises(NoPlanError, match=f"wind is {wind_kt} kt and the FCS has an airspeed of 20 kt"):
        legs.seconds(20, "the FCS")


def test_legs_are_shared_until_the_ground_changes_and_cannot_be_altered():
    mission = scenario(site("A", 3, 4))
    legs = measure_legs(mission)
    assert measure_legs(mission.replace(horizon_min=5)) is legs
    assert measure_legs(mission.replace(base=Place(x=3, y=0))).distance_nm[0, 1] == 4
    assert measure_legs(mission.replace(wind=Wind(from_deg=0, speed_kt=5))).seconds(30)[0, 1] > 600
    for table in (legs.distance_nm, legs.seconds(30)):
        with pytest.raises(ValueError, match="read-only"):
            table[0, 1] = 0


@pytest.mark.parametrize("centre", HARD_PLACES)
def test_the_projection_goes_there_and_back(centre):
    projection = Projection(centre)
    points = np.random.default_rng(0).uniform(-300, 300, (4, 5, 2))
    assert projection.forward(projection.inverse(points)) == pytest.approx(points, abs=1e-7)
    assert projection.to_plane([projection.to_place(3, -4)])[0] == pytest.approx([3, -4], abs=1e-5)


@pytest.mark.parametrize("base", HARD_PLACES)
def test_pinning_keeps_the_legs_and_all_else(base):
    square = [{"x": x, "y": y} for x, y in [(11, 4), (12, 4), (12, 6), (11, 6)]]
    flat = scenario(
        site("A", 20, 5, priority=3), site("B", -5, 12), base={"x": 5, "y": 5}, zones=[{"name": "Z", "polygon": square}]
    )
    pinned = pin(flat, base)
    assert (pinned.base, pinned.sites[0].priority) == (base, 3)
    assert measure_legs(pinned).distance_nm == pytest.approx(measure_legs(flat).distance_nm, rel=1e-4)
    with pytest.raises(InputError, match="already on the earth"):
        pin(pinned, base)


def test_the_centre_of_places_across_the_antimeridian_is_between_them():
    centre = centre_of([Place(lat=10, lon=179), Place(lat=-10, lon=-177)])
    assert centre.east_north == pytest.approx((-179, 0))


def test_a_track_spends_longer_on_its_upwind_part():
    places = [Place(x=0, y=0), Place(x=0, y=10), Place(x=10, y=10)]
    track = Track(places, 50, Wind(from_deg=0, speed_kt=30))
    assert (track.length_nm, track.fractions) == (20, pytest.approx((0, 2 / 3, 1)))
    assert track.position(1 / 3).east_north == pytest.approx((0, 5))
    assert track.position(5 / 6).east_north == pytest.approx((5, 10))
    assert [track.position(fraction) for fraction in (-1, 2)] == [places[0], places[-1]]
    assert [track.course_deg(fraction) for fraction in (0, 1)] == [0, 90]


def test_a_track_crosses_the_antimeridian_the_short_way():
    middle = Track([Place(lat=0, lon=179), Place(lat=0, lon=-178)], 30, None).position(0.5)
    assert middle.east_north == pytest.approx((-179.5, 0))


def test_a_track_of_no_length_stays_put():
    place = Place(x=1, y=math.pi)
    assert Track([place, place], 30, None).position(0.5) == place
