"""The events of a re-entry that is followed to its end."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from subsystems.airframe import REENTERED
from twin.astro.constants import ZERO_CELSIUS_K
from twin.core.events import Note


@dataclass
class ReentryEvents:
    _told: set[str | int] = field(default_factory=set)

    def review(self, state: Any, rows: np.ndarray, source: str, note: Note) -> None:
        def tell(key: str | int, row: np.void, kind: str, text: str, **details: float) -> None:
            if key not in self._told:
                self._told.add(key)
                height_km = max(0.0, float(row["altitude_m"]) / 1e3)
                note(
                    float(row["time_s"]),
                    source,
                    kind,
                    text.format(f"{height_km:.0f} km"),
                    altitude_km=height_km,
                    **details,
                )

        rows = rows[np.isfinite(rows["knudsen"])]
        if not len(rows):
            return
        tell("entry", rows[0], "entry", "Re-entry begins at {}")
        for index in range(state.hinges.count):
            if not state.hinges.units[index].attached and index not in self._told:
                node = state.power.panels[state.hinges.units[index].panel].node
                hinge_c, panel_c = (
                    state.thermal.nodes[at].temperature_k - ZERO_CELSIUS_K for at in (node - 1, node)
                )
                text = f"Panel {index} breaks off at {{}}: it is at {panel_c:.0f} °C and its hinge at {hinge_c:.0f} °C"
                load_n_m = state.reentry.hinge_loads_n_m[index]
                tell(
                    index,
                    rows[-1],
                    "panel_lost",
                    text,
                    panel=index,
                    panel_c=panel_c,
                    hinge_c=hinge_c,
                    load_n_m=load_n_m,
                )
        if state.sail.opened and not state.sail.membrane:
            tell("sail", rows[-1], "sail_lost", "The sail melts at {}")
        if state.reentry.broken_up:
            tell(
                "break_up", rows[np.argmax(rows["wall_k"] == 0.0)], "break_up", "The frame falls apart at {}"
            )
        if state.fate == REENTERED:
            left_kg = state.body.mass_kg
            text = f"{left_kg:.2g} kg reaches the ground" if left_kg else "Demise: the last of it melts at {}"
            tell("end", rows[-1], "reentry", text, surviving_kg=left_kg)
