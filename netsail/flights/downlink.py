"""What the ground knows of a flight: the housekeeping frames that were stored on board and sent down."""

import numpy as np
import pandas as pd

from netsail.flights.tables import state_columns, utc_index, vector_columns
from scenarios.builders.mission import Mission
from subsystems.spacecraft.engineering_data import ATTITUDE_DATA, COMMAND_DATA, POWER_DATA
from subsystems.spacecraft.recorder import DOWNLINKED
from twin.core.arrays import Floats

_ENGINEERING = {"power_data": POWER_DATA, "attitude_data": ATTITUDE_DATA, "command_data": COMMAND_DATA}
_FRAME_BIT = 32 * (len(DOWNLINKED) + 11) + 16 * sum(map(len, _ENGINEERING.values()))
"""A word for each channel, the time, the orbit and the attitude, and half a word for the engineering data.

The camera's bearing fits in what the switches leave of their words.
"""
ROUND_OFF = 1e-12


def frame_slots(times_s: Floats, rate_bit_s: float) -> Floats:
    """The housekeeping rate has room for one frame in each."""
    return times_s * rate_bit_s // _FRAME_BIT


def downlink_table(mission: Mission) -> pd.DataFrame:
    """The store is a queue, so a frame is down once as many bits have left it as had entered with the frame."""
    rows = mission.vehicle.archive.table()
    frames = rows["frame"]
    rate_bit_s = mission.vehicle.state.radio.housekeeping_bit_s
    down = np.searchsorted(frames["sent_bit"], frames["queued_bit"] * (1 - ROUND_OFF))
    sent = np.flatnonzero(
        (frames["stored"] == 1) & (down < len(rows)) & (frames["queued_bit"] * rate_bit_s > 0)
    )
    kept = sent[np.unique(frame_slots(rows["time_s"][sent], rate_bit_s), return_index=True)[1]]
    received_s = np.maximum(rows["time_s"][kept], frames["heard_s"][down[kept]])
    times_s = rows["time_s"][kept] + mission.vehicle.state.gnss.clock_error_s
    frames = frames[kept]
    channels = np.where(np.isfinite(frames["channels"]), frames["channels"], np.nan)
    return pd.DataFrame(
        {
            "time": utc_index(mission, times_s),
            "time_s": times_s,
            "received": utc_index(mission, received_s),
            "received_s": received_s,
            "craft": mission.craft.name,
            **dict(zip(DOWNLINKED, channels.T, strict=True)),
            **state_columns(frames["r_gcrf_m"], frames["v_gcrf_m_s"], "gcrf"),
            **vector_columns("q{}", "xyzw", frames["attitude"]),
            **{
                name: column
                for field, names in _ENGINEERING.items()
                for name, column in zip(names, frames[field].T, strict=True)
                if not _of_absent_wheel(name, mission.vehicle.state.wheels.count)
            },
        }
    )


def _of_absent_wheel(channel: str, wheels: int) -> bool:
    return channel.startswith("wheel_") and int(channel.split("_")[1]) >= wheels
