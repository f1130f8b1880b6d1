"""The part of a result that is for the programme planner."""

from dataclasses import asdict
from typing import Any

import numpy as np

from solver.planning import advice
from solver.planning.evidence import Evidence
from solver.planning.forecast import forecast_curve, run_trials
from solver.randomness import stream_key
from solver.survey.coins import People
from solver.work import Progress, between
from surveyplan.seeds.groups import pack_chances


def advise(
    evidence: Evidence, seeds: People, ids: list[str], seed: int, progress: Progress
) -> dict[str, Any]:
    seed = stream_key(seed, "advice") >> 2
    trials = run_trials(evidence, seed, between(progress, 0, 0.4))
    progress(0.4, "Forecasting the reach")
    curve = forecast_curve(evidence, seeds, trials, seed)
    expected = curve[-1].expected
    progress(0.5, "Finding stand-ins")
    stand_ins = advice.stand_ins(evidence, seeds, seed)
    progress(0.6, "Trying other values of p")
    other_p = [asdict(row) for row in advice.across_p(evidence, seeds, trials, seed)]
    for row in other_p:
        row["reach"] = expected if expected is None or row["p"] == evidence.p else row["reach"]
    progress(0.75, "Weighing more interviews")
    further = advice.further_interviews(evidence, trials)
    chances = advice.chances(evidence, seeds, trials if expected else [], seed)
    if expected:
        # The groups must add up to the forecast, not to the seeds' score on their own answers.
        weights = evidence.rules.weights
        chances *= expected / max(1e-9, chances.sum() if weights is None else chances @ weights)
    return {
        "forecast": asdict(curve[-1]),
        "curve": [asdict(point) for point in curve],
        "stand_ins": [None if person is None else ids[person] for person in stand_ins],
        "across_p": other_p,
        "more_interviews": [asdict(row) for row in further],
        "chances": pack_chances(np.minimum(chances, 1)),
    }
