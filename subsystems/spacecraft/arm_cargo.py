"""What the arm does with a body that it holds: making it fast, moving kits, and letting it go."""

from subsystems.interface.telemetry import PARKED
from subsystems.spacecraft.shape import merge, push_off_cargo, reshaping
from subsystems.spacecraft.state import Cargo, CraftState
from twin.geometry.quaternions import compose, conjugate, rotate, unrotate
from twin.geometry.vectors import X_AXIS, Y_AXIS, Z_AXIS, Mat, product, transposed
from twin.world.nearby_target import take_spin_gcrf


def make_fast(state: CraftState) -> None:
    """The arm locks its joints where they are, and the two become one rigid body."""
    held = state.target
    attitude = state.rotation.attitude
    offset_body = unrotate(attitude, held.body.r_gcrf - state.body.r_gcrf)
    spin = merge(state.body, held.body) + take_spin_gcrf(held)
    state.arm.held_attitude = compose(conjugate(attitude), held.rotation.attitude)
    to_held = Mat(*(rotate(state.arm.held_attitude, axis) for axis in (X_AXIS, Y_AXIS, Z_AXIS)))
    with reshaping(state, spin):
        state.cargo = Cargo(
            present=True,
            id=held.id,
            mass_kg=held.body.mass_kg,
            area_m2=held.area_m2,
            centre_body=state.centre_of_mass + offset_body,
            inertia_kg_m2=product(transposed(to_held), product(held.rotation.inertia_kg_m2, to_held)),
        )
        held.present = False


def move_kit(state: CraftState, inwards: bool) -> None:
    """Take a kit from the held body into the craft, or fix the craft's to it. The mass of the pair stays."""
    sign = 1 if inwards else -1
    kits = state.kits
    with reshaping(state):
        kits.aboard += sign
        kits.waiting -= inwards
        state.cargo.mass_kg -= sign * kits.mass_kg
        state.structure.folded_inertia_kg_m2 += kits.inertia_kg_m2 * float(sign)


def let_go(state: CraftState, speed_m_s: float) -> None:
    """Push the held body away. It is then propagated as the craft's target again."""
    freed = state.target
    own = state.rotation
    freed.body = push_off_cargo(state, speed_m_s)
    freed.present = True
    state.arm.stage = PARKED
    freed.rotation.attitude = compose(own.attitude, state.arm.held_attitude)
    freed.rotation.omega_body = unrotate(state.arm.held_attitude, own.omega_body)
