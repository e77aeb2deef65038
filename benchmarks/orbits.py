"""Cowell flight beside satkit, and averaged flight beside its budget."""

import math
from collections.abc import Callable, Iterable
from functools import partial

from benchmarks.timing import Row, best_seconds
from twin.astro.constants import YEAR_S
from twin.astro.time import parse_utc
from twin.dynamics.body import Body
from twin.dynamics.propagate import Trajectory, decay
from twin.environment.environment import Environment, Models
from twin.geometry.vectors import norm
from validation.cowell import MONTH_S
from validation.orbits import body_in
from validation.satkit_peer import satkit_body_at


def cowell_month() -> list[Row]:
    """30 days at 500 km with J2 to J6, drag, the Sun, the Moon and radiation pressure.

    Each side's error is its distance from its own converged answer. satkit gets the loosest tolerance at which it is
    as accurate as netsail's default step. It is then the more accurate, so for the row at equal error netsail's step
    is shortened until it matches.
    """
    start, epoch_s = body_in(500, 0.001, 97.4, 0.009), parse_utc("2014-03-01")

    def ours(step_s: float) -> Body:
        environment = Environment(epoch_s, Models(step_s=step_s, thermosphere_cooling=False))
        return Trajectory(environment, start, 0.0, "cowell").body_at(MONTH_S)

    def theirs(tolerance: float) -> Body:
        return satkit_body_at(Environment(epoch_s), start, MONTH_S, tolerance)

    def loosest(
        fly: Callable[[float], Body], settings: Iterable[float], finest: float, most_m: float
    ) -> tuple[float, float]:
        converged = fly(finest).r_gcrf
        errors_m = ((each, norm(fly(each).r_gcrf - converged)) for each in settings)
        return next(pair for pair in errors_m if pair[1] <= most_m)

    _, default_m = loosest(ours, [Models.step_s], 2.5, math.inf)
    tolerance, their_m = loosest(
        theirs, (1e-7, 5e-8, 2e-8, 1e-8, 5e-9, 2e-9, 1e-9, 1e-10, 1e-11), 1e-14, default_m
    )
    step_s, our_m = loosest(ours, range(int(Models.step_s), 2, -1), 2.5, their_m)
    their_s = best_seconds(lambda: theirs(tolerance))
    return [
        Row(
            name,
            best_seconds(partial(ours, step)),
            their_s,
            peer="satkit",
            target=target,
            note=f"errors of {error_m:.0f} m at steps of {step:g} s, and {their_m:.0f} m at tolerance {tolerance:g}",
        )
        for name, step, error_m, target in (
            ("30 days of Cowell, at equal error", step_s, our_m, 1.0),
            ("30 days of Cowell", Models.step_s, default_m, 10.0),
        )
    ]


def decay_25_years() -> Row:
    """A 3U from 620 km, with every force, through the function that `netsail lifetime` calls."""
    start, epoch_s = body_in(620, 0.001, 97.8, 0.009), parse_utc("2026-01-01")

    def fly() -> float:
        return decay(Environment(epoch_s), start, 0.0, 25 * YEAR_S).times_s[-1]

    return Row("25-year decay", best_seconds(fly), 1.0, note=f"{fly() / YEAR_S:.1f} years flown")
