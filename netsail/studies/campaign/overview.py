"""A campaign's findings in words and figures."""

from typing import Any

import pandas as pd

from netsail.ledger.words import ledger_facts
from netsail.output.content import Figure, Section, Tone, Toned
from netsail.output.formatting import count_of
from netsail.studies.shortfalls import MISSED, graded, success_headline
from netsail.studies.statistics import share as share_of
from netsail.studies.text import OUTCOME_COLOURS, Conclusion, interval, label, percent, shown

_QUANTILES = {"least": "Least", "p05": "5%", "median": "Median", "p95": "95%", "most": "Most"}
_MOST_SCATTERS = 4
_LOG_SPAN = 100
_LEAST_SUSPECTS = 3


def campaign_conclusion(summary: dict[str, Any], runs: pd.DataFrame) -> Conclusion:
    opening, ending = success_headline(runs)
    runs = graded(runs)
    shares = _shares(runs)
    success = shares["success"]
    collisions = summary["shares"]["collision"]
    alarms = summary["false_alarms"]
    dispersions = summary["settings"]["dispersions"]
    varied = ["the seed", *([count_of(len(dispersions), "key")] if dispersions else [])]
    varied += ["faults"] if summary["settings"]["random_faults"] else []
    tone: Tone = "bad" if collisions["count"] or success["share"] < 0.5 else "mixed"
    sections = [
        _outcomes(shares, summary["confidence"]),
        _requirements(summary),
        _causes(summary),
        _as_built(summary),
        _faults(summary),
        _margins(summary, runs),
        _influences(summary, runs),
    ]
    return Conclusion(
        f"{opening}: {percent(success['share'])}, "
        f"or {interval(success)} at {summary['confidence']:.0%} confidence.{ending}",
        "good" if tone == "mixed" and success["share"] >= 0.9 else tone,
        [section for section in sections if section.rows],
        {
            "Collisions": f"{collisions['count']:,} ({interval(collisions)})",
            "Runs with a false alarm": f"{percent(alarms['share'])} ({interval(alarms)})",
            "Drawn at random": ", ".join(varied),
            **ledger_facts(summary),
        },
    )


def _share_cells(share: dict[str, Any]) -> list[str]:
    return [f"{share['count']:,}", percent(share["share"]), interval(share)]


