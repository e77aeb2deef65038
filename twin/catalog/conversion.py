"""Passing between element sets and the full force model with the period intact.

SGP4 leaves out short-period terms of order e J2. At an eccentricity of 0.01 they are worth 150 m in the
semi-major axis, or 20 km a day along the track. A real set is fitted over many orbits, so its period is right
and its state is slightly off. Both functions here keep the period.
"""

from dataclasses import replace

from twin.astro.frames import teme_to_gcrf
from twin.astro.mean_elements import mean_elements, osculating_state
from twin.catalog.element_set import ElementSet
from twin.catalog.fit import fit_element_set
from twin.geometry.vectors import Vec, transposed


def flyable_state(element_set: ElementSet, instant_s: float) -> tuple[Vec, Vec]:
    """A state in GCRF that, integrated, keeps pace with the set."""
    to_gcrf = teme_to_gcrf(instant_s)
    r, v = element_set.state_gcrf(instant_s)
    mean = mean_elements(transposed(to_gcrf) @ r, transposed(to_gcrf) @ v)
    sunk_m = element_set.decay_rate_m_s * (instant_s - element_set.epoch_s)
    r, v = osculating_state(mean._replace(semi_major_axis_m=element_set.semi_major_axis_m + sunk_m))
    return to_gcrf @ r, to_gcrf @ v


def issued_set(like: ElementSet, instant_s: float, r_gcrf: Vec, v_gcrf: Vec, decay_m_s: float) -> ElementSet:
    """A set that keeps pace with a body in this state."""
    to_teme = transposed(teme_to_gcrf(instant_s))
    mean = mean_elements(to_teme @ r_gcrf, to_teme @ v_gcrf)
    fitted = fit_element_set(like, instant_s, r_gcrf, v_gcrf, decay_m_s)
    faster = (fitted.semi_major_axis_m / mean.semi_major_axis_m) ** 1.5
    return replace(fitted, mean_motion_rad_s=fitted.mean_motion_rad_s * faster)
