"""What a falling body may carry through `decay`: a tether, or a sail whose attitude is free."""

import math
from dataclasses import dataclass

from twin.astro.constants import EARTH_RADIUS_M
from twin.core.jit import kernel
from twin.dynamics.attitude import Rotation
from twin.dynamics.body import DRAG_COEFFICIENT, REFLECTIVITY
from twin.dynamics.free_attitude import Swing, begin_swing, swing_on
from twin.dynamics.mean_orbit import ellipse_of, mean_step_end_s
from twin.dynamics.propagate import Flight
from twin.dynamics.surfaces import Surfaces
from twin.dynamics.tether import Tether, brake, cuts_per_s, tape_area_m2
from twin.environment.ionosphere import log_densities
from twin.environment.sky import Sky

_LARGEST_TETHER_LOSS_M = 2e3


@dataclass
class Tape:
    """A tether's current can be far stronger than the other forces, so it limits the step. The body's areas include
    the tape's."""

    tether: Tether
    fatal_dose: float = math.inf
    """The expected number of cuts by which it is cut: an exponential draw."""
    left_share: float = 1.0
    """Of its length, what then stays with the body."""

    dose: float = 0.0
    cut_s: float | None = None
    braked_m: float = 0.0
    """How much of the semi-major axis the current has taken."""
    charge_c: float = 0.0
    _rate_m_s: float | None = None

    def before_step(self, flight: Flight, sky: Sky, until_s: float) -> float:
        if self._rate_m_s is None:
            self._rate_m_s, _ = brake(
                flight.mean, self.tether, flight.body.mass_kg, log_densities(), sky, 0.0
            )
        return min(until_s, flight.time_s + _LARGEST_TETHER_LOSS_M / max(-self._rate_m_s, 1e-9))

    def after_step(self, flight: Flight, sky: Sky, step_s: float) -> None:
        self._rate_m_s, current_a = brake(
            flight.mean, self.tether, flight.body.mass_kg, log_densities(), sky, step_s
        )
        self.braked_m -= self._rate_m_s * step_s
        self.charge_c += current_a * step_s
        self.dose += cuts_per_s(self.tether, flight.mean.semi_major_axis_m - EARTH_RADIUS_M) * step_s
        if self.dose >= self.fatal_dose and self.cut_s is None:
            self._cut(flight)

    def _cut(self, flight: Flight) -> None:
        """The far part drifts off, with the emitter."""
        self.cut_s = flight.time_s
        lost_m2 = tape_area_m2(self.tether) * (1 - self.left_share)
        flight.body.drag_area_m2 -= DRAG_COEFFICIENT * lost_m2
        flight.body.radiation_area_m2 -= REFLECTIVITY * lost_m2
        self.tether = self.tether.copy()
        self.tether.length_m *= self.left_share
        self.tether.emitter_a = 0.0


@dataclass
class FreeSail:
    """The body's areas are replaced at each step by those that its attitude shows."""

    rotation: Rotation
    surfaces: Surfaces
    swing: Swing

    def before_step(self, flight: Flight, sky: Sky, until_s: float) -> float:
        return _swing(flight, self.swing, self.rotation, self.surfaces, sky, until_s)

    def after_step(self, flight: Flight, sky: Sky, step_s: float) -> None:
        pass


@kernel
def _swing(
    flight: Flight, swing: Swing, rotation: Rotation, surfaces: Surfaces, sky: Sky, until_s: float
) -> float:
    body = flight.body
    orbit = ellipse_of(flight.mean)
    if not swing.begun:
        begin_swing(swing, rotation.attitude, orbit.mean_direction, orbit.normal)
    end_s = min(until_s, mean_step_end_s(flight.mean, body, sky, flight.time_s))
    swing_on(swing, rotation, surfaces, orbit, sky, flight.time_s, end_s - flight.time_s)
    body.drag_area_m2 = surfaces.drag_coefficient * swing.drag_area_m2
    body.radiation_area_m2 = surfaces.reflectivity * swing.lit_area_m2
    return end_s
