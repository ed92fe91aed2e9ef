import json
import math
import random

import pytest
import shapely

from solver_core.errors import InputError
from solver_core.formats.exports import ExportOptions, export
from solver_core.solve import first_plan
from tests.builders import scenario, site
from tests.exports import on_earth, ring, said, square


def fenced(plan, tmp_path, **options):
    """Each file's polygons, once they are seen to fit and to keep off its path; and the warnings."""
    paths, warnings = export(plan, tmp_path / "out.plan", ExportOptions(**options))
    fences = []
    for content in (json.loads(path.read_bytes()) for path in paths):
        rings = [each["polygon"] for each in content["geoFence"]["polygons"]]
        path = shapely.LineString([item["params"][4:6] for item in content["mission"]["items"] if item["frame"] == 3])
        assert sum(map(len, rings)) <= 64
        fences.append([shapely.Polygon(each) for each in rings])
        assert all(each.is_valid and each.exterior.is_ccw and not each.intersects(path) for each in fences[-1])
    return fences, warnings


def drawn(zone):
    return shapely.Polygon([(corner.lat, corner.lon) for corner in zone.polygon])


def covers(fence, zone):
    return any(each.buffer(2e-7).contains(shapely.make_valid(drawn(zone))) for each in fence)


def test_zones_that_fit_are_kept_as_drawn_however_far(tmp_path):
    plan = on_earth(site("A", 2, 0), zones=[ring(1, 0, [0.2] * 60), square(40, 40)])
    (fence,), warnings = fenced(plan, tmp_path)
    assert [each.equals(drawn(zone)) for each, zone in zip(fence, plan.scenario.zones, strict=True)] == [True, True]
    assert not said(warnings, "corners")
    assert not said(warnings, "margin")


def test_a_round_zone_grows_only_a_little(tmp_path):
    plan = on_earth(site("A", 2, 0), zones=[ring(1, 0, [0.3] * 360)])
    ((polygon,),), warnings = fenced(plan, tmp_path)
    assert covers([polygon], plan.scenario.zones[0])
    assert polygon.area < 1.003 * drawn(plan.scenario.zones[0]).area
    assert said(warnings, 'simplified outwards round "Lake"')


def test_a_far_zone_makes_way_before_a_near_one_is_simplified(tmp_path):
    plan = on_earth(site("A", 2, 0), zones=[square(9, 9, "Airport"), ring(1, 0, [0.2] * 60), square(5, 5)])
    (fence,), warnings = fenced(plan, tmp_path)
    assert [each.equals(drawn(zone)) for each, zone in zip(fence, plan.scenario.zones[1:], strict=True)] == [True] * 2
    assert said(warnings, 'as furthest from the paths: "Airport".')


def test_of_many_small_zones_the_nearest_are_kept(tmp_path):
    plan = on_earth(site("A", 2, 0), zones=[square(1, 0.2 + n / 20, f"Z{n}", 0.01, 0.01) for n in range(18)])
    (fence,), warnings = fenced(plan, tmp_path)
    assert [covers(fence, zone) for zone in plan.scenario.zones] == [True] * 16 + [False] * 2
    assert said(warnings, '"Z16" and "Z17"')


def test_a_bay_with_a_site_in_it_is_not_filled(tmp_path):
    radii = [0.1 if abs(n - 100) < 15 else 0.6 + 0.05 * (n % 2) for n in range(200)]
    plan = on_earth(site("A", 1.6, 0), zones=[ring(2, 0, radii, margin_nm=0.01)])
    (fence,), _ = fenced(plan, tmp_path)
    assert covers(fence, plan.scenario.zones[0])


def test_a_zone_that_crosses_itself_is_fenced_whole(tmp_path):
    bow_tie = [{"x": x, "y": y} for x, y in ((1, 1), (2, 2), (2, 1), (1, 2))]
    plan = on_earth(site("A", 2, 0), zones=[{"name": "Knot", "polygon": bow_tie}])
    ((polygon,),), _ = fenced(plan, tmp_path)
    assert polygon.buffer(2e-5).contains(shapely.make_valid(drawn(plan.scenario.zones[0])))


