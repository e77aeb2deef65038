"""What a study of pairs shows: the minimal cut sets."""

from collections.abc import Sequence
from typing import Any, ClassVar

from netsail.flights.verdict import OUTCOMES
from netsail.output.content import Section
from netsail.studies.design import Row
from netsail.studies.fmea.strikes import FaultStudy, fault_records
from netsail.studies.pairs.choice import TOP_EVENTS, top_events
from netsail.studies.pairs.design import PairsDesign
from netsail.studies.text import Conclusion

_TOP_EVENT_WORDS = {
    "mission": "the mission falls short",
    "disposal": "the craft stays in orbit",
    "craft": "the craft is lost",
    "collision": "a collision",
}


class Pairs(FaultStudy[PairsDesign]):
    """Its table holds the nominal run, the single faults and the pairs, told apart by `order`."""

    title: ClassVar[str] = "Pairs of faults"

    def _findings(self, design: PairsDesign) -> dict[str, Any]:
        rows = fault_records(self._flown)
        struck = [row for row in rows if row.get("injected")]
        return {
            "nominal_outcome": rows[0]["outcome"] if rows else None,
            "singles": sum(row["order"] == 1 for row in struck),
            "pairs": sum(row["order"] == 2 for row in struck),
            "candidate_pairs": design.candidates or 0,
            "cut_sets": cut_sets(struck, rows[0]) if rows else [],
            "rows": rows[1:],
        }

    def _worded(self) -> Conclusion:
        summary = self.summary
        singles, pairs = (
            [each for each in summary["cut_sets"] if len(each["faults"]) == order] for order in (1, 2)
        )
        collides = any("collision" in each["top_events"] for each in summary["cut_sets"])
        sections = [
            _listing("Minimal cut sets of two faults", pairs, "Neither fault alone did this, in any phase."),
            _listing("Minimal cut sets of one fault", singles, "These are the single points of failure."),
        ]
        return Conclusion(
            f"Minimal cut sets: {len(singles)} of one fault, and {len(pairs)} of two.",
            "bad" if collides else "mixed" if summary["cut_sets"] else "good",
            [section for section in sections if section.rows],
            {
                "Without a fault": summary["nominal_outcome"],
                "Single faults tried": f"{summary['singles']:,}",
                "Pairs tried": f"{summary['pairs']:,} of {summary['candidate_pairs']:,} pairs of classes",
            },
        )

    def _listed(self) -> list[str]:
        return ["parts", "phase", "other_phase", "outcome", "effect", "blamed"]


def cut_sets(struck: Sequence[Row], nominal: Row) -> list[Row]:
    """Each set of faults with the top events that it brings about and none of its members does, the gravest first."""
    found: dict[frozenset[str], Row] = {}
    for row in sorted(struck, key=lambda row: (row["order"], -OUTCOMES.index(row["outcome"]))):
        parts = frozenset(row["parts"].split(" + "))
        subsets = [found.get(frozenset([part])) for part in parts if len(parts) > 1]
        events = top_events(row, nominal).difference(*(each["top_events"] for each in subsets if each))
        if events:
            example = {key: row[key] for key in ("outcome", "reason", "replay")}
            entry = found.setdefault(parts, {"faults": sorted(parts), "top_events": [], **example})
            entry["top_events"] = [
                name for name in TOP_EVENTS if name in events or name in entry["top_events"]
            ]
    return sorted(
        found.values(), key=lambda each: (-TOP_EVENTS.index(each["top_events"][-1]), each["faults"])
    )


def _listing(title: str, sets: list[Row], note: str) -> Section:
    rows = [
        [
            " + ".join(each["faults"]),
            ", ".join(_TOP_EVENT_WORDS[name] for name in each["top_events"]),
            each["outcome"],
        ]
        for each in sets
    ]
    return Section(title, ["Faults", "Bring about", "Outcome"], rows, note)
