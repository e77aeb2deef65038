"""How near a craft truly came to its target."""

from collections.abc import Iterable

import numpy as np

from twin.core.events import Event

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


def closest_free_m(samples: np.ndarray, events: Iterable[Event]) -> float | None:
    """The same over the whole flight, but for the times when a catch was being drawn in."""
    ranges_m = []
    start_s: float | None = 0.0
    for event in events:
        if event.kind == "net_hit" and start_s is not None:
            ranges_m.append(closest_range_m(samples, start_s, event.time_s))
            start_s = None
        elif event.kind in ("capture", "line_parted") and start_s is None:
            start_s = event.time_s + 1.0
    ranges_m += [] if start_s is None else [closest_range_m(samples, start_s, None)]
    return min((each for each in ranges_m if each is not None), default=None)
