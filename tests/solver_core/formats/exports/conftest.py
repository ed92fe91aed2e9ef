import pytest

from solver_core.options import Options
from solver_core.solve import first_plan
from tests.builders import scenario


def _at(lat, lon, **more):
    return {"lat": lat, "lon": lon} | more


@pytest.fixture(scope="session")
def mission():
    """On the earth, in wind, with a zone in the way of one site and names that are hard to write."""
    corners = [_at(46.008, 7.995), _at(46.008, 8.005), _at(46.012, 8.005), _at(46.012, 7.995)]
    return scenario(
        _at(46.02, 8.001, name='<b>Fórd & "北"</b>'),
        _at(45.99, 8.02, name="=1+1", needs={"Quad": 2}),
        name="<i>Ridge</i>",
        base=_at(46, 8),
        horizon_min=60,
        start="2026-06-01T23:30:00+02:00",
        zones=[{"name": "Village", "polygon": corners, "margin_nm": 0.05}],
        wind={"from_deg": 0, "speed_kt": 10},
    )


@pytest.fixture(scope="session", params=["hands-off", "limited"])
def plan(request, mission):
    return first_plan(mission, request.param, Options(timing="fixed"))
