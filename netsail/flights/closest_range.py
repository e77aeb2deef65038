"""How near a craft truly came to its target."""

import numpy as np

_LONGEST_CHORD_S = 600.0
"""Between samples farther apart than this, the relative path is too curved to be taken as straight."""


def closest_range_m(samples: np.ndarray, start_s: float, end_s: float | None) -> float | None:
    """Between the centres of mass, over the samples of a span and the chords that join them.

    None if no free target was near in that span.
    """
    times_s = samples["time_s"]
    first = np.searchsorted(times_s, start_s)
    last = len(times_s) if end_s is None else np.searchsorted(times_s, end_s, "right")
    offsets_m = samples["offset_lvlh_m"][first:last]
    if not np.isfinite(offsets_m).any():
        return None
    before_m = offsets_m[:-1]
    move_m = np.diff(offsets_m, axis=0)
    share = -np.sum(before_m * move_m, axis=1) / np.maximum(np.sum(move_m**2, axis=1), 1e-12)
    share = np.clip(share, 0, 1) * (np.diff(times_s[first:last]) <= _LONGEST_CHORD_S)
    passes_m = before_m + move_m * share[:, None]
    return float(np.nanmin(np.linalg.norm(np.vstack([offsets_m, passes_m]), axis=1)))
