"""The modes in which a craft spends its time: how it points, what is on, and for how long."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from agents.procedures.burns import ARC_FLOOR_CHARGE
from agents.procedures.firing import firing_s, largest_firing_m_s, transfer_thrusters
from agents.procedures.pointing import facing_sun
from netsail.budgets.routine import duties, lit_for, standing_loads
from netsail.budgets.subject import Budgeted
from netsail.budgets.sunlight import Season
from subsystems.interface.pointing import POINT, SUN, VELOCITY, Aim, Pointing
from subsystems.interface.tags import Tag
from subsystems.power.settings import POWER
from subsystems.spacecraft.inventory import DEVICES
from twin.geometry.vectors import X_AXIS

_PROXIMITY_ORBITS = 4.0
"""The longest that a target is watched before the craft may turn away and charge."""
_DAMPING_ALLOWANCE = 2.0
"""The torquers are not at their full dipole all through a detumble."""


class Turn(NamedTuple):
    """A part of the orbit in which a mode points otherwise, and draws more."""

    pointing: Pointing | None
    extra_w: float
    taken: np.ndarray
    """Its share of each step of the season. If that differs from orbit to orbit, it has a row for each."""


@dataclass(frozen=True)
class PowerMode:
    name: str
    pointing: Pointing | None
    """None while it tumbles."""
    load_w: float
    """Without the transmitter and the heater, which come and go."""
    orbits: float = math.inf
    payload_on: bool = False
    first_charge: float = 1.0
    turns: tuple[Turn, ...] = ()
    note: str = ""
    is_spell: bool = False
    """It is the worst orbit of some longer work, and only the battery must carry it."""
    stops_at_charge: float = 0.0


def modes(subject: Budgeted, season: Season) -> Iterator[PowerMode]:
    power = subject.design[POWER]
    loads = power.loads_w
    sheet = subject.craft.datasheet
    pointing_w = loads.computer + loads.adcs + loads.torquers + standing_loads(subject)[0]
    if subject.flies(Tag.STARTUP):
        tumbling_w = pointing_w + loads.torquers
        yield PowerMode(
            "detumble", None, tumbling_w, _detumble_orbits(subject), first_charge=power.initial_charge
        )
    cruise = PowerMode("cruise", facing_sun(sheet), pointing_w)
    yield cruise
    if subject.flies(Tag.PROXIMITY):
        ahead = Aim(axis_body=X_AXIS, at=VELOCITY)
        watching = Pointing(mode=POINT, first=ahead, second=Aim(axis_body=sheet.panel_axis_body, at=SUN))
        yield PowerMode("proximity", watching, pointing_w + loads.payload, _PROXIMITY_ORBITS, payload_on=True)
    yield from _thrusting(subject, season, cruise)
    yield from _operating(subject, season, cruise)
    for phase in {each.name: each for each in subject.setup.flown_phases}.values():
        pointing = subject.left_by(phase).pointing
        if not phase.tags and pointing and pointing is not facing_sun and pointing(sheet).mode == POINT:
            working = any(DEVICES[name].payload for name in chain(*phase.devices))
            yield PowerMode(
                phase.name, pointing(sheet), pointing_w + working * loads.payload, payload_on=working
            )


def _thrusting(subject: Budgeted, season: Season, cruise: PowerMode) -> Iterator[PowerMode]:
    """An ion thruster fires in every orbit. Of any other, the longest burn counts."""
    craft = subject.craft
    if craft.has_ion_drive and (drive := subject.brief.ship.drive):
        spiralling = replace(drive, longest_arc_s=season.period_s, turnaround_s=0.0)
        share = (spiralling if subject.flies(Tag.LOW_THRUST) else drive).duty(subject.orbit)
        arc = Turn(cruise.pointing, drive.power_w, season.spell(share * season.period_s))
        yield replace(cruise, name="thrust", turns=(arc,), note=f", thrusting for {share:.0%} of the orbit")
    elif subject.flies(Tag.THRUSTING) and (thrusters := transfer_thrusters(craft)).force_n:
        largest_m_s = min(largest_firing_m_s(craft, thrusters), craft.chemical_delta_v_m_s)
        arc = Turn(cruise.pointing, thrusters.power_w, season.spell(firing_s(craft, thrusters, largest_m_s)))
        yield replace(
            cruise, name="burn", orbits=1.0, turns=(arc,), is_spell=True, stops_at_charge=ARC_FLOOR_CHARGE
        )


def _operating(subject: Budgeted, season: Season, standby: PowerMode) -> Iterator[PowerMode]:
    """All the modes in their turns, and then the longest spell of each by itself."""
    found = list(duties(subject, season))
    if found:
        yield replace(
            standby,
            name="operations",
            turns=tuple(Turn(duty.pointing, duty.extra_w, duty.taken) for duty in found),
            note=", with each mode at its share",
            stops_at_charge=min((duty.mode.min_charge for duty in found if duty.extra_w), default=0.0),
        )
    for duty in found:
        if math.isfinite(duty.longest_s):
            taken = season.spell(duty.longest_s, lit_for(duty.mode))
            yield replace(
                standby,
                name=f"operations.{duty.mode.name}",
                orbits=max(1.0, duty.longest_s / season.period_s),
                turns=(Turn(duty.pointing, duty.extra_w, taken),),
                is_spell=True,
                stops_at_charge=duty.mode.min_charge,
            )


def _detumble_orbits(subject: Budgeted) -> float:
    sheet = subject.craft.datasheet
    inertia_kg_m2 = max(sheet.inertia_kg_m2[axis][axis] for axis in range(3))
    momentum_n_m_s = inertia_kg_m2 * math.radians(subject.scenario.insertion.tip_off_deg_s)
    return max(1.0, _DAMPING_ALLOWANCE * momentum_n_m_s / sheet.agility.dumping_n_m / subject.orbit.period_s)
