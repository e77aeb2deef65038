"""The bistatic radar equation, with forward scatter, for a sphere that crosses near a baseline."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from subsystems.comms.antenna import pattern
from twin.core.arrays import Floats
from twin.world.illuminators import Illuminators

BOLTZMANN_J_K = 1.380649e-23
_MOMENTS = 41
"""Across the integration time, crowded towards the closest pass, where a large object's lobe is brief."""
_SIZES_M = np.geomspace(0.01, 100.0, 186)
"""5 % apart."""


@dataclass(frozen=True)
class Budget:
    """Gains and losses are ratios."""

    wavelength_m: float
    eirp_w: float
    bandwidth_hz: float
    peak_gain: float
    noise_temperature_k: float
    losses: float
    leakage: float
    """The share of the direct signal that is left after it has been cancelled."""
    integration_s: float
    threshold: float


class Crossings(NamedTuple):
    """A row a pass, and a column a moment of the integration."""

    snr_per_m2: Floats
    """What each moment adds to the signal-to-noise ratio, for a unit cross-section."""
    cos_scatter: Floats
    """Of the angle through which the object turns the wave."""

    def select(self, rows: Any) -> "Crossings":
        return Crossings(self.snr_per_m2[rows], self.cos_scatter[rows])


def cross_section_m2(size_m: Any, cos_scatter: Any, wavelength_m: float) -> Floats:
    """The shadow's Airy lobe, which peaks at 4πA²/λ², on top of the sphere's own A in every direction.

    An object much smaller than the wavelength fades by Rayleigh's law.
    """
    area_m2 = math.pi * size_m**2 / 4
    girth = math.pi * size_m / wavelength_m
    x = girth * np.sqrt(np.maximum(2 - 2 * cos_scatter, 1e-24))
    lobe = (scipy.special.j1(x) / x * (1 + cos_scatter)) ** 2
    return (4 * math.pi * area_m2**2 / wavelength_m**2 * lobe + area_m2) * np.minimum(1.0, 9 * girth**4)


def crossings(
    budget: Budget, sky: Illuminators, passes: NDArray[Any], antennas: Floats, noise_scale: float = 1.0
) -> Crossings:
    """The signal-to-noise ratio per unit cross-section, and the scattering angle, through each pass.

    The noise is the receiver's own, plus the uncancelled direct signal spread over the band.
    """
    edges_s = np.linspace(-1, 1, _MOMENTS + 1) ** 3 * budget.integration_s / 2
    times_s = (edges_s[1:, None] + edges_s[:-1, None]) / 2
    craft, source, target = (
        passes[name][:, None, 0] + passes[name][:, None, 1] * times_s
        for name in ("craft", "source", "target")
    )
    lit_m, incoming = _ray(source, target)
    heard_m, look = _ray(craft, target)
    direct_m, to_source = _ray(craft, source)

    def aperture_m2(direction: Floats) -> Floats:
        share = pattern(budget.peak_gain, np.sum(direction * antennas[:, None], axis=-1))
        return budget.peak_gain * share * budget.wavelength_m**2 / (4 * math.pi * budget.losses)

    direct_w = budget.eirp_w / (4 * math.pi * direct_m**2) * aperture_m2(to_source)
    noise_w_hz = (
        BOLTZMANN_J_K * budget.noise_temperature_k * noise_scale
        + direct_w * budget.leakage / budget.bandwidth_hz
    )
    echo_w_m2 = (
        budget.eirp_w * sky.covers(source, target) / (4 * math.pi * lit_m * heard_m) ** 2 * aperture_m2(look)
    )
    return Crossings(echo_w_m2 * np.diff(edges_s) / noise_w_hz, -np.sum(incoming * look, axis=-1))


def snr(budget: Budget, seen: Crossings, size_m: Floats) -> Floats:
    """The echo's energy over the noise density, which is what a matched filter gives."""
    return np.sum(
        seen.snr_per_m2 * cross_section_m2(size_m[:, None], seen.cos_scatter, budget.wavelength_m), axis=1
    )


def smallest_size_m(budget: Budget, seen: Crossings, below_m: float) -> float:
    """The least size that any of these passes would have shown, if that is below the one given."""
    gathered = seen.snr_per_m2.sum(axis=1)
    for size_m in _SIZES_M[below_m > _SIZES_M]:
        hopeful = np.flatnonzero(
            gathered * cross_section_m2(size_m, 1.0, budget.wavelength_m) >= budget.threshold
        )
        if len(hopeful) and snr(budget, seen.select(hopeful), np.array([size_m])).max() >= budget.threshold:
            return float(size_m)
    return below_m


def _ray(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    length_m = np.maximum(np.linalg.norm(end - start, axis=-1), 1.0)
    return length_m, (end - start) / length_m[..., None]
