"""One object's flights to re-entry: the expected one, those that bound it, and the sail that it needs.

Times are seconds since the object's epoch. The range leaves out the earliest 5 % and the latest 5 % of an
ensemble whose members differ in drag, in an eccentric orbit and, unless it is prescribed, in the solar cycles to come.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from netsail.lifetimes.eccentric import displaced
from netsail.lifetimes.fit import RADIATION_COEFFICIENT
from netsail.lifetimes.free_sail import free_sail
from netsail.lifetimes.request import MOST_AREA_M2_KG, SAIL_SHARES, Request
from netsail.lifetimes.subject import STATED_DRAG_ERROR, Subject, environment_for
from twin.astro.constants import YEAR_S
from twin.core.noise import generator
from twin.dynamics.body import Body
from twin.dynamics.propagate import Decay, decay
from twin.environment.environment import Environment

CONFIDENCE = 0.9
RULES_YEARS = (5, 25)

_TAIL = (1 - CONFIDENCE) / 2
EDGE_SIGMAS = NormalDist().inv_cdf(1 - _TAIL)
_MEMBERS, _FEWER_MEMBERS = 30, 10  # both put a member at each edge of the range
_LONG_LIFE_S = 30 * YEAR_S  # over this, the cycles average out and fewer members do
_DAILY_FOR_S = 2 * YEAR_S
"""A life that is shorter has too few strides for their samples of the weather to even out."""
_SMALLEST_SAIL_M2_KG = 1e-5
_SAIL_DRAWS = 5


@dataclass(frozen=True)
class EnsembleMember:
    """One way that things may turn out."""

    drag_sigmas: float = 0.0
    activity: str | None = None  # or the one asked for
    draw: int = 0
    strides_from_s: float = _DAILY_FOR_S


def life_s(flight: Decay) -> float:
    return math.inf if flight.reentry_s is None else flight.reentry_s


class Prediction:
    def __init__(self, subject: Subject, request: Request) -> None:
        self.subject = subject
        self.request = request
        self.mission_end_s = request.mission_end_s(subject.epoch_s) - subject.epoch_s
        self.sail_s = max(
            self.mission_end_s if request.sail_s is None else request.sail_s - subject.epoch_s, 0.0
        )
        self.horizon_s = max(self.mission_end_s, 0.0) + request.horizon_years * YEAR_S
        self.forecast_from_s = environment_for(subject.epoch_s, request).forecast_from_s

    def fly(
        self, sail_m2: float, member: EnsembleMember = EnsembleMember(), until_s: float | None = None
    ) -> Decay:
        subject, request = self.subject, self.request
        environment = environment_for(subject.epoch_s, request, member.activity, member.draw)
        until_s = self.horizon_s if until_s is None else until_s
        body = subject.body.copy()
        if subject.orbit_errors and member.draw:
            body = displaced(body, subject.orbit_errors, generator(0, "orbit", member.draw))
        body.drag_area_m2 *= math.exp(member.drag_sigmas * subject.drag_error)
        bare_until_s = min(self.sail_s, until_s) if sail_m2 else until_s
        bare = decay(environment, body, 0.0, bare_until_s, strides_from_s=member.strides_from_s)
        if bare.reentry_s is not None or bare.times_s[-1] >= until_s:
            return bare
        rest = self._under_sail(environment, bare.body, sail_m2, member, until_s)
        return Decay(
            rest.reentry_s,
            np.concatenate([bare.times_s, rest.times_s[1:]]),
            np.concatenate([bare.perigee_m, rest.perigee_m[1:]]),
            np.concatenate([bare.apogee_m, rest.apogee_m[1:]]),
            rest.body,
        )

    def _under_sail(
        self, environment: Environment, body: Body, sail_m2: float, member: EnsembleMember, until_s: float
    ) -> Decay:
        """A free sail's flight turns on its twist and its first attitude, so the expected one is a median of draws."""
        request = self.request
        error = math.exp(member.drag_sigmas * STATED_DRAG_ERROR)
        if request.sail_attitude in SAIL_SHARES:
            body.drag_area_m2 += (
                request.drag_coefficient * SAIL_SHARES[request.sail_attitude] * sail_m2 * error
            )
            body.radiation_area_m2 += RADIATION_COEFFICIENT * SAIL_SHARES["tumbling"] * sail_m2
            return decay(environment, body, self.sail_s, until_s, strides_from_s=self.sail_s + _DAILY_FOR_S)
        draws = [generator(0, "sail", member.draw, each) for each in range(1 if member.draw else _SAIL_DRAWS)]
        sails = [
            free_sail(self.subject.body, request.drag_coefficient, sail_m2, error, draw) for draw in draws
        ]
        flights = sorted((decay(environment, body, self.sail_s, until_s, sail) for sail in sails), key=life_s)
        return flights[len(flights) // 2]

    def bounds(self, sail_m2: float, expected: Decay) -> tuple[Decay, Decay]:
        """The flights at the early and the late end of the range."""
        if self._only_drag_is_uncertain(life_s(expected)):
            early, late = (
                self.fly(sail_m2, EnsembleMember(sigmas)) for sigmas in (EDGE_SIGMAS, -EDGE_SIGMAS)
            )
            if self._only_drag_is_uncertain(life_s(late)):
                return min(expected, early, key=life_s), max(expected, late, key=life_s)
        if (
            expected.reentry_s is None
            and not self.subject.orbit_errors
            and self.fly(sail_m2, EnsembleMember(EDGE_SIGMAS, "high", strides_from_s=0.0)).reentry_s is None
        ):
            return expected, expected
        members = self._ensemble(life_s(expected))
        flights = sorted((self.fly(sail_m2, member) for member in members), key=life_s)
        left_out = int(_TAIL * len(members))
        return min(expected, flights[left_out], key=life_s), max(expected, flights[-1 - left_out], key=life_s)

    def smallest_sail_m2(self, due_s: float) -> float | None:
        """The sail with which the expected re-entry meets a deadline; None if no sail can."""
        return self._least_sail_m2(lambda sail_m2: self._is_down(sail_m2, EnsembleMember(), due_s))

    def safe_sail_m2(self, due_s: float) -> float | None:
        """The sail with which the late end of the range meets it too."""
        known = self._only_drag_is_uncertain(due_s)
        members = [EnsembleMember(-EDGE_SIGMAS)] if known else self._ensemble(due_s)

        def suffices(sail_m2: float) -> bool:
            spare = int(_TAIL * len(members))
            for member in members:  # the slowest come first, so a small sail fails quickly
                spare -= not self._is_down(sail_m2, member, due_s)
                if spare < 0:
                    return False
            return self._is_down(sail_m2, EnsembleMember(), due_s)

        return self._least_sail_m2(suffices)

    def verdict(self, years: float, early: Decay, expected: Decay, late: Decay) -> str:
        """Whether it is down so many years after the mission's end; "probably" if the range straddles."""
        in_time = sum(
            life_s(flight) <= self.mission_end_s + years * YEAR_S for flight in (early, expected, late)
        )
        return ("missed", "probably missed", "probably met", "met")[in_time]

    def _only_drag_is_uncertain(self, until_s: float) -> bool:
        return not self.subject.orbit_errors and (
            self._weather_is_prescribed or until_s < self.forecast_from_s
        )

    @property
    def _weather_is_prescribed(self) -> bool:
        models = self.request.models
        return models.f107 is not None or models.solar_activity in ("low", "high")

    def _ensemble(self, about_s: float) -> list[EnsembleMember]:
        """Evenly spaced quantiles of the drag, each with its own draw of solar cycles."""
        count = _MEMBERS if about_s < _LONG_LIFE_S else _FEWER_MEMBERS
        activity = None if self._weather_is_prescribed else "past-cycles"
        strides_from_s = _DAILY_FOR_S * (about_s < _DAILY_FOR_S)
        return [
            EnsembleMember(NormalDist().inv_cdf((k + 0.5) / count), activity, k + 1, strides_from_s)
            for k in range(count)
        ]

    def _is_down(self, sail_m2: float, member: EnsembleMember, due_s: float) -> bool:
        return life_s(self.fly(sail_m2, member, due_s)) <= due_s

    def _least_sail_m2(self, suffices: Callable[[float], bool]) -> float | None:
        """Bisection in the logarithm, to 1 %, ending on the side that suffices."""
        if suffices(0.0):
            return 0.0
        small_m2, large_m2 = (self.subject.body.mass_kg * x for x in (_SMALLEST_SAIL_M2_KG, MOST_AREA_M2_KG))
        if not suffices(large_m2):
            return None
        while large_m2 > 1.01 * small_m2:
            middle_m2 = math.sqrt(small_m2 * large_m2)
            small_m2, large_m2 = (small_m2, middle_m2) if suffices(middle_m2) else (middle_m2, large_m2)
        return large_m2
