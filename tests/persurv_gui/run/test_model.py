import csv
import random
import re

import openpyxl
import pytest

from persurv_gui.common.display import Display
from persurv_gui.run.model import start
from persurv_gui.run.model.board import Board
from persurv_gui.run.model.clock import countdown
from persurv_gui.run.model.decision import decision_for
from persurv_gui.run.model.departures import departures
from persurv_gui.run.model.journal import MOST_REHEARSALS_KEPT, RunFolder, drop_old_rehearsals, stored_runs
from persurv_gui.run.model.log import write_log
from persurv_gui.run.model.mission import LiveMission
from persurv_gui.run.model.reports import questions_about, questions_on_joining
from solver_core.check import Checked, require_valid
from solver_core.errors import InputError
from solver_core.options import Options
from solver_core.report.kit import kit_list
from solver_core.report.launch_list import launch_list
from solver_core.solve import checked_first_plan, checked_replan
from tests.builders import scenario, site
from tests.persurv_gui.run.days import NOON, QUAD, ford
from tests.plans import event, tanker


@pytest.fixture
def begin(laptop, tmp_path):
    def begun(checked=None, way=start.on_schedule):
        chosen = way(checked or ford(), laptop())
        return LiveMission.begin(chosen.checked, chosen.clock, tmp_path / "runs", laptop, rehearsal=chosen.rehearsal)

    return begun


def board_of(mission):
    return Board(mission.in_force, Display(time_mode="elapsed"))


def report(mission, kind, vehicle, **more):
    mission.report(lambda now_s: [event(kind, now_s, vehicle, **more)], board_of(mission).describe)


def repair(mission):
    """As the solver process would."""
    while request := mission.take_request():
        plan, quick = mission.in_force.plan, Options(time_limit_s=0)
        mission.propose(checked_replan(plan, request.events, quick, notice_min=request.notice_min))
    return mission.proposal.checked.plan


def accept(mission):
    decision = decision_for(mission, board_of(mission), None)
    assert mission.accept(decision.summary, decision.orders)


def calls(mission, most=3):
    found = board_of(mission).calls.flying(mission.now_s, most, mission.pending, mission.proposal)
    return [(call.time_s, call.text) for call in found]


def test_a_countdown_reads_zero_only_when_the_time_has_come():
    assert [countdown(each) for each in (-3, 0, 0.2, 247, 3750)] == ["0:00", "0:00", "0:01", "4:07", "1:02:30"]


def test_a_plan_for_the_winter_that_is_started_in_summer_reads_as_the_laptop_does(laptop, berlin):
    moved = start.at_once(ford(start="2027-01-10T09:00+01:00"), laptop()).checked.plan.scenario.start
    assert moved.isoformat() == "2027-06-01T11:58:00+02:00"


def test_starting_at_once_moves_the_clock_times_and_so_the_id(laptop):
    laptop.wall_s += 7
    chosen = start.at_once(ford(), laptop())
    assert -420 - 120 < chosen.clock.at(laptop()) <= -420 - 60
    assert chosen.checked.plan.scenario.start.isoformat() == "2027-06-01T11:59:00+02:00"
    assert chosen.checked.plan.id != ford().plan.id
    assert start.at_once(ford(start=None), laptop()).checked.plan.id == ford(start=None).plan.id


def test_a_plan_that_is_over_or_has_no_start_cannot_be_run_on_schedule():
    assert start.on_schedule(ford(), NOON.timestamp() + 3899)
    assert start.on_schedule(ford(), NOON.timestamp() + 3900) is None
    assert start.on_schedule(ford(start=None), 0) is None


def test_the_board_says_who_is_up_and_which_packs_are_ready():
    board = Board(ford(), Display(time_mode="elapsed"))
    assert [each[:5] for each in board.fleet.at(1300)] == [
        ("UAV 1", "coming home from Ford", "lands in", 1500, True),
        ("UAV 2", "over Ford", "turns in", 2400, True),
    ]
    assert board.fleet.at(1600)[0][:5] == ("UAV 1", "at the base; next: Ford", "launch in", 2100, False)
    assert [board.packs.at(time_s).ready for time_s in (-500, 0, 1000, 2000)] == [
        ["pack 1", "pack 2", "pack 3"],
        ["pack 2", "pack 3"],
        ["pack 3"],
        [],
    ]
    assert board.calls.flying(890, 1)[0].detail == "0:15:00, Pilot 2, no later than 0:17:00, pack 2"


