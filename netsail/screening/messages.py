"""The events of conjunction data messages."""

import math
from collections.abc import Iterator

import numpy as np

from netsail.screening.event import Event
from netsail.screening.primaries import Named
from twin.core.errors import InputError
from twin.core.notices import Notice
from twin.files.cdm import Message, Party, read_messages
from twin.files.user_file import UserFile
from twin.risk.encounter import Encounter, orbit_axes, root_of
from twin.risk.probability import flat_probability, probability_of

LARGEST_RADIUS_M = 10e3
_UNKNOWN_M = 500e3
"""A sigma so large on every axis is a placeholder."""


def message_events(file: UserFile, radius_m: float | None, notices: list[Notice]) -> Iterator[Event]:
    for message in read_messages(file):
        encounter, doubts = encounter_of(message, radius_m)
        notices += [Notice(file.short_name, text) for text in doubts]
        whole = all(np.isfinite(each.covariance_rtn).all() for each in message.parties)
        judge = probability_of if whole and encounter.covariance.any() else flat_probability
        yield Event(
            _named(message.parties[0]),
            _named(message.parties[1]),
            encounter,
            judge(encounter),
            judge,
            message.created_s if message.created_s < message.instant_s else -math.inf,
            file.short_name,
            message.probability,
            doubt=" ".join(doubts),
        )


def newest(events: list[Event], notices: list[Notice]) -> list[Event]:
    """Without those that a later message about the same approach has replaced."""
    kept = []
    for event in events:
        if later := [
            each for each in events if each.known_s > event.known_s > -math.inf and each.is_same(event)
        ]:
            notices.append(
                Notice(event.file, f"It is left out, since {later[0].file} is a later word on its approach.")
            )
        else:
            kept.append(event)
    return kept


def encounter_of(message: Message, radius_m: float | None = None) -> tuple[Encounter, list[str]]:
    """With what is doubtful about it."""
    if not 0 < (radius_m := radius_m or message.radius_m) <= LARGEST_RADIUS_M:
        remedy = (
            "Give the two objects' radii together with --radius-m, or add a line like COMMENT HBR = 10 [m]."
        )
        raise InputError(message.where, "the message has no usable hard-body radius", remedy)
    roots, doubts = [], []
    for party in message.parties:
        root, mended = root_of(np.nan_to_num(party.covariance_rtn))
        roots.append(np.kron(np.eye(2), orbit_axes(party.state_gcrf).T) @ root)
        whose = f"The covariance of object {_named(party).id}"
        if mended:
            doubts.append(f"{whose} is not positive definite, so its negative eigenvalues are set to zero.")
        if not root[:3].any():
            doubts.append(f"{whose} is zero, so its position is taken as exact. Ask for a real one.")
        elif np.linalg.norm(root[:3], axis=1).min() > _UNKNOWN_M:
            doubts.append(f"{whose} says only that its orbit is not known, so the probability means nothing.")
        elif np.isnan(party.covariance_rtn).any():
            doubts.append(f"{whose} has no velocities, so nothing can test whether the 2-D method holds.")
    states = np.array([each.state_gcrf for each in message.parties])
    miss_m = float(np.linalg.norm(states[1, :3] - states[0, :3]))
    if abs(miss_m - message.miss_m) > 20 + 0.02 * miss_m:
        text = f"Its states are {miss_m:,.0f} m apart, and its MISS_DISTANCE is {message.miss_m:,.0f} m."
        doubts.append(f"{text} The probability rests on the states: check them, and their REF_FRAME.")
    return Encounter(message.instant_s, states, (roots[0], roots[1]), radius_m), doubts


def _named(party: Party) -> Named:
    is_number = party.designator.isdecimal() and len(party.designator) < 16
    return Named(int(party.designator) if is_number else party.designator, party.name)
