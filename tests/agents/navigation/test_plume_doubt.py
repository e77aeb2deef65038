import math

import numpy as np
import pytest

from agents.navigation.echoes import NearSide
from agents.navigation.relative import STATES, Estimate, RelativeFilter
from subsystems.propulsion.plume import plume_load
from twin.geometry.solids import Solid
from twin.geometry.vectors import X_AXIS, Y_AXIS, ZERO, Vec


def doubted_m_s(range_m, impulse_n_s):
    estimate = Estimate(
        time_s=0.0, r_gcrf=ZERO, v_gcrf=ZERO, offset_gcrf=X_AXIS * range_m, rate_gcrf=ZERO, pole_gcrf=ZERO
    )
    known = RelativeFilter(estimate, np.zeros((STATES, STATES)), near_side=NearSide(0.6))
    known.doubt_plume(impulse_n_s)
    return math.sqrt(known.covariance.trace())


@pytest.mark.parametrize("range_m", [3.0, 6.0, 20.0])
def test_the_filter_allows_for_what_braking_does_to_a_light_panel(range_m):
    force, _ = plume_load(Solid(Vec(0.01, 0.22, 0.1), False), X_AXIS * -range_m, X_AXIS, 11.0)
    pushed_m_s = force.x * 3.5 / 1.0
    assert 1 / 3 < pushed_m_s / doubted_m_s(range_m, X_AXIS * -3.5) < 3


def test_exhaust_that_goes_elsewhere_adds_no_doubt():
    assert doubted_m_s(6.0, X_AXIS * 3.5) == doubted_m_s(6.0, Y_AXIS * 3.5) == 0
