"""The planning problem of a mission as it stands before the launch."""

from agents.phases.tracking import TrackingSettings
from agents.planning.candidates import candidates
from agents.planning.problem import Problem, first_problem
from agents.procedures.target_choice import brief_of
from scenarios.builders.mission import Mission


def first_problem_of(mission: Mission) -> Problem:
    """The very one that the craft's agent solves before its first transfer."""
    setup = mission.setup
    brief = brief_of(mission.craft)
    choice = setup.procedure.settings_of(TrackingSettings) or TrackingSettings()
    objects = candidates(setup.catalog, setup.epoch_s, choice, brief.fragments_m)
    captures = setup.scenario.plan.captures or setup.scenario.mission.captures
    return first_problem(brief, choice, setup.catalog, mission.craft.almanac, objects, captures)
