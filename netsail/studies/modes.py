"""The failure modes that a study can inject."""

from typing import NamedTuple

from scenarios.faults import fitted_modes, unit_count
from scenarios.loader import Setup


class Mode(NamedTuple):
    name: str
    subsystem: str
    units: int
    """How many of the device it can strike, one at a time."""

    def spec(self, unit: int, when: str) -> str:
        return f"{self.name}{f':{unit}' if unit else ''}@{when}"


def injectable_modes(setup: Setup) -> list[Mode]:
    return [
        Mode(
            mode.name,
            mode.subsystem,
            unit_count(setup.scenario, mode) if any("{unit}" in path for path in mode.writes) else 1,
        )
        for mode in fitted_modes(setup)
    ]
