"""Wahba's problem: the attitude that best matches several directions seen in the body and known in GCRF.

Both methods find the eigenvector of the largest eigenvalue of Davenport's matrix K (Gray et al. 2022,
section 2.3). They start from the attitude profile: the weighted sum of known times seen, transposed.
"""

import math

import numpy as np

from twin.core.jit import allocating, compiled
from twin.geometry.quaternions import Quat, compose, normalised
from twin.geometry.vectors import Mat, Vec, cross, diagonal, dot, outer, product, transposed, unit

_NEWTON_STEPS = 50


@compiled
def observation(seen_body: Vec, known_gcrf: Vec, weight: float) -> Mat:
    """One direction's term of the profile."""
    return outer(unit(known_gcrf), unit(seen_body)) * weight


@compiled
def _parts(profile: Mat) -> tuple[Mat, Vec, float]:
    """S, Z and σ, of which K is made."""
    x, y, z = profile
    return profile + transposed(profile), Vec(z.y - y.z, x.z - z.x, y.x - x.y), x.x + y.y + z.z


@allocating
def davenport(profile: Mat) -> Quat:
    """The q-method: a symmetric eigensolver on K."""
    s, z, sigma = _parts(profile)
    k = np.empty((4, 4))
    for row in range(3):
        for column in range(3):
            k[row, column] = s[row][column] - sigma * (row == column)
        k[row, 3] = k[3, row] = z[row]
    k[3, 3] = sigma
    vectors = np.linalg.eigh(k)[1]
    return Quat(vectors[0, 3], vectors[1, 3], vectors[2, 3], vectors[3, 3])


@compiled
def quest(profile: Mat, total_weight: float) -> Quat:
    """QUEST (Shuster and Oh 1981): Newton's method for the eigenvalue, and then a linear solve.

    The solve is singular at 180°. So it is made in the frame as given and in that frame turned by 180°
    about each axis, and the best conditioned of the four is turned back.
    """
    eigenvalue = _largest_eigenvalue(profile, total_weight)
    best = Quat(0.0, 0.0, 0.0, 1.0)
    best_scalar = 0.0
    for axis in range(4):
        half_turn = Quat(1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2), 1.0 * (axis == 3))
        x, y, z, w = half_turn
        flip = diagonal(2.0 * (x + w) - 1.0, 2.0 * (y + w) - 1.0, 2.0 * (z + w) - 1.0)
        found = _eigenvector(product(flip, profile), eigenvalue)
        if abs(found.w) > best_scalar:
            best = compose(half_turn, found)
            best_scalar = abs(found.w)
    return normalised(best)


@compiled
def _largest_eigenvalue(profile: Mat, total_weight: float) -> float:
    """The characteristic polynomial is in the form of Markley's FOAM, which rounds best."""
    x, y, z = profile
    cofactors = cross(y, z), cross(z, x), cross(x, y)
    size = dot(x, x) + dot(y, y) + dot(z, z)
    determinant = dot(x, cofactors[0])
    adjugate = (
        dot(cofactors[0], cofactors[0]) + dot(cofactors[1], cofactors[1]) + dot(cofactors[2], cofactors[2])
    )
    root = total_weight
    for _ in range(_NEWTON_STEPS):
        excess = root * root - size
        value = excess * excess - 8.0 * root * determinant - 4.0 * adjugate
        slope = 4.0 * root * excess - 8.0 * determinant
        if slope <= 0.0 or math.fabs(value) <= 1e-15 * total_weight * slope:
            break
        root -= value / slope
    return root


@compiled
def _eigenvector(profile: Mat, eigenvalue: float) -> Quat:
    """The Rodrigues parameters ((λ + σ) I − S)⁻¹ Z, left multiplied by the determinant."""
    s, z, sigma = _parts(profile)
    m = diagonal(1.0, 1.0, 1.0) * (eigenvalue + sigma) - s
    adjugate = Mat(cross(m.y, m.z), cross(m.z, m.x), cross(m.x, m.y))
    vector = adjugate @ z
    return Quat(vector.x, vector.y, vector.z, dot(m.x, adjugate.x))
