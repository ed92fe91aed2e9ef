import math
import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
import shapely

from solver_core.errors import InputError, NoPlanError
from solver_core.ground import obstacles
from solver_core.ground.legs import measure_legs
from solver_core.ground.projection import Projection, pin
from solver_core.ground.reach import range_ring, unreachable
from solver_core.ground.zones import keep_out_outline
from solver_core.scenario import Place, Wind, Zone
from tests.benchmarks.legs import mission as grid_of_zones
from tests.builders import scenario, site

BASES = [None, Place(lat=-16.8, lon=179.99), Place(lat=0.01, lon=32.5), Place(lat=80, lon=-20), Place(lat=90, lon=0)]


def zone(*corners, name="Z", margin_nm=0, axes=("x", "y")):
    return Zone(name=name, polygon=[dict(zip(axes, corner, strict=True)) for corner in corners], margin_nm=margin_nm)


def box(west, south, east, north, **more):
    return zone((west, south), (east, south), (east, north), (west, north), **more)


def leg(to, *zones, **more):
    """The length and the bends from the origin."""
    legs = measure_legs(scenario(site("A", *to), zones=zones, **more))
    return legs.distance_nm[0, 1], [place.east_north for place in (legs.path(0, 1) or ())[1:-1]]


def shapes(mission):
    projection = Projection(mission.base)
    return [shapely.Polygon(projection.to_plane(each.polygon)) for each in mission.zones]


def random_mission(seed, margins=(0,)):
    """Concave zones that often overlap, and the sites that can be reached among them."""
    draw, zones = random.Random(seed), []
    while len(zones) < 5:
        x, y, count = draw.uniform(-6, 6), draw.uniform(-6, 6), draw.randint(4, 9)
        polar = [(2 * math.pi * (k + draw.random() * 0.8) / count, draw.uniform(0.5, 3.5)) for k in range(count)]
        corners = [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle, radius in polar]
        if shapely.Polygon(corners).distance(shapely.Point(0, 0)) > 0.5:
            zones.append(zone(*corners, name=f"Z{len(zones)}", margin_nm=draw.choice(margins)))
    sites = [site(f"S{number}", draw.uniform(-9, 9), draw.uniform(-9, 9)) for number in range(7)]
    mission = scenario(*sites, zones=zones, uav={"endurance_min": 1000})
    faults = unreachable(mission)
    return mission.replace(sites=[each for each in mission.sites if each.name not in faults])


def by_brute_force(mission):
    """Floyd and Warshall's method on every corner, with no pruning."""
    solid = shapely.union_all(shapes(mission))
    points = np.array([*(place.east_north for place in mission.places.values()), *shapely.get_coordinates(solid)])
    lines = shapely.linestrings(np.stack(np.broadcast_arrays(points[:, None], points[None]), axis=2))
    table = np.where(shapely.intersects(solid.buffer(-1e-9), lines), np.inf, shapely.length(lines))
    for via in range(len(points)):
        table = np.minimum(table, table[:, via, None] + table[via])
    return table[: len(mission.places), : len(mission.places)]


def assert_keeps_out(mission):
    legs, projection = measure_legs(mission), Projection(mission.base)
    places, solids = list(mission.places.values()), shapes(mission)
    cores = shapely.buffer(solids, -1e-5)
    margins = np.array([each.margin_nm for each in mission.zones])
    for origin, to in combinations(range(len(places)), 2):
        line = shapely.LineString(projection.to_plane(legs.path(origin, to) or (places[origin], places[to])))
        assert not shapely.intersects(line, cores).any()
        assert (shapely.distance(line, solids) >= margins).all()
        assert line.length == pytest.approx(legs.distance_nm[origin, to], rel=1e-5)


def test_a_detour_has_its_exact_length_and_corners():
    assert leg((10, 0), box(3, -4, 7, 5)) == (14, [(3, -4), (7, -4)])


def test_the_way_back_is_the_same_path_reversed():
    legs = measure_legs(scenario(site("A", 10, 0), zones=[box(3, -4, 7, 4)]))
    assert legs.path(1, 0) == legs.path(0, 1)[::-1]
    assert (legs.path(0, 1)[0], legs.path(0, 1)[-1]) == (Place(x=0, y=0), Place(x=10, y=0))
    assert legs.seconds(30)[0, 1] == legs.seconds(30)[1, 0] == 1680


def test_whole_legs_round_the_whole_detour():
    assert leg((10, 0), box(4, -2, 6, 5), whole_legs=True)[0] == 11


