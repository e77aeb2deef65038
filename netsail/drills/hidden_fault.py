"""A fault drawn from a seed, for one who trains alone."""

from typing import Any

from scenarios.builders.forking import Nominal
from scenarios.builders.hazard import injectable_modes
from scenarios.loading.loader import with_fault
from scenarios.loading.setup import Setup
from twin.core.errors import InputError
from twin.core.noise import generator

_MOST_DRAWS = 25
_LATEST_SHARE = 0.7
"""Of its phase, as the promptest operators would fly it."""


def draw_fault(setup: Setup, seed: int) -> dict[str, Any]:
    """A `[[faults]]` table. Faults are drawn until one raises an alarm, since a latent one teaches nothing."""
    if seed < 0:
        raise InputError("hidden_fault", f"{seed} is no seed", "Give a whole number from 0 up.")
    prompt = setup.scenario.ground.model_copy(update={"operator_delay_h": 0.0})
    setup = setup.with_tables(attendance=None, ground=prompt)
    nominal = Nominal(setup)
    disposal = {phase.name for phase in setup.flown_phases if phase.disposal}
    phases = [name for name in nominal.phases if name not in disposal] or list(nominal.phases)
    modes = injectable_modes(setup)
    alarms = len(nominal.mission.world.events.of_kind("alarm"))
    draw = generator(seed, "hidden fault")
    for _ in range(_MOST_DRAWS):
        mode, phase = modes[draw.integers(len(modes))], phases[draw.integers(len(phases))]
        start_s, end_s = nominal.phases[phase]
        after_s = float(round(draw.uniform(0, _LATEST_SHARE) * (end_s - start_s)))
        table = {
            "mode": mode.name,
            "unit": int(draw.integers(mode.units)),
            "phase": phase,
            "after_s": after_s,
        }
        trial = nominal.fork(with_fault(setup, table), phase)
        trial.fly()
        if len(trial.world.events.of_kind("alarm")) > alarms:
            return table
    remedy = "Try another seed, or enable fault_handling."
    raise InputError("hidden_fault", f"none of {_MOST_DRAWS} drawn faults raised an alarm", remedy)
