from agents.burning import burn
from agents.choosing import (
    ChoiceSettings,
    TargetLost,
    await_alignment,
    budget_m_s,
    choose_target,
    latest_report,
)
from agents.craft import Craft, PhaseFailed, Steps
from agents.navigation.relative import RelativeFilter
from agents.phase import phase
from agents.routines import SLEW_LEAD_S, coast
from agents.settings import Count, Positive
from agents.sighting import look, relative, search, watch
from agents.transferring import transfer
from twin.constants import DAY_S
from twin.frames import lvlh_axes

_TRANSFER_DAYS = (4, 8, 14)
_FAR_STAGE_M, _NEAR_STAGE_M = 150e3, 40e3
"""The large burns end far behind the target, where their errors do no harm."""
_PARALLAX_M_S = 0.2


class TrackingSettings(ChoiceSettings):
    search_from_km: Positive = 10.0
    search_orbits: Positive = 3.0
    converged_error: Positive = 0.05
    """One sigma of the relative position, as a share of the range."""
    converge_orbits: Count = 5
    max_targets: Count = 2
    """How many objects to try before giving up."""


@phase(TrackingSettings)
def tracking(craft: Craft, settings: TrackingSettings) -> Steps:
    """Choose a target, wait for its plane, transfer, find it with the camera, and converge the filter."""
    story: list[str] = []
    for _ in range(settings.max_targets):
        latest_s = craft.now_s + settings.max_wait_days * DAY_S
        try:
            chance = yield from choose_target(craft, settings, latest_s)
        except PhaseFailed as failure:
            raise PhaseFailed("; then ".join([*story, str(failure)])) from None
        try:
            yield from await_alignment(craft, settings, chance, latest_s)
            yield from _go_there(craft, settings)
            yield from _acquire(craft, settings)
            yield from _converge(craft, settings)
            return
        except TargetLost as why:
            story.append(f"object {chance.id} {why}")
            craft.log("target_lost", f"Object {chance.id} {why}", target=chance.id)
            craft.memory.passed_over.append(chance.id)
            craft.memory.relative = craft.memory.target = None
            craft.bus.switch_payload(False)
    raise PhaseFailed("; then ".join(story))


def _go_there(craft: Craft, settings: TrackingSettings) -> Steps:
    """Close in three stages. The last starts on a fresh element set."""
    arrivals_s = [craft.now_s + days * DAY_S for days in _TRANSFER_DAYS]
    yield from transfer(craft, _FAR_STAGE_M, arrivals_s, budget_m_s(craft, settings), "transfer")
    yield from transfer(
        craft, _NEAR_STAGE_M, [craft.now_s + 10 * craft.period_s], craft.delta_v_left_m_s, "phasing"
    )
    issue_s = craft.surveillance.next_issue_s()
    if craft.almanac.epoch_s + craft.now_s - latest_report(craft).element_set.epoch_s > issue_s - craft.now_s:
        yield from coast(craft, issue_s + 1.0)
    behind_m = settings.search_from_km * 1e3
    yield from transfer(
        craft, behind_m, [craft.now_s + 5 * craft.period_s], craft.delta_v_left_m_s, "phasing"
    )


def _acquire(craft: Craft, settings: TrackingSettings) -> Steps:
    craft.memory.relative = RelativeFilter.from_element_set(
        latest_report(craft).element_set,
        craft.surveillance.accuracy,
        craft.telemetry,
        craft.almanac.epoch_s,
        craft.datasheet.burn_error,
    )
    yield from coast(craft, craft.now_s + 20.0)
    craft.log(
        "search",
        f"Searching from {relative(craft).range_m / 1e3:.1f} ± {relative(craft).sigma_m / 1e3:.1f} km",
    )
    if not (yield from search(craft, craft.now_s + settings.search_orbits * craft.period_s)):
        raise TargetLost("was not found by the camera")
    craft.log("acquired", f"The camera has object {craft.memory.target}", target=craft.memory.target)


def _converge(craft: Craft, settings: TrackingSettings) -> Steps:
    """Bearings alone leave the range open. A known step to the side gives it by parallax."""
    for orbit in range(settings.converge_orbits):
        yield from watch(craft, craft.now_s + craft.period_s)
        now = relative(craft)
        if now.unseen_s > craft.period_s:
            raise TargetLost("was lost from sight")
        if now.sigma_m <= settings.converged_error * now.range_m:
            craft.log(
                "converged", f"Relative navigation has converged: {now.range_m:.0f} ± {now.sigma_m:.0f} m"
            )
            return
        aside = lvlh_axes(now.estimate.r_gcrf, now.estimate.v_gcrf).z * (_PARALLAX_M_S * (-1) ** orbit)
        craft.memory.planned_m_s += _PARALLAX_M_S
        look(craft, SLEW_LEAD_S)
        yield from burn(craft, aside, craft.now_s + SLEW_LEAD_S, "parallax")
    raise TargetLost("could not be ranged: the filter did not converge")
