"""What the panels give around the orbit of the longest eclipse."""

import math
from dataclasses import dataclass

import numpy as np

from agents.navigation.orbit import plane_normal
from netsail.budgets.subject import Budgeted
from subsystems.adcs.pointing import wanted_attitude
from subsystems.interface.pointing import Pointing
from subsystems.power.solar_panels import generation_w, tumbling_generation_w
from subsystems.spacecraft.panel_geometry import shade_cells
from twin.astro.constants import SOLAR_FLUX_W_M2, YEAR_S
from twin.environment.radiation import eclipse_fraction
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import ZERO, Vec, dot, unit

APHELION_FLUX_W_M2 = SOLAR_FLUX_W_M2 / 1.0167**2
SUNLIT_POINTS = 24

_DATES = 73
_FAR_M = 1.5e11


@dataclass(frozen=True)
class Season:
    """An orbit at one time of the year, as one step of eclipse and then even steps of sunlight."""

    sin_beta: float
    dark_share: float
    period_s: float

    @property
    def steps(self) -> np.ndarray:
        """Their shares of the orbit."""
        return by_light(self.dark_share, (1 - self.dark_share) / SUNLIT_POINTS)

    def mean(self, by_step: np.ndarray) -> float:
        """Over time, of a value for each step of one orbit or of several."""
        return float(np.mean(by_step @ self.steps))

    def spell(self, span_s: float, allowed: np.ndarray | float = 1.0) -> np.ndarray:
        """The share of each step that one spell takes. It comes as early after dusk as is allowed."""
        open_s = allowed * self.steps * self.period_s
        return allowed * np.clip((span_s - (np.cumsum(open_s) - open_s)) / np.maximum(open_s, 1e-9), 0, 1)


def by_light(in_dark: float, in_light: float) -> np.ndarray:
    """A value for each step of a season."""
    return np.array([in_dark, *[in_light] * SUNLIT_POINTS], dtype=float)


def seasons(subject: Budgeted) -> list[Season]:
    """Those of the first year with the Sun nearest the plane of the orbit, and farthest from it."""
    orbit = subject.orbit
    node_rad_s = orbit.rates()[0]
    sines = []
    for time_s in np.linspace(0.0, min(1.0, subject.scenario.mission.max_years) * YEAR_S, _DATES).tolist():
        normal = plane_normal(orbit.inclination_rad, orbit.raan_rad + node_rad_s * time_s)
        sines.append(dot(normal, unit(subject.craft.almanac.sun_gcrf(time_s))))
    extremes = 0.0 if min(sines) < 0 < max(sines) else min(sines, key=abs), max(sines, key=abs)
    return [
        Season(each, eclipse_fraction(orbit.semi_major_axis_m, each), orbit.period_s) for each in extremes
    ]


def sunlit_w(subject: Budgeted, season: Season, pointing: Pointing | None) -> np.ndarray:
    """At even steps from the dawn to the dusk."""
    state = subject.opened
    if pointing is None:
        if state.hinges.count:
            shade_cells(state, ZERO, True)
        return np.full(SUNLIT_POINTS, tumbling_generation_w(state.power, APHELION_FLUX_W_M2))
    to_sun = Vec(math.sqrt(1 - season.sin_beta**2), 0.0, season.sin_beta)
    from_noon_rad = (
        ((np.arange(SUNLIT_POINTS) + 0.5) / SUNLIT_POINTS - 0.5) * math.tau * (1 - season.dark_share)
    )
    powers_w = []
    for cos, sin in zip(np.cos(from_noon_rad).tolist(), np.sin(from_noon_rad).tolist(), strict=True):
        attitude = wanted_attitude(pointing, 0.0, Vec(cos, sin, 0.0), Vec(-sin, cos, 0.0), to_sun * _FAR_M)
        sun_body = unrotate(attitude, to_sun)
        if state.hinges.count:
            shade_cells(state, sun_body, False)
        powers_w.append(generation_w(state.power, sun_body, APHELION_FLUX_W_M2))
    return np.array(powers_w)
