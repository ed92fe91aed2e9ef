"""The cards in the workbook, the crew's columns in the CSV, and the calendars as icalendar reads them."""

from datetime import UTC, datetime, timedelta

import icalendar
import openpyxl
import pandas as pd
import pytest

from solver_core.check import require_valid
from solver_core.errors import InputError
from solver_core.formats.exports import ExportOptions, export
from solver_core.formats.exports.aircraft.flights import flights_of
from solver_core.formats.exports.request import ExportRequest
from solver_core.text.units import UNITS
from tests.plans import relay, tanker, with_mission
from tests.solver_core.report.mishaps import lost_on_the_way_out, turned_back

START = datetime.fromisoformat("2026-06-01T23:30:00+02:00")


def night(name="Ford", **mission):
    """Each sortie has a minute to spare, and midnight comes during the second."""
    aircraft = {"reserve_min": 5, "battery_charge_min": 12}
    return relay(name, "free", aircraft, **{"start": START, "pilots": ["Ana"]} | mission)


def clock(time_s):
    return START.replace(tzinfo=None) + timedelta(seconds=time_s)


def workbook(plan, tmp_path, **options):
    return openpyxl.load_workbook(*export(plan, tmp_path / "out.xlsx", ExportOptions(**options)).paths)


def table(sheet, title):
    """The rows under the header that has this title, up to the next empty line."""
    rows = iter(sheet.values)
    header = next(row for row in rows if title in row)
    return [
        {key: cell for key, cell in zip(header, row, strict=True) if key} for row in iter(lambda: _next(rows), None)
    ]


def _next(rows):
    row = next(rows, ())
    return row if any(row) else None


