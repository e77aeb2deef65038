"""What the search for the worst case has found."""

from typing import Any, ClassVar

from netsail.output.content import Section
from netsail.output.formatting import count_of
from netsail.studies.design import Row
from netsail.studies.fmea.strikes import FaultStudy, fault_records
from netsail.studies.text import Conclusion
from netsail.studies.worst.design import WorstDesign, simplest
from netsail.studies.worst.trials import Attempt

_NEAR_MISSES = 5
_STATED = (
    "mode",
    "unit",
    "phase",
    "after_s",
    "severity",
    "as_built",
    "outcome",
    "reason",
    "closest_m",
    "replay",
)


class Worst(FaultStudy[WorstDesign]):
    """Its table holds the nominal run first, and then each case of the search and of the simplifying."""

    title: ClassVar[str] = "Worst cases"

    def _findings(self, design: WorstDesign) -> dict[str, Any]:
        rows = fault_records(self._flown)
        struck = [row for row in rows if row.get("injected")]
        first = {(row["outcome"], row["mode"]): row["run"] for row in reversed(struck)}
        found = [_stated(row) | {"first_run": first[row["outcome"], row["mode"]]} for row in simplest(struck)]
        collided = {each["mode"] for each in found if each["outcome"] == "collision"}
        passes = [row for row in struck if row["closest_m"] is not None and row["mode"] not in collided]
        nearest = {row["mode"]: row for row in sorted(passes, key=lambda row: -row["closest_m"])}
        return {
            "nominal": {key: rows[0][key] for key in ("outcome", "closest_m")} if rows else None,
            "first_collision_run": min(
                (each["first_run"] for each in found if each["outcome"] == "collision"), default=None
            ),
            "findings": found,
            "near_misses": list(
                map(_stated, sorted(nearest.values(), key=lambda row: row["closest_m"])[:_NEAR_MISSES])
            ),
            "rows": rows[1:],
        }

    def _worded(self) -> Conclusion:
        summary = self.summary
        found = summary["findings"]
        collisions = sum(each["outcome"] == "collision" for each in found)
        first = summary["first_collision_run"]
        sections = [
            Section(
                "The simplest case of each",
                ["Outcome", "Fault", "As-built errors, in sigmas", "First at run", "What happened"],
                [
                    [
                        each["outcome"],
                        _spec(each),
                        each["as_built"] or "as drawn",
                        str(each["first_run"]),
                        each["reason"],
                    ]
                    for each in found
                ],
            ),
            Section(
                "The nearest misses of the other modes",
                ["Fault", "As-built errors, in sigmas", "Closest", "Outcome"],
                [
                    [
                        _spec(each),
                        each["as_built"] or "as drawn",
                        f"{each['closest_m']:.1f} m",
                        each["outcome"],
                    ]
                    for each in summary["near_misses"]
                ],
                "From centre to centre. A search that finds no collision does not prove that there is none.",
            ),
            Section("Commands that replay them", lines=[each["replay"] for each in found]),
        ]
        return Conclusion(
            f"In {count_of(summary['settings']['runs'], 'run')}, {count_of(collisions, 'mode')} led to a collision "
            f"and {len(found) - collisions} to a loss.",
            "bad" if collisions else "mixed" if found else "good",
            [section for section in sections if section.rows or section.lines],
            {
                "Without a fault": summary["nominal"]["outcome"],
                "First collision": "none" if first is None else f"run {first}",
            },
        )

    def _listed(self) -> list[str]:
        return ["run", "mode", "phase", "after_s", "severity", "as_built", "outcome", "closest_m"]


def _stated(row: Row) -> Row:
    return {key: row[key] for key in _STATED}


def _spec(row: Row) -> str:
    return Attempt.of(row).strike.spec
