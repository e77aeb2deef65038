"""The only way from a flight to its control room. What passes does not depend on how often anyone looks.

In a pass the frame of the moment goes down at once, and with it the craft's log. Stored frames wait in the queue.
"""

import math

import numpy as np

from agents.procedures.proximity.hold_points import ApproachSettings
from netsail.drills.ground.briefing import Briefing
from netsail.drills.ground.channels import channels_of
from netsail.drills.ground.control_room import ControlRoom
from netsail.drills.ground.forecast import Forecast
from netsail.drills.ground.frames import COLUMNS, FRAME_FIELDS, TIME, bounded
from netsail.flights.downlink import ROUND_OFF, frame_slots
from netsail.flights.operations.summary import mode_names
from netsail.flights.payload_summary import shape_of
from scenarios.builders.mission import Mission
from scenarios.schema.start import commandable_devices
from subsystems.capture.net import NET
from subsystems.spacecraft.assembly import assemble
from twin.core.arrays import Floats, true_runs
from twin.core.events import Event

_EXCUSED_PASSES = 3


def briefing_of(mission: Mission) -> Briefing:
    """Call it before the flight."""
    setup, own = mission.setup, mission.craft.telemetry
    scenario = setup.scenario
    designed, sheet = assemble(setup.as_designed().blueprint())
    stations = [each.copy() for each in list(designed.radio.stations)[: designed.radio.count]]
    approach, net = setup.procedure.settings_of(ApproachSettings), NET.table.of(scenario)
    shape = shape_of(designed)
    return Briefing(
        scenario.name,
        scenario.craft.name,
        {phase.name: phase.tags for phase, _ in setup.procedure.steps},
        channels_of(sheet, bool(shape["wings"]), mode_names(mission), mission.devices.channels()),
        scenario.fault_handling.monitors,
        [name for name in commandable_devices() if name in sheet.devices and sheet.devices[name].fitted],
        scenario.ground.in_use,
        stations,
        _EXCUSED_PASSES * (designed.radio.peak_gain > 1),
        shape
        | {
            "keep_out_m": approach and approach.keep_out_m,
            "net_diameter_m": net.diameter_m,
            "net_open_m": sheet.reach.net_open_m,
        },
        Forecast(setup.epoch_s, own.time_s, np.array([*own.r_gcrf, *own.v_gcrf])),
    )


def frames_of(samples: np.ndarray) -> Floats:
    """The measured part of each sample."""
    measured = [samples["frame"][field] for field in FRAME_FIELDS]
    rows = np.column_stack([samples["time_s"], *measured, samples["user_channels"]])
    rows[np.isinf(rows)] = np.nan
    for name in "pointing_error_rad", "attitude_sigma_rad":  # half a turn stands for none
        rows[rows[:, COLUMNS[name]] == math.pi, COLUMNS[name]] = np.nan
    return rows


class Reception:
    def __init__(self, mission: Mission, room: ControlRoom) -> None:
        self.newest: np.ndarray | None = None
        """The last true sample, as an array of one."""
        self._mission = mission
        self._room = room
        self._legs: list[np.ndarray] = []
        self._taken_s = self._slot = -math.inf
        self._logged: list[tuple[float, Event]] = []
        """Aboard, and not yet sent. Each comes after the time from which it can be."""
        self._stored = np.empty((0, len(COLUMNS) + 1))
        """Frames aboard. The last column is each one's place in the queue."""
        mission.vehicle.followers.append(self._follow)
        mission.world.events.listeners.append(self._hear)

    def stop(self) -> None:
        self._mission.vehicle.followers.remove(self._follow)
        self._mission.world.events.listeners.remove(self._hear)

    def collect(self) -> None:
        """Bring the control room up to this instant."""
        self._take_legs()
        self._take(self._mission.vehicle.provisional_samples())
        self._room.wait_until(self._now_s)

    def next_news_s(self) -> float:
        """Until then the control room learns nothing but more of the same."""
        samples = self._mission.vehicle.provisional_samples()
        ahead = samples[np.searchsorted(samples["time_s"], self._taken_s, "right") :]
        changes = np.flatnonzero(ahead["frame"]["live"] != (self._room.in_contact and not self._logged))
        times_s = [
            *ahead["time_s"][: bool(self._logged and self._room.in_contact)],
            *ahead["time_s"][changes[:1]],
        ]
        return min(self._mission.world.clock.peek(), self._room.next_check_s, *times_s)

    @property
    def _now_s(self) -> float:
        return float(self._mission.world.clock.now)

    def _follow(self, samples: np.ndarray) -> None:
        self._legs.append(samples)
        self._take_legs()

    def _take_legs(self) -> None:
        """A leg ends on a tick, so its last sample can lie a little ahead of the clock."""
        for samples in self._legs:
            self._take(samples)
        self._legs = [each for each in self._legs if len(each) and each["time_s"][-1] > self._taken_s]

    def _hear(self, event: Event) -> None:
        monitor = self._room.briefing.monitors.get(event.details.get("monitor", ""))
        witness = "ground" if monitor and monitor.on_ground else event.witness
        if witness == "craft" or event.kind == "request_heard":  # with the log, so that no alarm trails it
            self._logged.append((max(event.time_s, self._now_s), event))
            if event.kind == "command":
                self._room.logbook.sent_s[event.details["number"]] = event.time_s
        elif witness == "ground":
            self._room.logbook.add(event.time_s, event)

    def _take(self, samples: np.ndarray) -> None:
        first, end = np.searchsorted(samples["time_s"], [self._taken_s, self._now_s], "right")
        if first >= end:
            return
        samples = samples[first:end]
        self.newest, self._taken_s = samples[-1:], float(samples["time_s"][-1])
        rows, frames = frames_of(samples), samples["frame"]
        self._store(rows, frames)
        for rise, fall in true_runs(frames["live"] == 1):
            if rise:
                self._room.lose_signal()
            self._room.hear(rows[rise:fall].copy())
            self._send_log(rows[rise:fall, TIME])
            self._send_stored(rows[fall - 1, TIME], frames["sent_bit"][fall - 1])
        if not frames["live"][-1]:
            self._room.lose_signal()

    def _store(self, rows: Floats, frames: np.ndarray) -> None:
        rate_bit_s = self._mission.vehicle.state.radio.housekeeping_bit_s
        slots = frame_slots(rows[:, TIME], rate_bit_s)
        kept = (np.diff(slots, prepend=self._slot) > 0) & (frames["stored"] == 1) & (rate_bit_s > 0)
        self._slot = slots[-1]
        queued = np.column_stack([rows[kept], frames["queued_bit"][kept]])
        self._stored = bounded(np.concatenate([self._stored, queued]))

    def _send_log(self, times_s: Floats) -> None:
        for logged_s, event in self._logged:
            if logged_s < times_s[-1]:
                self._room.logbook.add(float(times_s[np.searchsorted(times_s, logged_s, "right")]), event)
        self._logged = [each for each in self._logged if each[0] >= times_s[-1]]

    def _send_stored(self, time_s: float, sent_bit: float) -> None:
        stored = self._stored
        count = np.count_nonzero((stored[:, -1] * (1 - ROUND_OFF) <= sent_bit) & (stored[:, TIME] <= time_s))
        self._room.frames.add(stored[:count, :-1].copy())
        self._stored = stored[count:]
