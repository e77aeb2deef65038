"""The ground's watch for collisions: it warns, works out a burn and sends it up. The truth then says what passed."""

import math

import numpy as np

from agents.aborts import Evasion
from agents.craft import Craft
from agents.procedures.agility import slew_s
from scenarios.builders.lookout import Lookout, Threat
from subsystems.airframe import COLLIDED, FLYING_ON
from subsystems.interface.bus import Process
from subsystems.spacecraft.state import CraftState
from twin.astro.constants import HOUR_S
from twin.geometry.vectors import vec
from twin.risk.encounter import orbit_axes, unit_rows
from twin.risk.probability import flat_probability

_AIM = 0.1
"""Of the limit, so that a burn with its errors still suffices."""
_READY_S = 600.0
_LAST_ORDER_S = _AGAIN_S = HOUR_S
_CLEAR = "the craft's path has changed, and is clear"
_MOST_LOGGED = 5
"""Of the warnings that the craft can do nothing about. The others are counted."""


class CollisionWatch:
    def __init__(self, lookout: Lookout, craft: Craft, start_s: float) -> None:
        self._lookout, self._craft = lookout, craft
        self._world, self._vehicle = lookout.world, lookout.vehicle
        self._limit = lookout.settings.limit
        self._covered_s = start_s
        self._threats: list[Threat] = []
        self._on = self._asking = False
        self.warnings = self.helpless = 0

    def start(self) -> None:
        self._on, self._asking = self._lookout.settings.enabled, False
        if self._on:
            for process in self._review(), *map(self._follow, self._threats):
                self._world.clock.process(process)

    def stop(self) -> None:
        self._on = False

    def _until(self, time_s: float) -> Process[bool]:
        """Returns whether the craft is still watched then."""
        yield self._world.clock.timeout(max(0.0, time_s - self._world.clock.now))
        return self._on

    def _review(self) -> Process[None]:
        while (yield from self._until(self._covered_s - self._lookout.notice_s(self._covered_s))):
            found, self._covered_s = self._lookout.threats(max(self._covered_s, self._world.clock.now))
            found = [each for each in found if not any(map(each.is_same, self._threats))]
            self._threats += found
            for threat in found:
                self._world.clock.process(self._follow(threat))

    def _follow(self, threat: Threat) -> Process[None]:
        if threat.warned is None and (yield from self._until(threat.time_s - self._lookout.warning_s)):
            threat.warned = self._warn(threat)
        if threat.warned and not threat.answered:
            yield from self._answer(threat)
        if self._may_hit(threat) and (yield from self._until(threat.time_s)):
            self._judge(threat)
        self._threats = [each for each in self._threats if each is not threat]

    def _own_state(self, threat: Threat) -> np.ndarray:
        """When the other passes. A drawn object passes wherever the craft is, so any state on its orbit will do."""
        if threat.state is None:
            return self._vehicle.rough_state_now()
        return self._lookout.coasting()(np.array([self._world.environment.epoch_s + threat.time_s]))[0]

    def _warn(self, threat: Threat) -> bool:
        if not (self._world.surveillance_working and np.isfinite(own := self._own_state(threat)).all()):
            return False
        if (seen := flat_probability(self._lookout.as_seen(threat, own))).value <= self._limit:
            return False
        why = self._craft.fdir.cannot_evade(self._craft)
        threat.answered = bool(why)
        self.warnings += 1
        self.helpless += bool(why)
        if not why or self.helpless <= _MOST_LOGGED:
            ahead_h, miss_m = (threat.time_s - self._world.clock.now) / HOUR_S, math.hypot(*seen.plane.miss_m)
            text = f"Warning: {threat.name} will pass at {miss_m:,.0f} m in {ahead_h:.0f} h"
            text += f", with a risk of {seen.value:.1e}"
            text += f". The craft cannot dodge: {why}" * bool(why)
            self._announce("conjunction", text, object=threat.id, probability=seen.value, miss_m=miss_m)
        return True

    def _answer(self, threat: Threat) -> Process[None]:
        """The ground tries at one pass after another, while the craft is busy and there is time."""
        clock, last_s = self._world.clock, threat.time_s - _LAST_ORDER_S
        why = "no pass came in time"
        while self._on and clock.now < last_s:
            if not self._asking and (yield from self._pass_by(last_s, f"dodge {threat.name}")) and self._on:
                self._vehicle.present()
                if not (why := self._craft.fdir.busy_with(self._craft)):
                    why = self._send_burn(threat)
                    break
            yield from self._until(min(clock.now + _AGAIN_S, last_s))
        threat.answered = True
        if self._on and why:
            self.helpless += why != _CLEAR
            self._announce("no_dodge", f"No burn is sent: {why}")

    def _pass_by(self, last_s: float, what: str) -> Process[bool]:
        """One request is open at a time, or those to a craft that never answers would pile up."""
        clock, self._asking = self._world.clock, True
        self._vehicle.resolve_passes(last_s)
        heard = clock.process(self._craft.ground.next_pass(what))
        heard.callbacks.append(lambda _: setattr(self, "_asking", False))
        yield heard | clock.timeout(last_s - clock.now)
        self._vehicle.resolve_passes(clock.now)
        return heard.triggered

    def _send_burn(self, threat: Threat) -> str:
        """Returns why not, if it does not."""
        from twin.risk.dodging import LEAST_LEAD_S, dodges

        craft, epoch_s = self._craft, self._world.environment.epoch_s
        path = self._lookout.coasting()
        earliest_s = self._world.clock.now + _READY_S + slew_s(craft)
        (own,) = path(np.array([epoch_s + threat.time_s]))
        if earliest_s + LEAST_LEAD_S >= threat.time_s or not np.isfinite(own).all():
            return "it is too late"
        if flat_probability(encounter := self._lookout.as_seen(threat, own)).value <= self._limit:
            return _CLEAR
        burns = dodges(encounter, path, epoch_s + earliest_s, _AIM * self._limit, flat_probability)
        if (dodge := next(burns, None)) is None:
            return "none would help"
        threat.state = threat.other_beside(own)
        instant_s, delta_v_m_s = dodge.burn
        size_m_s = max(dodge.burn.size_m_s, 2 * craft.datasheet.smallest_burn_m_s)
        direction = unit_rows(delta_v_m_s) @ orbit_axes(path(np.array([instant_s]))[0])
        with self._vehicle.changing():
            self._vehicle.resolve_finely()
            self._announce(
                "dodge", f"The ground sends a burn of {1e3 * size_m_s:.3g} mm/s", delta_v_m_s=size_m_s
            )
            craft.fdir.evade(
                craft, Evasion(instant_s - epoch_s, vec(direction * size_m_s), threat.time_s + 1.0)
            )
        return ""

    def _may_hit(self, threat: Threat) -> bool:
        """Whether the true state is worth a replay."""
        if threat.state is not None or threat.crossing is None:
            return True
        craft = self._vehicle.state
        reach_m = craft.structure.radius_m + math.sqrt(craft.sail.area_m2) + threat.radius_m
        return math.hypot(threat.crossing.radial_m, threat.crossing.sideways_m) < reach_m

    def _judge(self, threat: Threat) -> None:
        """The two meet as spheres of their mean cross-sections, as in the ledger."""
        state: CraftState = self._vehicle.state_now()
        own = np.array([*state.body.r_gcrf, *state.body.v_gcrf])
        own[:3] += own[3:] * (threat.time_s - state.time_s)
        apart_m, closing_m_s = np.split(threat.other_beside(own) - own, 2)
        miss_m = float(np.linalg.norm(np.cross(apart_m, unit_rows(closing_m_s))))
        clear_m, speed_km_s = miss_m - threat.radius_m, math.hypot(*closing_m_s) / 1e3
        body_m2 = self._craft.datasheet.mean_area_m2
        if state.fate == FLYING_ON and clear_m < math.sqrt(body_m2 / math.pi):
            with self._vehicle.adjusting() as struck:
                if struck.fate == FLYING_ON:
                    struck.fate = COLLIDED
                    self._vehicle.log(
                        "collision",
                        f"Hit by {threat.name} at {speed_km_s:.1f} km/s",
                        target=None,
                        object=threat.id,
                    )
        elif clear_m < math.sqrt(state.sail.area_m2 * state.sail.opened / 2 / math.pi):
            self._log(
                "sail_holed", f"The sail is holed by {threat.name} at {speed_km_s:.1f} km/s", object=threat.id
            )
        elif threat.warned and threat.state is not None:
            self._log(
                "passed",
                f"{threat.name.capitalize()} passes at {miss_m:,.0f} m",
                object=threat.id,
                miss_m=miss_m,
            )

    def _announce(self, kind: str, text: str, **details: object) -> None:
        self._world.events.add_on_ground(self._world.clock.now, self._vehicle.name, kind, text, **details)

    def _log(self, kind: str, text: str, **details: object) -> None:
        self._world.events.add(self._world.clock.now, self._vehicle.name, kind, text, **details)
