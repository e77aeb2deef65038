"""Build the daily space-weather table from CelesTrak's SW-All.csv.

    python scripts/build_space_weather.py SW-All.csv

Only observed days are kept: predictions are left to `twin.environment.space_weather`.
"""

import gzip
import sys
from pathlib import Path

import pandas as pd

TABLE = Path(__file__).parents[1] / "twin" / "environment" / "data" / "space_weather.csv.gz"
CREDIT = """\
# Daily observed 10.7 cm solar flux (sfu) and planetary Ap, one row a day from {first} to {last}.
# Flux: Dominion Radio Astrophysical Observatory and Natural Resources Canada.
# Ap: GFZ Helmholtz Centre for Geosciences (CC BY 4.0). Compiled by CelesTrak as SW-All.csv.
# Radio bursts are replaced by the 81-day mean. Built by scripts/build_space_weather.py.
"""


def without_bursts(flux: pd.Series) -> pd.Series:
    """Replace readings taken during a flare, which say nothing of the day's ultraviolet heating."""
    burst = (flux > 400) | (flux > 1.4 * flux.rolling(5, center=True, min_periods=1).median())
    return flux.mask(burst, flux.mask(burst).rolling(81, center=True, min_periods=1).mean().round(1))


def main(source: Path) -> None:
    days = pd.read_csv(source, index_col="DATE", parse_dates=True)
    days = days[days["F10.7_DATA_TYPE"].isin(["OBS", "INT"])].asfreq("D")
    table = pd.DataFrame({"f107": without_bursts(days["F10.7_OBS"]), "ap": days["AP_AVG"].astype(int)})
    if str(days.index[0].date()) != "1957-10-01" or table.isna().any(axis=None):
        sys.exit(f"{source}: the record must start on 1957-10-01 and have no gaps")
    credit = CREDIT.format(first=days.index[0].date(), last=days.index[-1].date())
    TABLE.write_bytes(gzip.compress((credit + table.to_csv(index=False, header=False)).encode(), mtime=0))
    print(f"{len(table)} days, {(table.f107 != days['F10.7_OBS']).sum()} bursts replaced")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
