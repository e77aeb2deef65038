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

    def sink_rate_m_s(self, r_gcrf: Vec, v_gcrf: Vec, time_s: float, ahead_s: float = 0.0) -> float:
        """How fast a body of 1 m²/kg sinks on this orbit: at `time_s`, or on average over the span ahead of it.

        Only the space weather up to `time_s` is known. The rest is the forecast.
        """

    def tethered_fall_m(
        self, r_gcrf: Vec, v_gcrf: Vec, mass_kg: float, start_s: float, end_s: float
    ) -> float:
        """The height that the craft's tether, as designed, should have taken from a mass over a past span."""
