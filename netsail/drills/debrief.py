"""The result of a drill: its run, with the debrief at the head of the report."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netsail.flights.overview import headline_figures, verdict
from netsail.flights.result import Run
from netsail.output.content import Overview, Section, Tone, Toned
from netsail.output.formatting import count_of, duration, short_date

_SIDES = ("happened", "seen", "done")
_TONES: dict[str, Tone] = {"fault": "bad", "collision": "bad", "alarm": "mixed", "missed_pass": "mixed"}
_MOST_MOMENTS = 400


class Debrief(Run):
    """A flown drill. `summary["debrief"]` has its times, and the table `story` what happened, was seen and was done."""

    def overview(self) -> Overview:
        flight = super().overview()
        return replace(flight, title=f"{self.summary['scenario']}: debrief")

    def debrief_sections(self) -> list[Section]:
        return [*self._findings(), self._story()]

    def _findings(self) -> list[Section]:
        debrief = self.summary["debrief"]
        return [_times_section(debrief), _outcome_section(self.summary, debrief["alone"])]

    def _story(self) -> Section:
        story = self["story"][:_MOST_MOMENTS]
        rows = [
            [
                f"{row.time:%Y-%m-%d %H:%M:%S}",
                *(Toned(row.text, _TONES.get(row.kind, "")) if row.side == side else "" for side in _SIDES),
            ]
            for row in story.itertuples()
        ]
        note = "`story.csv` has the rest." * (len(self["story"]) > _MOST_MOMENTS)
        return Section(
            "What happened, was seen and was done", ["UTC", "Happened", "Seen", "Done"], rows, note
        )

    def _terminal_sections(self, overview: Overview) -> Sequence[Section]:
        return [*super()._terminal_sections(overview), *self._findings()]

    def _report_sections(self, overview: Overview) -> Sequence[Section]:
        return [*self.debrief_sections(), *super()._report_sections(overview)]


def _times_section(debrief: dict[str, Any]) -> Section:
    def after(row: dict[str, Any], key: str, never: str) -> str:
        return never if row[key] is None else duration(row[key] - row["struck_s"])

    def span(row: dict[str, Any], key: str, never: str) -> str:
        return Toned(never, "mixed") if row[key] is None else duration(row[key])

    columns = [
        "Fault",
        "Detected aboard",
        "On the console",
        "Time to notice",
        "Time to act",
        "Command",
        "Went up",
    ]
    rows = []
    for row in debrief["faults"]:
        name = f"{row['mode']}, unit {row['unit']}"
        if row["struck_s"] is None or row["struck_s"] > debrief["attended_s"]:
            rows.append([name, "it did not strike in the drill", *[""] * 5])
        else:
            seen = [after(row, "detected_s", "never"), after(row, "shown_s", "never")]
            done = [span(row, "time_to_notice_s", "not noticed"), span(row, "time_to_act_s", "no command")]
            rows.append([name, *seen, *done, row["command"] or "", after(row, "sent_s", "")])
    note = (
        "The time to notice runs from the alarm on the console to its acknowledgement, and the time to act from that "
        "alarm to the next command, other than a routine go. The other times count from the start of the fault. "
        "All are mission time."
    )
    lines = ["No fault was injected."] * (not rows)
    lines += [
        f"The drill went back {count_of(len(debrief['returns']), 'time')}. This is its last try."
    ] * bool(debrief["returns"])
    return Section("Time to notice and to act", columns, rows, note * bool(rows), lines=lines)


def _outcome_section(summary: dict[str, Any], alone: dict[str, Any]) -> Section:
    flown, left = (
        {"Outcome": Toned(*verdict(each)), "Why": each["reason"], **_figures(each)}
        for each in (summary, alone)
    )
    rows = [[name, value, left.get(name, "")] for name, value in flown.items()]
    note = (
        f"Left to itself, the craft flies the same up to {short_date(alone['since'])} UTC, and has the same faults. "
        "From then on it gets no command but a go for each request, after the scenario's operator delay."
    )
    return Section("Against the craft left to itself", ["", "This drill", "Left to itself"], rows, note)


def _figures(summary: dict[str, Any]) -> dict[str, str]:
    days = summary["margins"].get("days_to_capture")
    first = {"First capture": "none" if days is None else f"after {days:.1f} days"}
    figures = headline_figures(summary)
    return figures | (first if "Captured" in figures else {})
