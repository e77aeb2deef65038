"""What the operators are told before the flight: the craft as designed, its stations and its first orbit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from netsail.drills.ground.channels import Channel
from netsail.drills.ground.forecast import Forecast
from netsail.output.geography import map_station
from subsystems.comms.ground_stations import Station, StationSettings
from subsystems.interface.monitor import Monitor


@dataclass(frozen=True)
class Briefing:
    scenario: str
    craft: str
    phases: Mapping[str, Sequence[str]]
    """With their tags."""
    subsystems: Mapping[str, Sequence[Channel]]
    monitors: Mapping[str, Monitor]
    devices: Sequence[str]
    """Those that take commands."""
    sites: Sequence[StationSettings]
    stations: Sequence[Station]
    excused_passes: int
    """How many in a row may be silent without an alarm, because the antenna need not face the station."""
    shape: Mapping[str, Any]
    """For the 3-D view."""
    first_orbit: Forecast
    """The launcher's state vector."""

    @property
    def epoch_s(self) -> float:
        return self.first_orbit.epoch_s

    @property
    def channels(self) -> dict[str, Channel]:
        return {each.name: each for channels in self.subsystems.values() for each in channels}

    def as_json(self) -> dict[str, Any]:
        keys = "name", "label", "unit", "places", "states"
        return {
            "scenario": self.scenario,
            "craft": self.craft,
            "phases": list(self.phases),
            "subsystems": [
                {"name": name, "channels": [{key: getattr(each, key) for key in keys} for each in channels]}
                for name, channels in self.subsystems.items()
            ],
            "devices": list(self.devices),
            "stations": list(map(map_station, self.sites)),
            "shape": dict(self.shape),
        }
