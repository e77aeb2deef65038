"""A fitted set gives back the state that it was fitted to."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.astro.constants import DAY_S, MU_EARTH_M3_S2
from twin.catalog.element_set import Decayed, ElementSet
from twin.catalog.fit import fit_element_set
from twin.catalog.formats.reader import read_catalog
from twin.core.errors import InputError
from twin.geometry.vectors import Vec, norm

LIKE = ElementSet(900_000_001, "FRAGMENT", "1999-025X", 8e8, 1.03e-3, 0.01, 1.72, 1.0, 2.0, 3.0, 1e-3)
ANGLES = st.floats(0, math.tau)


def misses(instant_s, r_gcrf, v_gcrf):
    r_fitted, v_fitted = fit_element_set(LIKE, instant_s, r_gcrf, v_gcrf, -1e-6).state_gcrf(instant_s)
    return norm(r_fitted - r_gcrf), norm(v_fitted - v_gcrf)


def test_a_refitted_set_is_the_same_object_on_the_same_path():
    instant_s = LIKE.epoch_s + DAY_S
    fitted = fit_element_set(LIKE, instant_s, *LIKE.state_gcrf(instant_s), LIKE.decay_rate_m_s)
    assert (fitted.id, fitted.name, fitted.designator) == (LIKE.id, LIKE.name, LIKE.designator)
    assert fitted.epoch_s == instant_s
    assert fitted.decay_rate_m_s == pytest.approx(LIKE.decay_rate_m_s, rel=1e-12)
    assert fitted.bstar == pytest.approx(LIKE.bstar, rel=1e-2)
    assert norm(fitted.state_gcrf(instant_s + DAY_S)[0] - LIKE.state_gcrf(instant_s + DAY_S)[0]) < 20


@given(
    st.floats(2e-6, 0.08),
    st.floats(0, math.pi) | st.sampled_from([0, math.pi, math.pi - 2e-6, math.pi - 1e-5]),
    ANGLES,
    ANGLES,
    ANGLES,
)
def test_any_low_orbit_is_met_within_a_metre(eccentricity, inclination_rad, raan, perigee, anomaly):
    source = ElementSet(1, "", "", 8e8, 1.03e-3, eccentricity, inclination_rad, raan, perigee, anomaly, 0.0)
    miss_m, miss_m_s = misses(8e8, *source.state_gcrf(8e8))
    assert miss_m < 1 and miss_m_s < 1e-3


@pytest.mark.parametrize("radius_m", [6.6e6, 7.2e6, 42.164e6])
@pytest.mark.parametrize("heading", [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0)], ids=["east", "west", "north"])
def test_exactly_circular_orbits(radius_m, heading):
    v_gcrf = Vec(0.0, *heading) * math.sqrt(MU_EARTH_M3_S2 / radius_m)
    miss_m, miss_m_s = misses(8e8, Vec(radius_m, 0.0, 0.0), v_gcrf)
    assert miss_m < 1 and miss_m_s < 1e-3


def test_real_orbits_of_every_kind(data):
    catalog = read_catalog([data / "catalogs/catalog-2025-03.3le.gz"])
    for source in catalog.select(np.arange(0, len(catalog), 40)):
        assert misses(source.epoch_s + 600, *source.state_gcrf(source.epoch_s + 600))[0] < 1, source


def test_states_that_are_no_orbit():
    with pytest.raises(Decayed):
        fit_element_set(LIKE, 8e8, Vec(6e6, 0.0, 0.0), Vec(0.0, 7500.0, 0.0), 0.0)
    with pytest.raises(InputError, match="no closed orbit"):
        fit_element_set(LIKE, 8e8, Vec(7e6, 0.0, 0.0), Vec(0.0, 12e3, 0.0), 0.0)
