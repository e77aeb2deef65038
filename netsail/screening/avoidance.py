"""The burn for a chosen event: the cheapest that brings it below the limit, and makes no new conjunction."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from netsail.screening.event import Event, Found
from netsail.screening.primaries import Primary
from netsail.screening.screen import Screen
from twin.astro.constants import DAY_S
from twin.astro.time import format_utc
from twin.risk.dodging import LEAST_LEAD_S, Burn, Dodge, after_burn, coast_from, dodges, moved

_MOST_TRIED = 8
_CHECKED_S = DAY_S
"""After the encounter, the new path is screened at least this long."""


def avoidance(
    event: Event, among: Found, screen: Screen | None, limit: float, lead_s: float
) -> dict[str, Any]:
    """A burn is checked against the other messages of the same primary and, with a screen, against its catalog."""
    primary = among.primary or _mover(event, screen)
    instant_s = event.encounter.instant_s
    earliest_s = max(instant_s - lead_s, event.known_s)
    stop_s = min(max(among.stop_s, instant_s + _CHECKED_S), primary.stop_s)
    found: dict[str, Any] = {
        "limit": limit,
        "plane": event.plane(),
        "burn": None,
        "passed_over": [],
        "screened_until": None,
    }
    if event.probability.value <= limit:
        return found | {"outcome": "not needed"}
    if instant_s - earliest_s <= LEAST_LEAD_S:
        return found | {"outcome": "too late"}
    others = [
        each
        for each in among.events
        if each.file and each.primary.id == event.primary.id and not each.is_same(event)
    ]
    before = [*others, *(screen.of_primary(primary, earliest_s, stop_s) if screen else ())]

    def new_events(burn: Burn) -> list[Event]:
        after = [
            replace(each, probability=each.judge(moved(each.encounter, primary.path, burn)))
            for each in others
            if each.encounter.instant_s > burn.instant_s
        ]
        if screen:
            after += screen.of_primary(
                replace(primary, path=after_burn(primary.path, burn)), burn.instant_s, stop_s
            )
        return [each for each in after if not each.is_same(event) and _is_new(each, before, limit)]

    found |= {"screened_until": format_utc(stop_s) if screen else None, "other_messages": len(others)}
    candidates = dodges(event.encounter, primary.path, earliest_s, limit, event.judge)
    to_each_side = sorted(
        islice(candidates, 2), key=lambda each: each.burn.size_m_s
    )  # sizing may reorder them
    return found | _first_clear(islice(chain(to_each_side, candidates), _MOST_TRIED), new_events)


def _mover(event: Event, screen: Screen | None) -> Primary:
    """A message's primary coasts from the state that it gives, and keeps that state's errors."""
    if not event.file:
        assert screen is not None
        return screen.primary(int(event.primary.id))
    encounter = event.encounter
    return Primary(
        event.primary,
        coast_from(encounter.states[0], encounter.instant_s),
        lambda state, instant_s: encounter.with_primary(state).roots[0],
        lambda instant_s: encounter.radius_m,
        frozenset([event.primary.id]),
    )


def _first_clear(candidates: Iterable[Dodge], new_events: Callable[[Burn], list[Event]]) -> dict[str, Any]:
    passed_over: list[dict[str, Any]] = []
    for dodge in candidates:
        if not (made := new_events(dodge.burn)):
            return {"outcome": "found", "burn": _burn_row(dodge), "passed_over": passed_over}
        worst = max(made, key=lambda each: each.worst)
        met = {
            "meets": worst.secondary.id,
            "at": format_utc(worst.encounter.instant_s),
            "chance": worst.worst,
        }
        passed_over.append(_burn_row(dodge) | met)
    return {"outcome": "none clear", "passed_over": passed_over}


def _is_new(event: Event, before: Sequence[Event], limit: float) -> bool:
    """Whether it may be over the limit, and the burn has made it so or made it worse."""
    alike = (each.worst for each in before if each.is_same(event) and each.file == event.file)
    return event.worst > max(limit, 1.1 * max(alike, default=0.0))


def _burn_row(dodge: Dodge) -> dict[str, Any]:
    radial, along, across = dodge.burn.delta_v_m_s.tolist()
    return {
        "time": format_utc(dodge.burn.instant_s),
        "delta_v_m_s": dodge.burn.size_m_s,
        "radial_m_s": radial,
        "along_track_m_s": along,
        "cross_track_m_s": across,
        "probability": dodge.probability.value,
        "plane_miss_m": dodge.probability.plane.miss_m.tolist(),
    }
