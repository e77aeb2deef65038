"""The risk of a free drift, against a closed form."""

import math

import numpy as np
import pytest

from agents.guidance.passive_risk import passive_risk
from agents.navigation.relative import RelativeFilter
from subsystems.interface.telemetry import Telemetry
from twin.astro.constants import MU_EARTH_M3_S2
from twin.geometry.vectors import Vec


@pytest.mark.parametrize("touch_m", [0.5, 1.0, 2.0])
def test_a_straight_pass_touches_as_rayleigh_has_it(touch_m):
    """Aimed at the centre with an error of one metre on each axis, and too fast for the orbit to matter."""
    own = Telemetry(r_gcrf=Vec(7e6, 0.0, 0.0), v_gcrf=Vec(0.0, math.sqrt(MU_EARTH_M3_S2 / 7e6), 0.0))
    drifting = RelativeFilter.from_state(own, np.array([0, 20.0, 0, 0, -10.0, 0]), (1.0, 0.0), 0.0, 0.0)
    assert passive_risk(drifting, touch_m, 4.0).chance == pytest.approx(
        1 - math.exp(-(touch_m**2) / 2), abs=0.04
    )
