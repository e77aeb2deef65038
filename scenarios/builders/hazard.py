"""Faults at random: the modes that a craft can have, and when they strike."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scenarios.loading.devices import fitted_modes, unit_count
from scenarios.loading.setup import Setup
from scenarios.schema.campaign import RandomFaults
from twin.astro.constants import DAY_S, YEAR_S
from twin.core.errors import InputError, suggest
from twin.core.noise import generator

_MOST_FAULTS = 100


class Mode(NamedTuple):
    name: str
    subsystem: str
    units: int
    """How many of the device it can strike, one at a time."""

    def spec(self, unit: int, when: str) -> str:
        return f"{self.name}{f':{unit}' if unit else ''}@{when}"


def injectable_modes(setup: Setup) -> list[Mode]:
    return [
        Mode(mode.name, mode.subsystem, unit_count(setup.scenario, mode.device) if mode.picks_a_unit else 1)
        for mode in fitted_modes(setup.scenario)
    ]


@dataclass(frozen=True)
class Hazard:
    """Faults as a Poisson process, the first of which has the Weibull law."""

    law: RandomFaults
    weights: Mapping[Mode, float]
    horizon_s: float

    @staticmethod
    def of(setup: Setup, on_board_only: bool = False) -> "Hazard":
        law = setup.scenario.campaign.random_faults
        where = setup.locate("campaign.random_faults")
        fitted = {mode.name: mode for mode in injectable_modes(setup)}
        for name in law.weights:
            if name not in fitted:
                raise InputError(where, f"this craft has no failure mode {name!r}", suggest(name, fitted))
        modes = [fitted[name] for name in law.weights or fitted]
        weights = {
            m: law.weights.get(m.name, 1.0) for m in modes if not (on_board_only and m.subsystem == "ground")
        }
        hazard = Hazard(law, weights, setup.scenario.mission.max_years * YEAR_S)
        if not any(hazard.weights.values()):
            raise InputError(where, "every weight is zero", "Give at least one mode a weight.")
        if law.shape * np.log(hazard.horizon_s / DAY_S / law.scale_days) > np.log(_MOST_FAULTS):
            remedy = "Raise scale_days, or lower shape or mission.max_years."
            raise InputError(where, f"this hazard gives a run over {_MOST_FAULTS} faults", remedy)
        return hazard

    def draw(self, seed: int) -> list[str]:
        """One run's faults, as SPECs. Those dated after its end never strike."""
        pick = generator(seed, "campaign", "fault modes")
        weights = np.array(list(self.weights.values()))
        specs = []
        for time_s in self.times_s(seed):
            mode = list(self.weights)[pick.choice(len(weights), p=weights / weights.sum())]
            specs.append(mode.spec(int(pick.integers(mode.units)), f"+{time_s:.0f}"))
        return specs

    def times_s(self, seed: int) -> Iterator[float]:
        """Arrivals at unit rate in the cumulative hazard (t / scale)^shape, mapped back to time."""
        draw = generator(seed, "campaign", "fault times")
        scale_s = self.law.scale_days * DAY_S
        if draw.random() < self.law.on_release:
            yield 0.0
        hazard = 0.0
        while (hazard := hazard + draw.exponential()) < (self.horizon_s / scale_s) ** self.law.shape:
            yield scale_s * hazard ** (1 / self.law.shape)
