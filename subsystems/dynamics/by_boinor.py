"""The Cowell fidelity with boinor's propagator: the kernel takes each step, and boinor then flies its orbit again."""

from subsystems.dynamics.coarse_kernel import fly_coarse
from subsystems.dynamics.every_step import goes_on, next_multiple_s, switches
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.state import CraftState
from twin.dynamics.boinor_cowell import boinor_step
from twin.environment.sky import Sky, Tables


def fly_by_boinor(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    """A step under thrust is no coast, and stays the kernel's."""
    before = switches(state)
    while goes_on(state, recorder, end_s, before):
        start_s, spent_m_s = state.time_s, state.propulsion.delta_v_m_s
        bodies = [state.body, state.target.body] if state.target.present else [state.body]
        starts = [(body.r_gcrf, body.v_gcrf) for body in bodies]
        fly_coarse(state, recorder, sky, tables, min(end_s, next_multiple_s(start_s, sky.step_s)))
        if state.time_s > start_s and state.propulsion.delta_v_m_s == spent_m_s:
            for body, start in zip(bodies, starts, strict=True):
                body.r_gcrf, body.v_gcrf = start
                boinor_step(body, sky, start_s, state.time_s - start_s)
