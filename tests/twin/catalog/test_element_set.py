"""Element sets against published states and the sgp4 package."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sgp4.api import Satrec

from twin.astro.constants import DAY_S, EARTH_RADIUS_M, YEAR_S
from twin.astro.frames import teme_to_gcrf
from twin.catalog.element_set import Decayed
from twin.catalog.formats.reader import parse_element_set, read_catalog
from twin.geometry.vectors import norm, vec

# The first case of Vallado et al. 2006, "Revisiting Spacetrack Report #3".
LINES = (
    "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753",
    "2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667",
)
VANGUARD = parse_element_set("\n".join(LINES))


def orbit(rev_day, eccentricity, bstar):
    return replace(
        VANGUARD, mean_motion_rad_s=rev_day * math.tau / DAY_S, eccentricity=eccentricity, bstar=bstar
    )


def test_the_state_after_six_hours_is_the_published_one():
    instant_s = VANGUARD.epoch_s + 6 * 3600
    r_gcrf, v_gcrf = VANGUARD.state_gcrf(instant_s)
    to_gcrf = teme_to_gcrf(instant_s)
    assert norm(r_gcrf - to_gcrf @ vec([-7154031.20202, -3783176.82504, -3536194.12294])) < 1e-3
    assert norm(v_gcrf - to_gcrf @ vec([4741.887409, -4151.817765, -2093.935425])) < 1e-5


def test_many_states_are_the_single_ones():
    instants_s = VANGUARD.epoch_s + np.linspace(-DAY_S, DAY_S, 7)
    expected = np.array([VANGUARD.state_gcrf(instant_s) for instant_s in instants_s])
    assert np.stack(VANGUARD.states_gcrf(instants_s), axis=1) == pytest.approx(expected, abs=1e-3)


def test_the_mean_axis_and_its_rate_are_those_inside_sgp4():
    record = Satrec.twoline2rv(*LINES)
    assert VANGUARD.semi_major_axis_m == pytest.approx(record.a * 6378135, abs=1e-3)
    record.sgp4_tsince(1440)
    assert VANGUARD.decay_rate_m_s == pytest.approx((record.am - record.a) * 6378135 / DAY_S, rel=1e-4)
    assert VANGUARD.decay_rate_m_s < 0
    assert VANGUARD.ballistic_m2_kg == pytest.approx(12.741621 * 0.28098e-4)


def test_a_used_set_with_a_nine_digit_number_pickles():
    original = replace(VANGUARD, id=900_000_001)
    state = original.state_gcrf(1e7)
    copy = pickle.loads(pickle.dumps(original))
    assert copy == original
    assert copy.state_gcrf(1e7) == state


def test_a_decayed_object_stays_down_where_sgp4_flings_it_out():
    falling = replace(orbit(15.9, 0.0, 1e-3), inclination_rad=math.radians(98))
    late_s = falling.epoch_s + 5 * YEAR_S
    error, r_km, _ = falling._record.sgp4_tsince(5 * YEAR_S / 60)
    assert error == 0 and math.hypot(*r_km) > 1e6
    with pytest.raises(Decayed, match="object 5 has decayed") as caught:
        falling.state_gcrf(late_s)
    assert pickle.loads(pickle.dumps(caught.value)).instant_s == late_s
    with pytest.raises(Decayed):
        falling.states_gcrf(np.array([falling.epoch_s, late_s]))


def radii_m(element_set, elapsed_s):
    """NaN where the object is down."""
    for seconds in elapsed_s:
        try:
            yield norm(element_set.state_gcrf(element_set.epoch_s + seconds)[0])
        except Decayed:
            yield math.nan


@given(st.floats(14, 16.2), st.floats(0, 0.02), st.floats(-0.01, 0.1), st.sampled_from([1, -1]))
def test_states_are_sound_until_the_object_is_down_for_good(rev_day, eccentricity, bstar, direction):
    elapsed_s = direction * np.geomspace(60, 100 * YEAR_S, 150)
    radius_m = np.array(list(radii_m(orbit(rev_day, eccentricity, bstar), elapsed_s)))
    down = np.isnan(radius_m)
    assert (down == np.logical_or.accumulate(down)).all()
    assert ((radius_m[~down] > EARTH_RADIUS_M - 10) & (radius_m[~down] < 2 * EARTH_RADIUS_M)).all()


def test_real_objects_do_not_flicker_as_they_go_down(data):
    for element_set in read_catalog([data / "reentries/element-sets.3le"]).select(np.arange(0, 119, 4)):
        coarse_s = np.geomspace(DAY_S, 200 * YEAR_S, 200)
        first = np.isnan(list(radii_m(element_set, coarse_s))).argmax()
        down = np.isnan(list(radii_m(element_set, np.linspace(coarse_s[first - 1], coarse_s[first], 500))))
        assert down[-1] and not down[0]
        assert (down == np.logical_or.accumulate(down)).all()
