"""The tethers that leave with released catches, as hardware. Their physics is in `twin.dynamics.tether`."""

from pydantic import Field

from subsystems.capture.net import NET
from subsystems.device import Blueprint, Design, Device, Table
from subsystems.failure_modes import Failure, times
from subsystems.interface.monitor import Monitor
from subsystems.parts import laws, limits
from subsystems.parts.part import Part
from subsystems.parts.settings import Supplied
from twin.core.settings import NotNegative, Positive, Settings
from twin.dynamics.tether import Tether

__all__ = ["Tether"]


class TetherSettings(Settings):
    """A bare conducting tape with each net. It stays with the released catch."""

    fitted: bool = False
    length_m: float = Field(300.0, gt=0, le=20e3)
    width_m: Positive = 0.01
    resistance_ohm_m: NotNegative = 0.3
    emitter_w: NotNegative = 0.0
    """The power of an electron emitter, from cells of its own, and so by day alone. At zero the tape is passive."""
    emitter_w_a: Positive = 100.0
    """What the emitter takes for each ampere. The default is assumed, for a field emitter."""
    contactor_v: NotNegative = 5.0
    """The voltage that the emitter loses in returning the electrons to the plasma."""
    max_current_a: Positive = 1.0
    mass_kg: Positive = 0.08
    """With the emitter and its cells."""
    volume_l: Supplied = None
    """The room that one wound tether takes inside the box. Unset, it is estimated."""


def _build(table: TetherSettings, blueprint: Blueprint) -> Tether:
    tape = table.model_dump(include=set(Tether.offsets))
    return Tether(**tape, emitter_a=table.emitter_w / table.emitter_w_a) if table.fitted else Tether()


def _parts(table: TetherSettings, design: Design) -> list[Part]:
    floor = limits.film_floor(table.length_m * table.width_m)
    count = design[NET.table].count
    return [Part("tether", laws.folded(table.mass_kg), count, "length_m", floor=floor, used_up=True)]


TETHER = Device(
    name="tether",
    subsystem="disposal",
    table=Table("craft.tether", TetherSettings),
    state="tether",
    parts=_parts,
    units=lambda table: table.fitted,
    fitted_by="fitted = true",
    build=_build,
    carried_kg=lambda table, blueprint: table.mass_kg * blueprint[NET.table].count,
    datasheet=lambda table, _: {"tether_mass_kg": table.mass_kg * table.fitted},
    failures={
        "no_deploy": Failure("The tape stays on its spool.", {"tether.length_m": 0.0}),
        "cut": Failure("A tenth of the tape is left.", {"tether.length_m": times(0.1)}),
        "no_current": Failure("The tape is insulated from the plasma.", {"tether.max_current_a": 0.0}),
    },
    monitors={
        "tether_slow": Monitor(
            text="a released object sinks far slower than its tether should make it",
            on_ground=True,
            escalation=["carry_on"],
        ),
    },
)
