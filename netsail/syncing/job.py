"""One sync, from the data that have been read to all that is found in them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from netsail.syncing.health.checkup import Checkup, Series, checkup
from netsail.syncing.health.place import RoughOrbit
from netsail.syncing.health.timeline import timeline_of
from netsail.syncing.health.whereabouts import ANY_NODE_RAD, FRESH_S, Whereabouts, orbits_of_sets, rough_orbit
from netsail.syncing.orbit.arc import Prior
from netsail.syncing.orbit.from_sets import fixes_of_sets
from netsail.syncing.orbit.path import Worlds
from netsail.syncing.orbit.solution import Solution, solved_from_fixes, solved_from_sets
from netsail.syncing.reading.data import Data
from netsail.syncing.reading.fixes import Fixes
from netsail.syncing.reading.tables import Telemetry
from netsail.syncing.subject import Subject
from twin.astro.constants import DAY_S
from twin.astro.time import format_utc, parse_utc
from twin.catalog.element_set import ElementSet
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.environment.environment import Environment

USUAL_FORECAST_DAYS = 3.0
_MOST_SCORED_DAYS = 30.0
_FEWEST_ROWS = 20
_HEIGHT_BIAS_M = 15.0

R = TypeVar("R", Fixes, Telemetry)


@dataclass
class Findings:
    """With a solution, a check-up, or both."""

    last_s: float
    """The last instant of the data that were fitted."""
    stop_s: float
    solution: Solution | None = None
    held_fixes: Fixes | None = None
    whereabouts: Whereabouts | None = None
    checkup: Checkup | None = None
    series: list[Series] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def epoch_s(self) -> float:
        """The last instant, to the millisecond, as the files state it."""
        return parse_utc(format_utc(self.last_s))

    @property
    def tracked(self) -> Solution | None:
        """The solution, unless the last instant is too far from it."""
        return self.solution if self.solution and self.last_s - self.solution.last_s < FRESH_S else None

    def states_at(self, instants_s: np.ndarray) -> np.ndarray:
        source = self.tracked or self.whereabouts
        assert source is not None
        return source.states_at(instants_s)


def findings_of(
    subject: Subject,
    data: Data,
    sets: Sequence[ElementSet],
    until_s: float,
    forecast_days: float | None,
    tell: Callable[[str], None],
) -> Findings:
    fixes, held_fixes = _split(data.fixes, until_s)
    telemetry, held_telemetry = _split(data.telemetry, until_s)
    early_sets = [each for each in sets if each.epoch_s <= until_s]
    if not fixes and (late_sets := sets[len(early_sets) :]):
        held_fixes = held_fixes or fixes_of_sets(late_sets, 1)
    ends_s = [each.instants_s[-1] for each in (fixes, telemetry) if each] or [
        each.epoch_s for each in early_sets[-1:]
    ]
    if not ends_s:
        raise _nothing_before(data, sets, until_s)
    last_s = float(max(ends_s))
    scored_days = min((held_fixes.instants_s[-1] - last_s) / DAY_S, _MOST_SCORED_DAYS) if held_fixes else 0.0
    days = max(USUAL_FORECAST_DAYS, scored_days) if forecast_days is None else forecast_days
    found = Findings(last_s, last_s + days * DAY_S, held_fixes=held_fixes)
    if until_s < math.inf and not (held_fixes or held_telemetry):
        text = (
            f"It holds nothing back, since the data end at {format_utc(last_s)[:16]}. Give an earlier time."
        )
        found.notices.append(Notice("--until", text))

    worlds = Worlds(Environment(0.0, subject.models))
    prior = Prior(
        np.append(subject.coefficients_m2_kg, 0.0), np.append(subject.coefficient_sigmas, _HEIGHT_BIAS_M)
    )
    recent = [each for each in early_sets if each.epoch_s < last_s + 1]
    tell("Fitting the orbit")
    if fixes:
        solution = solved_from_fixes(worlds, fixes, prior)
        found.last_s = max(solution.last_s, telemetry.instants_s[-1] if telemetry else -math.inf)
        found.stop_s = found.last_s + days * DAY_S
        found.solution = replace(solution, stop_s=min(found.stop_s, solution.last_s + FRESH_S + days * DAY_S))
    elif recent and last_s - recent[-1].epoch_s < FRESH_S and not (telemetry and telemetry.clocks.any()):
        assert data.sets is not None
        accuracy = subject.setup.scenario.surveillance.accuracy
        found.solution = solved_from_sets(worlds, recent, data.sets.sources[0], prior, accuracy, found.stop_s)
    if telemetry:
        _check_up(found, subject, data, sets, telemetry, held_telemetry, worlds.plain, tell)
    return found


def _check_up(
    found: Findings,
    subject: Subject,
    data: Data,
    sets: Sequence[ElementSet],
    telemetry: Telemetry,
    held: Telemetry | None,
    environment: Environment,
    tell: Callable[[str], None],
) -> None:
    if len(telemetry) < _FEWEST_ROWS:
        problem = f"a fit needs {_FEWEST_ROWS} rows of telemetry, and there are {len(telemetry)}"
        if not found.solution:
            raise InputError(", ".join(data.files), problem, "Give more, best an orbit or longer.")
        found.notices.append(Notice("telemetry", f"It is not used: {problem}."))
        return
    found.whereabouts = whereabouts = Whereabouts(_known_orbits(found, subject, sets), found.solution)
    whereabouts.cover(telemetry, environment)
    timeline = timeline_of(telemetry, whereabouts, environment, data.payload)
    found.checkup = checkup(subject.setup, subject.described, timeline, tell)
    found.series = list(found.checkup.series())
    if held:
        later = replace(whereabouts, placed=list(whereabouts.placed))
        later.cover(held, environment)
        found.series += found.checkup.forecast(
            subject.setup, timeline_of(held, later, environment, data.payload)
        )
    if whereabouts.unplaced:
        text = (
            "No tracking is near it in time, and it shows no eclipse, so its place in the orbit is a guess."
        )
        found.notices.append(Notice("telemetry", f"{text} Give an element set of those days."))


def _known_orbits(found: Findings, subject: Subject, sets: Sequence[ElementSet]) -> list[RoughOrbit]:
    if found.solution and not found.solution.sets:
        instants_s = np.array([*(arc.orbit.epoch_s for arc in found.solution.arcs), found.solution.last_s])
        return list(map(rough_orbit, instants_s.tolist(), found.solution.states_at(instants_s).tolist()))
    if sets:
        return orbits_of_sets(sets)
    orbit = rough_orbit(subject.setup.epoch_s, subject.first_state)
    if subject.dated:
        return [replace(orbit, along_sigma_s=math.inf)]
    if not subject.described:
        text = "Nothing gives the orbit, so a sun-synchronous one is guessed. Add the craft's element sets."
        found.notices.append(Notice("orbit", text))
    return [RoughOrbit(found.last_s, orbit.elements, ANY_NODE_RAD, 10e3 if subject.described else 100e3)]


def _split(rows: R | None, until_s: float) -> tuple[R | None, R | None]:
    if rows is None:
        return None, None
    return rows[rows.instants_s <= until_s] or None, rows[rows.instants_s > until_s] or None


def _nothing_before(data: Data, sets: Sequence[ElementSet], until_s: float) -> InputError:
    firsts_s = [each.instants_s[0] for each in (data.fixes, data.telemetry) if each] + [
        each.epoch_s for each in sets[:1]
    ]
    if firsts_s:
        problem = f"all the data are later than {format_utc(until_s)}"
        return InputError("--until", problem, f"Give a time after their first, {format_utc(min(firsts_s))}.")
    file, row, reason = data.rejected[0] if data.rejected else (data.files[0], 1, "it holds no reading")
    return InputError(
        f"{file}, line {row}", reason, "No row is usable: check the file, and its units in the map."
    )
