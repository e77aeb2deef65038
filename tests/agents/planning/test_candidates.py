"""Which objects pass the filter, and what they are worth."""

import math
from dataclasses import replace

import numpy as np
import pytest

from agents.planning.objects import decay_rates_m_s
from agents.planning.values import risk_kg_per_year, values_of
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.catalog.formats.size_tables import with_sizes

FILTERS = {
    "names": (["cosmos 2251"], lambda o: np.strings.startswith(o.name, "COSMOS 2251")),
    "altitude_km": ([700, 750], lambda o: abs(o.orbits.semi_major_axis_m - EARTH_RADIUS_M - 725e3) <= 25e3),
    "inclination_deg": ([70, 80], lambda o: abs(np.degrees(o.orbits.inclination_rad) - 75) <= 5),
    "max_eccentricity": (0.002, lambda o: abs(o.orbits.eccentricity) <= 0.002 + 1e-12),
    "max_age_days": (1, lambda o: abs(o.orbits.time_s) <= DAY_S),
    "min_size_m": (0.3, lambda o: o.size_m >= 0.3),
    "max_size_m": (0.1, lambda o: o.size_m <= 0.1),
    "min_mass_kg": (1, lambda o: o.mass_kg >= 1),
    "max_mass_kg": (0.1, lambda o: o.mass_kg <= 0.1),
    "targets": ([36601, 23535], lambda o: np.isin(o.id, [36601, 23535])),
}


@pytest.fixture(scope="module")
def passing(posed, catalog_2019, data):
    sized = with_sizes(catalog_2019, [data / "sizes" / "rcs-2017-04.csv"])
    return lambda **keys: (
        posed({f"phases.tracking.{key}": value for key, value in keys.items()}, sized).objects
    )


@pytest.mark.parametrize("key", FILTERS)
def test_a_filter_keeps_just_what_it_says(passing, key):
    everything, (setting, wanted) = passing(), FILTERS[key]
    kept = passing(**{key: setting})
    assert 0 < len(kept) < len(everything)
    assert set(kept.id) == set(everything.id[wanted(everything)])


def test_kinds_are_told_apart_and_sizes_say_where_they_are_from(passing):
    rockets = passing(kinds=["rocket body"], names=[], max_size_m=20, max_mass_kg=1e5)
    assert np.mean(np.strings.find(rockets.name, "R/B") >= 0) > 0.9
    fragments = passing()
    assert set(fragments.size_basis) == {"known", "estimated"}
    assert set(fragments.size_basis[fragments.id > 43000]) == {"estimated"}  # listed after the table was made


def test_the_decay_that_b_star_stands_for_is_sgp4s(catalog_2019):
    low = catalog_2019.select((catalog_2019.semi_major_axis_m < 7.3e6) & (catalog_2019.bstar > 1e-5))
    low = low.select(np.arange(0, len(low), 100))
    assert decay_rates_m_s(low) == pytest.approx([each.decay_rate_m_s for each in low], rel=0.005)


def test_risk_goes_with_the_mass_and_with_the_cross_section_of_both_bodies(posed):
    problem = posed({"plan.weights.base": 0})
    twins = problem.objects[[0, 0, 0]]
    twins = replace(twins, mass_kg=np.array([1.0, 3.0, 1.0]), area_m2=np.array([0.02, 0.02, 0.08]))
    light, heavy, wide = values_of(twins, problem, "risk")
    assert heavy == pytest.approx(3 * light) and light < wide < 1.5 * light
    assert 3e-6 < risk_kg_per_year(twins, problem.catalog)[0] < 3e-5


def test_hudnuts_value_counts_conjunctions_if_they_have_a_weight(posed):
    plain, weighed = posed({}), posed({"plan.weights.conjunctions": 1})
    added = values_of(weighed.objects, weighed, "hudnut") - values_of(plain.objects, plain, "hudnut")
    assert added.mean() == pytest.approx(1) and added.std() > 0.1


def test_hudnuts_value_has_a_base_a_certainty_and_an_angle(posed):
    def value(age_days, **weights):
        problem = posed({f"plan.weights.{name}": weight for name, weight in weights.items()})
        one = problem.objects[[0]]
        tilted = replace(
            one.orbits, time_s=np.array([-age_days * DAY_S]), raan_rad=np.array([problem.start.raan_rad])
        )
        tilted = replace(tilted, inclination_rad=np.array([problem.start.inclination_rad + 0.1]))
        return values_of(replace(one, orbits=tilted), problem, "hudnut").item()

    assert value(1, certainty=0, out_of_plane=0) == 2
    assert value(0, base=0, certainty=0, out_of_plane=3) == pytest.approx(0.3)
    assert value(1, out_of_plane=0) - value(2, out_of_plane=0) == pytest.approx(math.log(4))
