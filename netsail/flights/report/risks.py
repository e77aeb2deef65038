"""The report's sections on what was not as designed, and on the moments that were not passively safe."""

from netsail.output.content import Section, Toned
from netsail.output.formatting import duration, short_date
from netsail.result import Result


def passive_safety(run: Result) -> Section | None:
    if not (exposed := run.summary.get("exposure")):
        return None
    rows = [
        [
            short_date(row["time"]),
            row["stage"],
            f"{row['closest_m']:.1f} m",
            f"{row['least_m']:.1f} m",
            f"{row['touch_m']:.1f} m",
            Toned(f"{row['chance']:.1%}" if row["chance"] else "under 0.1%", "bad" if row["chance"] else ""),
        ]
        for row in exposed
    ]
    note = (
        "The last hop and the hold after it are inside the keep-out sphere, so they are not passively safe by design. "
        f"This is the drift of a craft that makes no further burn, over {duration(exposed[0]['span_s'])}, "
        "by the errors of its own navigation."
    )
    columns = ["From", "Stage", "Closest", "Closest in 1 of 100", "Contact at", "Risk of contact"]
    return Section("If the craft had died near the target", columns, rows, note)


def as_built(run: Result) -> Section | None:
    errors = sorted(run.summary.get("as_built", ()), key=lambda row: -abs(row["sigmas"]))
    rows = [[row["name"], _size(row["size"], row["unit"]), f"{row['sigmas']:.1f}"] for row in errors]
    note = "This run's errors, of which the craft was not told. One with several axes is given as a root mean square."
    return Section("As built", ["Error", "Size", "In sigmas"], rows, note, folded=True) if rows else None


def _size(size: float, unit: str) -> str:
    return f"{size:.2g}{' ' * (unit != '°')}{unit}" if unit else f"{100 * size:.2g} %"
