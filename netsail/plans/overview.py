"""A plan's findings in words and tables."""

from typing import Any

from netsail.output.content import Overview, Section
from netsail.output.formatting import input_notes, warning_lines

Summary = dict[str, Any]

_MOST_LISTED = 200
_CAVEATS = {
    "drift": "Transfers include their phasing. Dates months ahead move by days in flight, as drag departs from "
    "its forecast.",
    "node-to-node": "This method holds the planes still and leaves out phasing, so its tours cannot be flown as "
    "priced. The drift method's can.",
    "greedy-hcw": "Each tour starts on its first fragment, not on the scenario's orbit. The HCW equations are a "
    "rough guide at these ranges; Lambert's cost is that in two-body motion.",
}
_MARKS = {"known": "", "size class": "†", "estimated": "*"}
_FOOTNOTES = {
    "size class": "† A size typical of the object's class in the SATCAT.",
    "estimated": "* An estimated size: give a SATCAT or radar cross-sections with --sizes.",
}


def plan_overview(summary: Summary) -> Overview:
    return Overview(
        f"Tours for {summary['scenario']} from {summary['epoch'][:10]}",
        f"{summary['reason'][0].upper()}{summary['reason'][1:]}.",
        "good"
        if summary["feasible"]
        else "mixed"
        if summary["tours"] and not summary.get("hindrances")
        else "bad",
        _facts(summary),
        _tables(summary),
        warning_lines(summary),
        _notes(summary),
    )


def _facts(summary: Summary) -> dict[str, str]:
    found = {"Method": summary["method"], "Budget for transfers": f"{summary['budget_m_s']:.0f} m/s"}
    if summary["tours"] and (allowance_m_s := summary["tours"][0]["capture_allowance_m_s"]):
        found["Allowance for captures"] = f"{allowance_m_s:.0f} m/s more"
    found["Pass the filter"] = f"{summary['candidates']:,} objects"
    if summary["reachable"] is not None:
        found["Within the budget"] = f"{summary['reachable']:,} objects"
    if cheapest := summary["cheapest"]:
        found["Cheapest target"] = f"{cheapest['target']}, {cheapest['delta_v_m_s']:.1f} m/s"
    return found


def _tables(summary: Summary) -> list[Section]:
    """The best tour's legs, the tours in order, and what else the method gives."""
    if not summary["tours"]:
        return []
    found = [_legs(summary), _tours(summary)]
    if summary["trade"]:
        lines = [[f"{t['days']:.0f}", f"{t['delta_v_m_s']:.1f}", _ids(t)] for t in summary["trade"]]
        found.append(Section("ΔV against time", ["Days", "ΔV m/s", "Targets"], lines))
    if summary["cheapest_tours"]:
        totals = {row["captures"]: row["tours"] for row in summary["counts"]}
        lines = [
            [str(captures), f"{totals[captures]:,}", f"{tour['delta_v_m_s']:.1f}", _ids(tour)]
            for captures, tour in enumerate(summary["cheapest_tours"], start=1)
        ]
        found.append(Section("Tours by length", ["Captures", "Tours", "Cheapest m/s", "Its targets"], lines))
    return found


def _notes(summary: Summary) -> list[str]:
    bases = {each["size_basis"] for each in summary["objects"]}
    footnotes = [text for basis, text in _FOOTNOTES.items() if basis in bases]
    return [*footnotes, *([_CAVEATS[summary["method"]]] if summary["tours"] else []), *input_notes(summary)]


def _legs(summary: Summary) -> Section:
    objects = {each["id"]: each for each in summary["objects"]}
    digits = 10 if summary["method"] == "drift" else 16
    lines = []
    for leg in summary["tours"][0]["legs"]:
        target = objects[leg["target"]]
        dates = [leg[key][:digits].replace("T", " ") for key in ("depart", "arrive")]
        size = f"{target['size_m']:.2f}{_MARKS[target['size_basis']]}"
        lines.append([str(target["id"]), target["name"], size, *dates, f"{leg['delta_v_m_s']:.1f}"])
    return Section("The best tour", ["Target", "Name", "Size m", "Depart", "Arrive", "ΔV m/s"], lines)


def _tours(summary: Summary) -> Section:
    tours = summary["tours"]
    objects = {each["id"]: each for each in summary["objects"]}

    def lambert(tour: Summary) -> str:
        costs_m_s = [leg.get("lambert_m_s") for leg in tour["legs"][1:]]
        return "" if None in costs_m_s else f"{sum(costs_m_s):.1f}"

    def designators(tour: Summary) -> str:
        return " ".join(objects[id]["designator"] or str(id) for id in tour["targets"])

    columns = {"Targets": _ids, "ΔV m/s": lambda tour: f"{tour['delta_v_m_s']:.1f}"}
    if summary["method"] == "greedy-hcw":
        columns |= {
            "Targets": designators,
            "Lambert m/s": lambert,
            "Area m²": lambda t: f"{t['area_m2']:.3f}",
        }
    elif summary["method"] == "drift":
        columns["Days"] = lambda tour: f"{tour['days']:.0f}"
    columns["Value"] = lambda tour: f"{tour['value']:.3f}"
    lines = [
        [str(rank), *(cell(tour) for cell in columns.values())]
        for rank, tour in enumerate(tours[:_MOST_LISTED], 1)
    ]
    title = (
        f"The best {_MOST_LISTED} of {len(tours):,} tours"
        if len(tours) > _MOST_LISTED
        else "Tours, best first"
    )
    return Section(title, ["Rank", *columns], lines, most_printed=20)


def _ids(tour: Summary) -> str:
    return " ".join(map(str, tour["targets"]))
