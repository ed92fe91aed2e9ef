import pytest

from solver_core.errors import InputError
from solver_core.generate import generate_scenario
from solver_core.options import Options
from solver_core.plan import DESIGNS
from solver_core.solve import first_plan


def test_a_seed_gives_one_scenario_and_another_seed_another():
    assert generate_scenario(8, seed=3) == generate_scenario(8, 180.0, seed=3)
    assert generate_scenario(8, seed=3).sites != generate_scenario(8, seed=4).sites


@pytest.mark.parametrize("endurance", [180, 240, 300])
def test_it_is_of_the_papers_class_and_can_be_flown(endurance):
    scenario = generate_scenario(40, endurance)
    assert (len(scenario.sites), scenario.horizon_min, scenario.base.east_north) == (40, 1440, (25, 25))
    assert (scenario.uav_types[0].endurance_min, scenario.uav_types[0].recharge_min) == (endurance, 5)
    assert all(0 <= value <= 50 for site in scenario.sites for value in site.east_north)
    assert all(first_plan(scenario, design, Options(timing="fixed")).fleet for design in DESIGNS)


@pytest.mark.parametrize("wrong", [{"sites": 0}, {"sites": 10**9}, {"endurance_min": 70}, {"horizon_min": -1}])
def test_senseless_values_are_refused(wrong):
    with pytest.raises(InputError, match="must be"):
        generate_scenario(**{"sites": 4} | wrong)
