"""A frame as the 3-D view draws it."""

from typing import Any

import numpy as np

from netsail.drills.ground.frames import COLUMNS, TIME, columns_of
from netsail.output.geography import sun_gcrf_m
from twin.core.arrays import Floats
from twin.geometry.quaternions import Quat, rotate
from twin.geometry.vectors import vec

_LOST_RAD = 0.5


def listed(vector: Any) -> list[float] | None:
    """None unless it is known."""
    values = np.asarray(vector, float)
    return values.tolist() if np.isfinite(values).all() else None


def scene_of(frame: Floats, epoch_s: float) -> dict[str, Any]:
    """The target is where the camera and the range finder put it."""
    attitude = frame[columns_of("attitude")]
    known = frame[COLUMNS["attitude_sigma_rad"]] < _LOST_RAD
    bearing_gcrf = np.array(rotate(Quat(*attitude), vec(frame[columns_of("bearing_body")])))
    (sun_m,) = sun_gcrf_m(epoch_s + frame[[TIME]])
    return {
        "time_s": float(frame[TIME]),
        "r_gcrf_m": listed(frame[columns_of("r_gcrf_m")]),
        "v_gcrf_m_s": listed(frame[columns_of("v_gcrf_m_s")]),
        "attitude": listed(attitude) if known else None,
        "to_sun_gcrf": listed(sun_m / np.linalg.norm(sun_m)),
        "bearing_gcrf": listed(bearing_gcrf) if known else None,
        "target_gcrf_m": listed(bearing_gcrf * frame[COLUMNS["range_m"]]) if known else None,
        **{
            name: float(frame[COLUMNS[name]])
            for name in ("panels_out", "sail_out", "net_stage", "line_out_m")
        },
    }
