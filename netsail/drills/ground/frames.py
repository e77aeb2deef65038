"""Housekeeping frames as rows of a plain matrix, and the ground's bounded store of them."""

import numpy as np

from subsystems.interface.telemetry import MOST_USER_CHANNELS
from subsystems.spacecraft.engineering_data import ATTITUDE_DATA, POWER_DATA
from subsystems.spacecraft.recorder import DOWNLINKED
from twin.core.arrays import Floats

FRAME_FIELDS = {
    "channels": DOWNLINKED,
    "power_data": POWER_DATA,
    "attitude_data": ATTITUDE_DATA,
    "r_gcrf_m": ("x", "y", "z"),
    "v_gcrf_m_s": ("vx", "vy", "vz"),
    "attitude": ("qx", "qy", "qz", "qw"),
    "bearing_body": ("bearing_x", "bearing_y", "bearing_z"),
}
"""The fields of a `Frame` that come down, and the names of their columns."""
_NAMES = (
    "time_s",
    *(name for names in FRAME_FIELDS.values() for name in names),
    *(f"user_{slot}" for slot in range(MOST_USER_CHANNELS)),
)
COLUMNS = {name: index for index, name in enumerate(_NAMES)}
TIME = COLUMNS["time_s"]
NO_FRAMES: Floats = np.empty((0, len(COLUMNS)))

_IN_FULL, _THINNED = 8000, 4000


def columns_of(*fields: str) -> list[int]:
    return [COLUMNS[name] for field in fields for name in FRAME_FIELDS[field]]


def bounded(rows: Floats) -> Floats:
    """Of rows in time order, the newest in full and the older ones thinned evenly."""
    if len(rows) <= _IN_FULL + 2 * _THINNED:
        return rows
    times_s = rows[:-_IN_FULL, TIME]
    kept = np.unique(np.searchsorted(times_s, np.linspace(times_s[0], times_s[-1], _THINNED)))
    return np.concatenate([rows[kept], rows[-_IN_FULL:]])


class FrameStore:
    """Frames arrive out of order, since the one that is measured in a pass overtakes those stored before it."""

    def __init__(self) -> None:
        self.count = 0
        self.latest = np.full(len(COLUMNS), np.nan)
        self.latest_s = np.full(len(COLUMNS), -np.inf)
        """By column, the newest reading and when it was taken."""
        self._rows = NO_FRAMES
        self._unsorted: list[Floats] = []
        self._sorted_count = 0

    def add(self, rows: Floats) -> None:
        if not len(rows):
            return
        times_s = np.where(np.isnan(rows), -np.inf, rows[:, [TIME]])
        newest, columns = times_s.argmax(axis=0), np.arange(len(COLUMNS))
        newer = times_s[newest, columns] > self.latest_s
        self.latest[newer] = rows[newest, columns][newer]
        self.latest_s[newer] = times_s[newest, columns][newer]
        self._unsorted.append(rows)
        self.count += len(rows)
        if self.count - self._sorted_count > _IN_FULL:
            self.rows()

    def rows(self) -> Floats:
        """In time order."""
        if self._unsorted:
            rows = np.concatenate([self._rows, *self._unsorted])
            self._rows = bounded(rows[np.unique(rows[:, TIME], return_index=True)[1]])
            self._unsorted, self._sorted_count = [], self.count
        return self._rows
