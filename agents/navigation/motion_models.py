"""The linear models of relative motion, by name."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from agents.navigation.eidel import coast_eidel
from agents.navigation.linear_motion import coast, kepler_arc
from twin.core.jit import kernel
from twin.geometry.vectors import Vec

Model = Literal["yamanaka-ankersen", "hcw", "eidel"]
MODELS: tuple[Model, ...] = get_args(Model)
_HCW = MODELS.index("hcw")
_EIDEL = MODELS.index("eidel")


class Flow(NamedTuple):
    """Free motion near an orbit, at several times."""

    transitions: np.ndarray
    """6 × 6 matrices that carry an offset and its inertial rate, in GCRF axes, from time zero to each."""
    axes: np.ndarray
    """Rows: radial, along-track and orbit normal."""
    turn_rad_s: np.ndarray

    def to_gcrf(self, index: int, state_lvlh: np.ndarray) -> np.ndarray:
        """From an offset, and its rate as the turning frame sees it."""
        offset = state_lvlh[:3]
        axes = self.axes[index]
        carried = self.turn_rad_s[index] * np.array([-offset[1], offset[0], 0.0])
        return np.concatenate([offset @ axes, (state_lvlh[3:] + carried) @ axes])

    def to_lvlh(self, states_gcrf: np.ndarray) -> np.ndarray:
        """The reverse, for a state at every time."""
        offsets, rates = (np.einsum("nij,nj->ni", self.axes, part) for part in np.hsplit(states_gcrf, 2))
        return np.hstack([offsets, rates - self.turn_rad_s[:, None] * np.cross([0, 0, 1], offsets)])


def flow(model: Model, r_gcrf: Vec, v_gcrf: Vec, times_s: np.ndarray) -> Flow:
    count = len(times_s)
    out = Flow(np.empty((count, 6, 6)), np.empty((count, 3, 3)), np.empty(count))
    _fill(MODELS.index(model), r_gcrf, v_gcrf, np.ascontiguousarray(times_s, float), *out)
    return out


@kernel
def _fill(
    model: int,
    r: Vec,
    v: Vec,
    times_s: np.ndarray,
    transitions: np.ndarray,
    axes: np.ndarray,
    turns: np.ndarray,
) -> None:
    for index in range(len(times_s)):
        arc = kepler_arc(r, v, times_s[index], model == _HCW)
        turns[index] = arc.end.turn_rad_s
        for column in range(6):
            offset = Vec(1.0 * (column == 0), 1.0 * (column == 1), 1.0 * (column == 2))
            rate = Vec(1.0 * (column == 3), 1.0 * (column == 4), 1.0 * (column == 5))
            offset, rate = coast_eidel(arc, offset, rate) if model == _EIDEL else coast(arc, offset, rate)
            for row in range(3):
                transitions[index, row, column] = offset[row]
                transitions[index, 3 + row, column] = rate[row]
                axes[index, column % 3, row] = arc.end.axes[column % 3][row]
