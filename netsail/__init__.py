"""netsail: a digital twin of CubeSat debris-removal missions.

Only the names here are public. Each is imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from agents.attitudes import facing_sun, rate_damping
    from agents.craft import Craft, PhaseFailed, Steps
    from agents.fleet.policies import policy
    from agents.fleet.situation import Order, Situation
    from agents.phase import phase
    from agents.planning.values import valuation
    from agents.routines import coast
    from agents.rules import rule
    from agents.settings import Settings
    from netsail.fetching import fetch
    from netsail.fleets.flying import FleetRun
    from netsail.fleets.sizing import (
        fleet_size,
        phasing_cost,
        plane_change_cost,
        plane_reach_deg,
        raising_cost,
    )
    from netsail.lifetimes import lifetime
    from netsail.lifetimes.result import Lifetimes
    from netsail.loading import load
    from netsail.plans import Plan, plan
    from netsail.rehearsal import Rehearsal, rehearse
    from netsail.results import Run
    from netsail.running import check, run
    from netsail.studies.api import campaign, fmea, sweep
    from netsail.studies.result import Study
    from netsail.trials.study import Approaches, approaches
    from subsystems.failure_modes import failure_mode
    from subsystems.segment import Above, Below, Gear
    from twin.errors import InputError

__all__ = [
    "Above",
    "Approaches",
    "Below",
    "Craft",
    "FleetRun",
    "Gear",
    "InputError",
    "Lifetimes",
    "Order",
    "PhaseFailed",
    "Plan",
    "Rehearsal",
    "Run",
    "Settings",
    "Situation",
    "Steps",
    "Study",
    "approaches",
    "campaign",
    "check",
    "coast",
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
    "policy",
    "raising_cost",
    "rate_damping",
    "rehearse",
    "rule",
    "run",
    "sweep",
    "valuation",
]

_HOMES = {
    "agents.aborts": ("PhaseFailed",),
    "agents.attitudes": ("facing_sun", "rate_damping"),
    "agents.routines": ("coast",),
    "agents.craft": ("Craft", "Steps"),
    "agents.fleet.policies": ("policy",),
    "agents.fleet.situation": ("Order", "Situation"),
    "netsail.fleets.flying": ("FleetRun",),
    "netsail.fleets.sizing": (
        "fleet_size",
        "phasing_cost",
        "plane_change_cost",
        "plane_reach_deg",
        "raising_cost",
    ),
    "netsail.trials.study": ("Approaches", "approaches"),
    "agents.phase": ("phase",),
    "agents.planning.values": ("valuation",),
    "agents.rules": ("rule",),
    "agents.settings": ("Settings",),
    "netsail.lifetimes": ("lifetime",),
    "netsail.fetching": ("fetch",),
    "netsail.lifetimes.result": ("Lifetimes",),
    "netsail.loading": ("load",),
    "netsail.rehearsal": ("Rehearsal", "rehearse"),
    "netsail.plans": ("Plan", "plan"),
    "netsail.results": ("Run",),
    "netsail.running": ("check", "run"),
    "subsystems.failure_modes": ("failure_mode",),
    "netsail.studies.api": ("campaign", "fmea", "sweep"),
    "netsail.studies.result": ("Study",),
    "subsystems.segment": ("Above", "Below", "Gear"),
    "twin.errors": ("InputError",),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return globals().setdefault(name, import_module("importlib.metadata").version("netsail"))
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'netsail' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
