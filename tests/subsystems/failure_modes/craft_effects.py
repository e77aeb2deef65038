"""The effects of the failure modes of the heater, the hinges, the radar, the relay and the coarse sensors."""

import math
from functools import cache

import numpy as np
import pytest

from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.inventory import DIRECTION_SENSORS
from subsystems.thermal.nodes import BATTERY_NODE, CORE_NODE
from tests.support.bench import Bench
from tests.support.cube import NO_PAYLOADS, Cube, falling
from twin.astro.constants import DAY_S
from twin.geometry.quaternions import unrotate
from twin.geometry.vectors import angle_between


def reading_of(readings, sensor):
    directions = [each.name for each in DIRECTION_SENSORS]
    return (
        readings.directions[directions.index(sensor)] if sensor in directions else getattr(readings, sensor)
    )


def at(time_s, fault):
    return [f"{fault}@+{time_s}"] if fault else []


@cache
def cold_craft(fault):
    """The nodes of a craft whose battery needs its heater all the time."""
    bench = Bench(
        {"craft.thermal": {"absorptivity": 0.5, "emissivity": 0.9, "heater_w": 8}}, at(0, fault)
    ).settled()
    bench.fly(DAY_S, fidelity=Fidelity.COWELL)
    return bench.state.thermal.nodes


@cache
def angle_deg(fault):
    cube = Cube(NO_PAYLOADS, at(0, fault))
    cube.bus.turn_panels(math.pi / 2)
    cube.fly(101)
    return math.degrees(cube.state.hinges.units[0].angle_rad)


@cache
def best_snr(fault):
    cube = Cube(
        {"craft.radar.direct_path_rejection_db": 100, "craft.radar.corridor_km": 200}, at(0, fault)
    ).settled()
    cube.bus.switch_payload(True)
    cube.fly(12_000)
    return cube.payloads["radar"].best_snr


@cache
def fall(fault):
    return falling(faults=at(0, fault))


def sensor_effects(name, bench, truth_gcrf):
    @cache
    def readings(fault):
        """The share of them that are valid, how many differ, and their mean error in degrees."""
        table = {"fitted": True, "noise_deg": 0.1, "error": "cone", "alignment_deg": 0}
        cube = bench(
            {f"craft.sensors.{name}": table, "craft.adcs.estimator": "kalman"}, at(302, fault)
        ).settled()
        cube.fly(3)
        state, rows = cube.state, []
        for _ in range(20):
            cube.fly(1)
            reading = reading_of(state.computer.readings, name)
            error = angle_between(reading.value, unrotate(state.rotation.attitude, truth_gcrf(state)))
            rows.append((reading.valid, reading.value.x, math.degrees(error)))
        valid, values, errors = np.transpose(rows)
        return valid.mean(), len(set(values)), errors.mean()

    return {
        f"{name}.dead": (readings, lambda faulty, healthy: faulty[0] == 0 < healthy[0]),
        f"{name}.frozen": (readings, lambda faulty, healthy: faulty[1] == 1 < healthy[1]),
        f"{name}.biased": (readings, lambda faulty, healthy: faulty[2] > healthy[2] + 5),
        f"{name}.noisy": (
            readings,
            lambda faulty, healthy: faulty[2] == pytest.approx(100 * healthy[2], rel=0.2),
        ),
    }


def battery_k(fault):
    return cold_craft(fault)[BATTERY_NODE].temperature_k


EFFECTS = {
    "heater.dead": (battery_k, lambda faulty, healthy: faulty < healthy - 15),
    "heater.stuck_on": (battery_k, lambda faulty, healthy: faulty > healthy + 10),
    "thermostat.biased": (battery_k, lambda faulty, healthy: healthy - 20.1 < faulty < healthy - 15),
    "coating.degraded": (
        lambda fault: cold_craft(fault)[CORE_NODE].temperature_k,
        lambda faulty, healthy: faulty > healthy + 30,
    ),
    "hinge.jammed": (angle_deg, lambda faulty, healthy: faulty == 0 < healthy),
    "hinge.slow": (angle_deg, lambda faulty, _: faulty == pytest.approx(3.0, abs=0.1)),
    "hinge.weak": (
        lambda fault: fall(fault).events("panel_lost")[0].details["altitude_km"],
        lambda faulty, healthy: faulty > healthy + 10,
    ),
    "radar.dead": (best_snr, lambda faulty, healthy: faulty == 0 < healthy),
    "radar.noisy": (best_snr, lambda faulty, healthy: faulty == pytest.approx(healthy / 100, rel=0.01)),
    "relay.dead": (
        lambda fault: fall(fault).payloads["relay"].sent_bit,
        lambda faulty, healthy: faulty == 0 < healthy,
    ),
    "relay.camera_dead": (
        lambda fault: fall(fault).payloads["relay"].returned(),
        lambda faulty, healthy: faulty[0] > 100 and faulty[1] == 0 < healthy[1],
    ),
    **sensor_effects("nadir_sensor", Cube, lambda state: -state.body.r_gcrf),
    **sensor_effects("coarse_sun_sensor", Bench, lambda state: state.ambient.to_sun_gcrf),
}
