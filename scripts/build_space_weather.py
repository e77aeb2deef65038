"""Build the daily space-weather table from CelesTrak's SW-All.csv.

    python scripts/build_space_weather.py SW-All.csv

Only observed days are kept: predictions are left to `twin.environment.space_weather`.
"""

import gzip
import sys
from pathlib import Path

from twin.environment.weather_files import observed_days

TABLE = Path(__file__).parents[1] / "twin" / "environment" / "data" / "space_weather.csv.gz"
CREDIT = """\
# Daily observed 10.7 cm solar flux (sfu) and planetary Ap, one row a day from {first} to {last}.
# Flux: Dominion Radio Astrophysical Observatory and Natural Resources Canada.
# Ap: GFZ Helmholtz Centre for Geosciences (CC BY 4.0). Compiled by CelesTrak as SW-All.csv.
# Radio bursts are replaced by the 81-day mean. Built by scripts/build_space_weather.py.
"""


def main(source: Path) -> None:
    days = observed_days(source.read_text(), str(source)).astype({"ap": int})
    if str(days.index[0].date()) != "1957-10-01":
        sys.exit(f"{source}: the record must start on 1957-10-01")
    credit = CREDIT.format(first=days.index[0].date(), last=days.index[-1].date())
    TABLE.write_bytes(gzip.compress((credit + days.to_csv(index=False, header=False)).encode(), mtime=0))
    print(f"{len(days)} days")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
