"""Close approaches in words."""

from collections.abc import Iterator
from typing import Any

from netsail.output.content import Overview, Section, Tone, Toned
from netsail.output.formatting import count_of, warning_lines

_MOST_LISTED = 500
_MOST_NOTES = 5
_NO_BURN = {
    "not needed": "No burn is needed: event {event} is below the limit of {limit:g}.",
    "too late": "There is no time for a burn before event {event}. Raise --lead-h, or start earlier.",
    "none clear": "No burn that was tried brings event {event} below {limit:g} and makes no new conjunction.",
}

Row = dict[str, Any]


def chance(value: float | None) -> str:
    return "–" if value is None else "0" if value == 0 else "< 1e-30" if value < 1e-30 else f"{value:.1e}"


def named(row: Row, side: str) -> str:
    name = row[f"{side}_name"]
    return f"{row[side]} {name}" if name and name != str(row[side]) else str(row[side])


def _time(iso: str) -> str:
    return iso[:19].replace("T", " ")


def conjunctions_overview(summary: dict[str, Any]) -> Overview:
    events, screening, limit = summary["events"], summary["screening"], summary["limit"]
    over = sum(row["probability"] > limit for row in events)
    found = count_of(len(events), "close approach").replace("approachs", "approaches")
    within = f" within {screening['within_km']:g} km" if screening else ""
    tone: Tone = "bad" if over else "good"
    facts = {}
    if events:
        first = events[0]
        facts = {
            "Likeliest": f"{named(first, 'primary')} and {named(first, 'secondary')}",
            "Closest approach": f"{first['miss_m']:,.0f} m at {_time(first['tca'])} UTC",
            "Probability": f"{chance(first['probability'])} ({first['method']})",
        }
    hint = ["Add --avoid 1 for the cheapest burn."] * bool(over and not summary["avoidance"])
    return Overview(
        "Conjunctions",
        f"{found}{within}, {over or 'none'} with a probability above {limit:g}.",
        tone,
        facts,
        [*_passed_over(summary["avoidance"]), _events_section(events, bool(screening))],
        [*_method_lines(events), *warning_lines(summary), *_avoidance_lines(summary["avoidance"]), *hint],
        list(_screening_notes(screening)) if screening else [],
    )


def _events_section(events: list[Row], screened: bool) -> Section:
    def last(row: Row) -> str:
        if screened:
            return f"{chance(row['probability_least'])} to {chance(row['probability_most'])}"
        return chance(row["probability_stated"])

    rows = [
        [
            str(place),
            _time(row["tca"]),
            named(row, "primary"),
            named(row, "secondary"),
            f"{row['miss_m']:,.0f}",
            f"{row['speed_m_s']:,.{0 if row['speed_m_s'] >= 10 else 2}f}",
            chance(row["probability"]),
            row["method"],
            last(row),
        ]
        for place, row in enumerate(events[:_MOST_LISTED], start=1)
    ]
    columns = ["", "UTC", "Primary", "Secondary", "Miss (m)", "Speed (m/s)", "Probability", "Method"]
    title = (
        "Events"
        if len(events) <= _MOST_LISTED
        else f"The {_MOST_LISTED} likeliest events; events.csv has all"
    )
    return Section(title, [*columns, "May be" if screened else "As stated"], rows, most_printed=15)


def _method_lines(events: list[Row]) -> Iterator[str]:
    curved = [(place, row) for place, row in enumerate(events, start=1) if row["method"].startswith("3-D")]
    for place, row in curved[:_MOST_NOTES]:
        yield f"Event {place}: {row['note']}"
    if len(curved) > _MOST_NOTES:
        yield f"Nor does it hold for {len(curved) - _MOST_NOTES} more, as events.csv notes."


def _burn_text(burn: Row) -> str:
    parts = ", ".join(
        f"{1e3 * burn[f'{key}_m_s']:+.3g} {name}"
        for key, name in (("along_track", "along the track"), ("radial", "radial"), ("cross_track", "across"))
    )
    return f"{1e3 * burn['delta_v_m_s']:.3g} mm/s at {_time(burn['time'])} UTC ({parts})"


def _avoidance_lines(found: Row | None) -> Iterator[str]:
    if found and not found["burn"]:
        yield Toned(
            _NO_BURN[found["outcome"]].format(**found), "good" if found["outcome"] == "not needed" else "bad"
        )
    elif found:
        burn = found["burn"]
        text = f"To avoid event {found['event']}, burn {_burn_text(burn)}."
        yield Toned(f"{text} Its probability becomes {chance(burn['probability'])}.", "good")
        if found["other_messages"]:
            yield "That takes no other message of this primary over the limit."
        if found["screened_until"]:
            yield f"The new path makes no new conjunction with the catalog up to {_time(found['screened_until'])}."
        else:
            yield Toned(
                "The new path is not screened. Give --catalog to check it for new conjunctions.", "mixed"
            )


def _passed_over(found: Row | None) -> list[Section]:
    rows = [
        [_burn_text(each), str(each["meets"]), _time(each["at"]), chance(each["chance"])]
        for each in (found["passed_over"] if found else ())
    ]
    return [
        Section("Cheaper burns that make a new conjunction", ["Burn", "With", "UTC", "Up to"], rows)
    ] * bool(rows)


def _screening_notes(screening: Row) -> Iterator[str]:
    source = "the synthetic cloud" if screening["synthetic"] else ", ".join(screening["files"])
    who = (
        ", ".join(map(str, screening["primaries"][:10])) + ", ..." * (len(screening["primaries"]) > 10)
        or "All"
    )
    span = f"from {_time(screening['start'])} to {_time(screening['stop'])} UTC"
    yield f"{who} against the {screening['objects']:,} objects of {source}, {span}."
    least, most = screening["error_factors"]
    radial_m, along_m, across_m = screening["errors_m"]
    yield (
        f"These probabilities are rough. Element sets state no errors, so {radial_m:g} m radially, {along_m:g} m along "
        f"the track and {across_m:g} m across it are assumed, growing with age, and most sizes are guesses. "
        f'"May be" is the range if the errors are from {least:.2g} to {most:g} times as large. '
        "Decide on a burn from a conjunction data message."
    )
    if screening["left_out"]:
        yield f"Left out, as the craft itself or its targets: {', '.join(map(str, screening['left_out'][:20]))}."
    if screening["together"]:
        first, second = screening["together"][0]
        pairs = count_of(len(screening["together"]), "pair")
        yield f"Not listed: {pairs} that share an element set, as docked craft do, such as {first} and {second}."