def test_a_leg_along_an_edge_or_past_a_corner_is_straight():
    assert leg((10, 0), box(3, 0, 7, 5)) == (10, [])
    assert leg((10, 0), zone((5, 0), (6, 2), (4, 2))) == (10, [])


def test_a_site_on_an_edge_or_a_corner_is_outside():
    assert leg((7, 0), box(3, -4, 7, 5)) == (13, [(3, -4), (7, -4)])
    assert leg((7, -4), box(3, -4, 7, 5)) == (9, [(3, -4)])


def test_a_site_in_the_mouth_of_a_concave_zone():
    cup = zone((3, -4), (8, -4), (8, -3), (4, -3), (4, 3), (8, 3), (8, 5), (3, 5))
    assert leg((5, 1), cup) == (16, [(3, -4), (8, -4), (8, -3)])


@pytest.mark.parametrize(
    "pair",
    [
        (box(3, -4, 7, 0), box(3, 0, 7, 5)),
        (box(3, -4, 7, 1), box(3, -1, 7, 5)),
        (zone((3, -4), (7, -4), (5, 0)), zone((3, 5), (7, 5), (5, 0))),
        (zone((3, -4), (7, -4), (3, 5), (7, 5)),),
    ],
    ids=["sharing an edge", "overlapping", "touching at a point", "crossing itself"],
)
def test_no_route_slips_through(pair):
    assert leg((10, 0), *pair) == (14, [(3, -4), (7, -4)])


def test_a_zone_with_no_area_is_a_wall_or_with_a_margin_a_circle():
    assert leg((6, 0), zone((3, -4), (3, 0), (3, 5))) == (10, [(3, -4)])
    round_a_circle = 2 * math.sqrt(3) + math.pi / 3
    assert leg((4, 0), zone((2, 0), (2, 0), (2, 0), margin_nm=1))[0] == pytest.approx(round_a_circle, rel=1e-3)


@pytest.mark.parametrize("lat", [-60, 60])
def test_no_route_slips_between_zones_that_share_a_parallel(lat):
    axes = ("lon", "lat")
    zones = [box(10, lat - 0.1, 10.6, lat, axes=axes), box(10.1, lat, 10.4, lat + 0.1, axes=axes)]
    for order in (zones, [box(10, lat, 10.6, lat + 0.1, axes=axes), box(10.1, lat - 0.1, 10.4, lat, axes=axes)]):
        mission = scenario({"name": "A", "lat": lat, "lon": 10.65}, base={"lat": lat, "lon": 9.95}, zones=order)
        assert max(abs(place.lat - lat) for place in measure_legs(mission).path(0, 1)) > 0.099


def test_a_margin_is_kept_round_corners_at_little_cost():
    length, bends = leg((10, 0), box(3, -4, 7, 9, margin_nm=1))
    exact = 4 + 2 * (math.sqrt(24) + math.atan2(4, 3) + math.asin(1 / 5))
    assert exact < length < exact * 1.001
    assert shapely.LineString([(0, 0), *bends, (10, 0)]).distance(shapely.box(3, -4, 7, 9)) >= 1


def test_the_outline_for_the_map_is_the_zone_with_its_margin():
    (ring,) = keep_out_outline(box(0, 0, 2, 2, margin_nm=1))
    assert shapely.Polygon([place.east_north for place in ring]).area == pytest.approx(12 + math.pi, rel=1e-3)


def test_a_margin_has_no_cracks():
    zones = pin(grid_of_zones(0, 9, 14, "jagged", 0.1), BASES[1]).zones
    assert [len(keep_out_outline(each)) for each in zones] == [1] * 9


def test_wind_times_each_segment_but_does_not_choose_the_way():
    zones, wind = [box(3, -4, 7, 4.1)], Wind(from_deg=30, speed_kt=20)
    legs = measure_legs(scenario(site("A", 10, 0), zones=zones, wind=wind))
    corners = measure_legs(scenario(site("1", 3, -4), site("2", 7, -4), site("3", 10, 0), wind=wind)).seconds(30)
    assert legs.distance_nm[0, 1] == 14
    for (origin, to), order in {(0, 1): range(4), (1, 0): range(3, -1, -1)}.items():
        assert 0 <= sum(corners[pair] for pair in pairwise(order)) - legs.seconds(30)[origin, to] <= 2


WALLS = [box(4, -2, 8, -1), box(4, 1, 8, 2), box(4, -1, 5, 1), box(7, -1, 8, 1)]