def test_with_an_fcs_the_board_says_when_to_give_up_on_it():
    plan = tanker()
    board = Board(Checked(plan, require_valid(plan)), Display())
    station, aircraft = board.fleet.at(1200)
    assert (station.doing, station.next_s) == ("going to Ford", 1440)
    assert aircraft[1:4] == ("over Ford", "FCS in", 1440)
    assert board.calls.flying(1200, 1)[0][1:3] == (
        "Recharge UAV 1 from FCS 1",
        "0:24:00, Pilot 1, turn for home by 0:24:00",
    )
    assert board.calls.flying(1200, 1, [event("lost", 1200, "FCS 1")])[0][:3] == (
        1440,
        "Bring UAV 1 home",
        "FCS 1 is not coming",
    )


def test_a_signal_comes_once_before_a_task_and_once_when_it_is_due():
    due = Board(ford(), Display()).calls.is_signal_due
    assert [time_s for time_s in range(800, 1000) if due(time_s - 1, time_s)] == [870, 900]
    assert not due(869, 870, [event("lost", 800, "UAV 2")])


def test_a_low_battery_is_called_home_before_there_is_any_repair(begin, laptop):
    laptop.run_to(mission := begin(), 300)
    report(mission, "battery", "UAV 1", left_s=700)  # it needs 300 s to get down, and 360 s of reserve
    assert calls(mission)[0] == (340, "Bring UAV 1 home")
    laptop.run_to(mission, 500)
    assert calls(mission)[0] == (340, "Bring UAV 1 home")


def test_a_uav_whose_relief_missed_its_launch_is_told_to_hold_on(begin, laptop):
    laptop.run_to(mission := begin(), 910)
    report(mission, "missed", "UAV 2")
    assert calls(mission, 1) == [(1320, "Bring UAV 1 home from Ford")]


def test_a_repair_leaves_time_to_fit_a_pack_unless_one_is_in_already(begin, laptop):
    def next_launch_s(at_s, kind, vehicle):
        laptop.run_to(mission := begin(ford(start=None), start.at_once), at_s)
        report(mission, kind, vehicle)
        return min(each.time_s for each in departures(repair(mission), at_s) if each.is_launch) - at_s

    assert next_launch_s(100, "lost", "UAV 1") == 30 + 120
    assert next_launch_s(910, "missed", "UAV 2") == 30 + 30


def test_a_repair_that_is_read_for_too_long_is_worked_out_afresh_with_the_loss_when_it_was(begin, laptop):
    laptop.run_to(mission := begin(), 100)
    report(mission, "lost", "UAV 1")
    repair(mission)
    laptop.wall_s += 31  # with no tick between the deadline and the click
    assert not mission.accept("", [])
    plan = repair(mission)
    assert (plan.events[0].at_s, plan.gaps[0].start_s) == (100, 100)
    assert min(departures(plan, 100)).time_s == 131 + 150


def test_a_launch_that_falls_due_while_its_uav_is_grounded_counts_as_missed(begin, laptop):
    laptop.run_to(mission := begin(), 890)
    report(mission, "grounded", "UAV 2", until_s=2000)
    laptop.run_to(mission, 920)
    mission.try_again()
    assert [(each.kind, each.at_s) for each in repair(mission).events] == [("missed", 920), ("grounded", 920)]


def test_a_pack_that_was_fitted_for_a_launch_that_is_called_off_is_taken_out_again(begin, laptop):
    laptop.run_to(mission := begin(), 890)
    report(mission, "grounded", "UAV 2", until_s=3600)
    repair(mission)
    assert decision_for(mission, board_of(mission), None).orders[0] == "UAV 2: take pack 2 out again, still full"


def test_a_second_report_joins_the_first_and_a_second_reading_replaces_it(begin, laptop):
    laptop.run_to(mission := begin(), 100)
    report(mission, "battery", "UAV 1", left_s=1000)
    laptop.run_to(mission, 110)
    report(mission, "grounded", "UAV 2", until_s=400)
    assert [(each.at_s, each.left_s) for each in mission.pending] == [(110, 990), (110, None)]
    report(mission, "battery", "UAV 1", left_s=1200)
    assert [each.left_s for each in mission.pending] == [None, 1200]


def test_an_undo_names_what_the_crew_may_have_flown_since(begin, laptop):
    laptop.run_to(mission := begin(), 100)
    report(mission, "lost", "UAV 1")
    repair(mission)
    accept(mission)
    mission.propose_undo()
    assert decision_for(mission, board_of(mission), None).warning == ""
    laptop.run_to(mission, 260)
    warning = decision_for(mission, board_of(mission), None).warning
    assert warning == "Accept only if UAV 2 did not launch to Ford at 0:04:10."


