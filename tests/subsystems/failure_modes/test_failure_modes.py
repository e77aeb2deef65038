"""Each failure mode has its physical effect. Every test sets a faulty craft beside a healthy one."""

import contextlib
import math
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from agents.procedures.pointing import wheel_torque
from subsystems.interface.bus import MissionOver
from subsystems.interface.segment import Above, Fidelity
from subsystems.interface.telemetry import CLOSED, EMPTY, FLYING, STOWED
from subsystems.spacecraft.inventory import MODES
from subsystems.spacecraft.state import Cargo
from tests.subsystems.failure_modes.craft_effects import reading_of
from tests.support.bench import Bench, scene
from twin.astro.constants import DAY_S
from twin.geometry.quaternions import rotate, turn_between, unrotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, ZERO, Vec, unit

BUILT_IN = sorted(MODES)
EFFECTS = {}
"""For each mode, what to measure, and what the faulty figure must be given the healthy one."""
for file in sorted(Path(__file__).parent.glob("*_effects.py")):
    EFFECTS |= import_module(f"tests.subsystems.failure_modes.{file.stem}").EFFECTS


def shown_by(measure, expected):
    EFFECTS.update({mode: (measure, holds) for mode, holds in expected.items()})


def near(share, tolerance=0.05):
    return lambda faulty, healthy: faulty == pytest.approx(share * healthy, abs=tolerance * abs(healthy))


def more_by(amount, tolerance=0.1):
    return lambda faulty, healthy: faulty - healthy == pytest.approx(amount, rel=tolerance)


def at(time_s, fault):
    return [f"{fault}@+{time_s}"] if fault else []


def ready(fault, changes=None):
    """Steady in sunlight, with the fault just begun."""
    bench = Bench(changes, at(300, fault)).settled()
    bench.fly(0.2)
    return bench


def charging_w(fault):
    bench = ready(fault)
    before_j = bench.state.power.stored_j
    bench.fly(20)
    return (bench.state.power.stored_j - before_j) / 20


def full_battery_j(fault):
    bench = ready(fault)
    bench.fly(DAY_S, Above("charge", 1), fidelity=Fidelity.COWELL)
    return bench.state.power.stored_j


def area_after_release_m2(fault):
    bench = Bench(faults=at(0, fault))
    bench.bus.release_wings()
    bench.fly(60)
    return bench.state.surfaces.mean_area_m2


shown_by(
    lambda fault: ready(fault).state.power.generation_w,
    {"panel.string_lost": near(8 / 9, 0.01), "panel.lost": near(2 / 3, 0.01)},
)
shown_by(lambda fault: ready(fault).state.power.load_w, {"bus.short": more_by(6)})
shown_by(charging_w, {"battery.short": more_by(-4 * 0.95)})
shown_by(full_battery_j, {"battery.fade": near(0.3, 0.001)})
shown_by(area_after_release_m2, {"panel.stuck": more_by(-0.03)})


def pulse(fault, on_main, direction_body=X_AXIS):
    """The change in velocity, in body axes, from the start of a burn."""
    bench, coasting = (
        ready(fault, {"craft.propulsion.thrust_error": 0, "craft.propulsion.pulse_scatter": 0}),
        ready(None),
    )
    attitude = bench.state.rotation.attitude
    bench.bus.start_burn(rotate(attitude, direction_body) * 5.0, on_main)
    for each in bench, coasting:
        each.fly(0.2 if on_main else 1.0)
    return unrotate(attitude, bench.state.body.v_gcrf - coasting.state.body.v_gcrf)


def skew_deg(push):
    return math.degrees(push.y / push.x)


def propellant_after_a_day_kg(fault):
    bench = ready(fault)
    bench.fly(DAY_S, fidelity=Fidelity.AVERAGED)
    return bench.state.propulsion.propellant_kg


def ion_push(fault):
    bench = ready(fault, {"craft.ion_thruster.fitted": True})
    bench.bus.start_ion_thruster()
    bench.fly(100)
    return bench.state.propulsion.delta_v_m_s


shown_by(
    lambda fault: pulse(fault, True).x,
    {
        "thruster.stuck_open": more_by(0.97 * 2.79 * 0.2 / 4),
        "thruster.stuck_shut": near(0.75),
        "thruster.weak": near(0.9),
        "latch_valve.stuck_shut": near(0, 1e-3),
    },
)
shown_by(lambda fault: skew_deg(pulse(fault, True)), {"thruster.misaligned": more_by(2 / 4)})
shown_by(
    lambda fault: pulse(fault, False).x,
    {"translation_thruster.stuck_shut": near(0, 1e-3), "translation_thruster.weak": near(0.6)},
)
shown_by(lambda fault: pulse(fault, False, Y_AXIS).x, {"translation_thruster.stuck_open": more_by(0.055 / 4)})
shown_by(lambda fault: skew_deg(pulse(fault, False)), {"translation_thruster.misaligned": more_by(2)})
shown_by(propellant_after_a_day_kg, {"tank.leak": more_by(-0.02, 0.001)})
shown_by(ion_push, {"ion_thruster.dead": near(0, 1e-9), "ion_thruster.weak": near(0.5, 1e-3)})


