"""Element sets on board: waiting for them, and choosing the one to believe."""

from agents.craft import Craft, Steps
from agents.navigation.screening import trusted
from agents.procedures.routines import coast
from twin.catalog.surveillance_report import Report

MISSED_ISSUES = 3
"""After so many, the sets are stale."""


def trusted_report(craft: Craft, id: int) -> Report:
    """The newest that is no outlier."""
    service = craft.surveillance
    try:
        return service.latest(id, trusted(service.fixes(id), service.accuracy, craft.almanac.epoch_s))
    except LookupError:
        return service.latest(id)


def await_element_sets(craft: Craft) -> Steps:
    """Until sets from the next observations have come up on a pass, or are long overdue."""
    service = craft.surveillance
    issue_s = service.next_issue_s()
    yield from coast(craft, issue_s + 1.0)
    while service.received_issue_s() < issue_s and service.missed_issues() < MISSED_ISSUES:
        yield from coast(craft, craft.now_s + craft.period_s)
