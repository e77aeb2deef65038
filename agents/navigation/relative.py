"""Relative navigation: where the target is from the chaser, how well that is known, and where it is going."""

import math
from dataclasses import dataclass, field

import numpy as np

from agents.navigation.echoes import NearSide
from agents.navigation.filter_steps import (
    DRAG,
    LIGHT,
    STATES,
    Estimate,
    absorb_rows,
    advance,
    apply_burn,
    trace,
)
from agents.navigation.spin import SpinFilter
from subsystems.interface.telemetry import Telemetry
from twin.astro.frames import lvlh_axes, teme_to_gcrf
from twin.catalog.accuracy import Accuracy
from twin.catalog.conversion import flyable_state
from twin.catalog.element_set import ElementSet
from twin.geometry.vectors import Z_AXIS, Vec, dot, norm, unit, vec

FORECAST = np.dtype(
    [
        ("time_s", float),
        ("r_gcrf", float, 3),
        ("v_gcrf", float, 3),
        ("offset_gcrf", float, 3),
        ("range_sigma_m", float),
    ]
)
_OWN_ERROR = np.array([5.0] * 3 + [0.03] * 3)
"""Of one GNSS fix, in m and m/s."""
_SGP4_ERROR = Accuracy(100.0, 300.0, 100.0, 10.0, 0.0)
"""How far SGP4 strays from the true motion even with a perfect set."""
_DRAG_SIGMA_M_S2 = 1e-7
_LIGHT_SIGMA_M_S2 = 2e-6
_DOUBT = 6.0
_LOOSE_SHARE = 0.05
_EXCUSES = 4
_STRAINED = 0.55
_LONGEST_GAP_S = 60.0
_PLUME_SR = 0.5
_BULK_KG_M3 = 30.0
"""Of a light target, as its mass over its area and its size."""
_USUAL_SIZE_M = 0.3


