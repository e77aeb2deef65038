"""Flight rules of the approach. Each looks at the craft at a hold point, and objects or returns None."""

from collections.abc import Callable

from agents.aborts import LOW_POWER, with_remedy
from agents.craft import Craft
from agents.guidance.hops import hold_point, stopping_burn
from agents.procedures.proximity.camera_tracking import relative
from twin.core.settings import NotNegative, Positive, Settings, Share
from twin.geometry.vectors import norm

_COARSE_THRUSTERS = "lower craft.propulsion.*.smallest_impulse_n_s, or widen phases.rendezvous.limits"


class RuleLimits(Settings):
    min_charge: Share = 0.5
    min_delta_v_m_s: NotNegative = 20.0
    """Left in the tank, for disposal."""
    max_unseen_s: Positive = 120.0
    max_navigation_error: Positive = 0.1
    """One sigma, as a share of the range."""
    max_position_error: Positive = 0.35
    """From the hold point, as a share of its range."""
    max_drift_m_s: Positive = 0.03
    """Plus 0.1 m/s for each kilometre of range."""


Rule = Callable[[Craft, RuleLimits, float], str | None]
"""Takes the craft, the limits and the range of the hold point."""

RULES: dict[str, Rule] = {}


def rule(function: Rule) -> Rule:
    """Make a function a flight rule that scenarios can list by its name."""
    RULES[function.__name__] = function
    return function


@rule
def battery(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    charge = craft.telemetry.charge
    return with_remedy(f"the battery is at {charge:.0%}", LOW_POWER) if charge < limits.min_charge else None


@rule
def propellant(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    left_m_s = craft.delta_v_left_m_s
    remedy = "raise craft.propulsion.propellant_kg, or lower phases.rendezvous.limits.min_delta_v_m_s"
    return (
        with_remedy(f"only {left_m_s:.1f} m/s is left", remedy) if left_m_s < limits.min_delta_v_m_s else None
    )


@rule
def in_sight(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    remedy = "raise craft.sensors.camera.faintest_magnitude, or start phases.rendezvous.hold_points_m nearer"
    return (
        with_remedy("the target is out of sight", remedy)
        if relative(craft).unseen_s > limits.max_unseen_s
        else None
    )


@rule
def navigation(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    now = relative(craft)
    vague = now.sigma_m > limits.max_navigation_error * now.range_m
    remedy = "raise craft.sensors.range_finder.reach_m, or phases.rendezvous.limits.max_navigation_error"
    return (
        with_remedy(f"the target's position is uncertain by {now.sigma_m:.1f} m", remedy) if vague else None
    )


@rule
def on_station(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    estimate = relative(craft).estimate
    error_m = norm(estimate.offset_gcrf - hold_point(estimate, hold_m)[0])
    return (
        with_remedy(f"the craft is {error_m:.1f} m off the hold point", _COARSE_THRUSTERS)
        if error_m > limits.max_position_error * hold_m
        else None
    )


@rule
def at_rest(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    drift_m_s = norm(stopping_burn(relative(craft)))
    return (
        with_remedy(f"the craft drifts at {drift_m_s:.3f} m/s", _COARSE_THRUSTERS)
        if drift_m_s > limits.max_drift_m_s + 1e-4 * hold_m
        else None
    )
