"""What a chaser spends that goes back to its parking orbit after each target, from many parking planes at once.

It chooses as the craft does in flight: one target at a time, by the worth of the way there.
"""

from dataclasses import dataclass, replace

import numpy as np

from agents.planning.objects import Orbits
from agents.planning.problem import Problem, TransferCost
from twin.astro.constants import DAY_S

_NEIGHBOURS = 8
"""The targets that are priced at every date. They are those that cost least with all the time."""
_DATES_OUT = 10
_DATES_BACK = 5


@dataclass(frozen=True)
class WayBack:
    least_days: float
    most_days: float
    day_price_m_s: float
    mass_share: float
    """The craft's mass on the way back, as a share of that on the way out."""


def round_trips(
    problem: Problem, values: np.ndarray, cost: TransferCost, back: WayBack, nodes_rad: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each node of the parking orbit: how many targets the tank covers, and the worth of taking those."""
    settings = problem.settings
    every = np.arange(len(nodes_rad))
    parking = replace(Orbits.of(problem.start)[np.zeros_like(every)], raan_rad=nodes_rad)
    stay_s = settings.capture_days * DAY_S
    least_s = settings.min_transfer_days * DAY_S
    longest_s = max(problem.brief.horizon_s(problem.choice, 1) - stay_s, least_s)
    out_s = np.linspace(least_s, longest_s, _DATES_OUT)
    back_s = np.linspace(back.least_days, back.most_days, _DATES_BACK) * DAY_S
    orbits = problem.objects.orbits

    now_s = np.full(len(every), problem.depart_s)
    spent_m_s = np.zeros(len(every))
    gained = np.zeros(len(every))
    captures = np.zeros(len(every), int)
    worths = np.full(len(every), -np.inf)
    taken = np.zeros((len(every), len(values)), bool)
    for number in range(min(problem.captures, len(values))):
        last_s = (now_s + longest_s)[:, None]
        slow_m_s = cost(parking[:, None].at(last_s), orbits[None, :].at(last_s), longest_s)
        ranks = np.where(taken, -np.inf, problem.worth(values, np.minimum(slow_m_s, 1e9)))
        near = np.argsort(-ranks, axis=1, kind="stable")[:, : min(_NEIGHBOURS, len(values) - number)]
        times_s = now_s[:, None, None] + out_s
        targets = orbits[near[:, :, None]].at(times_s)
        out_m_s = np.minimum(cost(parking[:, None, None].at(times_s), targets, out_s), 1e9)
        worth = problem.worth(values[near][:, :, None], out_m_s, out_s / DAY_S)
        place, date = np.divmod(worth.reshape(len(every), -1).argmax(axis=1), _DATES_OUT)
        rows = near[every, place]
        taken[every, rows] = True
        now_s = now_s + out_s[date] + stay_s
        spent_m_s += out_m_s[every, place, date]
        gained += values[rows]
        covered = spent_m_s <= problem.transfer_budget_m_s(2 * number + 1)  # a return ends in a capture too
        captures += covered
        worths = np.where(covered | (number == 0), problem.worth(gained, spent_m_s, now_s / DAY_S), worths)

        times_s = now_s[:, None] + back_s
        back_m_s = np.minimum(
            cost(orbits[rows[:, None]].at(times_s), parking[:, None].at(times_s), back_s), 1e9
        )
        date = (back_m_s + back.day_price_m_s * back_s / DAY_S).argmin(axis=1)
        now_s = now_s + back_s[date] + stay_s
        spent_m_s += back.mass_share * back_m_s[every, date]
    return captures, worths
