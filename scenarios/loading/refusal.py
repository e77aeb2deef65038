"""Refusing a craft that physics forbids."""

from scenarios.loading.setup import Setup
from subsystems.device import Design
from subsystems.spacecraft.plausibility import breaches
from twin.core.errors import InputError


def refuse_impossible(setup: Setup) -> None:
    """Raises `InputError`, with every offending key at once."""
    found = [each for each in breaches(Design(setup.scenario.craft)) if each.impossible]
    if len(found) == 1:
        raise InputError(setup.locate(found[0].key), found[0].problem, found[0].remedy)
    if found:
        lines = "".join(f"\n  {each.key}: {each.problem}. {each.remedy}" for each in found)
        raise InputError(
            setup.locate("craft"), f"{len(found)} keys ask for what physics forbids", f"They are:{lines}"
        )