@pytest.mark.parametrize(
    ("zones", "base_x", "names", "words"),
    [
        ([box(5, -1, 7, 1, name="Range")], 0, ("Ford",), 'Ford is inside the no-fly zone "Range"\\.'),
        ([box(7, -1, 8, 1, margin_nm=1.01)], 0, ("Ford",), "or its margin"),
        ([box(-1, -1, 7, 1)], 0, ("base", "Ford"), "The base is inside .* also cut off Ford"),
        (WALLS, 0, ("Ford",), "Ford is walled off"),
        (WALLS, 6.5, ("base", "Hill"), "The base is walled in"),
    ],
)
def test_a_place_inside_a_zone_or_walled_in_is_named(zones, base_x, names, words):
    mission = scenario(site("Ford", 6, 0), site("Hill", 3, 3), base={"x": base_x, "y": 0}, zones=zones)
    with pytest.raises(NoPlanError, match=words) as caught:
        measure_legs(mission)
    assert caught.value.sites == names
    assert set(unreachable(mission)) == set(names)


def test_a_mission_wholly_inside_a_wall_is_flown():
    assert (
        leg((1, 0), *(box(x - 6, y, u - 6, v) for x, y, u, v in (s.bounds for s in shapes(scenario(zones=WALLS)))))[0]
        == 1
    )


def test_a_zone_on_the_far_side_of_the_earth_is_ignored_and_a_vast_one_is_named():
    mission = pin(scenario(site("A", 3, 4)), Place(lat=50, lon=0))
    far = mission.replace(zones=[box(179, -51, -179, -49, axes=("lon", "lat"))])
    assert measure_legs(far).distance_nm[0, 1] == pytest.approx(5)
    vast = mission.replace(zones=[box(10, 10, 11, 11, name="Vast", margin_nm=9000, axes=("lon", "lat"))])
    with pytest.raises(NoPlanError, match='"Vast" reaches thousands of miles'):
        measure_legs(vast)
    assert (range_ring(vast, vast.uav_types[0]), keep_out_outline(vast.zones[0])) == ([], [])


def test_zones_past_the_limit_of_sight_lines_are_refused(monkeypatch):
    monkeypatch.setattr(obstacles, "MAX_SIGHT_LINES", 10)
    with pytest.raises(InputError, match="too jagged"):
        leg((20, 0), box(1, 1, 2, 2.5), box(4, 3, 5, 6), box(7, -3, 8, 1))


@pytest.mark.parametrize("seed", range(25))
def test_routes_are_the_shortest(seed):
    mission = random_mission(seed)
    assert measure_legs(mission).distance_nm == pytest.approx(by_brute_force(mission), abs=1e-5)


@pytest.mark.parametrize("seed", range(25))
def test_routes_are_the_shortest_among_collinear_corners(seed):
    draw = random.Random(seed)
    cells = draw.sample([(x, y) for x in range(1, 12, 2) for y in range(-5, 6, 2)], 12)
    sites = [
        site(str(number), 2 * draw.randint(0, 6) + draw.choice([0, 0.5]), draw.randint(-6, 6)) for number in range(6)
    ]
    mission = scenario(*sites, zones=[box(x, y, x + 1, y + 1) for x, y in cells])
    assert measure_legs(mission).distance_nm == pytest.approx(by_brute_force(mission), abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_no_path_enters_a_zone_or_its_margin(seed):
    mission, base = random_mission(seed, margins=(0, 0.05, 0.4)), BASES[seed % len(BASES)]
    assert_keeps_out(pin(mission, base) if base else mission)


def test_no_path_enters_any_of_twenty_jagged_zones():
    assert_keeps_out(pin(grid_of_zones(40, 20, 50, "jagged", 0.1), Place(lat=55.9, lon=-3.2)))


@pytest.mark.parametrize("seed", range(15))
def test_adding_a_zone_never_shortens_a_leg(seed):
    mission, base = random_mission(100 + seed, margins=(0, 0.3)), BASES[seed % len(BASES)]
    mission = pin(mission, base) if base else mission
    tables = [measure_legs(mission.replace(zones=mission.zones[:count])).distance_nm for count in range(6)]
    assert all((after >= before - 1e-6).all() for before, after in pairwise(tables))


def test_remembered_searches_do_not_depend_on_the_order_of_the_sites():
    mission = random_mission(3)
    table = measure_legs(mission).distance_nm
    for order in permutations(range(3)):
        rows = [0, *(number + 1 for number in order)]
        shuffled = mission.replace(sites=[mission.sites[number] for number in order])
        assert measure_legs(shuffled).distance_nm == pytest.approx(table[np.ix_(rows, rows)], abs=1e-8)
