"""Vectors, quaternions, structs, noise and the kernel cache."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial.transform import Rotation

from subsystems.spacecraft.state import CraftState
from twin.core import sources
from twin.core.noise import noise_key
from twin.geometry.quaternions import (
    compose,
    from_axes,
    from_rotation_vector,
    rotate,
    rotation_vector,
    turn_between,
    turned,
)
from twin.geometry.random_vectors import normal_vec
from twin.geometry.vectors import Mat, Vec, cross, inverse, product, vec

turns = st.builds(Vec, *[st.floats(-1.7, 1.7)] * 3)


@given(turns, turns, turns)
def test_quaternions_follow_scipy(a, b, v):
    ours = compose(from_rotation_vector(a), from_rotation_vector(b))
    theirs = Rotation.from_rotvec(a) * Rotation.from_rotvec(b)
    assert rotate(ours, v) == pytest.approx(theirs.apply(np.array(v)), abs=1e-12)
    assert (Rotation.from_rotvec(rotation_vector(ours)).inv() * theirs).magnitude() < 1e-9
    axes = Mat(*map(vec, theirs.as_matrix().T))
    assert (Rotation.from_quat(from_axes(axes)).inv() * theirs).magnitude() < 1e-9


@given(turns, turns)
def test_a_turn_is_recovered(start, turn):
    attitude = from_rotation_vector(start)
    assert turn_between(attitude, turned(attitude, turn)) == pytest.approx(turn, abs=1e-9)


@given(turns, turns, turns)
def test_matrices_follow_numpy(a, b, c):
    m = Mat(a + Vec(6.0, 0.0, 0.0), b + Vec(0.0, 6.0, 0.0), c + Vec(0.0, 0.0, 6.0))
    assert np.array(inverse(m)) == pytest.approx(np.linalg.inv(m), abs=1e-12)
    assert np.array(product(m, Mat(a, b, c))) == pytest.approx(np.array(m) @ np.array([a, b, c]), abs=1e-12)
    assert cross(a, b) == pytest.approx(np.cross(a, b), abs=1e-12)


def test_a_struct_is_saved_and_restored_whole():
    state = CraftState()
    state.wheels.units[2].axis_body = Vec(1.0, 2.0, 3.0)
    saved, read_before = bytes(state), state.wheels.units[2].axis_body
    state.wheels.units[2].axis_body = Vec(0.0, 0.0, 9.0)
    assert read_before == (1, 2, 3)
    state.restore(saved)
    assert pickle.loads(pickle.dumps(state)).wheels.units[2].axis_body == (1, 2, 3)


def test_noise_is_normal_and_independent_across_ticks_axes_and_keys():
    gyro, camera = (
        [normal_vec(noise_key(1, name), tick) for tick in range(20_000)] for name in ("gyro", "camera")
    )
    assert stats.kstest(np.ravel(gyro), "norm").pvalue > 0.01
    columns = np.hstack([gyro[1:], gyro[:-1], camera[1:]])
    assert np.abs(np.corrcoef(columns.T) - np.eye(9)).max() < 4 / np.sqrt(20_000)


def test_the_kernel_cache_notices_an_edit_to_a_callee(tmp_path, monkeypatch):
    (tmp_path / "twin").mkdir()
    for name, text in {
        "top": "from twin.middle import f",
        "middle": "from twin.leaf import g",
        "leaf": "",
        "other": "",
    }.items():
        (tmp_path / "twin" / f"{name}.py").write_text(text)
    monkeypatch.setattr(sources, "ROOT", tmp_path)

    def hash_after_editing(name):
        (tmp_path / "twin" / f"{name}.py").write_text("x = 1")
        for cached in sources.source_hash, sources._imports, sources._source:
            cached.cache_clear()
        return sources.source_hash("twin.top")

    assert sources.source_hash("twin.top") == hash_after_editing("other") != hash_after_editing("leaf")