def test_after_sleep_the_mission_has_gone_on_and_a_rehearsal_has_not(begin, laptop):
    laptop.run_to(mission := begin(), 600)
    laptop.wall_s += 1800
    mission.tick()
    assert mission.now_s == 2400
    assert "for 30 min. 2 sorties came due (UAV 2 and UAV 1)" in mission.notice
    laptop.run_to(rehearsal := begin(way=start.rehearsal), 600)
    laptop.wall_s += 1800
    rehearsal.tick()
    assert (rehearsal.now_s, rehearsal.journal.paused) == (600, True)


def test_a_clock_that_is_put_back_is_pointed_out_and_reports_stay_in_order(begin, laptop):
    laptop.run_to(mission := begin(), 600)
    report(mission, "grounded", "UAV 2", until_s=700)
    repair(mission)
    accept(mission)
    laptop.wall_s -= 120
    mission.tick()
    assert "put back by 2 min" in mission.notice
    report(mission, "lost", "UAV 2")
    assert [each.at_s for each in repair(mission).events] == [600, 600]


def test_a_rehearsal_slows_to_real_time_for_a_decision(begin, laptop):
    laptop.run_to(mission := begin(way=start.rehearsal), 100)
    report(mission, "lost", "UAV 2")
    laptop.wall_s += 5
    mission.decline()
    laptop.wall_s += 5
    assert mission.now_s == 100 + 5 + 50


def test_a_report_that_was_never_decided_survives_a_crash(begin, laptop):
    laptop.run_to(mission := begin(), 100)
    report(mission, "lost", "UAV 2")
    laptop.wall_s += 200
    again = LiveMission.resume(RunFolder(mission.folder.path), laptop)
    assert [(each.kind, each.vehicle) for each in repair(again).events] == [("lost", "UAV 2")]


def test_a_disk_that_fails_stops_nothing_and_is_tried_again(begin, laptop):
    laptop.run_to(mission := begin(), 100)
    report(mission, "lost", "UAV 2")
    repaired = repair(mission)
    (in_the_way := mission.folder.plan_file(2)).mkdir()
    accept(mission)
    assert (mission.in_force.plan, "plan-2.json" in mission.unsaved) == (repaired, True)
    assert RunFolder(mission.folder.path).read().plans == (1,)
    in_the_way.rmdir()
    laptop.run_to(mission, 115)
    assert (mission.unsaved, LiveMission.resume(RunFolder(mission.folder.path), laptop).plan_id) == ("", repaired.id)


def test_only_old_rehearsals_are_deleted(begin, laptop, tmp_path):
    for way in [start.on_schedule, *[start.rehearsal] * (MOST_REHEARSALS_KEPT + 2)]:
        laptop.wall_s += 1
        begin(way=way).end()
    drop_old_rehearsals(tmp_path / "runs")
    assert [journal.rehearsal for _, journal in stored_runs(tmp_path / "runs")] == [True] * MOST_REHEARSALS_KEPT + [
        False
    ]


@pytest.mark.parametrize(("typed", "left_s"), [("50", 1140), ("12,5 %", 285), ("9 min", 540), ("9:30", 570)])
def test_a_battery_is_typed_in_per_cent_or_as_time(typed, left_s):
    status = Board(ford(), Display()).fleet.at(100)[0]
    question = questions_about(status, ford().plan)[1]
    assert question.typed(typed)(100)[0].left_s == left_s
    for wrong in ("120", "2 h", "-1", "low", ""):
        with pytest.raises(InputError):
            question.typed(wrong)


