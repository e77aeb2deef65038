"""What anyone can compute without looking at the world: ephemerides and forecasts."""

from typing import Protocol

from twin.geometry.vectors import Vec


class Almanac(Protocol):
    @property
    def epoch_s(self) -> float:
        """The instant at which the clock reads zero."""

    def sun_gcrf(self, time_s: float) -> Vec: ...

    def comes_down_by(
        self, r_gcrf: Vec, v_gcrf: Vec, ballistic_m2_kg: float, time_s: float, deadline_s: float
    ) -> bool:
        """Whether a body with this Cd·A/m re-enters by a deadline, on the space weather forecast at `time_s`."""
