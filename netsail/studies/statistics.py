"""The statistics of a table of runs."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

CONFIDENCE = 0.95
_FEWEST_PAIRS = 8
"""Below this the p-value of a rank correlation, which is asymptotic, is not to be trusted."""


def share(count: int, total: int) -> dict[str, Any]:
    """A proportion with Wilson's score interval, which stays sound when the count is 0 or all."""
    if not total:
        return {"count": 0, "share": None, "low": None, "high": None}
    low, high = stats.binomtest(int(count), int(total)).proportion_ci(CONFIDENCE, method="wilson")
    return {"count": int(count), "share": int(count) / int(total), "low": float(low), "high": float(high)}


def spread(column: pd.Series) -> dict[str, Any]:
    """Over the runs that have a value."""
    values = column.dropna().to_numpy(float)
    names = ("least", "p05", "median", "p95", "most", "mean")
    if not len(values):
        return {"runs": 0} | dict.fromkeys(names)
    figures = [*np.quantile(values, [0, 0.05, 0.5, 0.95, 1]), values.mean()]
    return {"runs": len(values)} | dict(zip(names, map(float, figures), strict=True))


def influences(inputs: pd.DataFrame, results: pd.DataFrame) -> list[dict[str, Any]]:
    """The rank correlation of each input with each result, strongest first.

    Among many pairs some correlate by chance, so `p_value` is adjusted for their number by Benjamini and
    Hochberg's method. A pair in which either side never varies is left out.
    """
    found = []
    for key in inputs:
        for measure in results:
            both = inputs[key].notna() & results[measure].notna()
            cause = inputs[key][both]
            effect = results[measure][both].astype(float)
            if len(cause) >= _FEWEST_PAIRS and cause.nunique() > 1 and effect.nunique() > 1:
                found.append({"key": key, "measure": measure, "runs": len(cause)} | _correlate(cause, effect))
    for row, p_value in zip(found, stats.false_discovery_control([r["p_value"] for r in found]), strict=True):
        row.update(p_value=float(p_value), significant=bool(p_value < 1 - CONFIDENCE))
    return sorted(found, key=lambda row: -abs(row["correlation"]))


def _correlate(cause: pd.Series, effect: pd.Series) -> dict[str, Any]:
    """Spearman's ρ. Choices with no order get the correlation ratio of the ranks, from Kruskal and Wallis's H."""
    if pd.api.types.is_numeric_dtype(cause):
        rho, p_value = stats.spearmanr(cause.astype(float), effect)
        return {"correlation": float(rho), "signed": True, "p_value": float(p_value)}
    h, p_value = stats.kruskal(*(group for _, group in effect.groupby(cause)))
    return {
        "correlation": math.sqrt(max(h, 0) / (len(effect) - 1)),
        "signed": False,
        "p_value": float(p_value),
    }
