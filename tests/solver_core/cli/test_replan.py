import json

import pytest

from solver_core.cli import main
from solver_core.formats.json_files import read_plan, write_plan, write_scenario
from solver_core.options import Options
from solver_core.solve import first_plan
from tests.builders import scenario, site

MISSION = scenario(site("Ford", 1, 0), site("Mill", 0, 1), start="2027-03-01T14:00:00+01:00")
BRIEFLY = ["--work-limit", "0.1", "--workers", "1"]


@pytest.fixture
def plan_file(tmp_path):
    write_plan(first_plan(MISSION, "hands-off", Options(timing="fixed")), path := tmp_path / "plan.json")
    return path


def test_a_repair_is_given_as_orders_and_can_be_checked_and_repaired_again(plan_file, tmp_path, capsys):
    once, twice = tmp_path / "once.json", tmp_path / "twice.json"
    events = ["--lost", "UAV 1", "--grounded", "UAV 4=15", "--battery", "UAV 2=20,5"]
    assert main(["replan", str(plan_file), "--at", "10", *events, "--notice", "2", *BRIEFLY, "-o", str(once)]) == 0
    assert "UAV 3: launch at 14:12:00, not 14:26:00, to Ford" in capsys.readouterr().out
    assert (
        main(
            [
                "replan",
                str(once),
                "--at",
                "13",
                "--missed",
                "UAV 3",
                "--joined",
                "Kite=Quad",
                *BRIEFLY,
                "-o",
                str(twice),
            ]
        )
        == 0
    )
    assert main(["check", str(twice)]) == 0
    assert json.loads(twice.read_text())["events"][:2] == [
        {"kind": "grounded", "at_s": 600, "vehicle": "UAV 4", "until_s": 900},
        {"kind": "battery", "at_s": 600, "vehicle": "UAV 2", "left_s": 1230},
    ]


def test_with_no_event_the_plan_is_written_as_it_was(plan_file, tmp_path):
    assert main(["replan", str(plan_file), "--at", "-5", "-o", str(tmp_path / "same.json")]) == 0
    assert read_plan(tmp_path / "same.json") == read_plan(plan_file)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--at", "10", "--lost", "Kite"], "plan.json: The plan has no vehicle"),
        (["--at", "900"], "outside the mission"),
        (["--at", "1e30"], "outside any mission"),
        (["--at", "10", "--battery", "UAV 3=5"], "on the ground"),
        (["--at", "10", "--battery", "UAV 1=-5"], "less than 0"),
        (["--at", "10", "--grounded", "UAV 3"], "needs a name and minutes"),
        (["--at", "10", "--joined", " "], "name is blank"),
        (["--at", "10", "--lost", "UAV 1", "--notice", "-1"], "notice must be"),
    ],
)
def test_bad_input_gets_one_message_and_no_file_is_touched(plan_file, tmp_path, capsys, flags, message):
    (output := tmp_path / "out.json").write_text("kept")
    assert main(["replan", str(plan_file), *flags, "-o", str(output)]) == 2
    assert message in capsys.readouterr().err
    assert output.read_text() == "kept"


def test_solve_leaves_gaps_only_when_allowed(tmp_path, capsys):
    write_scenario(MISSION, path := tmp_path / "mission.json")
    command = ["solve", str(path), "--design", "hands-off", "--vehicles", "2", *BRIEFLY]
    assert main(command) == 1
    assert "One more would do" in capsys.readouterr().err
    assert main([*command, "--allow-gaps", "-o", str(tmp_path / "plan.json")]) == 0
    assert read_plan(tmp_path / "plan.json").gaps


def test_a_warning_is_on_the_same_clock_as_the_orders(plan_file, tmp_path, capsys):
    flags = ["--at", "10", "--lost", "UAV 1", *BRIEFLY, "-o", str(tmp_path / "new.json")]
    assert main(["replan", str(plan_file), *flags]) == 0
    assert "at Ford, from 14:10:00 UTC+01:00." in capsys.readouterr().err


