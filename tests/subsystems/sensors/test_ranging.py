"""The laser's link equation, and the stereo camera."""

import math

import numpy as np
import pytest

import netsail
from subsystems.dynamics.sampling import view_of
from subsystems.sensors.camera import read_camera
from subsystems.sensors.common.readings import Bearing, RangeReading
from subsystems.sensors.range_finder import RangeFinderSettings, counts, read_range_finder
from tests.support.bench import Bench
from twin.geometry.quaternions import align
from twin.geometry.vectors import X_AXIS, Y_AXIS, Vec, cross, unit

EXACT = {"craft.as_built.scale": 0}


def looking(range_m, changes=None, down=False):
    """At 0.01 m² of albedo 0.1, with the Sun overhead."""
    bench = Bench(EXACT | (changes or {}))
    state = bench.state
    up = unit(state.body.r_gcrf)
    sight = -up if down else unit(cross(up, state.body.v_gcrf))
    state.rotation.attitude = align(X_AXIS, Y_AXIS, sight, state.body.v_gcrf)
    bench.stage(X_AXIS * range_m)
    state.target.area_m2, state.target.albedo, state.target.half_m = 0.01, 0.1, Vec(1e-3, 1e-3, 1e-3)
    state.ambient.to_sun_gcrf, state.ambient.sun_gcrf, state.ambient.sunlight = up, up * 1.5e11, 1.0
    return state, sight


def readings(state, read, sensor, kind, count=300):
    for tick in range(count):
        state.tick = 5 * tick
        read(sensor, view_of(state), out := kind())
        yield out


def share_echoed(range_m, changes=None, down=False):
    state, _ = looking(range_m, changes, down)
    return np.mean(
        [out.valid for out in readings(state, read_range_finder, state.range_finder, RangeReading)]
    )


def test_the_photons_of_an_echo_by_hand():
    state, sight = looking(1000.0, {"craft.sensors.range_finder": {"energy_mj": 100.0, "aperture_mm": 40.0}})
    sent = 0.1 / (6.626e-34 * 2.998e8 / 905e-9)
    on_target = sent * 0.01 / (math.pi * (1000 * math.radians(2)) ** 2)
    counted = 0.3 * on_target * 0.1 * 2 / (3 * math.pi) * math.pi * 0.02**2 / 1000**2
    assert counts(state.range_finder, view_of(state), sight)[0] == pytest.approx(counted, rel=2e-3)


def test_half_the_echoes_come_at_the_rated_reach():
    near, rated, far = (share_echoed(share * 1500) for share in (0.7, 1.0, 1.5))
    assert (near, rated, far) == pytest.approx((1.0, 0.5, 0.0), abs=0.1)


def test_the_sunlit_earth_drowns_a_far_echo():
    assert share_echoed(800.0, down=True) == 0
    assert share_echoed(800.0) == share_echoed(150.0, down=True) == 1


def test_the_reach_grows_with_the_energy_the_aperture_and_a_narrower_beam():
    base = RangeFinderSettings(energy_mj=10.0).rated_m
    better = ({"energy_mj": 160.0}, {"aperture_mm": 200.0}, {"field_of_view_deg": 1.0})
    assert [RangeFinderSettings(**{"energy_mj": 10.0} | each).rated_m for each in better] == pytest.approx(
        [2 * base] * 3, rel=1e-3
    )


@pytest.mark.parametrize("range_m", [5.0, 20.0])
def test_a_stereo_range_errs_as_its_square(range_m):
    state, _ = looking(range_m, {"craft.sensors.camera.stereo_baseline_m": 0.1})
    ranges_m = [out.range_m for out in readings(state, read_camera, state.camera, Bearing)]
    assert np.mean(ranges_m) == pytest.approx(range_m, rel=0.005)
    assert np.std(ranges_m) == pytest.approx(range_m**2 * 0.25 * math.radians(16) / 1024 / 0.1, rel=0.15)


def test_a_stereo_camera_brings_a_craft_in_without_a_range_finder():
    changes = {
        "start.phase": "rendezvous",
        "mission.phases": ["tracking", "rendezvous", "net_capture"],
        "craft.sensors.range_finder.fitted": False,
        "craft.power.battery_wh": 120,  # bearings alone make for a slow approach
    }
    assert "nothing measures the range" in netsail.run(overrides=changes).reason
    assert (
        len(netsail.run(overrides=changes | {"craft.sensors.camera.stereo_baseline_m": 0.09}).captures) == 1
    )
