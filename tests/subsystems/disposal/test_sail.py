"""A craft under its sail, in the three fidelities and with its failures."""

import pytest

from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.shape import open_sail
from tests.support.bench import Bench
from twin.astro.constants import DAY_S, HOUR_S
from twin.dynamics.surfaces import in_flow
from twin.geometry.vectors import Vec, unit

LOW = {"insertion.altitude_km": 450, "insertion.tip_off_deg_s": 0, "fault_handling.enabled": False}


def under_sail(changes=None, membrane=1.0, extent=1.0):
    bench = Bench(LOW | (changes or {}))
    bench.state.sail.membrane, bench.state.sail.extent = membrane, extent
    open_sail(bench.state)
    return bench


def mean_area_m2(bench, fidelity, span_s):
    bench.fly(span_s / 2, fidelity=fidelity)
    bench.fly(span_s / 2, fidelity=fidelity)
    return bench.samples["drag_area_m2"][bench.samples["time_s"] > span_s / 2].mean()


@pytest.mark.parametrize("fidelity", list(Fidelity))
def test_with_a_damper_it_faces_the_flow_in_every_fidelity(fidelity):
    bench = under_sail({"craft.sail.damping_n_m_s": 5e-5})
    assert mean_area_m2(bench, fidelity, 12 * HOUR_S) == pytest.approx(3.03, abs=0.08)


def test_the_coarse_fidelities_swing_as_six_dof_flight_does():
    for seed in range(3):
        areas_m2 = [
            mean_area_m2(under_sail({"seed": seed}), each, 4 * HOUR_S)
            for each in (Fidelity.SIX_DOF, Fidelity.COWELL)
        ]
        assert areas_m2[1] == pytest.approx(areas_m2[0], rel=0.12)


def test_a_torn_sail_trails_edge_on_and_a_half_open_one_still_faces_the_flow():
    damped = {"craft.sail.damping_n_m_s": 5e-5}
    torn, partial = (
        mean_area_m2(under_sail(damped, **damage), Fidelity.AVERAGED, 2 * DAY_S)
        for damage in ({"membrane": 0.3}, {"extent": 0.3})
    )
    assert partial == pytest.approx(0.93, abs=0.06)
    assert torn < 0.55 * partial


def test_a_mast_stiffens_it():
    def stiffness_m3(mast_m):
        surfaces = under_sail({"craft.sail.mast_m": mast_m}).state.surfaces
        return in_flow(surfaces, unit(Vec(1.0, 0.01, 0.0))).turning.z

    assert stiffness_m3(1.0) > 3 * stiffness_m3(0.0) > 0
