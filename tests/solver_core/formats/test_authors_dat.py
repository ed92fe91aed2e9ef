import pytest

from solver_core.errors import InputError
from solver_core.formats.json_files import read_scenario

DAT = """/* two sites */ nLocation = 2;
Horizen = 720; MaxAirTime = 240; ChargingTime = 5;  // minutes
InitialMissionCompleteTime = [137, 37];
Tasks = {<"on" 1 1 3 4 0 137>};
Travel = {<0 1 5> <0 2 1> <1 2 4>};
Nodes = {<0 0 0> <1 3 4> <2 1 1>};
"""


def read(tmp_path, text):
    (tmp_path / "two.dat").write_text(text)
    return read_scenario(tmp_path / "two.dat")


@pytest.mark.parametrize(("dat", "benchmark"), [("illustration", "sample"), ("D10", "D10"), ("F20", "F20")])
def test_an_authors_file_is_its_benchmark(shared, dat, benchmark):
    mission = read_scenario(shared / "inputs" / "public" / f"{dat}.dat")
    assert mission.replace(name=benchmark) == read_scenario(shared / "benchmarks" / f"{benchmark}.json")


def test_the_initial_endurance_includes_the_way_home(tmp_path):
    assert [site.initial_endurance_min for site in read(tmp_path, DAT).sites] == [142, 38]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<2 1 1>};", "<2 1", "truncated"),
        ("Horizen", "Horizon", "does not set Horizen"),
        ("Horizen = 720;", "Horizen = 720; Horizen = 1;", "twice"),
        ("= 240", "= NaN", '"NaN" where a number belongs'),
        ("= 240", "= 0", "must be more than 0"),
        ("Time = 5", "Time = 5,5", "one number"),
        ("nLocation = 2", "nLocation = 3", "Make them agree"),
        ("<1 2 4>", "<1 2 9>", "9 min from 1 to 2"),
        ("<1 3 4>", "<1 3>", "must hold 3 numbers"),
        (";", "", "not one of the authors'"),
    ],
)
def test_a_fault_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, DAT.replace(old, new))
