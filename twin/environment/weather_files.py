"""Reading CelesTrak's space-weather files, SW-All.csv and SW-Last5Years.csv."""

import io

import pandas as pd

from twin.core.errors import InputError

_REMEDY = "Give SW-All.csv or SW-Last5Years.csv from CelesTrak. `netsail fetch space-weather` gets one."


def observed_days(text: str, file: str) -> pd.DataFrame:
    """`f107` and `ap` by date, with no gap. Predictions are left out."""
    try:
        days = pd.read_csv(io.StringIO(text), usecols=["DATE", "F10.7_DATA_TYPE", "F10.7_OBS", "AP_AVG"])
        days = days[days["F10.7_DATA_TYPE"].isin(["OBS", "INT"])]
        days = days.set_index(pd.to_datetime(days["DATE"], format="%Y-%m-%d")).asfreq("D")
        table = pd.DataFrame({"f107": days["F10.7_OBS"], "ap": days["AP_AVG"]}, dtype=float)
    except (ValueError, TypeError):
        raise InputError(file, "this is not a table of space weather", _REMEDY) from None
    usable = (table["f107"] > 40) & table["ap"].between(0, 400)
    if table.empty or not usable.all():
        missing = "any day" if table.empty else f"{usable.idxmin():%Y-%m-%d}"
        raise InputError(file, f"there is no usable observation for {missing}", _REMEDY)
    return table.assign(f107=_without_bursts(table["f107"]))


def _without_bursts(flux: pd.Series) -> pd.Series:
    """Replace readings taken during a flare, which say nothing of the day's ultraviolet heating."""
    burst = (flux > 400) | (flux > 1.4 * flux.rolling(5, center=True, min_periods=1).median())
    return flux.mask(burst, flux.mask(burst).rolling(81, center=True, min_periods=1).mean().round(1))
