"""The twin's side of the telemetry: its power and heat, and its attitude hardware, each with any faults."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from netsail.syncing.health.parameters import Unknown, with_values
from netsail.syncing.health.spin import CURRENTS, FACE_NORMALS, Lighting, can_find_spin, throttled
from netsail.syncing.health.timeline import Timeline
from scenarios.loading.setup import Setup
from subsystems.dynamics.replay import ATTITUDE_OUTPUTS, POWER_OUTPUTS, replay_attitude, replay_power
from subsystems.failure_modes import FailureMode
from subsystems.interface.telemetry import ALL_ON
from subsystems.power.battery import POWER_BUS, spill_excess
from subsystems.spacecraft.assembly import assemble, opened_copy
from subsystems.spacecraft.engineering_data import FACES, SENSOR_CHANNELS
from subsystems.spacecraft.state import CraftState
from subsystems.thermal.network import COATING
from subsystems.thermal.nodes import BATTERY_NODE, CORE_NODE, FIRST_WALL
from subsystems.vehicle.former_paths import current_path
from twin.astro.constants import AU_M, SOLAR_FLUX_W_M2, STEFAN_BOLTZMANN_W_M2_K4, ZERO_CELSIUS_K
from twin.core.arrays import Floats
from twin.core.structs import as_table

Channels = dict[str, Floats]
Values = Mapping[str, float]

_NODES = {"electronics_c": CORE_NODE, "battery_c": BATTERY_NODE} | {
    f"{face}_c": FIRST_WALL + place for place, face in enumerate(FACES)
}
START_CORE, START_BATTERY, START_CHARGE = "start.core_k", "start.battery_k", "start.charge"
LAG = "thermometers.lag_s"
"""A thermometer trails its face, and a bus may read it some seconds before the row is stamped."""
_TWILIGHT_M = 60e3
"""A ray that passes the Earth closer than this is dimmed by the air."""
_JITTER_ROWS = 5


class Trial(NamedTuple):
    """A fault that may have struck."""

    mode: FailureMode
    unit: int
    first_row: int
    stop_row: int
    severity: float = 1.0

    def places(self, state: CraftState) -> Iterator[tuple[Any, str, str]]:
        """The owner and the name of each parameter that it writes, and its pattern."""
        for pattern in self.mode.writes:
            *parents, name = current_path(pattern.format(unit=self.unit)).split(".")
            owner: Any = state
            for part in parents:
                owner = owner[int(part)] if part.isdecimal() else getattr(owner, part)
            getattr(owner, name)
            yield owner, name, pattern


class Twin(ABC):
    outputs: Sequence[str]
    wild_share = 0.0
    """Of a channel's rows, how many may be far off for no fault."""
    spins = False
    """Whether its attitude comes from a fit of the spin."""

    def __init__(self, setup: Setup, timeline: Timeline) -> None:
        self.setup = setup.as_designed()
        self.timeline = timeline
        self.state = opened_copy(assemble(self.setup.blueprint())[0])

    @abstractmethod
    def measured(self) -> Channels:
        """The channels that it can be compared on, with NaN in the rows where it cannot."""

    @abstractmethod
    def modelled(self, values: Values, trials: Sequence[Trial]) -> Channels:
        """Before the meters' errors."""

    def _replayed(
        self,
        state: CraftState,
        steps: NDArray[np.void],
        kernel: Callable[[CraftState, NDArray[np.void], Floats], None],
        spans: Sequence[tuple[Trial, range]],
        stops: Mapping[int, Callable[[CraftState], None]],
    ) -> Floats:
        """Each fault acts through its span of steps, and each of `stops` is called before its step."""
        out = np.empty((len(steps), len(self.outputs)))
        healthy: list[tuple[Any, str, Any]] = []
        edges = {0, len(steps), *stops, *(end for _, span in spans for end in (span.start, span.stop))}
        for start, stop in pairwise(sorted(edges)):
            while healthy:
                setattr(*healthy.pop())
            for trial in (each for each, span in spans if start in span):
                for owner, name, pattern in trial.places(state):
                    healthy.append((owner, name, before := getattr(owner, name)))
                    setattr(owner, name, trial.mode.changed(pattern, before, trial.severity))
            self._settle(state, start, stop)
            if start in stops:
                stops[start](state)
            kernel(state, steps[start:stop], out[start:stop])
        return out

    def _settle(self, state: CraftState, start: int, stop: int) -> None:  # noqa: B027
        """What follows at once from the parameters as they now are, for these steps."""


