"""Seeding from a survey: whom to interview, and what to make of the answers.

People are the indices 0 to n − 1. No result depends on which index a person has, or on the order
in which answers arrive.
"""

from solver.survey.answers import NOBODY, UNIDENTIFIED, Answers
from solver.survey.baselines import one_hop_seeds, random_seeds
from solver.survey.coins import COIN_FORMAT, draw_order, person_keys, traced_positions
from solver.survey.coverage import seed, sketch_spread
from solver.survey.design import Design, TheoremParameters, theorem_parameters
from solver.survey.plans import WAYS, Plan, plan_for_budget
from solver.survey.pooling.fitted import FittedNetwork, fit_network, pooled_seeds
from solver.survey.rehearsal import Rehearsal, RehearsedSurvey, one_p, rehearse, survey_seeds
from solver.survey.simulation import Imperfections, SimulatedSurvey, simulate_survey, typical_names
from solver.survey.sketch import Sketch, check_probability, probe, prune
from solver.survey.waves import WAVE_KINDS, ExtraWave, wave_members

__all__ = [
    "COIN_FORMAT",
    "NOBODY",
    "UNIDENTIFIED",
    "WAVE_KINDS",
    "WAYS",
    "Answers",
    "Design",
    "ExtraWave",
    "FittedNetwork",
    "Imperfections",
    "Plan",
    "Rehearsal",
    "RehearsedSurvey",
    "SimulatedSurvey",
    "Sketch",
    "TheoremParameters",
    "check_probability",
    "draw_order",
    "fit_network",
    "one_hop_seeds",
    "one_p",
    "person_keys",
    "plan_for_budget",
    "pooled_seeds",
    "probe",
    "prune",
    "random_seeds",
    "rehearse",
    "seed",
    "simulate_survey",
    "sketch_spread",
    "survey_seeds",
    "theorem_parameters",
    "traced_positions",
    "typical_names",
    "wave_members",
]
