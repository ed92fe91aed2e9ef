"""One design and timing of a mission, split into fleets that can be planned apart."""

from dataclasses import dataclass

from solver_core.errors import NoPlanError
from solver_core.plan import Design, Timing
from solver_core.problem import hand_offs
from solver_core.problem.mission import Mission, Post, minutes
from solver_core.problem.rota import Rota, most_at_once
from solver_core.problem.services import service_rota


@dataclass(frozen=True)
class Fleet:
    """The FCS, or for hands-off the UAVs of one type.

    `standing` vehicles are in use throughout, on top of those that fly the rota. `on_watch` is the most that the sites
    need at once, which do not count as spares. `airborne` are flying by time 0, and `settled_nm` is flown, whatever the
    schedule.
    """

    rota: Rota
    uav_type: str | None = None
    standing: int = 0
    on_watch: int = 0
    airborne: int = 0
    settled_nm: float = 0

    def vehicles(self, on_rota: int) -> int:
        """All that the user must bring."""
        return max(self.standing + on_rota, self.airborne)


@dataclass(frozen=True)
class Problem:
    """`posts` are those kept, by their number in the mission. The UAVs of `recalled` posts fly home at time 0."""

    mission: Mission
    design: Design
    timing: Timing
    dropped: frozenset[str]
    posts: dict[int, Post]
    recalled: tuple[Post, ...]
    fleets: tuple[Fleet, ...]


def compile_problem(mission: Mission, design: Design, timing: Timing, dropped: frozenset[str] = frozenset()) -> Problem:
    """Raises NoPlanError if no number of vehicles would do, and InputError past a limit."""
    posts = {number: post for number, post in enumerate(mission.posts) if post.site not in dropped}
    recalled = tuple(post for post in mission.posts if post.site in dropped and post.on_station)
    for post in recalled:
        if not post.can_get_home:
            raise NoPlanError(
                f"{post.site} cannot be left out: its UAV has {minutes(post.battery)} min of battery, too little to "
                "get home with its reserve.",
                sites=(post.site,),
            )
    if design == "hands-off":
        hand_offs.refuse_impossible(mission, list(posts.values()), timing)
        used = {post.uav.name for post in mission.posts}
        names = [kind.name for kind in mission.scenario.uav_types if kind.name in used]
        fleets = tuple(_pool(mission, name, posts, recalled, timing) for name in names)
    else:
        fleets = (Fleet(service_rota(mission, posts, design == "limited", timing)),)
    return Problem(mission, design, timing, dropped, posts, recalled, fleets)


def _pool(mission: Mission, name: str, posts: dict[int, Post], recalled: tuple[Post, ...], timing: Timing) -> Fleet:
    own = {number: post for number, post in posts.items() if post.uav.name == name}
    own_recalled = [post for post in recalled if post.uav.name == name]
    distance = mission.legs.distance_nm
    first_flights_nm = sum(distance[post.place, 0] for post in [*own.values(), *own_recalled]) + sum(
        distance[0, post.place] for post in own.values() if not post.on_station
    )
    return Fleet(
        rota=hand_offs.hand_off_rota(mission, own, own_recalled, timing),
        uav_type=name,
        standing=sum(hand_offs.stands_throughout(mission, post) for post in own.values()),
        on_watch=most_at_once([post.opens for post in own.values()], [post.closes for post in own.values()]),
        airborne=len(own_recalled)
        + sum(post.on_station or post.opens < post.out for post in own.values() if mission.under_way),
        settled_nm=float(first_flights_nm),
    )
