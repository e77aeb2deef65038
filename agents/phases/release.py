from agents.craft import Craft, Steps
from agents.phase import phase
from agents.routines import coast, let_cargo_go
from agents.settings import Settings


@phase()
def release(craft: Craft, settings: Settings) -> Steps:
    """Let the catch go, on its tether if the craft carries them, and drift clear."""
    let_cargo_go(craft)
    yield from coast(craft, craft.now_s + craft.period_s / 2)
