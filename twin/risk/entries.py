"""The 3-D probability of collision: the flow of probability into the sphere of contact, over time (Coppola 2012).

Paths may curve, speeds may be uncertain, and the encounter may take an hour.
"""

import math
from typing import NamedTuple

import numpy as np

from twin.core.arrays import Floats
from twin.core.noise import generator
from twin.risk.curved import CurvedGaussian
from twin.risk.encounter import Encounter
from twin.risk.overlap import Overlap, Pair, overlap_through, relative_states, relevant_sigmas
from twin.risk.plane import share_below

_SLOW = 0.01
"""An encounter that lasts this share of a revolution is slow, and a path may enter twice."""
_POINTS_AT_ONCE = 200_000
_DRAWN_TIMES, _DRAWS_A_TIME, _EARLIER_TIMES = 100, 20, 80


class Entries(NamedTuple):
    probability: float
    likeliest: Overlap
    """At the one time when the flow is greatest."""
    duration_s: float
    """In which nine tenths of the entries happen."""
    slow: bool


def entries(encounter: Encounter, span_s: float | None = None) -> Entries:
    """`span_s` is how far to look to each side of the closest approach."""
    first, second = map(CurvedGaussian, encounter.states, encounter.roots)
    pair, period_s, radius_m = (first, second), min(first.period_s, second.period_s), encounter.radius_m
    overlap = (
        overlap_through(pair, radius_m, span_s, span_s)
        if span_s
        else _whole_encounter(pair, radius_m, period_s)
    )
    sigmas = overlap.sigmas_to_touch(radius_m)
    near = sigmas <= max(relevant_sigmas(sigmas), sigmas.min())
    normals = _sphere(
        int(400 + 12 * radius_m**2 / np.linalg.eigvalsh(overlap.pick(near).resolved(radius_m)).min())
    )
    shares = np.zeros(len(near))
    for rows in np.array_split(np.flatnonzero(near), near.sum() * len(normals) // _POINTS_AT_ONCE + 1):
        shares[rows] = np.prod(_flows(overlap.pick(rows), normals, radius_m), axis=0).mean(axis=1)
    best = int(shares.argmax() if shares.any() else sigmas.argmin())
    shares *= 4 * math.pi * radius_m**2 * np.convolve(np.diff(overlap.times_s), [0.5, 0.5])
    count = float(shares.sum())
    first_s, last_s = np.interp([0.05 * count, 0.95 * count], shares.cumsum(), overlap.times_s)
    if slow := count > 0 and last_s - first_s > _SLOW * period_s:
        count *= _share_first(pair, overlap, shares / count, normals, radius_m)
    inside = _share_inside(overlap.pick(slice(1)), radius_m) if near[0] else 0.0
    return Entries(
        min(count + inside, 1.0), overlap.pick(slice(best, best + 1)), float(last_s - first_s), bool(slow)
    )


def _whole_encounter(pair: Pair, radius_m: float, period_s: float) -> Overlap:
    """Two orbits cross twice a revolution, so a quarter of one away the next encounter begins.

    On a side where contact is still likely then, this one has not ended, and is followed to a half.
    """
    overlap = overlap_through(pair, radius_m, period_s / 4, period_s / 4)
    sigmas = overlap.sigmas_to_touch(radius_m)
    if (unended := sigmas[[0, -1]] < math.hypot(sigmas.min(), 3.0)).any():
        return overlap_through(pair, radius_m, *(period_s / np.where(unended, 2, 4)))
    return overlap


def _sphere(count: int) -> Floats:
    """Evenly spread unit vectors, on Fibonacci's spiral."""
    heights = 1 - (2 * np.arange(count) + 1) / count
    around = np.sqrt(1 - heights**2) * np.exp(1j * math.pi * (3 - math.sqrt(5)) * np.arange(count))
    return np.column_stack([around.real, around.imag, heights])


def _density(offsets_m: Floats, inverse: np.ndarray) -> Floats:
    scale = np.sqrt(np.linalg.det(inverse) / math.tau**3)[:, None]
    return scale * np.exp(-0.5 * (offsets_m @ inverse * offsets_m).sum(axis=-1))


def _flows(overlap: Overlap, normals: Floats, radius_m: float) -> tuple[Floats, Floats]:
    """At each time and each point of the sphere: the density, and the inward speed that is expected there."""
    covariances, inverse = overlap.covariances, np.linalg.inv(overlap.resolved(radius_m))
    offsets_m = radius_m * normals - overlap.means[:, None, :3]
    gains = inverse @ covariances[:, :3, 3:]
    inward_m_s = -((overlap.means[:, None, 3:] + offsets_m @ gains) * normals).sum(axis=2)
    left = covariances[:, 3:, 3:] - covariances[:, 3:, :3] @ gains
    spread_m_s = np.sqrt((normals @ left * normals).sum(axis=2).clip(1e-24))
    ratio = inward_m_s / spread_m_s
    expected_m_s = inward_m_s * share_below(ratio) + spread_m_s * np.exp(-0.5 * ratio**2) / math.sqrt(
        math.tau
    )
    return _density(offsets_m, inverse), expected_m_s.clip(0.0)


def _share_first(pair: Pair, overlap: Overlap, shares: Floats, normals: Floats, radius_m: float) -> float:
    """Of the entries, those by a path that has not touched before. Entering paths are drawn, and flown backwards."""
    draw = generator(0, "entries")
    at = overlap.pick(np.searchsorted(shares.cumsum(), (np.arange(_DRAWN_TIMES) + 0.5) / _DRAWN_TIMES))
    density, expected_m_s = _flows(at, normals, radius_m)
    points = np.array(
        [draw.choice(len(normals), _DRAWS_A_TIME, p=each / each.sum()) for each in density * expected_m_s]
    )
    errors = draw.standard_normal((_DRAWN_TIMES, _DRAWS_A_TIME, at.slopes.shape[2]))
    short_m = radius_m * normals[points] - at.means[:, None, :3] - errors @ at.slopes[:, :3].mT
    errors += short_m @ np.linalg.inv(at.resolved(radius_m)) @ at.slopes[:, :3]
    inward_m_s = -((at.means[:, None, 3:] + errors @ at.slopes[:, 3:].mT) * normals[points]).sum(axis=2)
    weights = inward_m_s.clip(0.0) / np.take_along_axis(expected_m_s, points, axis=1)
    earlier_s = np.linspace(overlap.times_s[0], at.times_s, _EARLIER_TIMES, endpoint=False).T
    apart_m = np.linalg.norm(relative_states(pair, errors[:, :, None], earlier_s[:, None])[..., :3], axis=-1)
    return float((weights * (apart_m.min(axis=2) > radius_m)).sum() / weights.sum()) if weights.any() else 1.0


def _share_inside(overlap: Overlap, radius_m: float) -> float:
    """The chance that the two touch at one time, by Gauss's rule over shells."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    radii_m = radius_m * (nodes + 1) / 2
    offsets_m = radii_m[:, None, None] * _sphere(4000) - overlap.means[0, :3]
    density = _density(offsets_m, np.linalg.inv(overlap.resolved(radius_m))).mean(axis=1)
    return float(weights @ (density * radii_m**2) * math.tau * radius_m)
