"""A fault's effect in words: how its run differs from the nominal run of the same seed."""

from typing import Any

from netsail.studies.design import first_cause

NO_EFFECT = "no effect on the margins"

_NOTABLE = {
    "captures": (1, "{:+.0f} captured"),
    "delta_v_m_s": (0.5, "{:+.1f} m/s of ΔV"),
    "propellant_kg": (0.005, "{:+.3f} kg of propellant at disposal"),
    "charge": (0.02, "{:+.0%} of charge at its lowest"),
    "days_to_capture": (0.1, "{:+.1f} days to capture"),
    "disposal_years": (0.1, "{:+.1f} years of disposal"),
}
"""For each margin, the least change worth a mention, and its wording."""


def effect(nominal: dict[str, Any], faulted: dict[str, Any]) -> str:
    """Takes two summaries. First what went wrong that did not before, then each margin that moved."""
    told = faulted["setbacks"][:1] if first_cause(faulted) != first_cause(nominal) else []
    changes = [each["text"] for each in told]
    for name, (least, wording) in _NOTABLE.items():
        before = nominal["margins"].get(name)
        after = faulted["margins"].get(name)
        if before is not None and after is not None and abs(after - before) >= least:
            changes.append(wording.format(after - before))
    if (
        nominal["reentry"]
        and not faulted["reentry"]
        and not any(each["kind"] == "still_in_orbit" for each in told)
    ):
        changes.append("no re-entry")
    for was, now in zip(nominal["requirements"], faulted["requirements"], strict=True):
        if was["met"] and not now["met"]:
            changes.append(f"misses {now['name']}")
    return "; ".join(changes) or NO_EFFECT
