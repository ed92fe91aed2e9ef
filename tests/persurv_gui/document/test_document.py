import random
from contextlib import suppress
from dataclasses import replace

import pytest

from persurv_gui.document import Document, Item, Result, edits
from persurv_gui.document.presets import presets
from solver_core.errors import BrokenPlanError, InputError
from solver_core.formats.json_files import to_json
from solver_core.options import Options
from solver_core.scenario import Place
from solver_core.solve import first_plan
from tests.builders import paper_example
from tests.persurv_gui.random_edits import random_edit

FIRST_SITE = Item("site", "1")


def moved(scenario, x):
    return edits.move(scenario, {FIRST_SITE: Place(x=x, y=12)})


@pytest.fixture
def solved():
    document = Document()
    document.load_plan(first_plan(paper_example(), "hands-off", Options()))
    return document


@pytest.mark.parametrize("seed", range(5))
def test_random_edits_then_as_many_undos_give_back_the_first_scenario(seed):
    document, dice = Document(paper_example()), random.Random(seed)
    history = [to_json(document.scenario)]
    while len(history) <= 100:
        with suppress(InputError):
            document.edit("Edit", random_edit(document.scenario, dice))
        if document.undo_stack.count() == len(history):
            history.append(to_json(document.scenario))
    for expected in reversed(history[:-1]):
        document.undo_stack.undo()
        assert to_json(document.scenario) == expected
    assert not document.modified
    document.undo_stack.setIndex(100)
    assert to_json(document.scenario) == history[-1]


def test_one_gesture_is_one_step_and_none_if_it_ends_where_it_began():
    document = Document(paper_example())
    for gesture, stops in ((object(), (11, 12, 13)), (object(), (14, 13))):
        for x in stops:
            document.edit("Move", moved(document.scenario, x), gesture)
    assert document.undo_stack.count() == 1
    document.undo_stack.undo()
    assert document.scenario == paper_example()


def test_an_edit_makes_results_stale_and_its_undo_makes_them_current(solved):
    solved.edit("Move", moved(solved.scenario, 11))
    assert solved.shown.stale
    solved.undo_stack.undo()
    assert not solved.shown.stale
    solved.set_options({"hands-off": Options(vehicles=9)})
    assert solved.shown.stale


def test_renaming_the_mission_keeps_its_plan(solved):
    solved.edit("Rename", edits.change(solved.scenario, name="Other"))
    assert (solved.shown.stale, solved.shown.plan.scenario.name) == (False, "Other")


@pytest.mark.parametrize("change", [{"late_launch_min": 3}, {"pilots": ("Ana",)}, {"aircraft_per_pilot": 2}])
def test_what_is_only_read_off_a_plan_keeps_its_flights(solved, change):
    flights = solved.shown.plan.vehicles
    solved.edit("Change", edits.change(solved.scenario, **change))
    assert (solved.current_plan.vehicles, solved.current_plan.scenario) == (flights, solved.scenario)


def test_a_late_result_is_never_current(solved):
    late = replace(solved.shown, provisional=True)
    solved.edit("Move", moved(solved.scenario, 11))
    solved.set_result(late)
    assert not solved.has_current("hands-off")
    solved.set_result(Result(design="hands-off", scenario=solved.scenario, options=Options(), error="None."))
    assert solved.has_current("hands-off")


def test_a_broken_plan_is_not_loaded(solved):
    plan = solved.shown.plan
    with pytest.raises(BrokenPlanError):
        solved.load_plan(plan.replace(vehicles=plan.vehicles[1:]))
    assert solved.shown.plan == plan


def test_what_is_deleted_leaves_the_selection(solved):
    solved.select([FIRST_SITE, Item("site", "2")])
    solved.edit("Delete", edits.delete(solved.scenario, [FIRST_SITE]))
    assert solved.selection == {Item("site", "2")}


def test_the_deltaquad_s_usual_preset_keeps_within_the_lock_on_those_sold_in_the_eu():
    assert [each.endurance_min.value for name, each in presets().items() if "DeltaQuad" in name] == [59, 110]
