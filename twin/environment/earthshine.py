"""The light that the Earth reflects and the heat that it gives off, as a flat plate in orbit receives them."""

import math

from twin.core.jit import compiled

ALBEDO = 0.3
INFRARED_W_M2 = 237.0


@compiled
def view_factor(cos_nadir: float, sin_limb: float) -> float:
    """The share of a plate's view that a sphere fills. `sin_limb` is the sphere's radius over its distance.

    The plate's normal makes an angle with the nadir whose cosine is given.
    """
    if cos_nadir >= sin_limb:
        return cos_nadir * sin_limb * sin_limb
    if cos_nadir <= -sin_limb:
        return 0.0
    cos_limb = math.sqrt(1.0 - sin_limb * sin_limb)
    chord = math.sqrt(sin_limb * sin_limb - cos_nadir * cos_nadir)
    cap = cos_nadir * sin_limb * sin_limb * math.atan2(chord, -cos_nadir * cos_limb)
    return (math.atan2(chord, cos_limb) + cap - cos_limb * chord) / math.pi


@compiled
def mean_view_factor(sin_limb: float) -> float:
    """Over all attitudes: the share of the sky that the sphere fills."""
    return 0.5 * (1.0 - math.sqrt(1.0 - sin_limb * sin_limb))
