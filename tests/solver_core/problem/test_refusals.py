import pytest

from solver_core.errors import InputError, NoPlanError
from solver_core.options import Options
from solver_core.plan import DESIGNS
from solver_core.solve import first_plan
from tests.builders import scenario, site

FIXED = Options(timing="fixed")


@pytest.mark.parametrize("design", DESIGNS)
def test_a_site_out_of_range_is_named_with_the_remedy(design):
    with pytest.raises(NoPlanError) as refusal:
        first_plan(scenario(site("Near", 1, 0), site("Ford", 9.5, 0), site("Edge", 0, 8)), design)
    message = str(refusal.value)
    assert message.startswith(
        "Ford is 19 min away; with a 6 min reserve a UAV needs more than 44 min of endurance, and Quad has 38."
    )
    assert message.endswith("Also out of range: Edge.")
    assert refusal.value.sites == ("Ford", "Edge")


def test_a_start_that_no_spare_can_reach_blames_the_start_rule():
    with pytest.raises(NoPlanError, match=r"before time 0. It needs an initial endurance of at least 18 min"):
        first_plan(scenario(site("Ford", 3, 0, initial_endurance_min=17)), "hands-off")
    assert first_plan(scenario(site("Ford", 3, 0, initial_endurance_min=18)), "hands-off").fleet == 1


def test_a_start_that_no_station_can_reach_blames_the_start_rule():
    with pytest.raises(NoPlanError, match=r"FCS takes 9 min.*before time 0.*at least 21 min"):
        first_plan(scenario(site("Ford", 3, 0, initial_endurance_min=20)), "rendezvous")
    assert first_plan(scenario(site("Ford", 3, 0, initial_endurance_min=21)), "rendezvous").fleet == 1


@pytest.mark.parametrize("design", DESIGNS)
def test_vehicles_leave_before_time_zero_only_if_no_site_has_an_initial_endurance(design):
    far, slow = site("Far", 7, 0), {"speed_kt": 5}
    assert first_plan(scenario(far, fcs=slow), design).fleet > 0
    with pytest.raises(NoPlanError, match="before time 0"):
        first_plan(scenario(far, site("Near", 0, 1, initial_endurance_min=30), fcs=slow), design)


def test_a_later_window_that_opens_too_soon_is_named():
    early = site("Ford", 5, 0, windows_min=[[0, 2], [4, 8]], initial_endurance_min=30)
    with pytest.raises(NoPlanError, match="Ford has a window that opens at 4 min, but it is 10 min away"):
        first_plan(scenario(early), "hands-off")


def test_a_timetable_that_no_fleet_can_fly_suggests_free_timing():
    edge = scenario(site("Edge", 7.5, 0))
    with pytest.raises(NoPlanError, match=r"every 2 min, and one service takes 3 min. Use free timing"):
        first_plan(edge, "rendezvous", FIXED)
    assert first_plan(edge, "rendezvous").fleet == 1


def test_an_overlap_as_long_as_a_watch_is_refused_for_hands_off_only():
    mission = scenario(site("Ford", 7, 0), uav={"overlap_min": 4})
    with pytest.raises(NoPlanError, match=r"only 4 min.*overlap of 4 min"):
        first_plan(mission, "hands-off")
    assert first_plan(mission, "rendezvous").fleet == 1


def test_a_window_too_short_for_its_service_is_named():
    with pytest.raises(NoPlanError, match=r"window at Ford from 0 to 2.5 min"):
        first_plan(scenario(site("Ford", 7.5, 0, windows_min=[[0, 2.5]])), "rendezvous")


@pytest.mark.parametrize(("design", "what"), [("hands-off", "sorties"), ("limited", "services")])
def test_a_site_at_the_very_edge_of_range_is_past_the_limit(design, what):
    with pytest.raises(InputError, match=f"{what}, and the limit is 30,000. Edge takes the most"):
        first_plan(scenario(site("Near", 1, 0), site("Edge", 7.99, 0), horizon_min=1440), design, FIXED)


def test_too_many_posts_are_refused():
    windows = [[start, start + 1] for start in range(0, 400, 2)]
    with pytest.raises(InputError, match="10,000 watches"):
        first_plan(scenario(site("A", 1, 0, needs={"Quad": 50}, windows_min=windows), horizon_min=400), "hands-off")


def test_no_sites_is_refused():
    with pytest.raises(InputError, match="no sites"):
        first_plan(scenario(), "limited")
