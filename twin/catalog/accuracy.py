"""How wrong an element set is expected to be. Surveillance draws its errors from this, and publishes it."""

import math
from dataclasses import dataclass

import numpy as np

from twin.astro.constants import MU_EARTH_M3_S2
from twin.astro.frames import lvlh_axes
from twin.geometry.vectors import ZERO, Vec, norm


@dataclass(frozen=True)
class Accuracy:
    """One standard deviation of each error, at the set's epoch."""

    radial_m: float
    along_track_m: float
    cross_track_m: float
    semi_major_axis_m: float
    decay_rate: float
    """As a share of the rate."""
    outlier_share: float = 0.0
    outlier_factor: float = 1.0
    """This share of the sets has errors of position and velocity so many times larger, and nothing marks them."""

    def error_basis(self, r_gcrf: Vec, v_gcrf: Vec, age_s: float = 0.0, decay_m_s: float = 0.0) -> np.ndarray:
        """Columns are independent one-sigma errors of position and velocity, so `B @ B.T` is the covariance.

        Each is a change of one orbital element: a radial error comes with the speed that keeps the period.
        With age, the errors in the period and its rate turn into an error along the track.
        """
        radial, along, normal = lvlh_axes(r_gcrf, v_gcrf)
        n = math.sqrt(MU_EARTH_M3_S2 / norm(r_gcrf) ** 3)
        decay_error_m = self.decay_rate * decay_m_s * age_s

        def ahead_and_higher(ahead_m: float, higher_m: float) -> tuple[float, ...]:
            r = v_gcrf * (ahead_m / norm(v_gcrf)) + radial * higher_m
            return (*r, *(radial * (-n * ahead_m) + along * (-0.5 * n * higher_m)))

        columns = [
            ahead_and_higher(self.along_track_m, 0.0),
            ahead_and_higher(-1.5 * n * age_s * self.semi_major_axis_m, self.semi_major_axis_m),
            ahead_and_higher(-0.75 * n * age_s * decay_error_m, decay_error_m),
            (*(radial * self.radial_m), *(along * (-n * self.radial_m))),
            (*(along * (2 * self.radial_m)), *(radial * (-n * self.radial_m))),
            (*(normal * self.cross_track_m), *ZERO),
            (*ZERO, *(normal * (n * self.cross_track_m))),
        ]
        return np.array(columns).T

    def blur(self, r_gcrf: Vec, v_gcrf: Vec, draw: np.random.Generator) -> tuple[Vec, Vec]:
        """The state with one random error added."""
        basis = self.error_basis(r_gcrf, v_gcrf)
        error = (basis @ draw.standard_normal(basis.shape[1])).tolist()
        factor = self.outlier_factor if draw.random() < self.outlier_share else 1.0
        return r_gcrf + Vec(*error[:3]) * factor, v_gcrf + Vec(*error[3:]) * factor
