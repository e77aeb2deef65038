"""The record of one throw in a flight, and its ending in words."""

import math
from dataclasses import dataclass

from subsystems.capture.throw.contact import FreeBody
from subsystems.capture.throw.envelope import size_m
from subsystems.capture.throw.flight import Thrown
from subsystems.capture.throw.judge import Ending
from subsystems.capture.throw.mesh import NetDesign
from twin.geometry.quaternions import Quat
from twin.geometry.vectors import Vec, norm


@dataclass
class Throw:
    design: NetDesign
    fired_s: float
    target: int | None
    axes: Quat
    """Those of the throw's frame, whose x is the way that the net went."""
    body: FreeBody
    """The target at the launch."""
    recoil_m_s: Vec
    torn: bool = False
    flown: Thrown | None = None
    """None where the table stood in for the mesh."""
    ends_s: float = math.inf

    @property
    def ending(self) -> Ending:
        return self.flown.ending if self.flown else Ending.CAUGHT

    @property
    def miss_m(self) -> float:
        _, y, z = self.body.position_m + self.body.velocity_m_s * (
            self.body.position_m.x / self.design.speed_m_s
        )
        return math.hypot(y, z)

    def details(self) -> dict[str, object]:
        aimed = self.target is not None
        figures = {
            "range_m": self.body.position_m.x,
            "miss_m": self.miss_m,
            "size_m": size_m(self.body),
            "spin_deg_s": math.degrees(norm(self.body.rotation.omega_body)),
        }
        return {
            "target": self.target,
            "ending": str(self.ending),
            **{name: value if aimed else None for name, value in figures.items()},
            "mouth_m": self.flown and self.flown.seen.mouth_m,
        }

    def _geometry(self) -> str:
        mouth = f"a mouth {self.flown.seen.mouth_m:.1f} m wide" if self.flown else "its mouth, by the table"
        return f"{self.miss_m:.2f} m from the centre of {mouth}"

    def text(self) -> str:
        """How it ended, and why."""
        if self.flown is None or self.ending is Ending.CAUGHT:
            return f"The net closed on object {self.target}, {self._geometry()}"
        seen = self.flown.seen
        it = f"object {self.target}"
        spin = f"{math.degrees(norm(self.body.rotation.omega_body)):,.0f} °/s"
        stopped = (
            "The net reached the end of its line and met nothing"
            if seen.flown_m >= self.design.reach_m
            else f"The net fell short: the drag of its line stopped it after {seen.flown_m:.1f} m"
        )
        return {
            Ending.FELL_SHORT: stopped,
            Ending.MISSED: f"The net missed: {it} was {self._geometry()}",
            Ending.TOO_WIDE: f"The net could not close round {it}, which is {2 * max(self.body.half_m):.1f} m long, "
            f"with a mouth {seen.mouth_m:.1f} m wide",
            Ending.REBOUNDED: f"The net rebounded from {it}, which spun at {spin}, {self._geometry()}",
            Ending.SLIPPED: f"The net slipped off {it}, which spun at {spin}, {self._geometry()}",
            Ending.TORN: f"The net was torn, and {it}, which spun at {spin}, passed through it",
            Ending.FELL_THROUGH: f"The net closed, and {it} fell through its holes",
        }[self.ending]
