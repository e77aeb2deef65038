"""One slew to the Hill frame, on three wheels at 10 Hz, in Basilisk and in netsail."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.loading.document import Document
from scenarios.loading.loader import load
from subsystems.adcs.estimator import restart
from subsystems.interface.pointing import NADIR, ORBIT_NORMAL, POINT, Aim, Pointing
from subsystems.interface.segment import Fidelity, Segment
from twin.astro.constants import MU_EARTH_M3_S2
from twin.geometry.quaternions import from_rotation_vector
from twin.geometry.vectors import X_AXIS, Z_AXIS, ZERO, Vec, diagonal
from validation.check import Unavailable

RATE_HZ = 10
INERTIA_KG_M2 = (0.012, 0.042, 0.046)
STIFFNESS_N_M, DAMPING_N_M_S = 0.002, 0.008
"""On the modified Rodrigues parameters, and on the rate."""
R_M, V_M_S = (7.0e6, 0.0, 0.0), (0.0, 5336.0, 5336.0)
START_TURN = Vec(-0.9, 1.1, 0.6)

_PERFECT = {
    "gyro": {"rate_hz": RATE_HZ, "noise_deg_sqrt_h": 1e-6, "bias_deg_h": 0, "bias_walk_deg_h_sqrt_h": 0},
    "star_tracker": {
        "rate_hz": RATE_HZ,
        "noise_arcsec": 1e-3,
        "roll_noise_arcsec": 1e-3,
        "max_rate_deg_s": 90,
        "sun_exclusion_deg": 1,
    },
    "gnss": {"noise_m": 1e-6, "noise_m_s": 1e-6},
    "magnetometer": {"fitted": False},
}


def netsail_craft(like_for_like: bool) -> Mission:
    """A craft ready to slew. Unless like for like, it keeps its errors, disturbances and monitors."""
    craft = {
        "inertia_kg_m2": list(INERTIA_KG_M2),
        "adcs": {"control_rate_hz": RATE_HZ},
        "power": {"battery_wh": 200},
    }
    tables = {
        "format": 1,
        "insertion": {"position_km": [x / 1e3 for x in R_M], "velocity_km_s": [v / 1e3 for v in V_M_S]},
        "craft": craft | ({"sensors": _PERFECT, "as_built": {"scale": 0}} if like_for_like else {}),
        "environment": {"zonal_degree": 0, "disturbance_torques": False} if like_for_like else {},
    }
    mission = build(load(Document("slew", Path(), tables)))
    state, craft_agent = mission.vehicle.state, mission.craft
    state.rotation.attitude, state.rotation.omega_body = from_rotation_vector(START_TURN), ZERO
    controller, estimator = state.computer.controller, state.computer.estimator
    controller.stiffness = diagonal(1.0, 1.0, 1.0) * (STIFFNESS_N_M / 4)
    controller.damping, controller.largest_error_rad = diagonal(1.0, 1.0, 1.0) * DAMPING_N_M_S, 4.0
    if like_for_like:
        state.torquers.stray_a_m2 = ZERO
        restart(estimator, state.rotation.attitude, 1e-6)
        state.computer.readings.gyro.valid = True
    else:
        craft_agent.fdir.enter(craft_agent, "tracking")
    hill = Aim(axis_body=-X_AXIS, at=NADIR), Aim(axis_body=Z_AXIS, at=ORBIT_NORMAL)
    craft_agent.point(Pointing(mode=POINT, first=hill[0], second=hill[1]))
    return mission


def fly_netsail(mission: Mission, span_s: float) -> np.ndarray:
    """The samples of a flight through the same call that an agent makes."""
    clock = mission.world.clock
    clock.run(until=clock.process(mission.vehicle.fly(Segment(Fidelity.SIX_DOF, span_s))))
    if mission.vehicle.state.time_s < span_s:
        raise RuntimeError("a monitor ended the slew early")
    return mission.vehicle.archive.table()


def basilisk_case(span_s: float, sample_s: float) -> Callable[[], np.ndarray]:
    """Returns a function that flies it, and gives the attitude at each sample as modified Rodrigues parameters."""
    try:
        from Basilisk.architecture import messaging
        from Basilisk.fswAlgorithms import attTrackingError, hillPoint, mrpFeedback, rwMotorTorque
        from Basilisk.simulation import gravityEffector, reactionWheelStateEffector, simpleNav, spacecraft
        from Basilisk.utilities import SimulationBaseClass, macros, simIncludeRW
    except ImportError as missing:
        raise Unavailable("Basilisk is not installed: run make validate") from missing

    body, earth = spacecraft.Spacecraft(), gravityEffector.GravBodyData()
    earth.planetName, earth.mu, earth.isCentralBody = "earth", MU_EARTH_M3_S2, True
    body.gravField.gravBodies = spacecraft.GravBodyVector([earth])
    hub, angle = body.hub, np.linalg.norm(START_TURN)
    hub.mHub, hub.IHubPntBc_B, hub.r_CN_NInit, hub.v_CN_NInit = (
        4.0,
        np.diag(INERTIA_KG_M2).tolist(),
        R_M,
        V_M_S,
    )
    hub.sigma_BNInit = (np.array(START_TURN) / angle * np.tan(angle / 4)).tolist()
    factory, wheels = simIncludeRW.rwFactory(), reactionWheelStateEffector.ReactionWheelStateEffector()
    for axis in np.eye(3).tolist():
        factory.create("custom", axis, Js=2.9e-5, u_max=0.003, useMinTorque=False)
    factory.addToSpacecraft("wheels", wheels, body)

    navigation, guidance, error = (
        simpleNav.SimpleNav(),
        hillPoint.hillPoint(),
        attTrackingError.attTrackingError(),
    )
    law, motors = mrpFeedback.mrpFeedback(), rwMotorTorque.rwMotorTorque()
    law.K, law.P, law.Ki, law.controlLawType = STIFFNESS_N_M, DAMPING_N_M_S, -1.0, 1
    motors.controlAxes_B = np.eye(3).ravel().tolist()
    vehicle = messaging.VehicleConfigMsgPayload(ISCPntB_B=np.diag(INERTIA_KG_M2).ravel().tolist())
    constants = messaging.VehicleConfigMsg().write(vehicle), factory.getConfigMessage()
    for inlet, outlet in (
        (navigation.scStateInMsg, body.scStateOutMsg),
        (guidance.transNavInMsg, navigation.transOutMsg),
        (error.attRefInMsg, guidance.attRefOutMsg),
        (error.attNavInMsg, navigation.attOutMsg),
        (law.guidInMsg, error.attGuidOutMsg),
        (law.vehConfigInMsg, constants[0]),
        (law.rwParamsInMsg, constants[1]),
        (law.rwSpeedsInMsg, wheels.rwSpeedOutMsg),
        (motors.rwParamsInMsg, constants[1]),
        (motors.vehControlInMsg, law.cmdTorqueOutMsg),
        (wheels.rwMotorCmdInMsg, motors.rwMotorTorqueOutMsg),
    ):
        inlet.subscribeTo(outlet)

    simulation, log = (
        SimulationBaseClass.SimBaseClass(),
        body.scStateOutMsg.recorder(macros.sec2nano(sample_s)),
    )
    simulation.CreateNewProcess("process").addTask(
        simulation.CreateNewTask("task", macros.sec2nano(1 / RATE_HZ))
    )
    for model in wheels, body, navigation, guidance, error, law, motors, log:
        simulation.AddModelToTask("task", model)
    simulation.InitializeSimulation()
    simulation.ConfigureStopTime(macros.sec2nano(span_s))

    def fly(_kept_alive: object = (earth, factory, constants)) -> np.ndarray:
        simulation.ExecuteSimulation()
        return log.sigma_BN

    return fly
