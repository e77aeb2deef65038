"""The events that a catalog holds, with probabilities from the errors that element sets usually have."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from netsail.screening.event import Event
from netsail.screening.primaries import Named, Primary
from twin.catalog.accuracy import Accuracy
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.bodies.sizes import sizes_when_hit
from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet
from twin.core.arrays import Floats
from twin.geometry.vectors import vec
from twin.risk.encounter import Encounter
from twin.risk.plane import Plane
from twin.risk.probability import FLAT, Probability, flat_probability, probability_of
from twin.risk.screening import (
    OF_PATH,
    Approaches,
    Mapper,
    in_gcrf,
    in_teme,
    path_of,
    screen_all,
    screen_path,
)

_ERROR_FACTOR = 3.0
_SLOW_M_S, _SLOW = 100.0, "It is slow, so the 2-D method may not hold."
_TOGETHER_M_S, _TOGETHER = 1.0, "They fly together, and may be docked or in formation."
_TESTED = 10
"""So many of the likeliest events get the 3-D method too."""
_MOST_ALONE = 25
"""For more objects than this, it is quicker to screen all."""


@dataclass
class Screen:
    catalog: Catalog
    accuracy: Accuracy
    fragments_m: tuple[float, float]
    within_m: float
    radius_m: float | None
    """Of every event, in place of the sum of the two objects' radii."""
    each: Mapper = map
    together: set[tuple[int | str, int | str]] = field(default_factory=set)
    """The pairs met so far that share an element set, as docked craft do."""
    _sets: dict[int, ElementSet] = field(default_factory=dict)

    @cached_property
    def _objects(self) -> Propagators:
        return Propagators(self.catalog)

    @cached_property
    def _radii_m(self) -> Floats:
        return sizes_when_hit(self.catalog, self.fragments_m).size_m / 2

    @property
    def error_factors(self) -> tuple[float, float]:
        """An element set's errors may be between these many times the usual."""
        return 1 / _ERROR_FACTOR, max(_ERROR_FACTOR, self.accuracy.outlier_factor)

    def primary(self, number: int) -> Primary:
        row = self.catalog.row(number)
        path = path_of(self.catalog, row)
        return Primary(
            self._named(row),
            lambda instants_s: in_gcrf(path(instants_s), instants_s),
            partial(self._errors, row),
            lambda instant_s: float(self._radii_m[row]),
            frozenset([number]),
        )

    def of_primary(self, primary: Primary, start_s: float, stop_s: float) -> list[Event]:
        found = screen_path(in_teme(primary.path), self._objects, start_s, stop_s, self.within_m, self.each)
        own = [each for each in primary.own if isinstance(each, int)]
        return self._events(found.pick(~np.isin(self.catalog.id[found.rows[:, 1]], own)), primary, start_s)

    def of_objects(self, numbers: list[int], start_s: float, stop_s: float) -> list[Event]:
        """Of every object, if none is named. A named object comes first in its pair, and else a payload does."""
        if 0 < len(numbers) <= _MOST_ALONE:
            primaries = [
                replace(self.primary(each), own=frozenset(numbers[: n + 1])) for n, each in enumerate(numbers)
            ]
            return [event for each in primaries for event in self.of_primary(each, start_s, stop_s)]
        rows, instants_s, states = screen_all(self._objects, start_s, stop_s, self.within_m, self.each)
        leads = np.isin(self.catalog.id, numbers) if numbers else self.catalog.kind == "payload"
        swapped = leads[rows[:, 1]] & ~leads[rows[:, 0]]
        rows[swapped], states[swapped] = rows[swapped, ::-1], states[swapped, ::-1]
        return self._events(
            Approaches(rows, instants_s, states).pick(leads[rows[:, 0]] | (not numbers)), None, start_s
        )

    def _events(self, found: Approaches, primary: Primary | None, start_s: float) -> list[Event]:
        both = np.stack([in_gcrf(found.states[:, side], found.instants_s) for side in (0, 1)], axis=1)
        names, encounters = [], []
        for (first, second), instant_s, states in zip(
            found.rows.tolist(), found.instants_s.tolist(), both, strict=True
        ):
            own = primary if first == OF_PATH else None
            pair = own.named if own else self._named(first), self._named(second)
            if np.abs(states[1] - states[0]).max() < 1e-3:
                self.together.add((pair[0].id, pair[1].id))
                continue
            errors = own.errors if own else partial(self._errors, first)
            roots = errors(states[0], instant_s), self._errors(second, states[1], instant_s)
            radius_m = (own.radius_m(instant_s) if own else self._radii_m[first]) + self._radii_m[second]
            names.append(pair)
            encounters.append(Encounter(instant_s, states, roots, self.radius_m or float(radius_m)))
        return _rated(names, encounters, start_s, self.error_factors) if names else []

    def _named(self, row: int) -> Named:
        return Named(int(self.catalog.id[row]), str(self.catalog.name[row]))

    def _errors(self, row: int, state: Floats, instant_s: float) -> Floats:
        if row not in self._sets:
            self._sets[row] = self.catalog[int(self.catalog.id[row])]
        own = self._sets[row]
        return self.accuracy.error_basis(
            vec(state[:3]), vec(state[3:]), instant_s - own.epoch_s, own.decay_rate_m_s
        )


def _rated(
    names: list[tuple[Named, Named]],
    encounters: list[Encounter],
    start_s: float,
    factors: tuple[float, float],
) -> list[Event]:
    relative = np.array([each.relative for each in encounters])
    planes = Plane.of(relative, np.array([each.covariance[:3, :3] for each in encounters]))
    radii_m = np.array([each.radius_m for each in encounters])
    scaled = np.array(
        [planes.scaled(each).probability(radii_m) for each in (1.0, *np.geomspace(*factors, 12))]
    )
    speeds_m_s = np.linalg.norm(relative[:, 3:], axis=1)
    return [
        Event(
            pair[0],
            pair[1],
            encounter,
            Probability(values[0], FLAT, values[0], "", Plane(*plane)),
            flat_probability,
            start_s,
            bounds=(min(values), max(values)),
            doubt=_TOGETHER if speed_m_s < _TOGETHER_M_S else _SLOW * (speed_m_s < _SLOW_M_S),
        )
        for pair, encounter, values, speed_m_s, *plane in zip(
            names, encounters, scaled.T.tolist(), speeds_m_s.tolist(), *planes, strict=True
        )
    ]


def with_likeliest_tested(events: list[Event]) -> list[Event]:
    """The first few by the 3-D method too, which would take too long for them all."""

    def tested(event: Event) -> Event:
        found = probability_of(event.encounter)
        bounds = min(event.bounds[0], found.value), max(event.bounds[1], found.value)
        return replace(
            event,
            probability=found,
            judge=probability_of,
            bounds=bounds,
            doubt=event.doubt.replace(_SLOW, ""),
        )

    ranked = sorted(events, key=lambda each: -each.probability.value)
    return [*map(tested, ranked[:_TESTED]), *ranked[_TESTED:]]
