"""The budgets of power: each mode through the worst eclipse, and the battery that carries them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsail.budgets.budget import Budget
from netsail.budgets.modes import PowerMode, modes
from netsail.budgets.subject import Budgeted
from netsail.budgets.sunlight import Season, by_light, seasons, sunlit_w
from subsystems.power.settings import POWER
from twin.astro.constants import HOUR_S

_HEATER_SHARE = 0.25
"""Of its rating, through the eclipse."""


@dataclass(frozen=True)
class Balance:
    """One mode over one orbit, or over the orbits in which its turns repeat."""

    mode: PowerMode
    season: Season
    sunlit_w: float
    consumed_w: float
    """The orbit's mean, with what is lost in and out of the battery."""
    swing_wh: float
    """The most that the battery gives within that time."""
    first_wh: float
    """What the battery holds above its floor as the mode begins."""
    most_wh: float
    """The mode stops once it has drawn this."""

    @property
    def generated_w(self) -> float:
        return self.sunlit_w * (1 - self.season.dark_share)

    @property
    def drawn_wh(self) -> float:
        """By the end of the mode's last eclipse. A mode without end must balance, and is given one orbit."""
        further = self.mode.orbits - 1 if math.isfinite(self.mode.orbits) else 0.0
        deficit_w = max(0.0, self.consumed_w - self.generated_w)
        return min(self.most_wh, self.swing_wh + further * deficit_w * self.season.period_s / HOUR_S)


def balances(subject: Budgeted) -> list[Balance]:
    season, _ = seasons(subject)
    sending_w = subject.design[POWER].loads_w.transmitter * subject.contact_share
    return [_balance(subject, season, mode, sending_w) for mode in modes(subject, season)]


def power_budgets(subject: Budgeted, found: list[Balance]) -> Iterator[Budget]:
    for each in found:
        mode = each.mode
        if mode.is_spell:
            continue
        spare_w = max(0.0, each.first_wh - each.swing_wh) * HOUR_S / (mode.orbits * each.season.period_s)
        basis = "mean load and losses, against the panels"
        if math.isfinite(mode.orbits):
            basis += f" and the battery for {mode.orbits * each.season.period_s / HOUR_S:.1f} h"
        basis += mode.note
        available_w = each.generated_w + spare_w
        yield Budget(
            f"power_{mode.name}", each.consumed_w, available_w, "W", f"{POWER.key}.panel_scale", basis
        )
    worst = min(found, key=lambda each: each.first_wh / each.drawn_wh if each.drawn_wh else math.inf)
    span = f"through {worst.season.dark_share * worst.season.period_s / 60:.0f} min of eclipse"
    if worst.drawn_wh > worst.swing_wh:
        span = f"through {worst.mode.orbits:.2g} orbits with too little power"
    elif worst.mode.turns:
        span = "at its deepest"
    basis = f"{worst.mode.name} {span}, from {worst.mode.first_charge:.0%} down to {_floor(subject):.0%}"
    key = "battery_wh" if worst.first_wh > 0 else "initial_charge"
    yield Budget("battery", worst.drawn_wh, worst.first_wh, "W h", f"{POWER.key}.{key}", basis)


def mode_rows(subject: Budgeted, found: list[Balance]) -> list[dict[str, Any]]:
    battery_wh = subject.design[POWER].battery_wh
    return [
        {
            "name": each.mode.name,
            "load_w": each.mode.load_w
            + sum(turn.extra_w * each.season.mean(turn.taken) for turn in each.mode.turns),
            "sunlit_w": each.sunlit_w,
            "generated_w": each.generated_w,
            "consumed_w": each.consumed_w,
            "eclipse_min": each.season.dark_share * each.season.period_s / 60,
            "drawn_wh": each.drawn_wh,
            "lowest_charge": max(0.0, each.mode.first_charge - each.drawn_wh / battery_wh),
        }
        for each in found
    ]


def _floor(subject: Budgeted) -> float:
    return max(subject.design[POWER].shed_payload_below, subject.scenario.requirements.min_charge or 0.0)


def _balance(subject: Budgeted, season: Season, mode: PowerMode, sending_w: float) -> Balance:
    power = subject.design[POWER]
    standing_w = lit_w = np.array([0.0, *sunlit_w(subject, season, mode.pointing)])
    loads_w = mode.load_w + sending_w + by_light(_HEATER_SHARE * subject.opened.thermal.heater.rated_w, 0.0)
    for turn in mode.turns:
        loads_w = loads_w + turn.extra_w * turn.taken
        if turn.pointing is not mode.pointing:
            lit_w = lit_w + turn.taken * (
                np.array([0.0, *sunlit_w(subject, season, turn.pointing)]) - standing_w
            )
    surplus_w = lit_w - loads_w
    given_w = season.mean(np.maximum(-surplus_w, 0.0)) / power.efficiency
    lost_w = given_w * (1 / power.efficiency - power.efficiency)
    stored_w = np.where(surplus_w > 0, surplus_w * power.efficiency, surplus_w / power.efficiency)
    steps_wh = (stored_w * season.steps).ravel() * season.period_s / HOUR_S
    return Balance(
        mode,
        season,
        sunlit_w=float(lit_w[..., 1:].mean()),
        consumed_w=season.mean(loads_w) + lost_w,
        swing_wh=_deepest_wh(steps_wh),
        first_wh=max(0.0, mode.first_charge - _floor(subject)) * power.battery_wh,
        most_wh=(1 - mode.stops_at_charge) * power.battery_wh if mode.stops_at_charge else math.inf,
    )


def _deepest_wh(steps_wh: np.ndarray) -> float:
    """The greatest fall of the charge within one round of the steps, wherever in it the battery was full."""
    level_wh = np.cumsum([0.0, *steps_wh])
    inside_wh = (np.maximum.accumulate(level_wh) - level_wh).max()
    across_the_end_wh = (level_wh - np.minimum.accumulate(level_wh)).max() - level_wh[-1]
    return float(max(inside_wh, across_the_end_wh))
