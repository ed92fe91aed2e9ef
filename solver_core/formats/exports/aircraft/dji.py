"""A DJI WPML route for each sortie: a zip of the template that the app edits and the waylines that the aircraft flies.

The format is in https://github.com/dji-sdk/Cloud-API-Doc, under docs/en/60.api-reference/00.dji-wpml.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver_core.formats.exports.aircraft.flights import Flight, Stretch, flights_to_write, metres_a_second
from solver_core.formats.exports.aircraft.performance import DJI, Performances, loiter_s, timing_warnings
from solver_core.formats.exports.dji_models import DJI_MODELS, DjiModel, is_consumer_model, model_named
from solver_core.formats.exports.markup import KML_NAMESPACE, child, degrees, document, zipped
from solver_core.formats.exports.request import ExportRequest, Output
from solver_core.ground.projection import Projection
from solver_core.ground.surface import EARTH, points_of, signed_angle
from solver_core.scenario import Airframe, Place
from solver_core.text.names import quoted
from solver_core.text.numbers import plain_number
from solver_core.text.units import METRES_PER_NM

AIRFRAMES: tuple[Airframe, ...] = ("multirotor",)
REFUSED_IN_NAMES = '_.<>:"|?*\\'  # by DJI's cloud, which names a route after its file

Fields = Mapping[str, "str | float | Fields"]

_NAMESPACES = {"xmlns": KML_NAMESPACE, "xmlns:wpml": "http://www.dji.com/wpmz/1.0.2"}
_PERFORMANCES: Performances = [{"multirotor": DJI}]
_USUAL_MODEL = "m3e"
_SAFE_HEIGHTS_M = (2, 1500)  # what the format allows for the take-off and the return
_LEAST_SPACING_M = 1  # waypoints that are closer are merged
_GENTLE_TURN_DEG, _TURN_LEAD_M = 15, 5  # such a bend is flown through, beginning this early, and cuts 0.4 m at most
_STOP, _PASS = "toPointAndStopWithDiscontinuityCurvature", "toPointAndPassWithContinuityCurvature"
_NOSE_FIRST: Fields = {"waypointHeadingMode": "followWayline", "waypointHeadingPathMode": "followBadArc"}

_WHAT_TAKES_IT = (
    "These are routes for DJI Pilot 2 and FlightHub 2, which fly DJI's enterprise aircraft. DJI Fly cannot import them."
)
_NO_FENCE = "A DJI route holds no fence. It goes round the no-fly zones, but a return to home flies straight."


class _Waypoint(NamedTuple):
    """`speed_ms` is for the way to the next one. With no `turn_lead_m`, the aircraft stops here."""

    place: Place
    speed_ms: float
    hover_s: int = 0
    turn_lead_m: float = 0


def write(request: ExportRequest) -> Output:
    options, plan_id = request.options, request.plan.id
    flights, warnings = flights_to_write(request, AIRFRAMES)
    names = dict.fromkeys(each.uav_type.name for each in flights)
    models = {name: DJI_MODELS[options.dji_model or model_named(name) or _USUAL_MODEL] for name in names}
    warnings += timing_warnings(flights, _PERFORMANCES)
    if flights:
        warnings.append(_WHAT_TAKES_IT if options.format else f"{_WHAT_TAKES_IT} For Google Earth, export a .kml.")
    if options.dji_model is None:
        warnings += [_model_warning(name, model) for name, model in models.items()]
    if flights and request.plan.scenario.zones:
        warnings.append(_NO_FENCE)
    files = {}
    for flight in flights:
        waypoints = _waypoints(flight)
        config = _config(flight, waypoints[0].speed_ms, models[flight.uav_type.name])
        parts = {
            "wpmz/template.kml": _template(flight, waypoints, {"author": flight.label(plan_id), **config}),
            "wpmz/waylines.wpml": _waylines(flight, waypoints, config),
        }
        # The file's name is all that the controller shows.
        files[f"{flight.tag}-{plan_id}"] = zipped(parts)
    return Output(files, tuple(warnings))


def _model_warning(type_name: str, model: DjiModel) -> str:
    if is_consumer_model(type_name):
        return (
            f"{quoted(type_name)} is flown with DJI Fly, so it cannot take these routes. Fly it by hand from the "
            "briefing, or choose the model that you fly (--dji-model)."
        )
    return (
        f"The routes for {quoted(type_name)} are marked as for a {model.title}. If you fly another model, choose it "
        "(--dji-model)."
    )


def _waypoints(flight: Flight) -> list[_Waypoint]:
    out, (at_site, *home) = list(_along(flight.out)), _along(flight.home)
    last = _Waypoint(flight.home[-1].end, (home[-1] if home else at_site).speed_ms)
    waypoints: list[_Waypoint] = []
    for waypoint in (*out, at_site._replace(hover_s=loiter_s(flight, _PERFORMANCES)), *home, last):
        if waypoints and _metres_between(waypoints[-1].place, waypoint.place) < _LEAST_SPACING_M:
            earlier = waypoints.pop()
            waypoint = waypoint._replace(place=earlier.place, hover_s=earlier.hover_s + waypoint.hover_s, turn_lead_m=0)
        waypoints.append(waypoint)
    if len(waypoints) == 1:  # the site is the base, and a route needs two waypoints
        beside = Projection(last.place).to_place(0, 2 * _LEAST_SPACING_M / METRES_PER_NM)
        waypoints.append(last._replace(place=beside))
    return waypoints


def _along(leg: Sequence[Stretch]) -> Iterator[_Waypoint]:
    """A waypoint where each stretch begins. Stopping at every bend round a margin would make the sortie late."""
    if not leg:
        return
    origins, ends = points_of(each.origin for each in leg), points_of(each.end for each in leg)
    courses_deg = EARTH.measure(origins, ends).course_deg
    for number, stretch in enumerate(leg):
        lead_m = 0.0
        if number and abs(signed_angle(courses_deg[number] - courses_deg[number - 1])) <= _GENTLE_TURN_DEG:
            shorter_m = min(stretch.length_m, leg[number - 1].length_m)
            lead_m = min(_TURN_LEAD_M, shorter_m / 3) if shorter_m >= 3 * _LEAST_SPACING_M else 0
        yield _Waypoint(stretch.origin, min(stretch.speed_ms, DJI.top_speed_ms), turn_lead_m=lead_m)


def _metres_between(one: Place, other: Place) -> float:
    return float(EARTH.measure(*points_of([one, other])).length_nm) * METRES_PER_NM


def _config(flight: Flight, speed_ms: float, model: DjiModel) -> Fields:
    safe_m = min(max(flight.height_m, _SAFE_HEIGHTS_M[0]), _SAFE_HEIGHTS_M[1])
    is_straight = len(flight.out) <= 1 and len(flight.home) == 1
    config: Fields = {
        "flyToWaylineMode": "safely",
        "finishAction": "goHome",  # from over the base, down onto the pad that it took off from
        # A return to home is straight, so with a zone in the way the route itself is the safe way back.
        "exitOnRCLost": "executeLostAction" if is_straight else "goContinue",
        "executeRCLostAction": "goBack",
        "takeOffSecurityHeight": safe_m,
        "globalTransitionalSpeed": speed_ms,
        "globalRTHHeight": safe_m,
        "droneInfo": {"droneEnumValue": model.drone, "droneSubEnumValue": model.variant},
        "payloadInfo": {"payloadEnumValue": model.payload, "payloadSubEnumValue": 0, "payloadPositionIndex": 0},
    }
    return {"missionConfig": config}


def _template(flight: Flight, waypoints: list[_Waypoint], head: Fields) -> bytes:
    height_m = flight.height_m
    folder: Fields = {
        "templateType": "waypoint",
        "templateId": 0,
        "waylineCoordinateSysParam": {"coordinateMode": "WGS84", "heightMode": "relativeToStartPoint"},
        "autoFlightSpeed": _cruise_ms(flight),
        "globalHeight": height_m,
        "gimbalPitchMode": "manual",
        "globalWaypointHeadingParam": _NOSE_FIRST,
        "globalWaypointTurnMode": _STOP,
        "globalUseStraightLine": 1,
    }
    each_point: Fields = {
        "ellipsoidHeight": height_m,
        "height": height_m,
        "useGlobalHeight": 1,
        "useGlobalSpeed": 0,
        "useGlobalHeadingParam": 1,
        "useGlobalTurnParam": 0,
    }
    return _part(head, folder, each_point, waypoints)


def _waylines(flight: Flight, waypoints: list[_Waypoint], head: Fields) -> bytes:
    folder: Fields = {
        "templateId": 0,
        "executeHeightMode": "relativeToStartPoint",
        "waylineId": 0,
        "autoFlightSpeed": _cruise_ms(flight),
    }
    return _part(head, folder, {"executeHeight": flight.height_m, "waypointHeadingParam": _NOSE_FIRST}, waypoints)


def _cruise_ms(flight: Flight) -> float:
    return min(metres_a_second(flight.uav_type.speed_kt), DJI.top_speed_ms)


def _part(head: Fields, settings: Fields, each_point: Fields, waypoints: list[_Waypoint]) -> bytes:
    root = Element("kml", _NAMESPACES)
    top = child(root, "Document")
    _add(top, head)
    folder = child(top, "Folder")
    _add(folder, settings)
    for index, (place, speed_ms, hover_s, lead_m) in enumerate(waypoints):
        mark = child(folder, "Placemark")
        child(child(mark, "Point"), "coordinates", ",".join(map(degrees, place.east_north)))
        turn: Fields = {"waypointTurnMode": _PASS if lead_m else _STOP, "waypointTurnDampingDist": lead_m}
        _add(mark, {"index": index, **each_point, "waypointSpeed": speed_ms})
        _add(mark, {"waypointTurnParam": turn, "useStraightLine": 1})
        if hover_s:
            _add(mark, {"actionGroup": _hover(index, hover_s)})
    return document(root)


def _hover(index: int, seconds: int) -> Fields:
    return {
        "actionGroupId": 0,
        "actionGroupStartIndex": index,
        "actionGroupEndIndex": index,
        "actionGroupMode": "sequence",
        "actionTrigger": {"actionTriggerType": "reachPoint"},
        "action": {"actionId": 0, "actionActuatorFunc": "hover", "actionActuatorFuncParam": {"hoverTime": seconds}},
    }


def _add(parent: Element, fields: Fields) -> None:
    for name, value in fields.items():
        if isinstance(value, Mapping):
            _add(child(parent, f"wpml:{name}"), value)
        else:
            child(parent, f"wpml:{name}", value if isinstance(value, str) else plain_number(value))
