"""The modes in which a craft spends its time: how it points, what is on, and for how long."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from agents.procedures.pointing import facing_sun
from netsail.budgets.subject import Budgeted
from subsystems.interface.pointing import POINT, SUN, VELOCITY, Aim, Pointing
from subsystems.interface.tags import Tag
from subsystems.power.settings import POWER
from subsystems.spacecraft.inventory import DEVICES
from twin.geometry.vectors import X_AXIS

_PROXIMITY_ORBITS = 4.0
"""The longest that a target is watched before the craft may turn away and charge."""
_DAMPING_ALLOWANCE = 2.0
"""The torquers are not at their full dipole all through a detumble."""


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
    arc_w: float = 0.0
    arc_share: float = 0.0
    """An electric thruster draws `arc_w` for this share of each orbit."""


def modes(subject: Budgeted) -> Iterator[PowerMode]:
    power = subject.design[POWER]
    loads = power.loads_w
    sheet = subject.craft.datasheet
    pointing_w = loads.computer + loads.adcs + loads.torquers
    if subject.flies(Tag.STARTUP):
        tumbling_w = pointing_w + loads.torquers
        yield PowerMode(
            "detumble", None, tumbling_w, _detumble_orbits(subject), first_charge=power.initial_charge
        )
    yield PowerMode("cruise", facing_sun(sheet), pointing_w)
    if subject.flies(Tag.PROXIMITY):
        ahead = Aim(axis_body=X_AXIS, at=VELOCITY)
        watching = Pointing(mode=POINT, first=ahead, second=Aim(axis_body=sheet.panel_axis_body, at=SUN))
        yield PowerMode("proximity", watching, pointing_w + loads.payload, _PROXIMITY_ORBITS, payload_on=True)
    if subject.craft.has_ion_drive and (drive := subject.brief.ship.drive):
        spiralling = replace(drive, longest_arc_s=subject.orbit.period_s, turnaround_s=0.0)
        share = (spiralling if subject.flies(Tag.LOW_THRUST) else drive).duty(subject.orbit)
        yield PowerMode("thrust", facing_sun(sheet), pointing_w, arc_w=drive.power_w, arc_share=share)
    for phase in {each.name: each for each in subject.setup.flown_phases}.values():
        pointing = subject.left_by(phase).pointing
        if not phase.tags and pointing and pointing is not facing_sun and pointing(sheet).mode == POINT:
            working = any(DEVICES[name].payload for name in chain(*phase.devices))
            yield PowerMode(
                phase.name, pointing(sheet), pointing_w + working * loads.payload, payload_on=working
            )


def _detumble_orbits(subject: Budgeted) -> float:
    sheet = subject.craft.datasheet
    inertia_kg_m2 = max(sheet.inertia_kg_m2[axis][axis] for axis in range(3))
    momentum_n_m_s = inertia_kg_m2 * math.radians(subject.scenario.insertion.tip_off_deg_s)
    return max(1.0, _DAMPING_ALLOWANCE * momentum_n_m_s / sheet.agility.dumping_n_m / subject.orbit.period_s)
