"""The cowell fidelity: direct integration of the forces, with a choice of explicit Runge-Kutta formulas."""

import numpy as np

from twin.core.jit import compiled, kernel
from twin.dynamics.body import Body
from twin.dynamics.forces import main_gravity, perturbations
from twin.environment.sky import Sky
from twin.geometry.vectors import ZERO, Vec, dot, norm

Pulls = tuple[Vec, Vec, Vec, Vec, Vec, Vec]  # the accelerations of the stages so far, latest first

RKF45_TOLERANCE_M = 1e-4  # of one sub-step

# Each tableau is the rows of its stages, then the weights of the result, then those of a check if it has one.
Tableau = list[list[float]]
_DOPRI5: Tableau = [  # Dormand and Prince 1980. With fixed steps the seventh stage is not needed.
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
]
_EULER: Tableau = [[], [1.0]]
_RK4: Tableau = [[], [1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]]
_RKF45: Tableau = [  # Fehlberg 1969, advancing with the fifth order
    [],
    [1 / 4],
    [3 / 32, 9 / 32],
    [1932 / 2197, -7200 / 2197, 7296 / 2197],
    [439 / 216, -8, 3680 / 513, -845 / 4104],
    [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
    [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55],
    [25 / 216, 0, 1408 / 2565, 2197 / 4104, -1 / 5, 0],
]
_TABLEAUS = (_DOPRI5, _EULER, _RK4, _RKF45)  # in the order of `Sky.integrator`
_DEFAULT = len(_TABLEAUS)  # the last integrator, which is written out
_ADAPTIVE = _TABLEAUS.index(_RKF45)
_MOST_STAGES = 6
_ROW = np.dtype([("time", "f8"), ("velocity", "f8", _MOST_STAGES), ("position", "f8", _MOST_STAGES)])


def _nystrom_form(tableau: Tableau) -> np.ndarray:
    """The same formula in accelerations alone, latest first: r + c h v + h² A² a, and v + h A a."""
    weights = np.zeros((_MOST_STAGES + 2, _MOST_STAGES + 2))
    for index, row in enumerate(tableau):
        weights[index, : len(row)] = row
    rows = np.zeros(len(weights), _ROW)
    rows["time"] = weights.sum(axis=1)
    for index, row in enumerate(tableau):
        rows["velocity"][index, : len(row)] = row[::-1]
        rows["position"][index, : len(row)] = (weights @ weights)[index, : len(row)][::-1]
    return rows


_ROWS = np.stack([_nystrom_form(tableau) for tableau in _TABLEAUS])
_TIME, _VELOCITY, _POSITION = (_ROWS[name].copy() for name in ("time", "velocity", "position"))
_STAGES = np.array([len(tableau[-1]) for tableau in _TABLEAUS])


@kernel
def cowell_step(body: Body, sky: Sky, time_s: float, step_s: float) -> None:
    """Move the body on by one step of the sky's integrator."""
    if sky.integrator == _DEFAULT:
        _default_step(body, sky, time_s, step_s)
    else:
        _textbook_step(body, sky, time_s, step_s)


@compiled
def _default_step(body: Body, sky: Sky, time_s: float, step_s: float) -> None:
    """Albrecht's (1955) Nyström formula of the sixth order, with the perturbations held at their midway value.

    They are a hundred thousand times weaker than the main gravity and most of the cost. They turn with the orbit, so
    one that is held does too little work, by (nh)²/24. That is made up, or it would be a bias in the drag.
    """
    r = body.r_gcrf
    v = body.v_gcrf
    h = step_s
    gravity = main_gravity(sky, r)
    turning = dot(gravity, r) / dot(r, r)  # −n², as on a circle
    r_middle = r + (v + (gravity + v * (turning * h / 6.0)) * (0.25 * h)) * (0.5 * h)
    v_middle = v + (gravity + v * (0.25 * turning * h)) * (0.5 * h)
    held = perturbations(body, sky, time_s + 0.5 * h, r_middle, v_middle) * (1.0 - turning * h * h / 24.0)
    k1 = gravity + held
    k2 = main_gravity(sky, r + v * (0.25 * h) + k1 * (h * h / 32.0)) + held
    k3 = main_gravity(sky, r + v * (0.5 * h) + (k2 * 4.0 - k1) * (h * h / 24.0)) + held
    k4 = main_gravity(sky, r + v * (0.75 * h) + (k1 * 3.0 + k2 * 4.0 + k3 * 2.0) * (h * h / 32.0)) + held
    k5 = main_gravity(sky, r + v * h + (k2 * 6.0 - k3 + k4 * 2.0) * (h * h / 14.0)) + held
    body.r_gcrf = r + (v * h + (k1 * 7.0 + k2 * 24.0 + k3 * 6.0 + k4 * 8.0) * (h * h / 90.0))
    body.v_gcrf = v + ((k1 + k5) * 7.0 + (k2 + k4) * 32.0 + k3 * 12.0) * (h / 90.0)


@compiled
def _textbook_step(body: Body, sky: Sky, time_s: float, step_s: float) -> None:
    """Every force at every stage. RKF45 cuts the step into parts that each meet its tolerance."""
    method = sky.integrator
    left_s = float(step_s)
    trial_s = float(step_s)
    while abs(left_s) > 0.0:
        pulls = (ZERO, ZERO, ZERO, ZERO, ZERO, ZERO)
        r, v = body.r_gcrf, body.v_gcrf
        for stage in range(_STAGES[method]):
            stage_s = time_s + (step_s - left_s) + _TIME[method, stage] * trial_s
            pulls = _after(pulls, main_gravity(sky, r) + perturbations(body, sky, stage_s, r, v))
            r, v = _advanced(body, pulls, method, stage + 1, trial_s)
        error_m = 0.0
        if method == _ADAPTIVE:
            r_check, v_check = _advanced(body, pulls, method, _STAGES[method] + 1, trial_s)
            error_m = norm(r - r_check) + norm(v - v_check) * abs(trial_s)
        if not error_m > RKF45_TOLERANCE_M or abs(trial_s) < 1e-3:
            body.r_gcrf = r
            body.v_gcrf = v
            left_s -= trial_s
        trial_s *= min(max(0.9 * (RKF45_TOLERANCE_M / max(error_m, 1e-12)) ** 0.2, 0.2), 4.0)
        if not abs(trial_s) < abs(left_s):
            trial_s = left_s


@compiled
def _after(pulls: Pulls, newest: Vec) -> Pulls:
    return newest, pulls[0], pulls[1], pulls[2], pulls[3], pulls[4]


@compiled
def _advanced(body: Body, pulls: Pulls, method: int, row: int, step_s: float) -> tuple[Vec, Vec]:
    """The state that one row of a tableau leads to."""
    bend = ZERO
    kick = ZERO
    for age in range(_MOST_STAGES):
        bend += pulls[age] * _POSITION[method, row, age]
        kick += pulls[age] * _VELOCITY[method, row, age]
    moved = (body.v_gcrf * _TIME[method, row] + bend * step_s) * step_s
    return body.r_gcrf + moved, body.v_gcrf + kick * step_s
