"""A depot's docking port, as both the craft that flies to it and the latches in it know it."""

from twin.core.settings import Cone, Positive, Settings


class PortSettings(Settings):
    """The port is on a boom, which the depot keeps pointing back along its track. The defaults are assumed."""

    port_m: Positive = 2.5
    """Behind the depot's centre."""
    capture_m: Positive = 0.1
    contact_m_s: Positive = 0.05
    capture_deg: Cone = 10.0
    """The latches hold a craft whose nose is within these three of the port, of its speed and of its axis."""
