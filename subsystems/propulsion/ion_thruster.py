"""An electric thruster with a tank of its own. It pushes through the centre of mass, and is hungry for power."""

from collections.abc import Iterator

from subsystems.device import Blueprint, Design, Device, Table
from subsystems.failure_modes import Failure, times
from subsystems.interface.datasheet import Role
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.parts.part import Breach, Part
from subsystems.parts.settings import PartSettings, Supplied
from subsystems.propulsion.parts import load_and_tank
from subsystems.propulsion.settings import PROPULSION
from subsystems.propulsion.thrusters import thruster_tolerances
from twin.astro.constants import STANDARD_GRAVITY_M_S2
from twin.core.jit import compiled
from twin.core.settings import Positive, Settings
from twin.core.structs import Struct
from twin.geometry.random_vectors import askew
from twin.geometry.vectors import X_AXIS, Vec


class IonThrusterSettings(PartSettings):
    """It pushes along +x. It is the main engine of a craft without main thrusters."""

    fitted: bool = False
    thrust_n: Positive = 0.0014
    specific_impulse_s: Positive = 3500.0
    power_w: Positive = 60.0
    propellant_kg: Positive = 0.588
    tank_mass_kg: Supplied = None
    """Of the empty tank and its feed, from its supplier. Unset, it is estimated."""
    tank_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""


class IonThruster(Struct):
    rated_force_body: Vec
    force_body: Vec
    specific_impulse_s: float = 1.0
    power_w: float
    propellant_kg: float
    output: float = 1.0
    """The beam current, as a share of the rated."""
    switched_on: bool


@compiled
def run_ion_thruster(thruster: IonThruster, thrust_n: float, step_s: float) -> tuple[Vec, float]:
    """The impulse of a step in body axes, and the propellant that it uses."""
    exhaust_m_s = thruster.specific_impulse_s * STANDARD_GRAVITY_M_S2
    used_kg = min(thruster.propellant_kg, thrust_n * thruster.output * step_s / exhaust_m_s)
    thruster.propellant_kg -= used_kg
    return thruster.force_body * (used_kg * exhaust_m_s / thrust_n), used_kg


def _build(table: IonThrusterSettings, blueprint: Blueprint) -> IonThruster:
    """Its errors of alignment and thrust are those that `[craft.propulsion]` states for all thrusters."""
    if not table.fitted:
        return IonThruster()
    direction = askew(X_AXIS, blueprint.error("ion_alignment")[0])
    return IonThruster(
        rated_force_body=X_AXIS * table.thrust_n,
        force_body=direction * (table.thrust_n * blueprint.factor("ion_thrust")),
        specific_impulse_s=table.specific_impulse_s,
        power_w=table.power_w,
        propellant_kg=table.propellant_kg,
    )


def loaded_kg(scenario: Settings) -> float:
    """The propellant at release, of both kinds."""
    ion = ION_THRUSTER.table.of(scenario)
    return PROPULSION.of(scenario).propellant_kg + ion.propellant_kg * ion.fitted


def _limits(table: IonThrusterSettings, design: Design) -> Iterator[Breach]:
    """It blames the first of the three figures that is the user's own."""
    default = IonThrusterSettings()
    keys = ("thrust_n", "specific_impulse_s", "power_w")
    key = next((each for each in keys if getattr(table, each) != getattr(default, each)), keys[0])
    return limits.jet(
        key, table.thrust_n, table.specific_impulse_s, table.power_w, "craft.ion_thruster.power_w"
    )


ION_THRUSTER = Device(
    name="ion_thruster",
    subsystem="propulsion",
    table=Table("craft.ion_thruster", IonThrusterSettings),
    state="ion_thruster",
    parts=lambda table, _: [
        Part("ion thruster", laws.electric_thruster(table.power_w), sized_by="power_w"),
        *load_and_tank("ion propellant", table.propellant_kg, table.specific_impulse_s, laws.XENON_KG_L),
    ],
    limits=_limits,
    units=lambda table: table.fitted,
    fitted_by="fitted = true",
    build=_build,
    carried_kg=lambda table, _: table.propellant_kg,
    datasheet=lambda table, _: {
        "ion_thrust_n": table.thrust_n * table.fitted,
        "ion_specific_impulse_s": table.specific_impulse_s,
        "ion_power_w": table.power_w,
    },
    roles=[Role.THRUSTER],
    tolerances=thruster_tolerances("ion", lambda table: 1),
    failures={
        "dead": Failure("It does not light.", {"ion_thruster.output": 0.0}),
        "weak": Failure("Its beam falls by half.", {"ion_thruster.output": times(0.5)}),
    },
    monitors={
        "ion_beam": Monitor(
            text="the ion thruster's beam is low",
            channel="ion_beam_shortfall",
            above=0.3,
            escalation=["carry_on"],
        ),
        "ion_beam_out": Monitor(
            text="the ion thruster does not light",
            channel="ion_beam_shortfall",
            above=0.95,
            escalation=["retry", "degrade"],
        ),
    },
)