def wheel_after(fault, start_n_m_s, torque_n_m):
    bench = ready(fault, {"craft.adcs.wheels.axes": np.eye(3)})
    bench.state.wheels.units[0].momentum_n_m_s = start_n_m_s
    bench.bus.point(wheel_torque(X_AXIS * -torque_n_m))
    bench.fly(2)
    return bench.state.wheels.units[0].momentum_n_m_s


def coil_current(fault):
    bench = ready(fault)
    bench.state.wheels.units[1].momentum_n_m_s = bench.state.wheels.units[2].momentum_n_m_s = 0.005
    bench.fly(1)
    return abs(bench.state.torquers.coils[0].current)


shown_by(
    lambda fault: wheel_after(fault, 0.0, 1e-3),
    {"wheel.friction": near(0.7, 1e-6), "wheel.motor_dead": near(0, 1e-6)},
)
shown_by(lambda fault: wheel_after(fault, 0.005, 0.0), {"wheel.stuck": near(0, 1e-6)})
shown_by(coil_current, {"torquer.dead": near(0, 1e-9)})


def in_body(state, vector_gcrf):
    return unrotate(state.rotation.attitude, vector_gcrf)


ERRORS = {
    "gyro": lambda s, out: out.value - s.rotation.omega_body,
    "magnetometer": lambda s, out: out.value - in_body(s, s.ambient.field_gcrf),
    "sun_sensor": lambda s, out: out.value - in_body(s, s.ambient.to_sun_gcrf),
    "star_tracker": lambda s, out: turn_between(s.rotation.attitude, out.attitude),
    "gnss": lambda s, out: out.r_gcrf - s.body.r_gcrf,
    "camera": lambda s, out: out.direction_body - in_body(s, unit(s.target.body.r_gcrf - s.body.r_gcrf)),
    "range_finder": lambda s, out: X_AXIS * (out.range_m - math.dist(s.target.body.r_gcrf, s.body.r_gcrf)),
}
BIASES = {
    "gyro": math.radians(0.5),
    "magnetometer": 1e-5,
    "sun_sensor": math.radians(15) * 0.77 / 1.17,  # the part across the Sun line, once it is a unit again
    "star_tracker": math.radians(3),
    "gnss": 5e3,
    "camera": math.radians(3) * 0.88 / 1.025,
    "range_finder": 5.0,
}


@cache
def readings(sensor, fault):
    """Forty seconds of output and of error, with the craft held still and a target 200 m ahead."""
    bench = Bench(faults=at(302.1, fault)).settled()
    bench.stage(X_AXIS * 200.0)
    bench.bus.switch_payload(True)
    bench.bus.point(wheel_torque(ZERO))
    bench.fly(3)
    outputs, errors = [], []
    for _ in range(40):
        bench.state.rotation.omega_body = ZERO
        bench.fly(1)
        out = reading_of(bench.state.computer.readings, sensor)
        outputs.append(bytes(out)[out.offsets["stamp"] + 8 :] if out.valid else None)
        errors.append(ERRORS[sensor](bench.state, out))
    return outputs, np.array(errors)


def show_sensor(sensor):
    def show(mode, figure, holds):
        shown_by(lambda fault: figure(*readings(sensor, fault)), {f"{sensor}.{mode}": holds})

    show("dead", lambda outputs, _: sum(map(bool, outputs)), lambda *counts: counts == (0, 40))
    show("frozen", lambda outputs, _: len(set(outputs) - {None}), lambda *counts: counts == (1, 40))
    show(
        "biased",
        lambda _, errors: errors.mean(axis=0),
        lambda *means: abs(math.dist(*means) / BIASES[sensor] - 1) < 0.05,
    )
    show("noisy", lambda _, errors: np.linalg.norm(errors.std(axis=0)), near(100, 30))
    show(
        "false_target",
        lambda _, errors: np.linalg.norm(errors, axis=1).mean(),
        lambda bad, good: bad > 20 * good,
    )


for name in ERRORS:
    show_sensor(name)


def seconds_until_the_agent_wakes(fault):
    bench = Bench({"mission.max_years": 0.01}, at(300.5, fault)).settled()
    with contextlib.suppress(MissionOver):
        bench.fly(1)
    return bench.state.time_s - 300


def contact_s(fault):
    bench = ready(fault)
    bench.fly(2 * DAY_S, fidelity=Fidelity.COWELL)
    return bench.state.radio.contact_s


def set_age_days(fault):
    mission = ready(fault).mission
    mission.surveillance.task([900000001])
    mission.world.clock.process(mission.surveillance.run())
    mission.vehicle.heard_s = lambda: mission.world.clock.now
    mission.world.clock.run(until=5.5 * DAY_S)
    return 5.5 - (mission.surveillance.latest(900000001).element_set.epoch_s - mission.setup.epoch_s) / DAY_S