class PowerTwin(Twin):
    outputs = POWER_OUTPUTS
    wild_share = 0.015

    def __init__(self, setup: Setup, timeline: Timeline, anchored: bool = True) -> None:
        """An anchored twin starts each stretch from its first readings. Another has only its warm-up."""
        super().__init__(setup, timeline)
        self._anchored = anchored
        self.spins = can_find_spin(timeline)
        self._peaks_w = np.zeros((len(timeline.steps), self.state.power.count))

    def measured(self) -> Channels:
        """Where the attitude is known for most of the light, what depends on it counts only there.

        How throttled panels share the load differs from bus to bus. So with a fitted spin only their sum counts then.
        """
        timeline = self.timeline
        telemetry, sunlit = timeline.telemetry, timeline.sunlit[timeline.rows]
        channels = {name: values for name, values in telemetry.channels.items() if name in POWER_OUTPUTS}
        power = self.state.power
        with_cells = {CURRENTS[panel.wall - FIRST_WALL] for panel in list(power.panels)[: power.count]}
        if self.spins:
            if with_cells <= channels.keys():
                channels.setdefault("panel_a", telemetry.stacked(sorted(with_cells)).sum(axis=1))
            shared = throttled(telemetry) | (timeline.clearance_m[timeline.rows] < _TWILIGHT_M)
            channels |= {
                name: np.where(shared, np.nan, channels[name]) for name in CURRENTS if name in channels
            }
        unknown = timeline.steps["tumbling"][timeline.rows] & sunlit
        hidden = unknown & (unknown.sum() < 0.5 * sunlit.sum())
        return {
            name: np.where(hidden & name.endswith(("_a", "generation_w", "_v")), np.nan, values)
            for name, values in channels.items()
        }

    def modelled(self, values: Values, trials: Sequence[Trial]) -> Channels:
        timeline = self.timeline
        edges = np.concatenate([[0], timeline.rows[1:], [len(timeline.steps)]])
        spans = [(each, range(edges[each.first_row], edges[each.stop_row])) for each in trials]
        stops = {
            int(timeline.rows[row]): self._anchor(row, values) for row in timeline.starts if self._anchored
        }
        state = self._built(values)
        panel_a_w = state.power.panel_a_w
        out = self._replayed(state, timeline.steps, replay_power, spans, stops)
        channels = dict(zip(POWER_OUTPUTS, out[timeline.rows].T, strict=True))
        read_s = timeline.telemetry.instants_s - values.get(LAG, 0.0)
        read_s[timeline.starts] = timeline.telemetry.instants_s[timeline.starts]
        for name in _NODES:
            channels[name] = np.interp(read_s, timeline.instants_s, out[:, POWER_OUTPUTS.index(name)])
        if self.spins:
            unthrottled = channels["generation_w"] * panel_a_w / channels["panel_a"].clip(1e-12)
            channels |= {name: channels[name] * unthrottled for name in CURRENTS}
        return channels

    def lighting(self, values: Values, trials: Sequence[Trial]) -> Lighting:
        modelled = self.modelled(values, trials)
        state = self._built(values)
        power = state.power
        panels = list(power.panels)[: power.count]
        rows = self.timeline.rows
        nearness = AU_M**2 / (self.timeline.steps["sun_gcrf"][rows] ** 2).sum(axis=1, keepdims=True)
        return Lighting(
            np.array([panel.normal_body for panel in panels]),
            np.array([panel.wall - FIRST_WALL for panel in panels]),
            self._peaks_w[rows] * nearness * power.panel_a_w,
            self._warming(state, modelled, SOLAR_FLUX_W_M2 * nearness),
        )

    def _warming(self, state: CraftState, modelled: Channels, flux_w_m2: Floats) -> Floats:
        """The light that each face has in the replay, and what more it would need to follow its thermometer."""
        telemetry = self.timeline.telemetry
        steps = self.timeline.steps[self.timeline.rows]
        sun_body = Rotation.from_quat(steps["attitude"]).inv().apply(steps["sun_gcrf"] / AU_M)
        cosines = np.where(steps["tumbling"][:, None], 0.25, np.maximum(sun_body @ FACE_NORMALS.T, 0.0))
        names = [f"{face}_c" for face in FACES]
        short_k = telemetry.stacked(names) - np.transpose([modelled[name] for name in names])
        walls = as_table(state.thermal.nodes)[FIRST_WALL : FIRST_WALL + len(FACES)]
        radiating = 4 * STEFAN_BOLTZMANN_W_M2_K4 * walls["emissivity"] * walls["area_m2"] * ZERO_CELSIUS_K**3
        needed_w = walls["capacity_j_k"] * np.gradient(short_k, telemetry.instants_s, axis=0)
        needed_w += (walls["conductance_w_k"] + radiating) * short_k
        return cosines + needed_w / (walls["absorptivity"] * walls["area_m2"] * flux_w_m2)

    def _built(self, values: Values) -> CraftState:
        keys = {key: value for key, value in values.items() if key.startswith("craft.")}
        blueprint = replace(self.setup, scenario=with_values(self.setup.scenario, keys)).blueprint()
        state = self.state.copy()
        state.thermal = blueprint.built(COATING)
        state.power = blueprint.built(POWER_BUS)
        for panel, opened in zip(state.power.panels, self.state.power.panels, strict=True):
            panel.normal_body = opened.normal_body
        return state

    def _settle(self, state: CraftState, start: int, stop: int) -> None:
        """Wings that are stuck never opened, so that fault counts only from the first step."""
        spill_excess(state.power)
        for index in range(state.power.count):
            panel = state.power.panels[index]
            panel.exposed = panel.exposed or not (start or state.structure.wings_jammed)
            self._peaks_w[start:stop, index] = panel.peak_w * panel.exposed

    def own_unknowns(self) -> Iterator[Unknown]:
        """A craft that only spins has lived the warm-up. If its inside were free to start warmer, as a forecast's is
        not, nothing would tell the fit how warm it settles."""
        yield from (Unknown(LAG, 10.0), Unknown(START_CHARGE, 0.1))
        if not self.spins:
            yield from (Unknown(START_CORE, 5.0), Unknown(START_BATTERY, 2.0))

    def _anchor(self, row: int, values: Values) -> Callable[[CraftState], None]:
        def anchor(state: CraftState) -> None:
            channels, nodes, power = self.timeline.telemetry.channels, state.thermal.nodes, state.power
            for name in (_NODES.keys() & channels.keys()) - ({"battery_c"} if self.spins else set()):
                if not math.isnan(read_c := channels[name][row]):
                    nodes[_NODES[name]].temperature_k = (
                        read_c - values.get(f"{name}.offset", 0.0) + ZERO_CELSIUS_K
                    )
            if "charge" in channels and not math.isnan(channels["charge"][row]):
                power.stored_j = channels["charge"][row] * power.capacity_j
            if row == 0:
                nodes[CORE_NODE].temperature_k += values.get(START_CORE, 0.0)
                nodes[BATTERY_NODE].temperature_k += values.get(START_BATTERY, 0.0)
                power.stored_j += values[START_CHARGE] * power.capacity_j
            power.stored_j = min(max(power.stored_j, 0.0), power.capacity_j)
            power.level = ALL_ON  # it sheds again at once if it must

        return anchor


