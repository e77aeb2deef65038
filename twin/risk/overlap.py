"""Where two curved uncertainties overlap most, at each time, and the Gaussian that is true there (Hall 2021)."""

import math
from typing import NamedTuple

import numpy as np

from twin.core.arrays import Floats
from twin.risk.curved import CurvedGaussian

_NUDGE, _FARTHEST = 0.02, 45.0
"""In sigmas."""
_ROUNDS = 20
_SLACK = 0.2
"""While the two are apart, the search aims for a sphere of this share of their distance, or it would overshoot."""
_RELEVANT = 5.0
"""Times at which contact needs so many sigmas more than at the likeliest, in quadrature, add nothing."""
_STEP_SIGMAS = 0.6
_MOST_TIMES = 1500
_FINEST = 1 / 30
"""Of the radius: no sigma is taken as smaller, so that points on the sphere of contact can resolve it."""

Pair = tuple[CurvedGaussian, CurvedGaussian]


class Overlap(NamedTuple):
    """At each of some times, the relative state is `means + slopes @ errors`, for errors in sigmas."""

    times_s: Floats
    means: Floats
    slopes: Floats

    @property
    def covariances(self) -> Floats:
        return self.slopes @ self.slopes.mT

    def pick(self, rows: np.ndarray | slice) -> "Overlap":
        return Overlap(*(each[rows] for each in self))

    def blurred(self, radius_m: float | Floats) -> Floats:
        """The covariance of position, widened by the sphere."""
        return self.covariances[:, :3, :3] + (radius_m / 2) ** 2 * np.eye(3)

    def resolved(self, radius_m: float) -> Floats:
        """The covariance of position, with no sigma too small to integrate."""
        values, vectors = np.linalg.eigh(self.covariances[:, :3, :3])
        return vectors * values.clip((_FINEST * radius_m) ** 2)[:, None] @ vectors.mT

    def velocities_at_contact(self, radius_m: float) -> Floats:
        pulls = np.linalg.solve(self.blurred(radius_m), self.means[:, :3, None])
        return self.means[:, 3:] - (self.covariances[:, 3:, :3] @ pulls)[..., 0]

    def sigmas_to_touch(self, radius_m: float) -> Floats:
        return _in_sigmas(self.means[:, :3], self.blurred(radius_m))


def relevant_sigmas(sigmas: Floats) -> float:
    return min(math.hypot(sigmas.min(), _RELEVANT) + 2, _FARTHEST)


def relative_states(pair: Pair, errors: Floats, times_s: Floats) -> Floats:
    first, second = np.split(errors, [pair[0].size], axis=-1)
    return pair[1].states(second, times_s) - pair[0].states(first, times_s)


def overlap_through(pair: Pair, radius_m: float, before_s: float, after_s: float) -> Overlap:
    """Through a span about the closest approach, in steps that resolve it where contact is likely.

    An interval is halved if it is beside a minimum of the sigmas to touch, or if their rate could take them low in it.
    """
    outwards = np.union1d(np.linspace(0, 1, 25), np.geomspace(3e-5, 1, 25))
    overlap = _overlap(pair, np.union1d(-before_s * outwards, after_s * outwards), radius_m)
    while len(overlap.times_s) < _MOST_TIMES:
        steps_s, sigmas = np.diff(overlap.times_s), overlap.sigmas_to_touch(radius_m)
        velocities = overlap.velocities_at_contact(radius_m)
        rates = np.array(
            [_in_sigmas(velocities, each(radius_m)) for each in (overlap.blurred, overlap.resolved)]
        )
        swing, resolved_swing = np.maximum(rates[:, 1:], rates[:, :-1]) * steps_s
        lowest = (np.diff(sigmas, prepend=np.inf) < 0) & (np.diff(sigmas, append=np.inf) > 0)
        may_be_low = (sigmas[1:] + sigmas[:-1] - 1.5 * swing) / 2 < relevant_sigmas(sigmas)
        halved = (may_be_low & (resolved_swing > _STEP_SIGMAS)) | ((lowest[1:] | lowest[:-1]) & (swing > 1))
        if not (halved := halved & (steps_s > 1e-6)).any():
            break
        more = _overlap(pair, (overlap.times_s[:-1] + steps_s / 2)[halved], radius_m)
        both = Overlap(*map(np.concatenate, zip(overlap, more, strict=True)))
        overlap = both.pick(both.times_s.argsort())
    return overlap


def _overlap(pair: Pair, times_s: Floats, radius_m: float) -> Overlap:
    """Gauss and Newton's method finds the least errors that bring the two together."""
    size = pair[0].size + pair[1].size
    nudges = _NUDGE * np.concatenate([np.zeros((1, size)), np.eye(size), -np.eye(size)])
    errors = np.zeros((len(times_s), size))
    for _ in range(_ROUNDS):
        states = relative_states(pair, errors[:, None] + nudges, times_s[:, None])
        here, ahead, behind = np.split(states, [1, 1 + size], axis=1)
        slopes = (ahead - behind).mT / (2 * _NUDGE)
        overlap = Overlap(times_s, here[:, 0] - (slopes @ errors[..., None])[..., 0], slopes)
        slack_m = np.maximum(_SLACK * np.linalg.norm(here[:, :, :3], axis=2, keepdims=True), radius_m)
        pulls = np.linalg.solve(overlap.blurred(slack_m), overlap.means[:, :3, None])
        before, errors = errors, -(slopes[:, :3].mT @ pulls)[..., 0]
        errors *= _FARTHEST / np.linalg.norm(errors, axis=1, keepdims=True).clip(_FARTHEST)
        if np.abs(errors - before).max() < 0.01:
            break
    return overlap


def _in_sigmas(vectors: Floats, covariances: Floats) -> Floats:
    return np.sqrt(np.abs((vectors * np.linalg.solve(covariances, vectors[..., None])[..., 0]).sum(axis=1)))
