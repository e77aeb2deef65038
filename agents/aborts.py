"""The ways in which a flight procedure is broken off, from the mildest to the last."""


class Abort(Exception):
    """Its message is the reason."""

    response = ""


class NoGo(Abort):
    """A flight rule is broken: retreat, and try again."""

    response = "retreat"


class SafeMode(Abort):
    """Get safe, wait for the ground, and take the phase up again."""

    response = "safe_mode"


class PhaseFailed(Abort):
    """The phase cannot reach its goal, and the mission skips to disposal."""

    response = "dispose"


class Abandon(PhaseFailed):
    """This target cannot be had. A mission that repeats its capture phases goes on to another."""

    response = "abandon"
