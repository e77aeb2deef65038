"""The tags by which a phase says what kind of work it does. The sequencer and the monitors go by these."""

from enum import StrEnum


class Tag(StrEnum):
    STARTUP = "startup"
    """The craft is not yet under control, so a low battery or full wheels are no reason for safe mode."""
    STOWED = "stowed"
    """The wings are still folded."""
    SEARCH = "search"
    """It finds a target from element sets, and drops one that cannot be found."""
    THRUSTING = "thrusting"
    """It may fire the main thrusters."""
    LOW_THRUST = "low_thrust"
    """It spirals on the ion thruster."""
    PROXIMITY = "proximity"
    """A target is within sight."""
    BERTHING = "berthing"
    """It flies a guided path to a docking point."""
    CAPTURE = "capture"
    """It takes hold of a body or works on one, and must not be broken off lightly."""
    DELIVERY = "delivery"
    """It carries a catch towards another body. The approaches that follow are flown with cargo."""
    STANDBY = "standby"
    """It waits for work."""
    DISPOSAL = "disposal"
    """It is flown even after an earlier phase has failed."""
