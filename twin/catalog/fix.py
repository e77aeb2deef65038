"""A measured state vector, which costs far less to make and to read than an element set."""

from typing import NamedTuple

from twin.geometry.vectors import Vec


class Fix(NamedTuple):
    time_s: float
    r_gcrf: Vec
    v_gcrf: Vec
    decay_rate_m_s: float = 0.0