@dataclass
class RelativeFilter:
    estimate: Estimate
    covariance: np.ndarray
    spin: SpinFilter | None = None
    """Only while the camera looks for poses."""
    near_side: NearSide = field(default_factory=NearSide)
    excuses: int = 0
    """How many more times refused bearings may be put down to a wrong range, such as a bad element set leaves."""

    @classmethod
    def from_element_set(
        cls, target: ElementSet, accuracy: Accuracy, own: Telemetry, epoch_s: float, burn_error: float
    ) -> "RelativeFilter":
        """Before the first sighting, all that is known is the element set and its error ellipsoid."""
        instant_s = epoch_s + own.time_s
        r, v = flyable_state(target, instant_s)
        drag_m_s2 = -0.5 * target.mean_motion_rad_s * target.decay_rate_m_s
        estimate = Estimate(
            time_s=own.time_s,
            r_gcrf=own.r_gcrf,
            v_gcrf=own.v_gcrf,
            offset_gcrf=r - own.r_gcrf,
            rate_gcrf=v - own.v_gcrf,
            drag_m_s2=drag_m_s2,
            pole_gcrf=teme_to_gcrf(instant_s) @ Z_AXIS,
            burn_error=burn_error,
            counted_gcrf=own.booked_delta_v_gcrf,
        )
        age = instant_s - target.epoch_s, target.decay_rate_m_s
        basis = np.hstack([errors.error_basis(r, v, *age) for errors in (accuracy, _SGP4_ERROR)])
        covariance = np.zeros((STATES, STATES))
        covariance[:6, :6] = basis @ basis.T + np.diag(_OWN_ERROR**2)
        covariance[DRAG, DRAG] = (0.5 * drag_m_s2) ** 2 + _DRAG_SIGMA_M_S2**2
        covariance[LIGHT, LIGHT] = _LIGHT_SIGMA_M_S2**2
        return cls(estimate, covariance, excuses=_EXCUSES)

    @classmethod
    def from_state(
        cls,
        own: Telemetry,
        state_gcrf: np.ndarray,
        sigmas: tuple[float, float],
        epoch_s: float,
        burn_error: float,
    ) -> "RelativeFilter":
        """From the target's offset and rate, known to these sigmas in m and m/s."""
        estimate = Estimate(
            time_s=own.time_s,
            r_gcrf=own.r_gcrf,
            v_gcrf=own.v_gcrf,
            offset_gcrf=vec(state_gcrf[:3]),
            rate_gcrf=vec(state_gcrf[3:]),
            pole_gcrf=teme_to_gcrf(epoch_s + own.time_s) @ Z_AXIS,
            burn_error=burn_error,
            counted_gcrf=own.booked_delta_v_gcrf,
        )
        return cls(estimate, np.diag([*np.repeat(sigmas, 3), _DRAG_SIGMA_M_S2, _LIGHT_SIGMA_M_S2]) ** 2)

    @property
    def range_m(self) -> float:
        return norm(self.estimate.offset_gcrf)

    @property
    def sigma_m(self) -> float:
        """The root sum square of the position's errors."""
        return math.sqrt(self.covariance[:3, :3].trace())

    @property
    def unseen_s(self) -> float:
        """The time since the camera or the range finder last had the target."""
        return self.estimate.time_s - max(self.estimate.seen_s, self.estimate.ranged_s)

    @property
    def doubts_bearings(self) -> bool:
        return self.estimate.refused_bearings >= _DOUBT

    @property
    def doubts_ranges(self) -> bool:
        return self.estimate.refused_ranges >= _DOUBT

    @property
    def has_drifted(self) -> bool:
        """Whether the bearings crept out of the gate while ranges held the estimate. A camera's fault is sudden."""
        return (
            self.estimate.strain > _STRAINED
            and self.estimate.ranged_s > self.estimate.seen_s - _LONGEST_GAP_S
        )

    def loosen(self) -> None:
        """Forget most of what has been learnt, so that measurements which disagree with it can get in."""
        speed_m_s = _LOOSE_SHARE * self.range_m * 1e-3
        self.covariance[:6, :6] += np.diag([(_LOOSE_SHARE * self.range_m) ** 2] * 3 + [speed_m_s**2] * 3)
        self.estimate.refused_bearings = self.estimate.refused_ranges = self.estimate.strain = 0.0

    def doubt_velocity(self, sigma_m_s: float) -> None:
        self.covariance[3:6, 3:6] += np.eye(3) * sigma_m_s**2

    def doubt_plume(self, impulse_gcrf: Vec) -> None:
        """An impulse away from the target sends exhaust at it. How far that pushes it depends on its unknown mass."""
        sight = unit(self.estimate.offset_gcrf)
        exhaust_n_s = max(0.0, -dot(impulse_gcrf, sight))
        kg_m2 = _BULK_KG_M3 * (self.near_side.size_m or _USUAL_SIZE_M)
        pushed_m_s = exhaust_n_s / (_PLUME_SR * self.range_m**2 * kg_m2)
        self.covariance[3:6, 3:6] += np.outer(sight, sight) * pushed_m_s**2

    def absorb(self, sightings: np.ndarray, now_s: float, sun_gcrf: Vec) -> None:
        """Update with the sightings and predict to now. If measurements are still being rejected after the fault
        handler's review, the covariance is first widened to admit them."""
        self.covariance = (self.covariance + self.covariance.T) / 2  # no update shrinks round-off's skew
        if self.doubts_bearings or self.doubts_ranges:
            self.loosen()
        self.estimate.to_sun_gcrf = unit(sun_gcrf)
        sight_lvlh = lvlh_axes(self.estimate.r_gcrf, self.estimate.v_gcrf) @ unit(self.estimate.offset_gcrf)
        absorb_rows(self.estimate, self.covariance, self.near_side.centred(sightings, self.spin, sight_lvlh))
        advance(self.estimate, self.covariance, now_s)
        if self.covariance.diagonal().min() < 0:  # a filter that has diverged amplifies its round-off
            variances, axes = np.linalg.eigh(self.covariance)
            self.covariance = axes * np.abs(variances) @ axes.T
        if self.spin:
            self.spin.absorb(sightings)

    def at(self, time_s: float) -> "RelativeFilter":
        """The prediction for a later time."""
        later = self._copy()
        advance(later.estimate, later.covariance, time_s)
        return later

    def known_as(self, other: "RelativeFilter") -> "RelativeFilter":
        """This estimate with another's errors, turned with the orbit."""
        here, there = (
            np.array(lvlh_axes(each.r_gcrf, each.v_gcrf)) for each in (self.estimate, other.estimate)
        )
        turn = np.eye(STATES)
        turn[:3, :3] = turn[3:6, 3:6] = here.T @ there
        return RelativeFilter(self.estimate.copy(), turn @ other.covariance @ turn.T)

    def after_burn(self, delta_v_gcrf: Vec) -> "RelativeFilter":
        later = self._copy()
        apply_burn(later.estimate, later.covariance, delta_v_gcrf, 0.0)
        return later

    def forecast(self, span_s: float, points: int) -> np.ndarray:
        """The free drift from now, as a table of `FORECAST` at even times."""
        drifting = self._copy()
        table = np.empty(points, FORECAST)
        trace(drifting.estimate, drifting.covariance, span_s / (points - 1), table)
        return table

    def _copy(self) -> "RelativeFilter":
        return RelativeFilter(self.estimate.copy(), self.covariance.copy())
