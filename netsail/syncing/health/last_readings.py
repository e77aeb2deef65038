"""Why a sensor fell silent. Fault handling switches off one that has gone wrong, and it then looks dead.

That takes seconds, so only a row or two show the true fault: too few for a fit, which takes them for a glitch.
"""

import numpy as np

from netsail.syncing.health.diagnosis import RIVAL, TELLING, Diagnosis
from netsail.syncing.health.twins import AttitudeTwin, Trial
from subsystems.spacecraft.engineering_data import SENSOR_CHANNELS
from subsystems.spacecraft.inventory import MODES

_LAST, _HEALTHY = 4, 40
"""How many readings are examined, and how many before them show how far a healthy one is missed."""
_DRAWS = 24


def with_cause(twin: AttitudeTwin, found: Diagnosis) -> Diagnosis:
    """The mode that explains a silent sensor's last readings, if a healthy sensor cannot."""
    device = found.trial.mode.device
    if device not in SENSOR_CHANNELS or found.trial.mode.name != f"{device}.dead":
        return found
    names = [SENSOR_CHANNELS[device].format(axis) for axis in "xyz"]
    measured = twin.timeline.telemetry.stacked(names)[: found.trial.stop_row]

    def draws(trials: list[Trial], rows: np.ndarray) -> np.ndarray:
        return twin.draws(trials, range(rows[0], rows[-1] + 1), names, _DRAWS)[:, rows - rows[0]]

    rows = np.flatnonzero(~np.isnan(measured).any(axis=1))[-_LAST - _HEALTHY :]
    if len(rows) <= 2 * _LAST:
        return found
    misses = draws([], rows).mean(axis=0) - measured[rows]
    if np.isnan(misses[:-_LAST]).all():
        return found
    usual = np.nanmax(misses[:-_LAST] ** 2)  # the worst, since the twin's own errors come in bursts

    def cost(trials: list[Trial]) -> float:
        """Minus the logarithm of the likelihood of the last readings. A mode that would give none is ruled out."""
        drawn = draws(trials, rows[-_LAST - 1 :])[:, 1:]
        variance = drawn.var(axis=0) + usual
        terms = (drawn.mean(axis=0) - measured[rows[-_LAST:]]) ** 2 / variance + np.log(variance)
        return float(np.where(np.isnan(terms), np.inf, terms)[~np.isnan(misses[-_LAST:])].sum() / 2)

    ranked = []
    for mode in (each for each in MODES.values() if each.device == device and each != found.trial.mode):
        trials = [found.trial._replace(mode=mode, first_row=int(row)) for row in rows[-_LAST:]]
        ranked.append(min(((cost([each]), each) for each in trials), key=lambda each: each[0]))
    (least, best), *others = sorted(ranked, key=lambda each: each[0])
    if cost([]) - least < TELLING:
        return found
    rivals = [trial for likely, trial in others if likely < least + RIVAL]
    return Diagnosis(best, found.evidence, rivals, int(rows[-1]) + 1)
