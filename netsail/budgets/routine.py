"""The `operations` phase as the budgets see it: the time that each mode gets, and what it draws and makes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from agents.phases.in_orbit.operations import OperationsSettings
from agents.procedures.operating.modes import ModeSettings, aims_of
from netsail.budgets.subject import Budgeted
from netsail.budgets.sunlight import Season, by_light
from subsystems.comms.radio import RADIO
from subsystems.interface.pointing import POINT, Pointing
from subsystems.power.settings import POWER
from twin.astro.constants import DAY_S, EARTH_RADIUS_M

_CYCLES = 16
"""They are fitted to an odd number of orbits, so that no two begin at the same place."""
_SAMPLES = 16
_STAND_INS = {"station": "nadir", "target": "velocity"}
"""Attitudes that the orbit alone fixes, in place of those that follow a moving place."""


class ModeDuty(NamedTuple):
    mode: ModeSettings
    pointing: Pointing | None
    """None for an inertial one, which the Sun passes round in a year: it gets the mean of all attitudes."""
    extra_w: float
    data_bit_s: float
    taken: np.ndarray
    """Its share of each step of the season, with a row for each orbit."""
    longest_s: float
    """Of one spell. Infinite if it runs whenever the light allows."""


def duties(subject: Budgeted, season: Season) -> Iterator[ModeDuty]:
    """Every mode is given its full time, whatever the charge."""
    settings = subject.setup.procedure.settings_of(OperationsSettings)
    if settings is None:
        return
    orbit = subject.orbit
    pass_s = orbit.period_s * math.acos(EARTH_RADIUS_M / orbit.semi_major_axis_m) / math.pi
    for mode, taken in zip(settings.modes, _rota(subject, settings, season), strict=True):
        devices = [subject.user_devices[name] for name in set(mode.devices) & subject.user_devices.keys()]
        rated_w = mode.payload * subject.design[POWER].loads_w.payload
        rated_bit_s = mode.payload * subject.design[RADIO.table].payload_bit_s
        yield ModeDuty(
            mode,
            _pointing(subject, mode),
            (rated_w if mode.power_w is None else mode.power_w) + sum(each.power_w for each in devices),
            (rated_bit_s if mode.data_bit_s is None else mode.data_bit_s)
            + sum(each.data_bit_s for each in devices),
            taken,
            min(
                mode.share * settings.cycle_s(orbit.period_s) if mode.share else math.inf,
                pass_s if mode.when == "station" else math.inf,
            ),
        )


def standing_loads(subject: Budgeted) -> tuple[float, float]:
    """The watts and the bits a second of the user's devices that start on, and that no mode switches."""
    settings = subject.setup.procedure.settings_of(OperationsSettings)
    switched = {name for mode in settings.modes for name in mode.devices} if settings else set()
    on = [each for name, each in subject.user_devices.items() if each.starts_on and name not in switched]
    return sum(each.power_w for each in on), sum(each.data_bit_s for each in on)


def lit_for(mode: ModeSettings) -> np.ndarray:
    """The steps of a season whose light allows the mode."""
    return by_light(mode.when != "sunlight", mode.when != "eclipse")


def _rota(subject: Budgeted, settings: OperationsSettings, season: Season) -> Iterator[np.ndarray]:
    """Each mode's share of each step, over orbits in which the cycle falls every way. A pass may come at any time."""
    ratio = min(settings.cycle_s(season.period_s), settings.days * DAY_S) / season.period_s
    cycles = _CYCLES if ratio < _CYCLES else 1
    orbits = round(cycles * ratio) | 1
    within = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    in_orbit = np.cumsum(season.steps)[:, None] - season.steps[:, None] * within
    in_cycle = (np.arange(orbits)[:, None, None] + in_orbit) * cycles / orbits % 1
    in_pass = np.full(in_cycle.shape, subject.contact_share)
    between = 1 - in_pass
    start = 0.0
    for mode in settings.modes:
        end = start + (mode.share or 0.0)
        runs = lit_for(mode)[:, None] * ((start <= in_cycle) & (in_cycle < end) if mode.share else 1.0)
        runs_between = runs * (mode.when != "station")
        yield (runs * in_pass + runs_between * between).mean(axis=-1)
        in_pass = in_pass * (1 - runs)
        between = between * (1 - runs_between)
        start = end


def _pointing(subject: Budgeted, mode: ModeSettings) -> Pointing | None:
    if mode.pointing == "inertial":
        return None
    fixed = mode.model_copy(update={"pointing": _STAND_INS.get(mode.pointing, mode.pointing)})
    first, second = aims_of(subject.craft, fixed)
    return Pointing(mode=POINT, first=first, second=second)
