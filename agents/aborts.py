"""The ways in which a flight procedure is broken off, from the mildest to the last."""

from typing import NamedTuple, Self

from twin.geometry.vectors import Vec


def with_remedy(reason: str, remedy: str) -> str:
    return f"{reason} ({remedy})" if remedy else reason


class Abort(Exception):
    """Breaks off a procedure. The message is the reason, and `cause` omits its figures so studies can group by it.

    `remedy` names the scenario's keys that would mend it, and ends the message.
    """

    response = ""

    def __init__(self, *reason: object, cause: str | None = None, remedy: str = "") -> None:
        super().__init__(*reason)
        self.cause = cause or str(self)
        self.args = (with_remedy(str(self), remedy),) if remedy else self.args

    @classmethod
    def after(cls, context: str, earlier: "Abort") -> Self:
        """One that follows from an earlier abort, and keeps its cause."""
        return cls(f"{context}: {earlier}", cause=f"{context}: {earlier.cause}")


class NoGo(Abort):
    """A flight rule is broken: retreat, and try again."""

    response = "retreat"


class Evasion(NamedTuple):
    """The ground's order to dodge a passing object."""

    burn_s: float
    delta_v_gcrf: Vec
    passed_s: float


class Evade(Abort):
    """Fly the ground's burn, and take the phase up again."""

    response = "dodge"

    def __init__(self, order: Evasion) -> None:
        super().__init__("the ground has ordered a dodge")
        self.order = order


class SafeMode(Abort):
    """Get safe, wait for the ground, and take the phase up again."""

    response = "safe_mode"


class PhaseFailed(Abort):
    """The phase cannot reach its goal, and the mission skips to disposal."""

    response = "dispose"


class Abandon(PhaseFailed):
    """This target cannot be had. A mission that repeats its capture phases goes on to another."""

    response = "abandon"


WEAK_ATTITUDE_CONTROL = (
    "raise craft.adcs.wheels.momentum_n_m_s or craft.adcs.torquers_a_m2, or fit a spare wheel"
)
WEAK_THRUSTERS = "raise craft.propulsion.translation.thrust_n"
LOW_POWER = "raise craft.power.battery_wh, or the peak_w of craft.power.panels"
"""Remedies that several procedures give."""
