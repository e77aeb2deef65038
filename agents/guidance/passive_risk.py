"""The chance that a craft which makes no further burn touches its target, by the relative filter's own errors."""

from functools import cache
from typing import NamedTuple

import numpy as np

from agents.navigation.motion_models import flow
from agents.navigation.relative import RelativeFilter

_DRAWS = 1000
_STEP_S = 120.0


class PassiveRisk(NamedTuple):
    chance: float
    closest_m: float
    """Between the centres, on the expected drift."""
    least_m: float
    """The same for the nearest hundredth of the draws."""
    span_s: float


def passive_risk(drifting: RelativeFilter, touch_m: float, span_s: float) -> PassiveRisk:
    """Errors of the state are drawn, and carried about the expected drift by the linear model."""
    path = drifting.forecast(span_s, 2 + int(span_s / _STEP_S))
    start = drifting.estimate
    carry = flow("yamanaka-ankersen", start.r_gcrf, start.v_gcrf, path["time_s"] - start.time_s).transitions[
        :, :3
    ]
    variances, axes = np.linalg.eigh(drifting.covariance[:6, :6])
    errors = (axes * np.sqrt(np.maximum(variances, 0.0))) @ _draws()
    offsets = path["offset_gcrf"][:, :, None] + carry @ errors
    move = np.diff(offsets, axis=0)
    share = -np.einsum("txn,txn->tn", offsets[:-1], move) / np.maximum(
        np.einsum("txn,txn->tn", move, move), 1e-12
    )
    passes = offsets[:-1] + move * np.clip(share, 0, 1)[:, None]
    closest_m = np.sqrt(np.einsum("txn,txn->tn", passes, passes).min(axis=0))
    return PassiveRisk(
        float(np.mean(closest_m < touch_m)), float(closest_m[0]), float(np.quantile(closest_m, 0.01)), span_s
    )


@cache
def _draws() -> np.ndarray:
    """The first is no error at all."""
    draws = np.random.default_rng(0).standard_normal((6, _DRAWS))
    draws[:, 0] = 0.0
    return draws
