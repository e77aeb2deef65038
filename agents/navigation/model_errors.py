"""How far the linear models stray from the exact motion of two bodies on Kepler orbits."""

import numpy as np
import scipy

from agents.navigation.motion_models import MODELS, flow
from twin.astro.constants import MU_EARTH_M3_S2
from twin.geometry.vectors import Vec


def compare_models(
    r_gcrf: Vec, v_gcrf: Vec, start_lvlh: np.ndarray, times_s: np.ndarray
) -> dict[str, np.ndarray]:
    """The relative state in LVLH at each time from zero: "exact", by integration, and as each model has it."""
    flows = {model: flow(model, r_gcrf, v_gcrf, times_s) for model in MODELS}
    frame = flows["yamanaka-ankersen"]
    start = frame.to_gcrf(0, start_lvlh)
    exact = scipy.integrate.solve_ivp(
        _slopes, (0, times_s[-1]), [*r_gcrf, *v_gcrf, *start], "DOP853", times_s, rtol=1e-11, atol=1e-11
    )
    modelled = {str(model): frame.to_lvlh(each.transitions @ start) for model, each in flows.items()}
    return {"exact": frame.to_lvlh(exact.y[6:].T), **modelled}


def _slopes(_: float, state: np.ndarray) -> np.ndarray:
    r, v, offset, rate = state.reshape(4, 3)
    here, there = (-MU_EARTH_M3_S2 * place / np.linalg.norm(place) ** 3 for place in (r, r + offset))
    return np.concatenate([v, here, rate, there - here])
