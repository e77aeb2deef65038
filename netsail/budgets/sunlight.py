"""What the panels give around the orbit of the longest eclipse."""

import math
from dataclasses import dataclass

import numpy as np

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
    """The time of the first year at which the Sun is nearest the plane of the orbit."""

    sin_beta: float
    dark_share: float
    period_s: float


def worst_season(subject: Budgeted) -> Season:
    orbit = subject.orbit
    node_rad_s = orbit.rates()[0]
    sin_i = math.sin(orbit.inclination_rad)
    sines = []
    for time_s in np.linspace(0.0, min(1.0, subject.scenario.mission.max_years) * YEAR_S, _DATES).tolist():
        node = orbit.raan_rad + node_rad_s * time_s
        normal = Vec(sin_i * math.sin(node), -sin_i * math.cos(node), math.cos(orbit.inclination_rad))
        sines.append(dot(normal, unit(subject.craft.almanac.sun_gcrf(time_s))))
    sin_beta = 0.0 if min(sines) < 0 < max(sines) else min(sines, key=abs)
    return Season(sin_beta, eclipse_fraction(orbit.semi_major_axis_m, sin_beta), orbit.period_s)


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