def test_a_pack_fitted_for_a_launch_that_is_called_off_is_ordered_out(tmp_path, capsys):
    mission = scenario(site("Ford", 1, 0), uav={"battery_charge_min": 40})
    write_plan(plan := first_plan(mission, "hands-off"), path := tmp_path / "plan.json")
    at_min = (plan.uavs[1].activities[0].start_s - 30) / 60
    assert main(["replan", str(path), "--at", str(at_min), "--grounded", "UAV 2=900", *BRIEFLY]) == 0
    assert "UAV 2: take pack 2 out again, still full" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("start", "at", "until"), [("2027-03-01T23:55:00+01:00", "00:05", "0:20:30"), (None, "0:10", "0:25:30")]
)
def test_times_are_taken_as_the_plan_prints_them(tmp_path, start, at, until):
    write_plan(first_plan(MISSION.replace(start=start), "hands-off"), path := tmp_path / "plan.json")
    flags = ["--at", at, "--grounded", f"UAV 3={until}", *BRIEFLY, "-o", str(new := tmp_path / "new.json")]
    assert main(["replan", str(path), *flags]) == 0
    assert [(each.at_s, each.until_s) for each in read_plan(new).events] == [(600, 1530)]


@pytest.mark.parametrize(
    ("hours", "at", "message"),
    [
        (2, "9:00", "cannot be replanned at 9:00"),
        (2, "25:00", "not a time of day"),
        (26, "15:00", 'minute 60, or "02 Mar 15:00"'),
    ],
)
def test_a_clock_time_that_comes_never_or_twice_is_refused(tmp_path, capsys, hours, at, message):
    write_plan(first_plan(MISSION.replace(horizon_min=hours * 60), "hands-off"), path := tmp_path / "plan.json")
    assert main(["replan", str(path), "--at", at]) == 2
    assert message in capsys.readouterr().err


def replanned(tmp_path, start, *flags):
    """The exit status, and the seconds of the event."""
    plan = first_plan(MISSION.replace(start=start, horizon_min=240), "hands-off")
    write_plan(plan, path := tmp_path / "plan.json")
    status = main(["replan", str(path), *flags, *BRIEFLY, "-o", str(new := tmp_path / "new.json")])
    return status, [(each.at_s, each.until_s) for each in read_plan(new).events] if new.exists() else []


@pytest.mark.parametrize(
    ("start", "at", "until", "flags"),
    [
        ("2027-03-28T01:00+01:00", "03:30", "4am", []),  # the clocks have gone forward
        ("2027-01-10T09:00Z", "11:30", "12:00", []),  # the cards are in local time
        ("2027-01-10T09:00Z", "10:30Z", "Sun 12:00 UTC+01:00", []),
        ("2027-01-10T09:00Z", "10:30", "11:00", ["--times", "utc"]),
        ("2027-01-10T09:00Z", "1:30", "2:00", ["--times", "elapsed"]),
        ("2027-10-31T01:00+02:00", "02:30 (UTC+02:00)", "02:00", []),  # by then, only the second 02:00 is to come
    ],
)
def test_a_typed_time_is_on_the_clock_of_the_cards(berlin, tmp_path, start, at, until, flags):
    assert replanned(tmp_path, start, "--at", at, "--grounded", f"UAV 3={until}", *flags) == (0, [(5400, 7200)])


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("2027-03-28T01:00+01:00", "The clocks skip 02:30 on 28 Mar"),
        (
            "2027-10-31T01:00+02:00",
            '"02:30 (UTC+02:00)", which is minute 90, or "02:30 (UTC+01:00)", which is minute 150',
        ),
    ],
)
@pytest.mark.parametrize(
    "flags", [("--at", "02:30", "--lost", "UAV 3"), ("--at", "01:10", "--grounded", "UAV 3=02:30")]
)
def test_a_time_that_the_clocks_skip_or_repeat_is_asked_about(berlin, tmp_path, capsys, start, message, flags):
    assert replanned(tmp_path, start, *flags) == (2, [])
    assert message in capsys.readouterr().err
