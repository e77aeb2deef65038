"""The study's findings, for a terminal."""

from pathlib import Path

from rich.console import Console
from rich.table import Table

from netsail.trials.study import Approaches
from netsail.trials.trial import OUTCOMES

_SPREADS = {
    "tumble_deg_s": "Tumble (°/s)",
    "propellant_kg": "Propellant (kg)",
    "time_in_box_s": "Time allowed in the box (s)",
    "least_range_m": "Least range in the day after an abort (m)",
    "predicted_clearance_m": "Clearance at 3σ, as predicted (m)",
}


def print_approaches(study: Approaches, folder: Path) -> None:
    summary, console = study.summary, Console(highlight=False, markup=False)
    rows = {"No failure": summary["without_failure"], "A failure": summary["with_failure"]}
    rows |= {f"  {name}": counts for name, counts in summary["by_failure"].items()}
    outcomes, spreads = Table("", *OUTCOMES, box=None), Table("", "least", "median", "most", box=None)
    for name, counts in rows.items():
        outcomes.add_row(name, *(str(counts[outcome]) for outcome in OUTCOMES))
    for key, name in _SPREADS.items():
        if summary[key]["median"] is not None:
            spreads.add_row(name, *(f"{summary[key][column]:.3g}" for column in ("least", "median", "most")))
    console.print(outcomes, "", spreads, "")
    for key, name in ("berthed", "Berthed without a failure"), ("contact", "Contact after a failure"):
        found = summary[key]
        console.print(f"{name}: {found['share']:.1%} ({found['low']:.1%} to {found['high']:.1%} at 95 %)")
    targets = "synthetic, not real objects" if summary["synthetic"] else "from the given catalog"
    console.print(
        f"Targets: {targets}. Seed {summary['seed']}. Trials: {folder / 'trials.csv'}", soft_wrap=True
    )