def _shares(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Of each outcome, with the successes that miss a requirement set apart if there are any."""
    counts = {outcome: int(runs["outcome"].eq(outcome).sum()) for outcome in OUTCOME_COLOURS}
    return {name: share_of(count, len(runs)) for name, count in counts.items() if count or name != MISSED}


def _outcomes(shares: dict[str, dict[str, Any]], confidence: float) -> Section:
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": list(shares),
        "x": [share["share"] for share in shares.values()],
        "marker": {"color": [OUTCOME_COLOURS[outcome] for outcome in shares]},
        "error_x": {
            "array": [share["high"] - share["share"] for share in shares.values()],
            "arrayminus": [share["share"] - share["low"] for share in shares.values()],
            "color": "#1d2733",
            "thickness": 1,
        },
    }
    layout = {
        "height": 200,
        "xaxis": {"tickformat": ".0%", "range": [0, 1.01]},
        "yaxis": {"autorange": "reversed"},
    }
    return Section(
        "Outcomes",
        ["Outcome", "Runs", "Share", f"{confidence:.0%} interval"],
        [[outcome, *_share_cells(share)] for outcome, share in shares.items()],
        "Intervals are Wilson's. They allow for the number of runs, and not for errors in the models.",
        [{"data": [bars], "layout": layout | {"margin": {"t": 8}}}],
    )


def _requirements(summary: dict[str, Any]) -> Section:
    rows = [
        [
            Toned(f"{row['name']} = {row['limit']:g}", "bad" if row["met"]["share"] < 1 else ""),
            *_share_cells(row["met"]),
        ]
        for row in summary["requirements"]
    ]
    return Section("Requirements", ["Limit", "Met in", "Share", "Interval"], rows)


def _causes(summary: dict[str, Any]) -> Section:
    return Section(
        "Why runs fell short",
        ["Cause", "Outcome", "Runs", "Share", "Interval", "First run"],
        [[r["cause"], r["outcome"], *_share_cells(r), str(r["first_run"])] for r in summary["causes"]],
        "The first setback of each run.",
    )


def _as_built(summary: dict[str, Any]) -> Section:
    found = summary.get("as_built_causes", [])
    if tried := [row for row in found if "alone" in row]:
        return _each_alone(tried)
    rows = [
        [
            Toned(row["name"], "bad" if row["significant"] else ""),
            f"{row['sigmas_short']:.1f} σ",
            f"{row['sigmas_success']:.1f} σ",
            f"{row['correlation']:+.2f}",
            f"{row['p_value']:.2g}{'' if row['significant'] else ', may be chance'}",
        ]
        for place, row in enumerate(found)
        if row["significant"] or place < _LEAST_SUSPECTS
    ]
    return Section(
        "Which as-built errors matter",
        ["Error", "In runs that fell short", "In successes", "Rank correlation", "p"],
        rows,
        f"The median size of each error, and how it goes with falling short. p is adjusted for {len(found)} errors.",
    )


def _each_alone(tried: list[dict[str, Any]]) -> Section:
    enough = [row for row in tried if row["alone"]["short"]]
    rows = [
        [
            Toned(row["name"], "bad" if row["significant"] else ""),
            f"{row['alone']['short']} of {row['alone']['tried']}{'' if row['significant'] else ', may be chance'}",
            row["alone"]["cause"],
        ]
        for row in enough
    ]
    return Section(
        "Which as-built errors matter",
        ["Error", "Fell short with it alone", "How, the first time"],
        rows or [["none alone", "–", "It takes several together"]],
        f"Runs that succeed only without their {len(tried)} errors were flown again with each of them alone.",
    )


def _faults(summary: dict[str, Any]) -> Section:
    return Section(
        "Faults that struck",
        ["Mode", "Runs", "Of which fell short"],
        [[row["mode"], f"{row['runs']:,}", f"{row['fell_short']:,}"] for row in summary["faults"]],
        "A run may have several faults, so this shows company and not cause. An FMEA tries each alone.",
    )


def _margins(summary: dict[str, Any], runs: pd.DataFrame) -> Section:
    margins = {name: spread for name, spread in summary["margins"].items() if spread["runs"]}
    return Section(
        "Margins",
        ["Margin", "Runs", *_QUANTILES.values()],
        [
            [label(name), f"{spread['runs']:,}", *(shown(spread[key]) for key in _QUANTILES)]
            for name, spread in margins.items()
        ],
        "Each is taken over the runs that got far enough to have it.",
        [
            _by_outcome(runs, {"type": "histogram", "bingroup": name, "nbinsx": 30}, x=name)
            for name, spread in margins.items()
            if spread["least"] < spread["most"]
        ],
    )


def _influences(summary: dict[str, Any], runs: pd.DataFrame) -> Section:
    """Each dispersed key with the result that follows it most closely, and any other that does beyond chance."""
    found = summary["influences"]
    rows = []
    dispersions = summary["settings"]["dispersions"]
    for key in dict.fromkeys([*(row["key"] for row in found), *dispersions]):
        own = [row for row in found if row["key"] == key]
        for row in [row for row in own if row["significant"]] or own[:1]:
            rho = f"{row['correlation']:{'+' if row['signed'] else ''}.2f}"
            chance = "" if row["significant"] else ", may be chance"
            rows.append([key, dispersions[key], label(row["measure"]), rho, f"{row['p_value']:.2g}{chance}"])
        rows += [] if own else [[key, dispersions[key], "too few runs, or nothing varies", "–", "–"]]
    plotted = [row for row in found if row["significant"] and row["measure"] != "success"]
    return Section(
        "Which dispersions matter",
        ["Key", "Drawn from", "Result", "Rank correlation", "p"],
        rows,
        "Spearman's ρ, or for choices with no order the unsigned correlation ratio of the ranks. "
        "p is adjusted for the number of pairs tried. An effect that rises and falls again does not show.",
        [
            _by_outcome(runs, {"mode": "markers"}, x=row["key"], y=row["measure"])
            for row in plotted[:_MOST_SCATTERS]
        ],
    )


def _by_outcome(runs: pd.DataFrame, style: dict[str, Any], **axes: str) -> Figure:
    """A trace for each outcome, in its colour."""
    data = [
        {axis: group[column].tolist() for axis, column in axes.items()}
        | {"name": outcome, "marker": {"color": colour}, **style}
        for outcome, colour in OUTCOME_COLOURS.items()
        if len(group := runs[runs["outcome"] == outcome].dropna(subset=list(axes.values())))
    ]
    titles: dict[str, dict[str, Any]] = {
        f"{axis}axis": {"title": {"text": label(name)}} for axis, name in ({"y": "Runs"} | axes).items()
    }
    if "y" in axes and runs[axes["y"]].max() > _LOG_SPAN * runs[axes["y"]].min() > 0:
        titles["yaxis"] |= {"type": "log", "dtick": 1}
    return {"data": data, "layout": {"height": 260, "barmode": "stack", "showlegend": True, **titles}}
