"""A throw of the net in MuJoCo.

Both engines have the same knots, masses, launch and judge. The rest is MuJoCo's own: its threads are limits on
tendons, its netting is a flex, and its solver finds the contact forces.
"""

import math

import numpy as np

from subsystems.capture.throw.contact import FreeBody
from subsystems.capture.throw.flight import FRAMES_A_DIAMETER, PACKED, SKIN, Thrown, launched
from subsystems.capture.throw.judge import Judge
from subsystems.capture.throw.mesh import RINGS, Mesh, NetDesign, hexagon
from twin.geometry.quaternions import Quat
from twin.geometry.solids import Solid, corner_m
from twin.geometry.vectors import norm, vec
from validation.check import Unavailable

_STEP_SHARE = 0.4
"""Of the skin: the most that the net or the target's rim moves in a step."""


def mujoco_throw(design: NetDesign, body: FreeBody) -> Thrown:
    try:
        import mujoco
    except ImportError:
        raise Unavailable("MuJoCo is not installed: pip install '.[peers]'") from None
    mujoco.set_mju_user_warning(lambda text: None)  # it warns that the flex has no stiffness of its own
    mesh = hexagon(RINGS)
    frame_s = design.diameter_m / design.speed_m_s / FRAMES_A_DIAMETER
    rim_m_s = norm(body.rotation.omega_body) * corner_m(Solid(body.half_m, body.is_cylinder))
    steps = math.ceil(frame_s * max(design.speed_m_s, rim_m_s / 2) / (_STEP_SHARE * SKIN * design.diameter_m))
    model = mujoco.MjModel.from_xml_string(_model(design, mesh, body, frame_s / steps))
    data = mujoco.MjData(model)
    knots = launched(design, mesh)
    data.qvel[:6] = [*body.velocity_m_s, *body.rotation.omega_body]
    data.qvel[6:] = knots.velocities_m_s.ravel()
    judge = Judge(design, mesh)
    body = body.copy()
    whole = np.ones(len(mesh.threads), bool)
    touched_s = math.inf
    while True:
        w, x, y, z = data.qpos[3:7].tolist()
        body.position_m = vec(data.qpos[:3])
        body.rotation.attitude = Quat(x, y, z, w)
        places_m = knots.positions_m + data.qpos[7:].reshape(-1, 3)
        if ending := judge.watch(data.time, places_m, body, whole, touched_s):
            return Thrown(ending, judge, body, touched_s < math.inf)
        for _ in range(steps):
            _drag_line(design, data)
            if data.time > touched_s:
                _wind(design, model, data, len(mesh.rim), int(mujoco.mjtConstraint.mjCNSTR_LIMIT_TENDON))
            mujoco.mj_step(model, data)
            if data.ncon:
                touched_s = min(touched_s, data.time)


def _drag_line(design: NetDesign, data) -> None:
    line = data.qpos[7:10]
    leaving = line @ data.qvel[6:9] > 0
    data.qfrc_applied[6:9] = -design.line_drag_n * line / math.sqrt(line @ line) if leaving else 0.0


def _wind(design: NetDesign, model, data, count: int, tendon_limit: int) -> None:
    thread_m = design.diameter_m / 2 / RINGS
    taut = (data.efc_type == tendon_limit) & (data.efc_id < count)
    tensions_n = np.bincount(data.efc_id[taut], data.efc_force[taut], count)
    taken_m = thread_m / design.closing_s * model.opt.timestep * (tensions_n < design.winch_n)
    model.tendon_range[:count, 1] = np.maximum(model.tendon_range[:count, 1] - taken_m, PACKED * thread_m)


def _model(design: NetDesign, mesh: Mesh, body: FreeBody, step_s: float) -> str:
    def words(values) -> str:
        return " ".join(map(str, np.ravel(values).tolist()))

    knots = launched(design, mesh)
    skin_m = SKIN * design.diameter_m
    core_m = np.maximum(np.array(body.half_m) - skin_m, skin_m / 20)
    shape = (
        f'type="cylinder" size="{words(core_m[1::-1])}" zaxis="1 0 0"'
        if body.is_cylinder
        else f'type="box" size="{words(core_m)}"'
    )
    slides = "".join(f'<joint type="slide" axis="{words(axis)}"/>' for axis in np.eye(3))
    bodies = "".join(
        f'<body name="k{n}" pos="{words(place)}">{slides}<site name="k{n}"/>'
        f'<inertial pos="0 0 0" mass="{1 / mobility}" diaginertia="1e-9 1e-9 1e-9"/></body>'
        for n, (place, mobility) in enumerate(zip(knots.positions_m, knots.mobilities, strict=True))
    )
    tendons = "".join(
        f'<spatial limited="true" range="0 {design.diameter_m / 2 / RINGS}" solreflimit="{2 * step_s} 1">'
        f'<site site="k{first}"/><site site="k{second}"/></spatial>'
        for first, second in mesh.threads
    )
    contact = f'friction="{design.friction} 0 0" solref="{2 * step_s} 1" solimp="0.99 0.999 0.001"'
    x, y, z, w = body.rotation.attitude
    return f"""<mujoco>
      <size memory="64M"/>
      <option timestep="{step_s}" gravity="0 0 0" integrator="implicitfast" jacobian="sparse"/>
      <worldbody>
        <body pos="{words(body.position_m)}" quat="{w} {x} {y} {z}"><freejoint/><geom {shape} {contact}/>
          <inertial pos="0 0 0" mass="{body.mass_kg}" diaginertia="{words(np.diag(body.rotation.inertia_kg_m2))}"/>
        </body>{bodies}
      </worldbody>
      <deformable>
        <flex name="net" dim="2" radius="{skin_m}" element="{words(mesh.cells)}"
              body="{" ".join(f"k{n}" for n in range(len(mesh.flat)))}" vertex="{words(0 * mesh.flat)}">
          <contact selfcollide="none" {contact}/>
        </flex>
      </deformable>
      <tendon>{tendons}</tendon>
    </mujoco>"""
