"""Choosing the pairs of faults that matter, from what each fault did alone.

Faults of one device that the craft answered alike, and that ended alike, are one class. A pair of classes matters
most where one fault takes away what the answer to the other relies on.
"""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from netsail.flights.verdict import OUTCOMES
from netsail.studies.design import Row
from netsail.studies.fmea.effect import NO_EFFECT
from netsail.studies.fmea.strikes import Strike, is_close_work
from subsystems.interface.datasheet import Role
from subsystems.spacecraft.inventory import DEVICES, MODES
from twin.core.noise import noise_key

TOP_EVENTS = ("mission", "disposal", "craft", "collision")
"""A worse outcome than the nominal run's; a craft that stays up; one that is lost; and a collision."""
_RELIES_ON = {
    "safe_mode": {"comms", "ground", "adcs", "translation_thruster", "gyro", "power"},
    "retreat": {"translation_thruster", "camera", "wheel"},
    "abandon": {"translation_thruster", "thruster", "sail"},
    "dispose": {"disposal", "thruster", "tank", "translation_thruster", "battery", "bus"},
}
"""The devices and subsystems that a response needs."""


def top_events(row: Row, nominal: Row) -> set[str]:
    rank = OUTCOMES.index(row["outcome"])
    worse = rank > OUTCOMES.index(nominal["outcome"])
    happened = (
        worse,
        nominal["came_down"] and not row["came_down"] and row["outcome"] != "collision",
        worse and rank >= OUTCOMES.index("lost"),
        worse and row["outcome"] == "collision",
    )
    return {name for name, true in zip(TOP_EVENTS, happened, strict=True) if true}


class _Class(NamedTuple):
    strike: Strike
    """Its earliest member, so that it is in effect when the other fault comes."""
    device: str
    steps: frozenset[str]
    ends_mission: bool
    shows: bool


def ranked_pairs(
    singles: Sequence[Row], nominal: Row, units: Mapping[str, int]
) -> list[tuple[Strike, Strike]]:
    """Every pair of classes, the one that matters most first. `units` has how many there are of each device."""
    classes = _classes(singles, nominal)
    scored = [
        (_weight(first, second), (first.strike, second.strike))
        for first, second in itertools.combinations(classes, 2)
        if first.strike.part != second.strike.part
    ]
    for first, second in itertools.combinations_with_replacement(classes, 2):
        if (
            first.device == second.device
            and units[first.device] > 1
            and not (first.ends_mission or second.ends_mission)
        ):
            twin = second.strike._replace(unit=(first.strike.unit + 1) % units[first.device])
            scored.append((8 + first.shows + second.shows, (first.strike, twin)))
    scored.sort(key=lambda each: (-each[0], noise_key(0, *(strike.spec for strike in each[1]))))
    return list(dict.fromkeys(pair for _, pair in scored))


def _classes(singles: Sequence[Row], nominal: Row) -> list[_Class]:
    found: dict[tuple[object, ...], _Class] = {}
    for row in singles:
        strike = Strike(row["mode"], row["unit"], row["phase"], row["after_s"])
        steps = frozenset(filter(None, (row["response"] or "").split(", ")))
        events = top_events(row, nominal)
        shows = bool(steps) or row["effect"] != NO_EFFECT
        mode = MODES[strike.mode]
        sort = (mode.device, steps, is_close_work(strike.phase)) if steps else (mode.name,)
        found.setdefault((*sort, *sorted(events)), _Class(strike, mode.device, steps, bool(events), shows))
    return list(found.values())


def _weight(first: _Class, second: _Class) -> int:
    one, other = DEVICES[first.device], DEVICES[second.device]
    shared_job = (
        set(one.roles) & set(other.roles) - {Role.SENSOR} or one.subsystem == other.subsystem != "sensors"
    )
    return (
        4 * (_takes_away(first, second) or _takes_away(second, first))
        + 4 * bool(shared_job and first.device != second.device)
        + first.shows
        + second.shows
        - 2 * (first.ends_mission + second.ends_mission)
    )


def _takes_away(fault: _Class, answered: _Class) -> bool:
    names = {fault.device, DEVICES[fault.device].subsystem}
    return any(names & _RELIES_ON.get(step, set()) for step in answered.steps)
