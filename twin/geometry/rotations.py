"""Many attitudes at once. SciPy's part for them is slow to import, and most flights never need it."""

from __future__ import annotations

import scipy
from numpy.typing import ArrayLike


def rotations(quaternions: ArrayLike) -> scipy.spatial.transform.Rotation:
    return scipy.spatial.transform.Rotation.from_quat(quaternions)
