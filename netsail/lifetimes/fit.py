"""An object's ballistic coefficient, from the height that it lost between its element sets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.time import format_utc
from twin.catalog.element_set import ElementSet
from twin.dynamics.body import Body
from twin.dynamics.propagate import decay
from twin.environment.environment import Environment

DRAG_COEFFICIENT = 2.2
RADIATION_COEFFICIENT = 1.3

AXIS_NOISE_M = 50.0  # of the difference between two sets' semi-major axes
LEAST_LOSS_M = 4 * AXIS_NOISE_M
LEAST_RAISE_M = 6 * AXIS_NOISE_M
SUNLIGHT_SWING = 0.01  # of a·e: how far radiation pressure may lift a light body on an eccentric orbit
SHORTEST_SPAN_S = 10 * DAY_S
SHORTEST_ARC_S = 81 * DAY_S  # three turns of the Sun
MOST_ARCS = 24
HIGHEST_PERIGEE_M = 2000e3
PLAUSIBLE_M2_KG = (3e-4, 100.0)  # from a tonne of steel to a scrap of foil


class CannotPredict(Exception):
    """Why one object gets no date. The others go on."""


@dataclass(frozen=True)
class Fit:
    ballistic_m2_kg: float  # Cd·A/m
    sets: Sequence[ElementSet]  # those that it rests on
    scatter: float  # of the logarithm of the coefficient, from arc to arc
    raised: bool  # whether earlier sets were left out because the orbit rose after them

    @property
    def span_s(self) -> float:
        return self.sets[-1].epoch_s - self.sets[0].epoch_s

    @property
    def loss_m(self) -> float:
        return self.sets[0].semi_major_axis_m - self.sets[-1].semi_major_axis_m


def fit_ballistic(sets: Sequence[ElementSet], environment: Environment) -> Fit:
    """The Cd·A/m with which the model loses as much height as the sets show. They come oldest first.

    The history is cut into arcs and each is flown from its own first set, so that errors do not build up.
    """
    sound = _without_outliers(sets)
    coasting = _since_last_raise(sound)
    raised = len(coasting) < len(sound)
    _check_usable(coasting, raised)
    ends = _arc_ends(coasting)
    seen_m = -np.diff([end.semi_major_axis_m for end in ends])

    @cache
    def modelled_m(log_ballistic: float) -> NDArray[np.float64]:
        return np.array([_loss_m(*arc, math.exp(log_ballistic), environment) for arc in pairwise(ends)])

    def excess(log_ballistic: float) -> float:
        return math.log(max(modelled_m(log_ballistic).sum(), 1e-3) / seen_m.sum())

    least, most = map(math.log, PLAUSIBLE_M2_KG)
    if excess(least) > 0:
        raise CannotPredict("it sank more slowly than drag allows, so manoeuvres are holding it up")
    if excess(most) < 0:
        raise CannotPredict("it sank faster than drag can explain, so it was lowered by manoeuvres")
    best = brentq(excess, least, most, xtol=1e-3)
    return Fit(math.exp(best), coasting, _scatter(seen_m, modelled_m(best)), raised)


def _without_outliers(sets: Sequence[ElementSet]) -> list[ElementSet]:
    """Drop each set that stands apart from the median of five. A steady fall or a step loses none."""
    axes_m = np.array([each.semi_major_axis_m for each in sets])
    fives = np.lib.stride_tricks.sliding_window_view(np.pad(axes_m, 2, mode="edge"), 5)
    apart = (np.abs(axes_m - np.median(fives, axis=1)) > LEAST_RAISE_M) & (len(sets) >= 10)
    return [each for each, dropped in zip(sets, apart, strict=True) if not dropped]


def _since_last_raise(sets: Sequence[ElementSet]) -> Sequence[ElementSet]:
    first = 0
    lowest_m = math.inf
    for index, each in enumerate(sets):
        by_sunlight_m = SUNLIGHT_SWING * each.semi_major_axis_m * each.eccentricity
        if each.semi_major_axis_m > lowest_m + LEAST_RAISE_M + by_sunlight_m:
            first = index
            lowest_m = math.inf
        lowest_m = min(lowest_m, each.semi_major_axis_m)
    return sets[first:]


def _check_usable(sets: Sequence[ElementSet], raised: bool) -> None:
    first, last = sets[0], sets[-1]
    span_s = last.epoch_s - first.epoch_s
    loss_m = first.semi_major_axis_m - last.semi_major_axis_m
    remedy = "give its mass and area, or sets from further apart"
    if last.semi_major_axis_m * (1 - last.eccentricity) > EARTH_RADIUS_M + HIGHEST_PERIGEE_M:
        raise CannotPredict(f"its perigee is above {HIGHEST_PERIGEE_M / 1e3:,.0f} km, too high to show drag")
    if raised and (span_s < SHORTEST_SPAN_S or loss_m < LEAST_LOSS_M):
        when = format_utc(first.epoch_s)[:10]
        raise CannotPredict(f"its orbit was raised by {when}, as by a manoeuvre: give its mass and area")
    if span_s == 0:
        raise CannotPredict(f"one element set is too short a span to fit: {remedy}")
    if span_s < SHORTEST_SPAN_S:
        needed = f"{SHORTEST_SPAN_S / DAY_S:.0f}"
        raise CannotPredict(
            f"a span of {span_s / DAY_S:.1f} days is too short to fit ({needed} do): {remedy}"
        )
    if loss_m < LEAST_LOSS_M:
        raise CannotPredict(f"its height changed by {-loss_m:+.0f} m, too little to show drag: {remedy}")


def _arc_ends(sets: Sequence[ElementSet]) -> list[ElementSet]:
    epochs_s = np.array([each.epoch_s for each in sets])
    arcs = int(np.clip((epochs_s[-1] - epochs_s[0]) / SHORTEST_ARC_S, 1, MOST_ARCS))
    inner_s = np.linspace(epochs_s[0], epochs_s[-1], arcs + 1)[1:-1]
    nearest = {int(np.abs(epochs_s - instant_s).argmin()) for instant_s in inner_s}
    return [sets[index] for index in sorted({0, len(sets) - 1, *nearest})]


def _loss_m(start: ElementSet, end: ElementSet, ballistic_m2_kg: float, environment: Environment) -> float:
    """The height lost over an arc. If the body comes down early, the loss is as if it went on falling."""
    r_gcrf, v_gcrf = start.state_gcrf(start.epoch_s)
    body = Body(r_gcrf=r_gcrf, v_gcrf=v_gcrf, mass_kg=1.0, drag_area_m2=ballistic_m2_kg)
    body.radiation_area_m2 = ballistic_m2_kg * RADIATION_COEFFICIENT / DRAG_COEFFICIENT
    start_s = start.epoch_s - environment.epoch_s
    end_s = end.epoch_s - environment.epoch_s
    flown = decay(environment, body, start_s, end_s)
    heights_m = (flown.perigee_m + flown.apogee_m) / 2
    return (heights_m[0] - heights_m[-1]) * (end_s - start_s) / max(flown.times_s[-1] - start_s, 1.0)


def _scatter(seen_m: NDArray[np.float64], modelled_m: NDArray[np.float64]) -> float:
    """The root mean square of ln(seen / modelled), each arc weighted by its loss."""
    seen_m = np.maximum(seen_m, 0) + AXIS_NOISE_M
    modelled_m = np.maximum(modelled_m, 0) + AXIS_NOISE_M
    return math.sqrt(np.average(np.log(seen_m / modelled_m) ** 2, weights=modelled_m))
