"""One kernel for the Cowell and averaged fidelities. Most of their code is shared, and is then compiled once."""

from subsystems.dynamics.averaged import fly_averaged
from subsystems.dynamics.cowell import fly_cowell
from subsystems.interface.segment import Fidelity
from subsystems.spacecraft.recorder import Recorder
from subsystems.spacecraft.state import CraftState
from twin.core.jit import kernel
from twin.environment.sky import Sky, Tables


@kernel
def fly_coarse(state: CraftState, recorder: Recorder, sky: Sky, tables: Tables, end_s: float) -> None:
    if state.fidelity == Fidelity.AVERAGED:
        fly_averaged(state, recorder, sky, tables, end_s)
    else:
        fly_cowell(state, recorder, sky, tables, end_s)
