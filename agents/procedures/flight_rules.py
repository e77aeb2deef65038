"""Flight rules of the approach. Each looks at the craft at a hold point, and objects or returns None."""

from collections.abc import Callable

from agents.craft import Craft
from agents.guidance.hops import hold_point, stopping_burn
from agents.procedures.camera_tracking import relative
from twin.core.settings import NotNegative, Positive, Settings, Share
from twin.geometry.vectors import norm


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
    return f"the battery is at {charge:.0%}" if charge < limits.min_charge else None


@rule
def propellant(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    left_m_s = craft.delta_v_left_m_s
    return f"only {left_m_s:.1f} m/s is left" if left_m_s < limits.min_delta_v_m_s else None


@rule
def in_sight(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    return "the target is out of sight" if relative(craft).unseen_s > limits.max_unseen_s else None


@rule
def navigation(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    now = relative(craft)
    vague = now.sigma_m > limits.max_navigation_error * now.range_m
    return f"the target's position is uncertain by {now.sigma_m:.1f} m" if vague else None


@rule
def on_station(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    estimate = relative(craft).estimate
    error_m = norm(estimate.offset_gcrf - hold_point(estimate, hold_m)[0])
    return (
        f"the craft is {error_m:.1f} m off the hold point"
        if error_m > limits.max_position_error * hold_m
        else None
    )


@rule
def at_rest(craft: Craft, limits: RuleLimits, hold_m: float) -> str | None:
    drift_m_s = norm(stopping_burn(relative(craft)))
    return (
        f"the craft drifts at {drift_m_s:.3f} m/s"
        if drift_m_s > limits.max_drift_m_s + 1e-4 * hold_m
        else None
    )
