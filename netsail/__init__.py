"""netsail: a digital twin of CubeSat debris-removal missions.

Only the names here are public. Each is imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from agents.aborts import PhaseFailed
    from agents.craft import Craft, Steps
    from agents.executive.phase import phase
    from agents.fleet.policies import policy
    from agents.fleet.situation import Order, Situation
    from agents.planning.values import valuation
    from agents.procedures.pointing import facing_sun, rate_damping
    from agents.procedures.proximity.flight_rules import rule
    from netsail.assessing.api import assess
    from netsail.assessing.result import Assessment
    from netsail.console.api import serve
    from netsail.designs.comparison import compare
    from netsail.designs.editing import edit
    from netsail.drills.api import drill
    from netsail.drills.debrief import Debrief
    from netsail.drills.drill import Drill
    from netsail.extending import DeviceSettings, Failure, Gear, coast, device
    from netsail.extending.calls import burn, point, switch_payload, transfer
    from netsail.fleets.result import FleetRun
    from netsail.fleets.sizing import (
        fleet_size,
        phasing_cost,
        plane_change_cost,
        plane_reach_deg,
        raising_cost,
    )
    from netsail.flights.rehearsal import Rehearsal, rehearse
    from netsail.flights.result import Run
    from netsail.io.fetch import fetch
    from netsail.lifetimes.api import lifetime
    from netsail.lifetimes.result import Lifetimes
    from netsail.loading import load
    from netsail.plans.api import plan
    from netsail.plans.result import Plan
    from netsail.result import Result
    from netsail.running import check, run
    from netsail.screening.api import conjunctions
    from netsail.screening.result import Conjunctions
    from netsail.studies.api import approaches, campaign, fmea, sweep
    from netsail.studies.approaches.findings import Approaches
    from netsail.studies.result import Study
    from netsail.syncing.api import sync
    from netsail.syncing.result import Sync
    from subsystems.interface.segment import Above, Below, Fidelity
    from subsystems.spacecraft.inventory import failure_mode
    from subsystems.vehicle.device_processes import Instrument
    from twin.core.errors import InputError
    from twin.core.settings import Settings

__all__ = [
    "Above",
    "Approaches",
    "Assessment",
    "Below",
    "Conjunctions",
    "Craft",
    "Debrief",
    "DeviceSettings",
    "Drill",
    "Failure",
    "Fidelity",
    "FleetRun",
    "Gear",
    "InputError",
    "Instrument",
    "Lifetimes",
    "Order",
    "PhaseFailed",
    "Plan",
    "Rehearsal",
    "Result",
    "Run",
    "Settings",
    "Situation",
    "Steps",
    "Study",
    "Sync",
    "approaches",
    "assess",
    "burn",
    "campaign",
    "check",
    "coast",
    "compare",
    "conjunctions",
    "device",
    "drill",
    "edit",
    "facing_sun",
    "failure_mode",
    "fetch",
    "fleet_size",
    "fmea",
    "lifetime",
    "load",
    "phase",
    "phasing_cost",
    "plan",
    "plane_change_cost",
    "plane_reach_deg",
    "point",
    "policy",
    "raising_cost",
    "rate_damping",
    "rehearse",
    "rule",
    "run",
    "serve",
    "size",
    "sweep",
    "switch_payload",
    "sync",
    "transfer",
    "valuation",
]

_HOMES = {
    "agents.aborts": ("PhaseFailed",),
    "agents.craft": ("Craft", "Steps"),
    "agents.executive.phase": ("phase",),
    "agents.fleet.policies": ("policy",),
    "agents.fleet.situation": ("Order", "Situation"),
    "agents.planning.values": ("valuation",),
    "agents.procedures.proximity.flight_rules": ("rule",),
    "agents.procedures.pointing": ("facing_sun", "rate_damping"),
    "netsail.assessing.api": ("assess",),
    "netsail.assessing.result": ("Assessment",),
    "netsail.console.api": ("serve",),
    "netsail.designs.comparison": ("compare",),
    "netsail.designs.editing": ("edit",),
    "netsail.drills.api": ("drill",),
    "netsail.drills.debrief": ("Debrief",),
    "netsail.drills.drill": ("Drill",),
    "netsail.extending": (
        "Above",
        "Below",
        "DeviceSettings",
        "Failure",
        "Fidelity",
        "Gear",
        "coast",
        "device",
        "failure_mode",
    ),
    "netsail.extending.calls": ("burn", "point", "switch_payload", "transfer"),
    "netsail.fleets.result": ("FleetRun",),
    "netsail.fleets.sizing": (
        "fleet_size",
        "phasing_cost",
        "plane_change_cost",
        "plane_reach_deg",
        "raising_cost",
    ),
    "netsail.flights.rehearsal": ("Rehearsal", "rehearse"),
    "netsail.flights.result": ("Run",),
    "netsail.io.fetch": ("fetch",),
    "netsail.lifetimes.api": ("lifetime",),
    "netsail.lifetimes.result": ("Lifetimes",),
    "netsail.loading": ("load",),
    "netsail.plans.api": ("plan",),
    "netsail.plans.result": ("Plan",),
    "netsail.result": ("Result",),
    "netsail.running": ("check", "run"),
    "netsail.screening.api": ("conjunctions",),
    "netsail.screening.result": ("Conjunctions",),
    "netsail.sizing.api": ("size",),
    "netsail.studies.api": ("approaches", "campaign", "fmea", "sweep"),
    "netsail.studies.approaches.findings": ("Approaches",),
    "netsail.studies.result": ("Study",),
    "netsail.syncing.api": ("sync",),
    "netsail.syncing.result": ("Sync",),
    "subsystems.vehicle.device_processes": ("Instrument",),
    "twin.core.errors": ("InputError",),
    "twin.core.settings": ("Settings",),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("netsail.io.version").installed_version()
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'netsail' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