def test_a_zone_that_a_path_hugs_round_too_many_corners_is_refused_with_remedies_that_work(tmp_path):
    def plan(margin_nm):
        return on_earth(site("A", 2.1, 0), zones=[ring(1.05, 0, [1] * 300, margin_nm=margin_nm)])

    with pytest.raises(InputError, match=r'"Lake" cannot .* "A"\. Give a wider margin .* no fence'):
        fenced(plan(0), tmp_path)
    assert not list(tmp_path.iterdir())
    assert fenced(plan(0.02), tmp_path)[0][0]
    fences, warnings = fenced(plan(0), tmp_path, fence=False)
    assert fences == [[]]
    assert said(warnings, "no fence")


def test_each_route_gets_its_own_fence_if_no_one_fence_suits_all(tmp_path):
    bearings = [(math.cos(n * math.tau / 18), math.sin(n * math.tau / 18)) for n in range(18)]
    sites = [site(f"S{n}", 2 * x, 2 * y) for n, (x, y) in enumerate(bearings)]
    plan = on_earth(*sites, zones=[square(x, y, f"Z{n}", 0.03, 0.01) for n, (x, y) in enumerate(bearings)])
    fences, warnings = fenced(plan, tmp_path)
    assert {sum(covers(fence, zone) for zone in plan.scenario.zones) for fence in fences} == {16}
    assert said(warnings, "a fence of its own")


def test_a_path_along_a_bare_zone_is_warned_of(tmp_path):
    _, warnings = fenced(on_earth(site("A", 2, 0), zones=[square(1, 0, margin_nm=0)]), tmp_path)
    assert said(warnings, 'runs along the fence of "Mast"')


@pytest.mark.parametrize("seed", range(10))
def test_ragged_zones_are_covered_and_never_breached(seed, tmp_path):
    rng = random.Random(seed)
    zones = [
        ring(x, y, [rng.uniform(0.15, 0.4) for _ in range(rng.randint(25, 90))], f"Z{x}{y}", rng.choice([0, 0.03]))
        for x, y in ((1, 0), (0, 1), (1, 1))
    ]
    plan = on_earth(site("A", 2, rng.uniform(-0.3, 2)), site("B", rng.uniform(-0.3, 1), 2), zones=zones)
    fences, _ = fenced(plan, tmp_path)
    assert all(covers(fence, zone) for fence in fences for zone in plan.scenario.zones)


@pytest.mark.parametrize("corners", [4, 62, 200])
def test_a_zone_across_the_antimeridian_is_cut_there_within_the_limit(corners, tmp_path):
    turns = [math.tau * (step + 0.5) / corners for step in range(corners)]
    outline = [(-16.85 + 0.003 * math.sin(turn), 180.001 + 0.003 * math.cos(turn)) for turn in turns]
    polygon = [{"lat": lat, "lon": (lon + 180) % 360 - 180} for lat, lon in outline]
    zones = [{"name": "Barracks", "polygon": polygon, "margin_nm": 0.03}]
    mission = scenario({"name": "A", "lat": -16.85, "lon": -179.985}, base={"lat": -16.85, "lon": 179.985}, zones=zones)
    path = export(first_plan(mission, "hands-off"), tmp_path / "out.plan", ExportOptions(autopilot="px4")).paths[0]
    rings = [each["polygon"] for each in json.loads(path.read_bytes())["geoFence"]["polygons"]]
    pieces = [shapely.Polygon(each) for each in rings]
    assert [each.bounds[3] - each.bounds[1] < 0.01 and each.exterior.is_ccw for each in pieces] == [True, True]
    assert sum(map(len, rings)) <= 64
    whole = shapely.union_all([shapely.Polygon([(lat, lon % 360) for lat, lon in each]) for each in rings])
    assert whole.buffer(2e-7).covers(shapely.Polygon(outline))