def calendars(plan, tmp_path):
    paths = export(plan, tmp_path / "day.ics").paths
    return {path.name: icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT") for path in paths}


def test_a_pilots_card_has_a_line_for_each_sortie_and_the_sites(tmp_path):
    card = workbook(night(), tmp_path, units=UNITS["metres"])["Ana"]
    first, second = table(card, "Aircraft")
    assert second == {
        **{"No.": 3, "Aircraft": "UAV 1", "Pack": "pack 1", "Site": "Ford", "Height": "60 m"},
        **{"Launch": clock(2640), "No later than": clock(2700), "Relieves": "UAV 2", "Leave": clock(3600)},
        **{"Turn for home by": clock(4380), "Battery then": "24%", "Land": clock(3840), "What happened": None},
    }
    assert first["Relieves"] is None
    assert table(card, "True bearing") == [
        {"Site": "Ford", "Position": "3704, 0 m", "True bearing": "090°", "Distance": "3704 m", "Least height": "60 m"}
    ]


def test_the_charging_table_follows_each_pack(tmp_path):
    sheet = workbook(night(), tmp_path)["Charging"]
    assert [(row["Pack"], row["Into"]) for row in table(sheet, "Fit at")] == [("pack 1", "UAV 1"), ("pack 2", "UAV 2")]
    ((*charge, _),) = (row.values() for row in table(sheet, "Charger"))
    assert charge == ["pack 1", "UAV 1", clock(1680), "charger 1", clock(1680), clock(2400), "UAV 1", clock(2520)]


def test_every_sheet_names_the_plan_when_printed(plan, tmp_path):
    assert {plan.id in sheet.oddFooter.left.text for sheet in workbook(plan, tmp_path)} == {True}


def test_a_card_has_the_numbers_and_heights_of_the_aircrafts_files(plan, tmp_path):
    flights = flights_of(ExportRequest(plan, require_valid(plan), ExportOptions(altitude_m=40)))
    rows = table(workbook(plan, tmp_path, altitude_m=40)["Whole day"], "Aircraft")
    assert [(row["No."], row["Aircraft"], row["Height"]) for row in rows] == [
        (int(flight.number), flight.sortie.uav.name, f"{flight.height_m:g} m") for flight in flights
    ]


def test_with_an_fcs_both_cards_have_each_visit(tmp_path):
    book = workbook(tanker(keep_return_margin=False, timing="free"), tmp_path)
    visits = table(book["Pilot 1"], "Due")
    assert [(row["Due"], row["If it has not come, turn for home by"]) for row in visits] == [
        ("0:24:00", "0:24:00"),
        ("0:48:00", "0:55:00"),
    ]
    assert [row["Task"] for row in table(book["FCS 1 card"], "Task")][:4] == [
        "launch to Ford",
        "recharge UAV 1 over Ford",
        "fly home",
        "refill",
    ]


@pytest.mark.parametrize(
    ("plan", "notes"), [(turned_back(), ["turned back", None]), (lost_on_the_way_out(), [None])], ids=["back", "lost"]
)
def test_after_a_replan_the_cards_hold_what_is_not_yet_over(plan, notes, tmp_path):
    assert [row.get("Note") for row in table(workbook(plan, tmp_path)["Whole day"], "Aircraft")] == notes


def test_the_csv_has_the_crews_columns_after_those_released(tmp_path):
    plan = night()
    rows = pd.read_csv(*export(plan, tmp_path / "out.csv").paths, keep_default_na=False, dtype=str)
    assert list(rows.columns[17:]) == ["path", "plan", "sortie", "pilot", "pack", "pad", "no_later_than_s", "turn_by_s"]
    assert set(rows.plan) == {plan.id}
    assert rows[rows.vehicle == "UAV 2"].iloc[:, 19:].to_numpy().tolist() == [
        ["2", "Pilot 2", "pack 2", "", latest_s, "2940"] for latest_s in ("1260", "", "")
    ]


def test_each_pilot_gets_a_calendar_with_alarms(tmp_path):
    plan = night()
    files = calendars(plan, tmp_path)
    assert list(files) == ["day-001-Ana.ics", "day-002-Pilot-2.ics"]
    launch, leave, turn = files["day-002-Pilot-2.ics"]
    assert [((event.start - START).total_seconds(), str(event["SUMMARY"])) for event in (launch, leave, turn)] == [
        (1200, "23:50:00 Launch UAV 2 to Ford"),
        (2880, "Tue 00:18:00 Bring UAV 2 home from Ford"),
        (2940, "Tue 00:19:00 Turn UAV 2 for home now, if it is still over Ford"),
    ]
    assert "No later than 23:51:00.\nFly with pack 2.\nRelieve UAV 1." in launch["DESCRIPTION"]
    assert f"Plan {plan.id}" in leave["DESCRIPTION"]
    rings = [[alarm.trigger for alarm in event.alarms.times] for event in (launch, leave, turn)]
    assert [[(ring - START).total_seconds() for ring in each] for each in rings] == [[1020, 1200], [2820, 2880], [2940]]
    assert len({event["UID"] for events in files.values() for event in events}) == 8


@pytest.mark.parametrize("plan", [night(), with_mission(tanker(), start=START)], ids=["reliefs", "FCS"])
def test_no_alarm_comes_after_its_entry_and_each_is_stamped_with_its_making(plan, tmp_path):
    before = datetime.now(UTC).replace(microsecond=0)
    events = [event for events in calendars(plan, tmp_path).values() for event in events]
    assert all(alarm.trigger <= event.start for event in events for alarm in event.alarms.times)
    assert all(before <= event["DTSTAMP"].dt <= datetime.now(UTC) for event in events)
    assert any(" Turn " in event["SUMMARY"] for event in events)


def test_a_time_has_one_reading_in_the_calendar_the_workbook_and_the_table(berlin, tmp_path):
    plan = night(start="2027-03-28T00:50:00Z")  # the clocks go forward ten minutes in
    launch = calendars(plan, tmp_path)["day-002-Pilot-2.ics"][0]
    assert str(launch["SUMMARY"]).startswith("03:10:00 (UTC+02:00) Launch UAV 2")
    cell = next(row[2] for row in workbook(plan, tmp_path)["Launch list"].rows if row[0].value == 1200)
    assert (f"{cell.value:%H:%M:%S}", cell.number_format) == ("03:10:00", 'yyyy-mm-dd hh:mm:ss" (UTC+02:00)"')
    assert "2027-03-28T03:10:00+02:00" in export(plan, tmp_path / "out.csv").paths[0].read_text("utf-8-sig")


def test_a_calendar_keeps_any_name_and_folds_its_lines(tmp_path):
    name = "Брод; a,b\\c " + "北" * 60
    first = calendars(night(name), tmp_path)["day-001-Ana.ics"][0]
    assert str(first["SUMMARY"]).endswith(f"to {name}")
    lines = (tmp_path / "day-001-Ana.ics").read_bytes().split(b"\r\n")
    assert max(len(line.decode().encode()) for line in lines) == 75


def test_a_calendar_needs_a_start(tmp_path):
    with pytest.raises(InputError, match="has no start"):
        export(with_mission(night(), start=None), tmp_path / "day.ics")
    assert not list(tmp_path.iterdir())
