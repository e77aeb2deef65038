"""The housekeeping is measured, and the monitors see a fault at every fidelity."""

import numpy as np
import pytest

from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.inventory import MONITORS
from tests.support.bench import Bench
from twin.astro.constants import DAY_S

SEEN_BY = {
    "gyro.biased": "gyro_error",
    "gyro.frozen": "gyro_stale",
    "magnetometer.biased": "magnetometer_error",
    "sun_sensor.dead": "sun_sensor_stale",
    "star_tracker.noisy": "star_tracker_error",
    "wheel.friction": "wheel",
    "torquer.dead": "torquer",
    "panel.lost": "generation",
    "bus.short": "excess_load",
    "battery.short": "battery",
    "heater.stuck_on": "heater",
}
WATCHED = {monitor.condition: name for name, monitor in MONITORS.items() if name in SEEN_BY.values()}


@pytest.fixture(scope="module")
def settled():
    state = Bench().settled().state
    state.wheels.units[0].momentum_n_m_s = 0.002
    return bytes(state)


def first_alarm(settled, fidelity, fault):
    """The simulator's own orbit of 6-DOF flight after a fault is left out."""
    bench = Bench(faults=[f"{fault}@+0"] if fault else [])
    bench.mission.vehicle.resolve_finely = lambda: None
    bench.state.restore(settled)
    bench.bus.guard(list(WATCHED))
    return WATCHED.get(
        bench.fly(12 * DAY_S if fidelity == Fidelity.AVERAGED else 12e3, fidelity=fidelity).alarm
    )


@pytest.mark.parametrize("fidelity", Fidelity, ids=lambda each: each.name)
def test_each_fault_trips_its_own_monitor_and_a_sound_craft_none(settled, fidelity):
    expected = SEEN_BY | {None: None}
    assert {fault: first_alarm(settled, fidelity, fault) for fault in expected} == expected


def test_a_meter_has_steps_noise_and_a_gain_error():
    bench = Bench({"craft.housekeeping.bits": 8, "craft.as_built.sigmas.meter_gains": 4}).settled()
    read_w, true_w = [], []
    for _ in range(300):
        bench.fly(1)
        read_w.append(bench.bus.telemetry.generation_w)
        true_w.append(bench.state.power.generation_w)
    step_w = 1.25 * 39 / 256
    steps = np.array(read_w) / step_w
    assert np.allclose(steps, steps.round())
    assert np.std(np.subtract(read_w, true_w)) == pytest.approx(step_w, rel=0.2)
    gain = np.mean(read_w) / np.mean(true_w)
    assert gain == pytest.approx(bench.state.meters.generation.gain, abs=0.002)
    assert abs(gain - 1) > 0.005
