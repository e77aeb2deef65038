"""Strides against daily steps, which the validation holds to Cowell flight and to real re-entries."""

import numpy as np

from twin.astro.constants import DAY_S, YEAR_S
from twin.astro.time import parse_utc
from twin.dynamics.propagate import decay
from twin.environment.environment import Environment
from validation.fidelities import stride_error_percent
from validation.orbits import body_in


def test_drawn_orbits_last_as_long():
    errors = np.abs([stride_error_percent(seed) for seed in range(100, 112)])
    assert 0 < np.median(errors) < 1.5
    assert errors.max() < 8


def test_a_slow_decay_takes_far_fewer_steps_than_days():
    environment = Environment(parse_utc("2020-01-01"))
    flight = decay(environment, body_in(800, 0.001, 98.6, 0.01), 0.0, 5 * YEAR_S, strides_from_s=0.0)
    assert len(flight.times_s) < 5 * YEAR_S / DAY_S / 6
