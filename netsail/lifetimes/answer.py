"""All that is found for one object, as a row of a table and as curves."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from netsail.lifetimes.fit import Fit
from netsail.lifetimes.prediction import RULES_YEARS, Prediction, life_s
from netsail.lifetimes.request import Request
from netsail.lifetimes.subject import Subject
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, YEAR_S
from twin.astro.time import format_utc, parse_utc
from twin.dynamics.propagate import Decay

CURVE_POINTS = 400
_UNSTEADY_SCATTER = 0.3

Curve = NDArray[np.float64]
"""Rows of an instant, the perigee's height and the apogee's."""


@dataclass
class Row:
    """Dates are instants of `twin.astro.time`. docs/lifetime.md explains each field."""

    id: int | None
    name: str
    epoch: float
    reentry: float | None = None
    earliest: float | None = None
    latest: float | None = None
    lifetime_years: float | None = None
    reason: str | None = None
    rule_5_years: str | None = None
    rule_25_years: str | None = None
    perigee_km: float | None = None
    apogee_km: float | None = None
    ballistic_m2_kg: float | None = None
    fitted_sets: int = 0
    drag_error: float | None = None
    sail_date: float | None = None
    reentry_without_sail: float | None = None
    deadline: float | None = None
    smallest_sail_m2: float | None = None
    safe_sail_m2: float | None = None
    forecast_from: float | None = None
    notes: list[str] = field(default_factory=list)


DATES = (
    "epoch",
    "reentry",
    "earliest",
    "latest",
    "sail_date",
    "reentry_without_sail",
    "deadline",
    "forecast_from",
)


def answer(row: Row, subject: Subject, request: Request) -> dict[str, Curve]:
    """Fill in the row, and return the curves by the name of their case."""
    prediction = Prediction(subject, request)
    sail_m2 = request.sail_m2 or 0.0
    expected = prediction.fly(sail_m2)
    early, late = prediction.bounds(sail_m2, expected)
    flights = {"expected": expected, "earliest": early, "latest": late}

    row.reentry, row.earliest, row.latest = (_reentry(subject, flight) for flight in flights.values())
    row.rule_5_years, row.rule_25_years = (prediction.verdict(y, early, expected, late) for y in RULES_YEARS)
    row.perigee_km = expected.perigee_m[0] / 1e3
    row.apogee_km = expected.apogee_m[0] / 1e3
    row.ballistic_m2_kg = subject.body.drag_area_m2 / subject.body.mass_kg
    row.drag_error = subject.drag_error
    if expected.reentry_s is None:
        row.reason = f"it is still in orbit after {prediction.horizon_s / YEAR_S:.0f} years"
    else:
        row.lifetime_years = expected.reentry_s / YEAR_S
    if request.models.f107 is None and life_s(late) > prediction.forecast_from_s:
        noon_s = subject.epoch_s + prediction.forecast_from_s + DAY_S / 2
        row.forecast_from = parse_utc(format_utc(noon_s)[:10])
    if sail_m2:
        flights["without sail"] = prediction.fly(0.0)
        row.reentry_without_sail = _reentry(subject, flights["without sail"])
    if sail_m2 or request.sizes_sail:
        _describe_sail(row, prediction, expected)

    curves = {case: _curve(subject, flight) for case, flight in flights.items()}
    if subject.fit:
        _describe_fit(row, subject.fit)
        curves["observed"] = _observed(subject.fit)
    return curves


def _describe_sail(row: Row, prediction: Prediction, expected: Decay) -> None:
    request = prediction.request
    epoch_s = prediction.subject.epoch_s
    row.sail_date = epoch_s + prediction.sail_s
    if request.sail_s is not None and request.sail_s < epoch_s:
        row.notes.append("The sail's date is before the epoch, so the sail is added at the epoch.")
    if life_s(expected) < prediction.sail_s:
        row.notes.append("It is expected to come down before the sail opens.")
    row.deadline = request.due_s(epoch_s)
    if row.deadline is None:
        return
    row.smallest_sail_m2 = prediction.smallest_sail_m2(row.deadline - epoch_s)
    row.safe_sail_m2 = prediction.safe_sail_m2(row.deadline - epoch_s)
    if row.deadline <= row.sail_date:
        row.notes.append("The deadline is no later than the sail's date.")


def _describe_fit(row: Row, fit: Fit) -> None:
    row.fitted_sets = len(fit.sets)
    days = f"{fit.span_s / DAY_S:,.0f} days"
    if fit.shows_drag:
        row.notes.append(f"The fit rests on a loss of {fit.loss_m / 1e3:.1f} km in {days}.")
    else:
        row.notes.append(
            f"Its sets show no drag in {days}, so a usual one is assumed. The Sun and the Moon move its perigee."
        )
    if fit.raised:
        row.notes.append("Its history has burns. The fit leaves them out, and assumes no more manoeuvres.")
    if fit.left_out:
        row.notes.append(
            "Earlier arcs with quite another drag, as under thrust or before a deployment, are left out."
        )
    if fit.scatter > _UNSTEADY_SCATTER:
        row.notes.append("Its drag changed from arc to arc, as with a deployment or a change of attitude.")


def _reentry(subject: Subject, flight: Decay) -> float | None:
    return None if flight.reentry_s is None else subject.epoch_s + flight.reentry_s


def _curve(subject: Subject, flight: Decay) -> Curve:
    return thinned(np.stack([subject.epoch_s + flight.times_s, flight.perigee_m, flight.apogee_m], axis=1))


def _observed(fit: Fit) -> Curve:
    epoch_s, axis_m, e = np.array([(s.epoch_s, s.semi_major_axis_m, s.eccentricity) for s in fit.sets]).T
    return thinned(
        np.stack([epoch_s, axis_m * (1 - e) - EARTH_RADIUS_M, axis_m * (1 + e) - EARTH_RADIUS_M], 1)
    )


def thinned(curve: Curve, points: int = CURVE_POINTS) -> Curve:
    return curve[np.linspace(0, len(curve) - 1, min(len(curve), points)).round().astype(int)]