class AttitudeTwin(Twin):
    """A sensor is also compared on its jitter, the logarithm of its second differences, to show noise and freezing."""

    outputs = ATTITUDE_OUTPUTS

    @staticmethod
    def suits(timeline: Timeline) -> bool:
        return not timeline.telemetry.channels.keys().isdisjoint(ATTITUDE_OUTPUTS)

    def __init__(self, setup: Setup, timeline: Timeline) -> None:
        super().__init__(setup, timeline)
        self._steps = timeline.steps[timeline.rows]
        self._healthy: Channels = {}
        self._healthy = self.modelled({}, [])

    def measured(self) -> Channels:
        given = {
            name: each for name, each in self.timeline.telemetry.channels.items() if name in ATTITUDE_OUTPUTS
        }
        masked = {
            name: np.where(np.isnan(self._healthy[name]), np.nan, values) for name, values in given.items()
        }
        return {name: values for name, values in _compared(masked).items() if (~np.isnan(values)).sum() > 10}

    def modelled(self, values: Values, trials: Sequence[Trial]) -> Channels:
        spans = [(each, range(each.first_row, each.stop_row)) for each in trials]
        out = self._replayed(self.state.copy(), self._steps, replay_attitude, spans, {})
        channels = dict(zip(ATTITUDE_OUTPUTS, out.T, strict=True))
        for name in _SENSED:
            channels[name][self._steps["tumbling"]] = np.nan
        found = _compared(
            {name: channels[name] for name in self.timeline.telemetry.channels if name in channels}
        )
        return {
            name: np.where(np.isnan(each), self._healthy.get(name, each), each)
            for name, each in found.items()
        }

    def draws(self, trials: Sequence[Trial], rows: range, names: Sequence[str], count: int) -> Floats:
        """Readings of a few rows, with other noise each time, in the shape (count, rows, names)."""
        spans = [(each, range(each.first_row - rows.start, len(rows))) for each in trials]
        state = self.state.copy()
        columns = [ATTITUDE_OUTPUTS.index(name) for name in names]
        found = []
        for draw in range(count):
            state.tick = draw * len(rows)
            steps = self._steps[rows.start : rows.stop]
            out = self._replayed(state.copy(), steps, replay_attitude, spans, {})
            found.append(np.where(steps["tumbling"][:, None], np.nan, out[:, columns]))
        return np.array(found)


_SENSED = [channel.format(axis) for channel in SENSOR_CHANNELS.values() for axis in "xyz"]


def _compared(channels: Channels) -> Channels:
    """A torquer counts by the size of its current, since its sign depends on axes that few maps get right."""
    found = {
        name: np.abs(values) if name.startswith("torquer") else values for name, values in channels.items()
    }
    for name in (each for each in _SENSED if each in channels and len(channels[each]) > _JITTER_ROWS):
        bends = np.abs(np.diff(channels[name], 2, prepend=np.nan, append=np.nan))
        mean = np.convolve(bends, np.ones(_JITTER_ROWS) / _JITTER_ROWS, "same")
        found[f"{name}.jitter"] = np.log(mean + (1e-10 if name.endswith("_t") else 1e-7))
    return found