def test_the_log_holds_the_plan_the_reports_and_the_cover(begin, laptop, tmp_path):
    laptop.run_to(mission := begin(ford("=Ford")), 100)
    report(mission, "lost", "UAV 1")
    repair(mission)
    accept(mission)
    laptop.run_to(mission, 1000)
    mission.end()
    for name in ("log.csv", "log.xlsx"):
        write_log(RunFolder(mission.folder.path), mission.journal, 1000, tmp_path / name)
    sheets = {each.title: list(each.values)[1:] for each in openpyxl.load_workbook(tmp_path / "log.xlsx")}
    # UAV 2 launches at 250 and is there at 550.
    assert sheets["Cover"] == [("=Ford", 16.67, 7.5, 100, 55)]
    assert [(row[1], row[5], row[-1]) for row in sheets["Flown"]] == [
        ("UAV 1", "-0:05:00", "lost"),
        ("UAV 2", "0:04:10", "not in the first plan; still in the air"),
    ]
    assert len(sheets["Planned"]) == 3
    with (tmp_path / "log.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    [reported] = [(row["clock"], row["what"]) for row in rows if row["item"] == "reported"]
    assert reported == ("2027-06-01T12:01:40+02:00", "UAV 1 was lost.")
    assert {row["site"] for row in rows} == {"", "'=Ford"}


@pytest.mark.parametrize("seed", range(6))
def test_whatever_is_reported_and_however_slowly_the_plan_matches_what_the_crew_was_told(begin, laptop, seed):
    rng = random.Random(seed)
    sites = [site(f"S{number}", rng.uniform(0.3, 1.2), rng.uniform(-1, 1)) for number in range(3)]
    day = scenario(*sites, uav=QUAD | {"battery_charge_min": 40}, pads=1, slack_min=1).replace(fcs=None)
    mission = begin(checked_first_plan(day, "hands-off"), start.at_once)
    for _ in range(5):
        laptop.run_to(mission, mission.now_s + rng.randrange(100, 1200))
        before, board, reported_s = mission.in_force, board_of(mission), mission.now_s
        status = rng.choice([each for each in board.fleet.at(reported_s) if not each.lost])
        questions = [*questions_about(status, before.plan), *questions_on_joining(before.plan, ())]
        mission.report(
            rng.choice(list(rng.choice([q for q in questions if q.answers]).answers.values())), board.describe
        )
        events = mission.pending
        for _ in range(rng.choice([0, 1, 4, 20])):
            repair(mission)
            laptop.run_to(mission, mission.now_s + 10)
        after, now_s = repair(mission), mission.now_s
        accept(mission)

        reported = {each.vehicle for each in events}
        told, taken = (
            {each for each in departures(plan, reported_s) if each.time_s < now_s and each.vehicle not in reported}
            for plan in (before.plan, after)
        )
        assert {each for each in told if each.is_launch} == {each for each in taken if each.is_launch}
        if not any(each.kind == "missed" for each in after.events):
            assert told <= taken
        # A pack that should be in by now was called for in time.
        fitted = _fitted_and_waiting(before, now_s) | {
            e.vehicle for e in after.events if e.kind in ("missed", "joined")
        }
        assert _fitted_and_waiting(mission.in_force, now_s) <= fitted


def _fitted_and_waiting(checked, now_s):
    tasks = [task for task in launch_list(*checked) if task.kind in ("swap", "launch") and task.time_s < now_s]
    return {name for name, kind in {task.vehicle: task.kind for task in tasks}.items() if kind == "swap"}


@pytest.mark.parametrize("seed", range(12))
def test_after_the_orders_every_pack_is_where_the_repair_needs_it(begin, laptop, seed):
    rng = random.Random(seed)
    sites = [site(f"S{number}", rng.uniform(0.3, 1.2), rng.uniform(-1, 1)) for number in range(3)]
    day = scenario(*sites, uav=QUAD | {"battery_charge_min": 40}, pads=1, slack_min=1).replace(fcs=None)
    mission = begin(before := checked_first_plan(day, "hands-off"), start.at_once)
    old_uses = kit_list(before.plan).batteries["Quad"].flights
    use, kind = rng.choice(old_uses[3:7]), rng.choice(["grounded", "missed", "lost"])
    laptop.run_to(mission, (use.flight.start_s + 10) if kind == "missed" else use.start_s + rng.choice([-15, 30]))
    name = rng.choice([uav.name for uav in before.plan.uavs]) if kind == "lost" else use.uav
    report(mission, kind, name, **({"until_s": use.start_s + rng.choice([400, 3000])} if kind == "grounded" else {}))
    decision = None
    for step_s in (0, 10, 10):
        laptop.run_to(mission, mission.now_s + step_s)
        after, now_s = repair(mission), mission.now_s
        decision = decision_for(mission, board_of(mission), decision)

    uses = kit_list(after).batteries["Quad"].flights
    flown = {(each.uav, each.flight.start_s) for each in uses if each.flight.start_s <= now_s}
    latest = {each.uav: each for each in old_uses if each.start_s <= now_s}
    held = {uav: each.pack for uav, each in latest.items() if (uav, each.flight.start_s) not in flown}
    if kind == "lost":
        held.pop(name, None)
    for line in decision.orders:
        if order := re.match(r"(.+): (take|fit) (pack \d+)", line):
            if order[2] == "take":
                assert held.pop(order[1]) == order[3]
            else:
                held[order[1]] = order[3]
    coming = [each for each in uses if each.flight.start_s > now_s]
    assert {each.uav: each.pack for each in coming if each.start_s <= now_s}.items() <= held.items()
    for uav, pack in held.items():
        assert next((each.uav for each in coming if each.pack == pack), None) == uav
