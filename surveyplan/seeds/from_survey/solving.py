"""From a survey to an analysis's result, which is a stored format."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from solver import survey as method
from solver.diffusion.models import Diffusion
from solver.network import Network
from solver.planning import advice
from solver.planning.evidence import Evidence
from solver.planning.forecast import Trial, forecast, forecast_curve, run_trials
from solver.randomness import stream_key
from solver.survey.coins import People
from solver.work import Mapper, Progress, between
from surveyplan.fieldwork.reports.survey import Survey
from surveyplan.models import ReferenceNetwork
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.from_survey.choosing import Chosen, choose, stand_ins
from surveyplan.seeds.from_survey.comparing import compare
from surveyplan.seeds.from_survey.inputs import evidence_for, limits_of
from surveyplan.seeds.from_survey.notes import plain_notes, technical_notes
from surveyplan.seeds.from_survey.picture import picture_of
from surveyplan.seeds.groups import pack_chances
from surveyplan.studies.reference import load_reference


def analyse(
    analysis: Analysis, survey: Survey, inputs: dict[str, Any], progress: Progress, mapper: Mapper
) -> dict[str, Any]:
    k, p, seed = analysis.k, analysis.p, analysis.seed
    evidence = evidence_for(analysis, survey, inputs, limits_of(analysis, inputs))
    chosen = choose(analysis, evidence, inputs.get("columns", {}), between(progress, 0.02, 0.2))
    sketch = method.prune(survey.sketch(), p or survey.design.probe_probability)
    barred = np.flatnonzero(~evidence.rules.eligible)
    seeds = {
        "recommended": chosen.seeds.tolist(),
        "seed": method.seed(sketch, k, seed=seed, excluded=barred).tolist(),
    }
    # The advice begins with a chain that can use only one core.
    with ThreadPoolExecutor(1) as beside:
        picture = beside.submit(picture_of, survey.answers, seeds["recommended"])
        result: dict[str, Any] = {
            "fieldwork": _fieldwork(survey, sketch, inputs),
            "scores": None,
            **_advice(analysis, evidence, chosen, survey.ids, between(progress, 0.2, 0.75)),
            "picture": picture.result(),
        }
    if analysis.reference:
        truth = Diffusion(_reference(analysis.reference, len(survey.ids)), p, analysis.model)
        seeds, result["scores"] = compare(
            truth, seeds, evidence.constraints, seed, between(progress, 0.75, 1), mapper
        )
    result["seeds"] = {name: [survey.ids[i] for i in some] for name, some in seeds.items()}
    result["notes"] = [*plain_notes(result), *technical_notes(result, analysis.constraints)]
    return result


def trials_for(
    analysis: Analysis, evidence: Evidence, progress: Progress
) -> tuple[list[Trial], int]:
    """The networks on which this analysis forecasts, and its random seed for that."""
    seed = stream_key(analysis.seed, "advice") >> 2
    return run_trials(evidence, seed, progress), seed


def chances_of(
    evidence: Evidence, seeds: People, trials: list[Trial], seed: int, expected: float | None
) -> np.ndarray:
    """Each person's chance of being reached. They add up to the forecast, or else are floors."""
    chances = advice.chances(evidence, seeds, trials if expected else [], seed)
    if expected:
        weights = evidence.rules.weights
        chances *= expected / max(1e-9, chances.sum() if weights is None else chances @ weights)
    return np.minimum(chances, 1)


def _advice(
    analysis: Analysis, evidence: Evidence, chosen: Chosen, ids: list[str], progress: Progress
) -> dict[str, Any]:
    seeds, (trials, seed) = chosen.seeds, trials_for(analysis, evidence, between(progress, 0, 0.4))
    progress(0.4, gettext_noop("Forecasting the reach"))
    curve = forecast_curve(evidence, seeds, trials, seed)
    expected = curve[-1].expected
    progress(0.5, gettext_noop("Finding stand-ins"))
    found = {
        "forecast": asdict(curve[-1]),
        "curve": [asdict(point) for point in curve],
        "stand_ins": [
            None if who is None else ids[who] for who in stand_ins(evidence, seeds, seed)
        ],
        "chances": pack_chances(chances_of(evidence, seeds, trials, seed, expected)),
        "across_p": [],
        "more_interviews": [],
    }
    if "fair_column" in analysis.constraints:
        found["fairness"] = _fairness(evidence, chosen, trials, seed)
    if analysis.p is None:
        return found
    progress(0.6, gettext_noop("Trying other values of p"))
    ends = {
        name: forecast(evidence, seeds, trials, seed, p=p) if p != analysis.p else curve[-1]
        for name, p in zip(
            ("forecast_at_low", "forecast_at_high"), analysis.p_range or (), strict=False
        )
    }
    # One figure for one thing, wherever it is shown.
    known = dict(zip(analysis.p_range or (), ends.values(), strict=False)) | {analysis.p: curve[-1]}
    found["across_p"] = [
        asdict(row) | {"reach": known[row.p].expected if row.p in known else expected and row.reach}
        for row in advice.across_p(evidence, seeds, trials, seed, p_range=analysis.p_range)
    ]
    progress(0.75, gettext_noop("Weighing more interviews"))
    further = advice.further_interviews(evidence, trials, None if analysis.p_range else chosen.free)
    found["more_interviews"] = [asdict(row) for row in further]
    return found | {name: asdict(end) for name, end in ends.items()}


def _fairness(evidence: Evidence, chosen: Chosen, trials: list[Trial], seed: int) -> dict[str, Any]:
    """`cost` is the share of the reach given up, on networks that had no part in either choice."""
    swapped, cost = int((~np.isin(chosen.seeds, chosen.free)).sum()), 0.0
    if swapped:
        worth = np.ones(evidence.n) if evidence.rules.weights is None else evidence.rules.weights
        fair, free = (advice.chances(evidence, seeds, trials, seed) @ worth for seeds in chosen[:2])
        cost = max(0.0, 1 - float(fair) / max(float(free), 1e-9))
    return {"swapped": swapped, "cost": cost, "left_out": chosen.left_out}


def _fieldwork(survey: Survey, sketch: method.Sketch, inputs: dict[str, Any]) -> dict[str, Any]:
    counts = {"people": len(survey.ids), "interviews": int(survey.answers.answered.sum())}
    return inputs.get("counts", counts) | {
        "population": survey.population,
        "no_response": inputs["no_response"],
        "response_rate": inputs["response_rate"],
        "still_needed": inputs["open"],
        "complete": inputs.get("complete", not inputs["open"]),
        "sketch_lacks": len(sketch.needed) + len(sketch.waiting) + len(sketch.incomplete),
        "edge_queries": sketch.edge_queries,
        "cut_components": sketch.cut_components,
    }


def _reference(reference: ReferenceNetwork, people: int) -> Network:
    """The reference over the survey's indices, without anyone who joined the roster later."""
    network = load_reference(reference)
    sources, targets = network.ties()
    kept = np.maximum(sources, targets) < people
    return Network.from_indices(
        range(people), sources[kept], targets[kept], directed=network.directed
    )
