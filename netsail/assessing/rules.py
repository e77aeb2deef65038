"""The rules, each with its limit, its source, and the figure that is held against it.

No rule's own document was at hand. Those that are not marked unverified were read in others' quotations of them.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

Findings = dict[str, Any]


class Measure(NamedTuple):
    title: str
    """With a place for the limit."""
    unit: str
    value: Callable[[Findings], float | None]
    method: str
    at_least: bool = False


def _in_time(years: int) -> Measure:
    return Measure(
        "probability of disposal of at least {:g}",
        "",
        lambda found: (found["disposal"] or {}).get(f"within_{years}_years", {}).get("share"),
        f"The share of flights with random faults that are down within {years} years of the mission's end.",
        True,
    )


def _casualties(found: Findings) -> float:
    """A controlled re-entry harms nobody, so then only its failures count."""
    share = (found["disposal"] or {}).get("controlled", {}).get("share", 0.0) * found["in_orbit"][
        "controlled"
    ]
    return found["casualty"]["risk"] * (1 - share)


_FLOWN = (
    "The flight as given, from the start of its disposal until the craft and all that it released are down."
)
AFTER_MISSION = Measure(
    "down within {:g} years", "years", lambda found: found["in_orbit"]["disposal_years"], _FLOWN
)
AFTER_LAST_MANOEUVRE = AFTER_MISSION._replace(
    value=lambda found: (
        found["in_orbit"]["disposal_years"]
        + found["in_orbit"]["mission_years"] * (not found["in_orbit"]["can_manoeuvre"])
    ),
    method=f"{_FLOWN} For a craft with no thrusters it counts from the injection.",
)
COLLISION = Measure(
    "collision with large objects below {:g}",
    "",
    lambda found: found["in_orbit"]["collision"],
    "The flux of tracked objects along the whole flown path, on the cross-section of both bodies, "
    "with any sail, and with no credit for dodging.",
)
SMALL_COLLISION = Measure(
    "collision with objects over 1 cm after the mission below {:g}",
    "",
    lambda found: found["in_orbit"]["small_collision"],
    "A fit to MASTER-8's flux on sun-synchronous orbits up to 800 km, on the body's mean cross-section.",
)
PASSIVATION = Measure(
    "passivated at the end",
    "yes or no",
    lambda found: float(found["in_orbit"]["passivated"] or found["in_orbit"]["controlled"]),
    "Whether the flight vents its tanks and drains its battery, or re-enters under control. "
    "The phase passivation does the first.",
    True,
)
CASUALTY = Measure(
    "casualty risk below {:g}",
    "",
    _casualties,
    "The casualty area of the parts that land with over 15 J, times the mean density of people under the orbit. "
    "With a controlled re-entry, times the share of flights that fail to make it.",
)

_NASA, _ESA, _IADC = "NASA-STD-8719.14", "ESSB-ST-U-007", "IADC Space Debris Mitigation Guidelines"
_RULES = (
    ("FCC", AFTER_MISSION, 5, "47 CFR 25.283(e)", True),
    ("FCC", _in_time(5), 0.9, "47 CFR 25.114(d)(14)", False),
    ("FCC", COLLISION, 1e-3, "47 CFR 25.114(d)(14)", False),
    ("FCC", PASSIVATION, 1, "47 CFR 25.283(c)", True),
    ("FCC", CASUALTY, 1e-4, "47 CFR 25.114(d)(14)", False),
    ("NASA", AFTER_MISSION, 25, f"{_NASA}, requirement 4.6-1", False),
    ("NASA", _in_time(25), 0.9, f"{_NASA}, requirement 4.6-4", False),
    ("NASA", COLLISION, 1e-3, f"{_NASA}, requirement 4.5-1", False),
    ("NASA", PASSIVATION, 1, f"{_NASA}, requirement 4.4-2", False),
    ("NASA", CASUALTY, 1e-4, f"{_NASA}, requirement 4.7-1", False),
    ("ESA", AFTER_LAST_MANOEUVRE, 5, f"{_ESA}, 5.4.2.3 a", False),
    ("ESA", _in_time(5), 0.9, f"{_ESA}, 5.4.1.1 a", True),
    ("ESA", SMALL_COLLISION, 1e-3, f"{_ESA}, 5.4.2.3 a", True),
    ("ESA", PASSIVATION, 1, f"{_ESA}, 5.3.2.2 b", True),
    ("ESA", CASUALTY, 1e-4, f"{_ESA}, 5.5 b", True),
    ("IADC", AFTER_MISSION, 25, f"{_IADC}, 5.3.2", False),
    ("IADC", _in_time(25), 0.9, f"{_IADC}, 5.3.2", False),
    ("IADC", PASSIVATION, 1, f"{_IADC}, 5.2.1", False),
)
"""Who sets it, what it limits, the limit, the source, and whether a quotation of that was read."""


def rule_rows(found: Findings) -> list[dict[str, Any]]:
    rows = []
    for body, measure, limit, source, quoted in _RULES:
        value = measure.value(found)
        rows.append(
            {
                "name": f"{body}: {measure.title.format(limit)}",
                "limit": limit,
                "value": value,
                "holds": None if value is None else value >= limit if measure.at_least else value <= limit,
                "source": f"{source} ({'from a quotation' if quoted else 'unverified'})",
                "unit": measure.unit,
                "method": measure.method,
            }
        )
    return rows
