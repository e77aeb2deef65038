"""Phrases about the budgets, the radar and the re-entry, which the terminal and the report share."""

from collections import Counter
from typing import Any

SAMPLE_NOTE = (
    "Element sets predict a place for days, not months. These encounters are a statistical sample of what such "
    "a mission meets, not predictions."
)
_FEW = 100


def budget_lines(budgets: dict[str, Any]) -> list[tuple[bool, str]]:
    power = budgets["power"]
    heat = budgets["temperature"]
    data = budgets["data"]
    shed = f"loads were shed {power['load_sheds']:,} times" if power["load_sheds"] else "no load was shed"
    spans = (
        "the {} was at {:.0f} to {:.0f} °C (allowed {:.0f} to {:.0f})".format(
            name, *heat[key]["reached_c"], *heat[key]["allowed_c"]
        )
        for name, key in (("battery", "battery"), ("frame with the electronics", "electronics"))
    )
    texts = {
        "power": f"{power['generated_w']:.1f} W made and {power['consumed_w']:.1f} W used on average; "
        f"the charge fell to {power['lowest_charge']:.0%}, and {shed}",
        "temperature": ", and ".join(spans),
        "data": f"{data['made_mb']:,.0f} MB made, {data['sent_mb']:,.0f} sent and {data['dropped_mb']:,.0f} dropped; "
        f"the passes could carry {data['capacity_mb']:,.0f}",
    }
    return [
        (
            budgets[name]["closes"],
            f"{name.capitalize()} {'closes' if budgets[name]['closes'] else 'does not close'}: {text}.",
        )
        for name, text in texts.items()
    ]


def payload_figures(summary: dict[str, Any]) -> dict[str, str]:
    """Headline figures of a craft with operating modes, a radar or a relay."""
    figures = {}
    radar = summary.get("radar")
    broadcast = (summary.get("entry") or {}).get("broadcast")
    if work := summary.get("operations"):
        figures["Operations"] = f"{work['days']:,.1f} days"
        figures["Data sent"] = f"{work['sent_mb']:,.0f} of {work['made_mb']:,.0f} MB"
    if radar:
        smallest_m = radar["smallest_detectable_m"]
        figures["Detections"] = f"{radar['detections']:,} of {radar['encounters']:,} encounters"
        figures["Smallest detectable"] = f"{smallest_m:.2g} m" if smallest_m else "none"
    if broadcast:
        figures["Broadcast"] = f"{broadcast['duration_s'] / 60:.1f} min, {broadcast['sent_mb']:.1f} MB"
    return figures


def radar_lines(radar: dict[str, Any], found: list[dict[str, Any]]) -> list[str]:
    lines = [
        f"In {radar['listened_days']:.0f} days, objects passed within {radar['corridor_km']:g} km of a lit baseline "
        f"{radar['encounters']:,} times, and {len(found):,} of those passes reached {radar['threshold_db']:.0f} dB."
    ]
    if found:
        kinds = Counter(row["kind"] for row in found)
        lines.append(
            "By kind: " + ", ".join(f"{kind} {count:,}" for kind, count in kinds.most_common()) + "."
        )
    if (made := radar.get("catalog")) and made["correlated"]:
        lines.append(
            f"{made['correlated']:,} of the {made['tracks']:,} tracks were matched to a public element set "
            f"({made['miscorrelated']} wrongly), and made entries for {made['objects']:,} objects. "
            f"In the median, an entry's position errs by {made['median_error_m']:,.0f} m, "
            f"and the set's by {made['median_error_before_m']:,.0f}."
        )
    if radar["encounters"] and sum(row["kind"] == "debris" for row in found) < _FEW:
        lines.append(
            "The physics gives few detections of debris: fragments are small, "
            "and the echo grows as the fourth power of the size."
        )
    if radar["smallest_detectable_m"]:
        lines.append(
            f"The best of these passes would have shown an object of {radar['smallest_detectable_m']:.2g} m."
        )
    if not all(row["size_known"] for row in found):
        lines.append(
            "Sizes marked ~ are drawn at random for their kind or class, since the catalog gives none."
        )
    return lines


def entry_lines(entry: dict[str, Any]) -> list[str]:
    lines = [f"The heat flux peaks at {entry['peak_heat_flux_kw_m2']:,.0f} kW/m²."]
    if heights_km := [row["altitude_km"] for row in entry["panels_lost"]]:
        lines.append(f"Panels break off at {', '.join(f'{km:.1f}' for km in heights_km)} km.")
    if (sent := entry["broadcast"]) and sent["end"]:
        lines.append(
            f"The broadcast lasts {sent['duration_s'] / 60:.1f} minutes, "
            f"{sent['linked_s'] / 60:.1f} of them with a link, "
            f"and ends at {sent['end_altitude_km']:.0f} km because {sent['ended_by'] or 'the flight ended'}. "
            f"It returns {sent['sent_mb']:.2f} of {sent['made_mb']:.2f} MB: "
            f"{sent['sensor_record_s']:.0f} s of the sensors and {sent['pictures']:,} pictures, "
            f"which cover the loss of {sent['panel_losses_returned']} of {len(heights_km)} panels."
        )
    if entry["break_up"]:
        lines.append(f"The frame falls apart at {entry['break_up']['altitude_km']:.0f} km.")
    if end := entry["end"]:
        left_kg = end["surviving_kg"]
        lines.append(
            f"{left_kg:.2g} kg reaches the ground."
            if left_kg
            else f"The last of it melts at {end['altitude_km']:.0f} km."
        )
    return lines
