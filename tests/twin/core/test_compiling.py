"""Compiled code against the same code in Python."""

from contextlib import nullcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.core import cores
from twin.core.cache import Taken
from twin.core.compiling import kernels
from twin.core.jit import allocating, compiled, kernel
from twin.core.lanes import WIDTH, filled, lane, lanes_at, plus_product, times
from twin.geometry.vectors import Vec


@compiled
def doubled(value):
    return value + value


@allocating
def _filled_with_squares(values):
    for index in range(len(values)):
        values[index] = index * index
    return values


@kernel
def of_three_types(whole, part, vector):
    return doubled(whole), doubled(part), doubled(vector)


@kernel
def with_a_new_array(count):
    return _filled_with_squares(np.empty(count))


@kernel
def with_an_array_expression(count):
    return np.zeros(count) + doubled(1.0)


@kernel
def horner(table, x, place):
    total = filled(0.0)
    for row in range(len(table)):
        total = plus_product(lanes_at(table, row), total, filled(x))
    return lane(times(total, total), place)


def test_one_block_serves_several_types():
    assert of_three_types(2**61 + 1, 0.25, Vec(1.0, 2.0, 3.0)) == (2**62 + 2, 0.5, Vec(2.0, 4.0, 6.0))


def test_an_array_from_a_block_outlives_it():
    kept = [with_a_new_array(5) for _ in range(100)]
    assert all(each.tolist() == [0, 1, 4, 9, 16] for each in kept)


@pytest.mark.parametrize("place", range(WIDTH))
def test_each_lane_keeps_to_itself(place):
    table = np.random.default_rng(0).normal(size=(6, WIDTH))
    expected = np.polyval(table[:, place], 0.7) ** 2
    assert (horner(table, 0.7, place), horner.py_func(table, 0.7, place)) == pytest.approx(
        (expected, expected)
    )


@given(st.integers(0, 50), st.integers(1, 10), st.integers(0, 5))
def test_work_in_parts_covers_every_row_once_and_in_order(count, least, spare):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cores, "spare_cores", lambda: spare)
        parts = cores.in_parts(np.ndarray.tolist, np.arange(count), least)
    assert [row for part in parts for row in part] == list(range(count))
    assert len(parts) <= spare + 1


def test_a_kernel_that_is_no_block_can_wait_for_another_process(monkeypatch):
    def always_taken_at_first(file, wait=True):
        if not wait:
            raise Taken(file)
        return nullcontext()

    monkeypatch.setattr(kernels, "claim", always_taken_at_first)
    assert with_an_array_expression(3).tolist() == [2.0, 2.0, 2.0]
