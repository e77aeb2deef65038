"""What the operators and the instructor can ask of a drill. Each public method is an action, run by the pacer."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from netsail.console.content import overview_json, section_json
from netsail.console.pacer import Pacer
from netsail.drills.drill import Drill
from netsail.flights.report.history import extremes
from twin.core.errors import InputError

_PLOT_BINS = 600
_GAP_STEPS, _LEAST_GAP_S = 8, 600.0

Skipped = Literal["pass", "event", "phase"]


class OperatorDesk:
    def __init__(self, pacer: Pacer) -> None:
        self._pacer = pacer

    @property
    def _drill(self) -> Drill:
        if self._pacer.drill is None:
            raise InputError("drill", "there is none", "Begin one from the design view, with a single craft.")
        return self._pacer.drill

    def clock(self, running: bool, speed: Annotated[float, Field(ge=0.1, le=1e6)] | None = None) -> None:
        self._pacer.set_clock(running, speed)

    def skip(self, to: Skipped) -> None:
        self._pacer.skip_to(to, in_truth=False)

    def acknowledge(self, alarm: str | None = None) -> None:
        self._drill.acknowledge(alarm)

    def command(self, name: str, device: str | None = None) -> None:
        self._drill.command(name, device)

    def withdraw(self, number: int) -> None:
        self._drill.withdraw(number)

    def history(self, channel: str, since_s: float) -> dict[str, list[Any]]:
        """Thinned to what a plot can show, with its peaks. A None breaks the line where frames are missing."""
        series = self._drill.history(channel, since_s)
        times_s, values = series.index.to_numpy(), series.to_numpy()
        if len(values) > 2 * _PLOT_BINS:
            kept = extremes(((times_s - times_s[0]) / np.ptp(times_s) * _PLOT_BINS).astype(int), values)
            times_s, values = times_s[kept], values[kept]
        steps_s = np.diff(times_s)
        usual_s = np.maximum(np.roll(steps_s, 1), np.roll(steps_s, -1))
        gaps = 1 + np.flatnonzero(steps_s > np.maximum(_GAP_STEPS * usual_s, _LEAST_GAP_S))
        times_s, values = np.insert(times_s, gaps, times_s[gaps]), np.insert(values, gaps, np.nan)
        return {
            "times_s": times_s.tolist(),
            "values": [None if math.isnan(each) else each for each in values.tolist()],
        }

    def scene_at(self, time_s: float) -> dict[str, Any] | None:
        return self._drill.scene_at(time_s)


class InstructorDesk(OperatorDesk):
    def skip(self, to: Skipped) -> None:
        self._pacer.skip_to(to, in_truth=True)

    def inject(self, mode: str, options: dict[str, float | int | str]) -> None:
        self._drill.inject(mode, **options)

    def go_back(self, to_s: float, keep_faults: bool = True) -> None:
        self._drill.go_back(to_s, keep_faults=keep_faults)
        self._pacer.take(self._drill)

    def finish(self) -> None:
        self._pacer.set_clock(False)
        self._drill.finish()

    def debrief(self) -> dict[str, Any] | None:
        if (debrief := self._drill.debrief) is None:
            return None
        return {
            "overview": overview_json(debrief.overview()),
            "sections": list(map(section_json, debrief.debrief_sections())),
        }


LOOKING = ("history", "scene_at", "debrief")
"""The actions that change nothing."""
