"""The tables of a run's last throw of the net: its frames, and the capture envelope around it."""

import math

import numpy as np
import pandas as pd

from scenarios.builders.mission import Mission
from subsystems.capture.throw.envelope import envelope_of, size_m
from subsystems.capture.throw.flight import Thrown, throw
from subsystems.capture.throw.judge import Snapshot
from subsystems.capture.throw.record import Throw
from twin.geometry.quaternions import rotate
from twin.geometry.solids import Solid, vertices
from twin.geometry.vectors import norm

_MOST_FRAMES = 90
_VARIED = ("range_m", "size_m", "spin_deg_s")


def _last_throw(mission: Mission) -> Throw | None:
    return next((each for each in reversed(mission.vehicle.throws.made) if each.target is not None), None)


def throw_table(mission: Mission) -> pd.DataFrame:
    """The knots of the net and the corners of the target, frame by frame. The net leaves the origin along +x."""
    if (last := _last_throw(mission)) is None:
        return pd.DataFrame()
    flown = last.flown or throw(last.design, last.body, last.recoil_m_s)
    corners = vertices(Solid(last.body.half_m, last.body.is_cylinder))
    frames = flown.seen.frames[:: -math.ceil(len(flown.seen.frames) / _MOST_FRAMES)][::-1]
    parts = ["net"] * len(frames[0].knots_m) + ["target"] * len(corners)
    places_m = np.vstack(
        [
            [*frame.knots_m, *(frame.target_m + rotate(frame.attitude, each) for each in corners)]
            for frame in frames
        ]
    )
    return pd.DataFrame(
        {
            "time_s": np.repeat([frame.time_s for frame in frames], len(parts)),
            "part": parts * len(frames),
            **dict(zip(("x_m", "y_m", "z_m"), places_m.T.astype("f4"), strict=True)),
            "torn": np.concatenate([_torn(flown, frame, len(corners)) for frame in frames]),
        }
    )


def _torn(flown: Thrown, frame: Snapshot, corners: int) -> np.ndarray:
    """Whether a thread has parted at each point."""
    torn = np.zeros(len(frame.knots_m) + corners, bool)
    torn[flown.seen.mesh.threads[~frame.whole]] = True
    return torn


def envelope_table(mission: Mission) -> pd.DataFrame:
    """The largest miss that still catches, as each of range, size and spin varies about the table's nearest cell."""
    if (last := _last_throw(mission)) is None:
        return pd.DataFrame()
    envelope = envelope_of(last.design)
    nearest = envelope.nearest(last.body.position_m.x, size_m(last.body), norm(last.body.rotation.omega_body))
    rows = []
    for axis, name in enumerate(_VARIED):
        for index in range(len(envelope.axes[axis])):
            i, j, k = (index if each == axis else nearest[each] for each in range(3))
            place = envelope.axes[0][i], envelope.axes[1][j], math.degrees(envelope.axes[2][k])
            rows.append((name, *place, envelope.reach_m((i, j, k))))
    return pd.DataFrame(rows, columns=["varied", *_VARIED, "largest_miss_m"])
