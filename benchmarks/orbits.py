"""Cowell flight beside satkit and heyoka, and averaged flight beside its budget.

Each side's error is its distance from its own converged answer. A peer gets the loosest tolerance at which it is as
accurate as netsail's default step. netsail's step is then shortened until it is no less accurate than the peer.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from benchmarks.arithmetic import beside_limit
from benchmarks.heyoka_peer import heyoka_flight
from benchmarks.timing import Row, best_seconds, seconds
from twin.astro.constants import DAY_S, YEAR_S
from twin.astro.time import parse_utc
from twin.dynamics.propagate import Trajectory, decay
from twin.environment.environment import Environment, Models
from twin.geometry.vectors import Vec, norm
from validation.cowell import MONTH_S
from validation.orbits import body_in
from validation.satkit_peer import satkit_body_at

Flight = Callable[[], Vec]
Flights = Callable[[Models, float, float], Flight]
"""Makes ready a flight over a span, with a step or a tolerance."""

_START = body_in(500, 0.001, 97.4, 0.009)
_EPOCH_S = parse_utc("2014-03-01")
_USUAL = Models(thermosphere_cooling=False)
"""J2 to J6, drag, the Sun, the Moon and radiation pressure."""
_WHOLE_FIELD = replace(_USUAL, gravity_degree=40)
_FINEST_STEP_S = 2.5
_TOLERANCES = [lead * 10.0**power for power in range(-8, -14, -1) for lead in (10, 5, 2)]
_DECADES = [10.0**power for power in range(-9, -14, -1)]
"""heyoka compiles anew for each tolerance."""


def cowell_month() -> Iterator[Row]:
    """30 days at 500 km."""
    yield _beside("satkit", "30 days of Cowell, at equal error", _USUAL, MONTH_S, 10.0)
    yield _beside("satkit", "30 days with 40 × 40 gravity", _WHOLE_FIELD, MONTH_S, 3.0)
    flight = _netsail(_USUAL, MONTH_S, Models.step_s)
    kernel, steps = "twin.dynamics.propagate._fly_cowell", MONTH_S / Models.step_s
    yield beside_limit("A Cowell step", kernel, flight, best_seconds(flight), steps)


def beside_heyoka() -> Iterator[Row]:
    """Without its compiling. With the zonals alone, a Taylor series is at its best."""
    zonals = replace(_USUAL, drag=False, third_bodies=False, radiation_pressure=False)
    yield _beside("heyoka", "30 days with the zonals alone", zonals, MONTH_S, 0.0)
    yield _beside("heyoka", "3 days of Cowell, at equal error", _USUAL, 3 * DAY_S, 0.0)
    yield _beside("heyoka", "3 days with 40 × 40 gravity", _WHOLE_FIELD, 3 * DAY_S, 0.0)


def _beside(peer: str, name: str, models: Models, span_s: float, target: float) -> Row:
    def loosest(
        flights: Flights, settings: Iterable[float], finest: float, most_m: float
    ) -> tuple[float, float, Flight]:
        converged = flights(models, span_s, finest)()
        for setting in settings:
            flight = flights(models, span_s, setting)
            if (error_m := norm(flight() - converged)) <= most_m:
                return setting, error_m, flight
        raise RuntimeError(f"{name}: nothing is within {most_m:g} m")

    _, default_m, _ = loosest(_netsail, [Models.step_s], _FINEST_STEP_S, math.inf)
    flights, tolerances = (_satkit, _TOLERANCES) if peer == "satkit" else (_heyoka, _DECADES)
    tolerance, their_m, theirs = loosest(flights, tolerances, 1e-14, default_m)
    step_s, our_m, ours = loosest(_netsail, range(int(Models.step_s), 2, -1), _FINEST_STEP_S, their_m)
    note = (
        f"errors of {our_m:.2g} m at steps of {step_s:g} s, and {their_m:.2g} m at tolerance {tolerance:.0e}"
    )
    our_s, their_s = map(min, zip(*((seconds(ours), seconds(theirs)) for _ in range(3)), strict=True))
    return Row(name, our_s, their_s, peer=peer, target=target, note=note)


def _netsail(models: Models, span_s: float, step_s: float) -> Flight:
    def fly() -> Vec:
        environment = Environment(_EPOCH_S, replace(models, step_s=step_s))
        return Trajectory(environment, _START, 0.0, "cowell").body_at(span_s).r_gcrf

    return fly


def _satkit(models: Models, span_s: float, tolerance: float) -> Flight:
    environment = Environment(_EPOCH_S, models)
    return lambda: satkit_body_at(environment, _START, span_s, tolerance).r_gcrf


def _heyoka(models: Models, span_s: float, tolerance: float) -> Flight:
    return heyoka_flight(Environment(_EPOCH_S, models), _START, span_s, tolerance)


def decay_25_years() -> Row:
    """A 3U from 620 km, with every force, through the function that `netsail lifetime` calls."""
    start, epoch_s = body_in(620, 0.001, 97.8, 0.009), parse_utc("2026-01-01")

    def fly() -> float:
        return decay(Environment(epoch_s), start, 0.0, 25 * YEAR_S).times_s[-1]

    return Row("25-year decay", best_seconds(fly), 1.0, note=f"{fly() / YEAR_S:.1f} years flown")
