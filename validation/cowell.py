"""Cowell flight against satkit's Cowell propagator.

satkit has no drag above 1,000 km, so the orbits stay below that. It takes Ap every three hours where netsail
takes the day's, and it leaves radio bursts in the 81-day flux. Two bursts in February 2023 make the forces
differ, so that spring is shown without a limit.
"""

from collections.abc import Iterator

from twin.astro.constants import DAY_S
from twin.astro.time import parse_utc
from twin.dynamics.body import Body
from twin.dynamics.propagate import Trajectory
from twin.environment.environment import Environment, Models
from twin.geometry.vectors import norm
from validation.check import Check, percent_off
from validation.orbits import body_in, mean_of
from validation.satkit_peer import satkit_body_at

MONTH_S = 30 * DAY_S

# The perigee's height in km, the eccentricity, the inclination in degrees, and m² a kilogram.
ORBITS = {
    "400 km, 51.6°": (400, 0.001, 51.6, 0.009),
    "500 km, 97.4°": (500, 0.001, 97.4, 0.009),
    "600 km, 98.8°, e = 0.02": (600, 0.02, 98.8, 0.1),
}


def loss_difference_percent(environment: Environment, start: Body, ours: Body, theirs: Body) -> float:
    """How much more of its mean semi-major axis one body has lost in 30 days than another."""
    start_m = mean_of(start, environment, 0.0).semi_major_axis_m
    ours_m, theirs_m = (mean_of(end, environment, MONTH_S).semi_major_axis_m for end in (ours, theirs))
    return percent_off(start_m - ours_m, start_m - theirs_m)


def _with_drag(month: str, start: Body) -> float:
    environment = Environment(parse_utc(f"{month}-01"), Models(thermosphere_cooling=False))
    ours = Trajectory(environment, start, 0.0, "cowell").body_at(MONTH_S)
    return loss_difference_percent(
        environment, start, ours, satkit_body_at(environment, start, MONTH_S, 1e-11)
    )


def checks() -> Iterator[Check]:
    airless = Environment(parse_utc("2023-03-01"), Models(drag=False))
    for name, orbit in ORBITS.items():
        ours = Trajectory(airless, body_in(*orbit), 0.0, "cowell").body_at(DAY_S)
        theirs = satkit_body_at(airless, body_in(*orbit), DAY_S)
        yield Check(f"position after a day without drag, {name}", norm(ours.r_gcrf - theirs.r_gcrf), "m", 10)
    for month in "2014-03", "2019-03", "2024-10":
        for name, orbit in ORBITS.items():
            yield Check.within(f"height lost in {month}, {name}", _with_drag(month, body_in(*orbit)), "%", 3)
    for name, orbit in ORBITS.items():
        yield Check(
            f"height lost in 2023-03, after bursts, {name}", _with_drag("2023-03", body_in(*orbit)), "%"
        )
