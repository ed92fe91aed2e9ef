"""TAK data packages, read back by takproto."""

import time
import zipfile
from xml.etree import ElementTree

import pytest
import shapely
from takproto.functions import xml2message

from solver_core.formats.exports import export
from solver_core.text.clock import MissionClock
from tests.exports import in_launch_order
from tests.plans import with_mission


def events_in(plan, tmp_path, kind):
    """By callsign, the events of one kind that the manifest lists."""
    with zipfile.ZipFile(*export(plan, tmp_path / "out.zip").paths) as archive:
        listed = {
            each.get("zipEntry"): each[0].get("value")
            for each in ElementTree.fromstring(archive.read("MANIFEST/manifest.xml")).iter("Content")
        }
        assert sorted(archive.namelist()) == sorted([*listed, "MANIFEST/manifest.xml"])
        events = [xml2message(archive.read(entry)).cotEvent for entry in listed]
    assert [event.uid for event in events] == list(listed.values())
    return {event.detail.contact.callsign: event for event in events if event.type == kind}


def detail_of(event):
    return ElementTree.fromstring(f"<detail>{event.detail.xmlDetail}</detail>")


def points_of(event):
    return [tuple(map(float, link.get("point").split(","))) for link in detail_of(event).iter("link")]


def test_the_base_and_sites_are_markers_that_say_who_watches_when(plan, tmp_path):
    spots = events_in(plan, tmp_path, "b-m-p-s-m")
    assert {name: (each.lon, each.lat) for name, each in spots.items()} == {
        name: place.east_north for name, place in plan.scenario.places.items()
    }
    for sortie in in_launch_order(plan):
        start, end = (MissionClock(plan.scenario.start).text(each) for each in sortie.watches[0])
        assert f"{start} to {end}: {sortie.uav.name}" in detail_of(spots[sortie.site]).findtext("remarks").splitlines()


def test_the_zone_is_a_closed_shape_and_the_routes_go_round_it(plan, tmp_path):
    corners = points_of(events_in(plan, tmp_path, "u-d-f")["Village"])
    assert corners[0] == corners[-1]
    assert shapely.Polygon(corners).equals(shapely.box(46.008, 7.995, 46.012, 8.005))
    routes = events_in(plan, tmp_path, "b-m-r")
    for site in plan.scenario.sites:
        points = points_of(routes[f"base to {site.name}"])
        assert (points[0], points[-1]) == (pytest.approx((46, 8)), pytest.approx((site.lat, site.lon)))
    assert not any(shapely.LineString(points_of(each)).intersects(shapely.Polygon(corners)) for each in routes.values())
    assert any(name.startswith("FCS: ") for name in routes) == bool(plan.stations)


def test_another_plan_of_the_mission_updates_the_same_markers_and_none_is_stale(plan, tmp_path):
    first, second = (events_in(each, tmp_path, "b-m-p-s-m") for each in (plan, with_mission(plan, start=None)))
    assert [each.uid for each in first.values()] == [each.uid for each in second.values()]
    assert all(each.startTime <= time.time() * 1000 < each.staleTime for each in first.values())
