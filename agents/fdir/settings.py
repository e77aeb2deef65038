"""The `[fault_handling]` table."""

from pydantic import Field

from subsystems.interface.monitor import Monitor
from twin.core.settings import NotNegative, Positive, Settings


class FaultHandling(Settings):
    enabled: bool = True
    monitors: dict[str, Monitor] = {}
    disposal_reserve_m_s: NotNegative = 10.0
    watchdog_s: Positive = 600.0
    dead_man_days: Positive = 7.0
    patience_days: Positive = 14.0
    """How long safe mode waits for the ground before the craft disposes of itself."""
    max_safe_modes: int = Field(6, ge=0)
    forget_after_h: Positive = 72.0
    """A monitor that stays quiet this long after a retry starts again from its first step."""