shown_by(
    seconds_until_the_agent_wakes,
    {
        "computer.reset": more_by(60, 0.03),
        "computer.latch_up": more_by(600, 0.01),
        "computer.dead": lambda faulty, _: faulty > 3 * DAY_S,
    },
)
shown_by(contact_s, dict.fromkeys(["radio.dead", "radio.weak", "ground.outage"], near(0, 0.02)))
shown_by(contact_s, {"station.outage": near(0.3, 0.15)})
shown_by(set_age_days, {"surveillance.outage": lambda faulty, healthy: healthy < 2 < 4 < faulty})


def shot(fault):
    """The net's stage before and after the command to fire, and the line still out after some reeling."""
    bench = scene(Vec(8.0, 0.0, 0.0), faults=at(0, fault))
    bench.fly(1)
    early = bench.state.net.stage
    bench.bus.fire_net()
    bench.fly(30)
    stage = bench.state.net.stage
    bench.bus.start_reel()
    bench.fly(200)
    return early, stage, bench.state.net.paid_out_m


def sail_area_m2(fault, released=True):
    bench = ready(fault)
    if released:
        bench.bus.release_sail()
    bench.fly(100)
    return 2 * (bench.state.surfaces.mean_area_m2 - ready(None).state.surfaces.mean_area_m2)


def tethered_loss_m(fault):
    """In a day on the equator, with no air."""
    changes = {"environment.drag": False, "insertion.inclination_deg": 0, "mission.max_years": 1 / 365.25}
    bench = ready(fault, changes | {"craft.tether.fitted": True})
    bench.state.cargo = Cargo(present=True, id=1, mass_kg=1.0, area_m2=0.01, centre_body=X_AXIS)
    bench.bus.release_cargo()
    fall = bench.mission.world.falls[1]
    return (fall.perigee_m[0] + fall.apogee_m[0] - fall.perigee_m[-1] - fall.apogee_m[-1]) / 2


def area_of_dead_craft_m2(fault):
    bench = Bench(
        {"fault_handling.dead_man_days": 0.1, "mission.max_years": 0.001}, ["computer.dead@+0", *at(0, fault)]
    )
    with contextlib.suppress(MissionOver):
        bench.fly(1)
    return bench.state.sail.opened


shown_by(
    shot,
    {
        "net.no_fire": lambda faulty, healthy: (faulty[1], healthy[1]) == (STOWED, CLOSED),
        "net.early_fire": lambda faulty, healthy: (faulty[0], healthy[0]) == (FLYING, STOWED),
        "net.tear": lambda faulty, healthy: (faulty[1], healthy[1]) == (EMPTY, CLOSED),
        "net.reel_jam": lambda faulty, healthy: faulty[2] - healthy[2] == pytest.approx(200 * 0.03),
    },
)
shown_by(
    sail_area_m2,
    {"sail.no_deploy": near(0, 1e-9), "sail.partial": near(0.3, 1e-9), "sail.torn": near(0.2, 1e-9)},
)
shown_by(
    lambda fault: sail_area_m2(fault, released=False),
    dict.fromkeys(["sail.early", "dead_man.early"], more_by(3.0, 1e-9)),
)
shown_by(area_of_dead_craft_m2, {"dead_man.dead": near(0, 1e-9)})
shown_by(
    tethered_loss_m, dict.fromkeys(["tether.no_deploy", "tether.no_current", "tether.cut"], near(0, 0.01))
)


def test_there_are_at_least_35_modes():
    assert len(BUILT_IN) >= 35


@pytest.mark.parametrize("mode", BUILT_IN)
def test_a_mode_has_its_effect(mode):
    measure, holds = EFFECTS[mode]
    faulty, healthy = measure(mode), measure(None)
    assert holds(faulty, healthy), f"{faulty} against a healthy {healthy}"
    assert not holds(healthy, healthy), "the check must be able to fail"


@pytest.mark.parametrize("fidelity", [Fidelity.COWELL, Fidelity.AVERAGED])
@pytest.mark.parametrize(
    "mode", ["wheel.stuck", "gyro.dead", "star_tracker.false_target", "magnetometer.dead"]
)
def test_a_craft_that_cannot_point_gets_no_ideal_pointing_in_a_coarse_fidelity(mode, fidelity):
    changes = {"adcs.wheels.axes": np.eye(3), "adcs.stray_dipole_a_m2": 0.02, "power.loads_w.adcs": 1}
    generated_j = []
    for fault in mode, None:
        bench = ready(fault, {f"craft.{key}": value for key, value in changes.items()})
        bench.fly(5 * DAY_S, fidelity=fidelity)
        before_j = bench.state.power.accounts.generated
        bench.fly(DAY_S, fidelity=fidelity)
        generated_j.append(bench.state.power.accounts.generated - before_j)
    assert generated_j[0] == pytest.approx(generated_j[1] * (39 / 4) / 21, rel=0.05), (
        "a quarter of each panel"
    )
