"""The ledger in words."""

from typing import Any

from netsail.output.content import Section, Toned


def ledger_lines(summary: dict[str, Any]) -> list[str]:
    """A result that was saved by release 0.1.0 has no ledger."""
    if not (ledger := summary.get("ledger")):
        return []
    rate = ledger["break_even_failure_rate"]
    text = f"Ledger: {_masses(ledger)}; {_collisions(ledger)}; {_fragments(ledger)}."
    if rate:
        text += f" It stops being worth flying if {_percent(rate)} of such craft strand."
    return [Toned(text, "" if rate is None else "good" if ledger["net_fragments"] > 0 else "mixed")]


def ledger_facts(summary: dict[str, Any]) -> dict[str, str]:
    """Of a campaign."""
    if not (ledger := summary.get("ledger")):
        return {}
    rate = ledger["break_even_failure_rate"]
    facts = {"Ledger, a run": f"{_masses(ledger)}; {_collisions(ledger)}; {_fragments(ledger)}"}
    return facts | ({"Worth flying until": f"{_percent(rate)} of the craft strand"} if rate else {})


def _masses(ledger: dict[str, Any]) -> str:
    return f"{_kg(ledger['removed_kg'])} removed and {_kg(ledger['left_kg'])} left in orbit"


def _collisions(ledger: dict[str, Any]) -> str:
    return f"{ledger['collisions_averted']:.2g} collisions averted and {ledger['collisions_added']:.2g} added"


def _fragments(ledger: dict[str, Any]) -> str:
    net, sides = ledger["net_fragments"], sorted([ledger["fragments_averted"], ledger["fragments_added"]])
    even = ", which is about even" * (sides[1] < 2 * sides[0])
    return f"{_count(abs(net))} {'fewer' if net > 0 else 'more'} fragments expected{even}"


def _count(expected: float) -> str:
    return f"{expected:,.0f}" if expected >= 10 else f"{expected:.2g}"


def _percent(share: float) -> str:
    return f"{100 * share:.{3 if share > 0.99 else 2}g} %"


def ledger_sections(summary: dict[str, Any]) -> list[Section]:
    if not (ledger := summary.get("ledger")) or "lines" not in ledger:
        return []
    names = "collisions", "catastrophic", "holes", "fragments"
    rows = [
        [
            f"{'Averted' if line['what'] == 'removed objects' else 'Added'}: {line['what']}",
            *(_count(line[name]) for name in names),
        ]
        for line in ledger["lines"]
    ]
    note = (
        f"Expected numbers over each body's life, up to {ledger['horizon_years']:g} years, among the tracked "
        f"objects of {ledger['traffic']}. Holes are in sails, or cuts of tethers. Fragments are those above 10 cm."
    )
    return [Section("Ledger", ["", "Collisions", "Of them catastrophic", "Holes", "Fragments"], rows, note)]


def _kg(mass_kg: float) -> str:
    return f"{mass_kg:,.0f} kg" if mass_kg >= 100 else f"{mass_kg:.3g} kg"
